"""The words for parts of a contest's rules."""

from robot.logs import Category
from robot.reports.i18n.voice import Text, band_text, header_text
from robot.rulebook import Rules
from robot.rulebook.classes import HEADERS, Class
from robot.rulebook.model import CALL_FACTS
from robot.rulebook.scoring import Bonus, Condition, Multiplier, Points
from robot.rulebook.section import Scope, Values, listed
from robot.rulebook.stations import countries_of


def field_title(rules: Rules, name: str) -> object:
    """Of a field, a fact, or what a standing is split by."""
    if name in rules.field_titles:
        return rules.field_titles[name]
    if name in rules.fields:
        kind = rules.exchange[rules.field_at(name)].kind
        return Text(f"word.{kind}") if kind in ("rst", "serial", "locator") else name
    if name in HEADERS:
        return f"CATEGORY-{name.upper()}"
    own_words = (*CALL_FACTS, "group", "power", "club", "band", "each_band", "mode", "operator")
    return Text(f"word.{name}") if name in own_words else name


def value_text(rules: Rules, name: str, value: str) -> object:
    if name in rules.fields:
        return value
    if name in ("band", "each_band"):
        return Text("word.all_bands") if value == "all" else band_text(value)
    if name in ("mode", "power", "operator"):
        return Text(f"word.{value if name == 'mode' else value.lower()}")
    if name in ("country", "wae"):
        return countries_of(rules).names.get(value.upper(), value)
    if name == "group":
        return rules.field_titles.get(value, value)
    return header_text(name.lower().removeprefix("category-"), value)


def per_text(scope: Scope) -> object:
    return [Text(f"per.{name}") for name in scope] or Text("per.contest")


def scope_text(scope: Scope, values: tuple[int | str, ...]) -> object:
    """Such as: tour 3, 80 m."""
    parts = [
        Text("word.tour", n=value) if name == "tour" else band_text(str(value))
        for name, value in zip(scope, values, strict=True)
    ]
    return parts or Text("word.whole_contest")


def station_text(rules: Rules, test: Values) -> list[object]:
    parts: list[object] = []
    for key, values in test.items():
        name = key if key in rules.fields else key.removeprefix("not_")
        shown = [
            part
            for value in listed(values)
            for part in (Text("word.or"), value_text(rules, name, str(value)))
        ]
        phrase = ("when.given" if listed(values) == ("*",) else "when.has") + "_not" * (name != key)
        parts.append(Text(phrase, what=field_title(rules, name), values=tuple(shown[1:])))
    return parts


def condition_text(rules: Rules, condition: Condition) -> list[object]:
    """Empty for a table that is about every QSO."""
    parts: list[object] = [*map(band_text, listed(condition.band)), *listed(condition.mode)]
    for key, test in (("own", condition.own), ("other", condition.theirs)):
        parts += [Text(f"when.{key}", tests=station_text(rules, test))] if test else []
    parts += [Text("rules.same", what=field_title(rules, name)) for name in listed(condition.same)]
    parts += [Text("when.different", what=field_title(rules, name)) for name in listed(condition.different)]
    parts += [Text(f"when.{key}", km=km) for key in ("from_km", "to_km") if (km := getattr(condition, key))]
    return parts


def class_text(rules: Rules, wanted: Class) -> list[object]:
    parts: list[object] = [Category(wanted.operator or "")] * bool(wanted.operator)
    parts += [Text(f"word.{power}") for power in wanted.power]
    parts += [(f"CATEGORY-{name.upper()}:", "/".join(values)) for name, values in wanted.headers.items()]
    return [*parts, *station_text(rules, wanted.own)] or [Text("when.everyone")]


def worth_text(rules: Rules, rule: Points) -> tuple[object, ...]:
    """How many points a [[points]] table gives."""
    parts = [Text("worth.points", points=rule.points)] * (rule.points is not None)
    parts += [Text("worth.per_km", km=rule.per_km)] * bool(rule.per_km)
    parts += [Text("worth.per_ring", points=rule.per_ring)] * bool(rule.per_ring)
    parts += [Text("worth.table", what=field_title(rules, rule.by))] * bool(rule.table)
    return tuple(word for part in parts for word in ("+", part))[1:]


def each_text(rules: Rules, rule: Multiplier) -> object:
    # Here "station" is the one worked; elsewhere it is the header CATEGORY-STATION.
    titles = (
        Text("word.station") if one == "station" else field_title(rules, one) for one in listed(rule.each)
    )
    what: object = tuple(word for title in titles for word in ("+", title))[1:]
    return Text("rules.prefix", what=what, length=rule.prefix_length) if rule.prefix_length else what


def counted_text(rules: Rules, rule: Multiplier) -> tuple[Text | None, ...]:
    what, per, when = each_text(rules, rule), per_text(rule.per), condition_text(rules, rule)
    return (
        Text("rules.bonus", points=rule.points, what=what, per=per)
        if isinstance(rule, Bonus)
        else Text("rules.multiplier", what=what, per=per),
        Text("when.only", when=when) if when else None,
        Text("when.own_counts") if rule.own_counts else None,
    )


def clause_text(rules: Rules, topic: str) -> Text | None:
    """The clause of the regulations on a verdict or another topic, if the rules file names one."""
    for shared in ("call", "exchange"):
        topic = shared if topic.endswith(f"busted_{shared}") else topic
    clause = rules.clauses.get("systematic" if topic.startswith("systematic") else topic)
    return Text("report.clause", clause=clause) if clause else None
