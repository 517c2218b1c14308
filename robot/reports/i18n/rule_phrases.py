"""The words for parts of a contest's rules."""

from collections.abc import Iterable

from robot.judging import Verdict
from robot.logs import Category
from robot.reports.i18n.voice import Text, band_text, header_text
from robot.rulebook import Rules, Standing, Timetable
from robot.rulebook.classes import HEADERS, Class
from robot.rulebook.model import CALL_FACTS, Segment
from robot.rulebook.scoring import Bonus, Condition, Counted, Multiplier, Need, Points, TieBreak
from robot.rulebook.section import Scope, Values, listed
from robot.rulebook.stations import countries_of
from robot.rulebook.timetable import from_minute

_UNSAID = "unsaid"  # in [clauses]: the regulations are silent, and the rules file holds a reading
# Verdicts that share a key of [clauses]. Any other has its own.
_CLAUSE_TOPICS: dict[str, str] = {
    Verdict.REPEATED: "dupe",
    Verdict.BUSTED_CALL: "call",
    Verdict.PARTNER_BUSTED_CALL: "call",
    Verdict.BUSTED_EXCHANGE: "exchange",
    Verdict.PARTNER_BUSTED_EXCHANGE: "exchange",
    Verdict.SYSTEMATIC_TIME: "systematic",
    Verdict.SYSTEMATIC_EXCHANGE: "systematic",
}


def field_title(rules: Rules, name: str) -> object:
    """Gives the title of a field, a fact, or what a standing is split by."""
    if name in rules.field_titles:
        return rules.field_titles[name]
    if name in rules.fields:
        kind = rules.exchange[rules.field_at(name)].kind
        return Text(f"word.{kind}") if kind in ("rst", "serial", "locator") else name
    if name in HEADERS:
        return f"CATEGORY-{name.upper()}"
    own_words = (*CALL_FACTS, "group", "soapbox", "power", "club", "band", "each_band", "mode", "operator")
    return Text(f"word.{name}") if name in own_words else name


def value_text(rules: Rules, name: str, value: str) -> object:
    """Gives the words for a value of what `field_title` names."""
    if name in rules.fields:
        return value
    if name in ("band", "each_band"):
        return Text("word.all_bands") if value == "all" else band_text(value)
    if name == "mode":
        return Text(f"word.{value}")
    if name in ("power", "operator"):
        return Text(f"word.{value.lower()}")
    if name in ("country", "wae"):
        return countries_of(rules).names.get(value.upper(), value)
    if name == "group":
        return rules.field_titles.get(value, value)
    return header_text(name.lower().removeprefix("category-"), value)


def per_text(scope: Scope) -> object:
    return [Text(f"per.{name}") for name in scope] or Text("per.contest")


def scope_text(scope: Scope, values: tuple[int | str, ...]) -> object:
    """Says where a bonus or multiplier counts, such as "tour 3, 80 m"."""
    parts = [
        Text("word.tour", n=value) if name == "tour" else band_text(str(value))
        for name, value in zip(scope, values, strict=True)
    ]
    return parts or Text("word.whole_contest")


def _joined(parts: Iterable[object], between: object) -> tuple[object, ...]:
    words: list[object] = []
    for part in parts:
        if words:
            words.append(between)
        words.append(part)
    return tuple(words)


def station_text(rules: Rules, test: Values) -> list[object]:
    """Says what a station must have, or must not have, to pass the test."""
    parts: list[object] = []
    for key, values in test.items():
        name = key if key in rules.fields else key.removeprefix("not_")
        negated = name != key
        if listed(values) == ("*",):
            phrase = "when.given_not" if negated else "when.given"
        else:
            phrase = "when.has_not" if negated else "when.has"
        choices = [value_text(rules, name, str(value)) for value in listed(values)]
        parts.append(Text(phrase, what=field_title(rules, name), values=_joined(choices, Text("word.or"))))
    return parts


def condition_text(rules: Rules, condition: Condition) -> list[object]:
    """Says which QSOs a table of the rules is about. It is empty if that is every QSO."""
    parts: list[object] = [*map(band_text, listed(condition.band)), *listed(condition.mode)]
    parts += [Text("word.tour", n=tour) for tour in listed(condition.tour)]
    if condition.own:
        parts.append(Text("when.own", tests=station_text(rules, condition.own)))
    if condition.theirs:
        parts.append(Text("when.other", tests=station_text(rules, condition.theirs)))
    parts += [Text("rules.same", what=field_title(rules, name)) for name in listed(condition.same)]
    parts += [Text("when.different", what=field_title(rules, name)) for name in listed(condition.different)]
    if condition.from_km:
        parts.append(Text("when.from_km", km=condition.from_km))
    if condition.to_km:
        parts.append(Text("when.to_km", km=condition.to_km))
    return parts


def class_text(rules: Rules, wanted: Class) -> list[object]:
    """Says which entrants a standing or a limit is for."""
    parts: list[object] = [Category(wanted.operator)] if wanted.operator else []
    parts += [Text(f"word.{power}") for power in wanted.power]
    parts += [(f"CATEGORY-{name.upper()}:", "/".join(values)) for name, values in wanted.headers.items()]
    return [*parts, *station_text(rules, wanted.own)] or [Text("when.everyone")]


def counted_part_text(standing: Standing) -> list[Text]:
    """Says which part of a log the standing counts. It is empty if that is the whole log."""
    return [
        Text(f"counts.{key}", n=value, pause=standing.break_minutes)
        for key in ("tour", "operating_minutes", "best_minutes", "busiest_minutes", "best_bands")
        if (value := getattr(standing, key))
    ]


def worth_text(rules: Rules, rule: Points) -> tuple[object, ...]:
    """Says how many points a [[points]] table gives."""
    parts = []
    if rule.points is not None:
        parts.append(Text("worth.points", points=rule.points))
    if rule.per_km:
        parts.append(Text("worth.per_km", km=rule.per_km))
    if rule.per_ring:
        parts.append(Text("worth.per_ring", points=rule.per_ring))
    if rule.table:
        parts.append(Text("worth.table", what=field_title(rules, rule.by)))
    return _joined(parts, "+")


def each_text(rules: Rules, rule: Counted) -> object:
    """Names what a bonus or multiplier is given for."""
    # Here "station" is the one worked; elsewhere it is the header CATEGORY-STATION.
    titles = [
        Text("word.station") if name == "station" else field_title(rules, name) for name in listed(rule.each)
    ]
    what = _joined(titles, "+")
    return Text("rules.prefix", what=what, length=rule.prefix_length) if rule.prefix_length else what


def counted_text(rules: Rules, rule: Counted) -> tuple[Text, ...]:
    """States a rule for a bonus or multiplier in full."""
    what, per = each_text(rules, rule), per_text(rule.per)
    if isinstance(rule, Bonus):
        sentences = [Text("rules.bonus", points=rule.points, what=what, per=per)]
    else:
        sentences = [Text("rules.multiplier", what=what, per=per)]
    if when := condition_text(rules, rule):
        sentences.append(Text("when.only", when=when))
    if rule.own_counts:
        sentences.append(Text("when.own_counts"))
    if rule.of == "own":
        sentences.append(Text("when.of_own"))
    if rule.min_qsos > 1:
        sentences.append(Text("when.min_qsos", count=rule.min_qsos))
    if isinstance(rule, Bonus) and rule.after_multiplying:
        sentences.append(Text("when.after_multiplying"))
    if isinstance(rule, Multiplier) and (rule.weight != 1 or rule.band_weights):
        by_band = [(band_text(band), "×", weight) for band, weight in rule.band_weights.items()]
        usual = (Text("when.other_bands") if by_band else None, "×", rule.weight)
        sentences.append(Text("when.weights", weights=[*by_band, usual]))
    return tuple(sentences)


def need_text(rules: Rules, need: Need) -> tuple[Text, ...]:
    when = condition_text(rules, need)
    return Text("rules.needs", count=need.qsos), *([Text("when.only", when=when)] if when else [])


def tie_break_text(rules: Rules, rule: TieBreak) -> object:
    when = condition_text(rules, rule)
    return Text(f"tie.{rule.by}"), Text("tie.of", when=when) if when else None


def clause_text(rules: Rules, topic: str) -> Text | None:
    """Cites the clause of the regulations on a verdict or another topic, if the rules file names one."""
    clause = rules.clauses.get(_CLAUSE_TOPICS.get(topic, topic))
    if clause == _UNSAID:
        return Text("report.unsaid")
    return Text("report.clause", clause=clause) if clause else None


def periods(timetable: Timetable) -> tuple[Text, ...]:
    """Says when each part of the contest begins and ends."""
    return tuple(
        Text(
            "receipt.period_more" if at else "receipt.period", start=from_minute(first), end=from_minute(last)
        )
        for at, (first, last) in enumerate(timetable.parts)
    )


def segments(rules: Rules) -> list[object]:
    """Says on which frequencies and in which modes the contest is worked."""
    return [
        (_frequencies(part), [Text("word.tour", n=tour) for tour in listed(part.tour)])
        for part in rules.segment
    ]


def _frequencies(part: Segment) -> object:
    modes = "/".join(part.modes)
    if part.bands:
        return band_text(part.band), f"({modes})"
    return Text("word.segment", low=part.from_khz, high=part.to_khz, modes=modes)
