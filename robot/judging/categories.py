"""Which category a log is entered in, and which classes of the rules take it."""

from fnmatch import fnmatchcase

from msgspec.structs import replace

from robot.logs import Category, Log
from robot.logs.callsigns import latin, located_call
from robot.logs.category import PARTS, merge, read_category
from robot.rulebook import Rules, Standing
from robot.rulebook.classes import Class, header_name
from robot.rulebook.stations import Station, station_test

# A Russian letter for a group may stand for the Latin one that it looks like, sounds like, or ranks with.
_LATIN_LETTERS = {
    "А": "A",
    "Б": "B",
    "В": "BVC",
    "Г": "GD",
    "Д": "D",
    "Е": "E",
    "С": "CS",
    "Ц": "C",
    "Ф": "F",
}


def meanings_of(word: str, category: Category, rules: Rules) -> dict[str, Category]:
    """What the contest's own word, such as B, may mean. A meaning that the rest bears out hides others."""
    found = _category_names_like(word, rules)
    if not found:
        return _as_header_value(word, rules)
    borne_out = {name: meaning for name, meaning in found.items() if merge(category, meaning) == category}
    return borne_out or found


def _category_names_like(word: str, rules: Rules) -> dict[str, Category]:
    """Those of the [category_names] that the word may stand for, in either alphabet."""
    names = {name.upper(): read_category(meaning) for name, meaning in rules.category_names.items()}
    if word in names:
        return {word: names[word]}
    by_letter = {name: names[name] for name in _LATIN_LETTERS.get(word, "") if name in names}
    return by_letter or {name: meaning for name, meaning in names.items() if latin(name) == latin(word)}


def _as_header_value(word: str, rules: Rules) -> dict[str, Category]:
    """A word such as ROOKIE means the header for which the rules list it."""
    for entry_class in rules.classes:
        for header, values in entry_class.headers.items():
            if word in values:
                return {word: Category(headers=((header, word),))}
    return {}


def with_names(category: Category, rules: Rules) -> Category:
    """Gives the contest's own words their meaning. Those with none, or with two, stay in `other`."""
    known, left = category, []
    for word in category.other:
        meanings = meanings_of(word, category, rules)
        if len(meanings) == 1:
            known = merge(known, *meanings.values())
        else:
            left.append(word)
    return replace(known, other=tuple(left))


def stated_category(log: Log, rules: Rules) -> Category:
    """The category as far as the log itself tells it, by its words, its watts and its QSOs."""
    declared = with_names(log.category, rules)
    if log.watts and rules.entrants.watts and not declared.power:
        limits = sorted((watts, power) for power, watts in rules.entrants.watts.items())
        declared = replace(
            declared, power=next((power for most, power in limits if log.watts <= most), "high")
        )
    if declared.band == "one" and len(bands := {qso.band for qso in log.qsos} & set(rules.bands)) == 1:
        declared = replace(declared, band=bands.pop())
    return declared


def entered_category(log: Log, rules: Rules, set_by_judge: Category | None = None) -> Category:
    """The declared category, with each gap filled by the rules' assumption or else the widest choice."""
    declared = stated_category(log, rules)
    if set_by_judge:
        if declared.operator == "checklog":
            declared = replace(declared, operator="")
        declared = merge(with_names(set_by_judge, rules), declared)
    bands, modes = rules.bands, rules.modes
    return Category(
        operator=_entered_operator(declared, log),
        band=declared.band if len(bands) > 1 and declared.band in bands else "all",
        mode=declared.mode if len(modes) > 1 and declared.mode in modes else "mixed",
        power=_entered_power(declared, rules),
        headers=_entered_headers(declared, rules),
    )


def _entered_operator(declared: Category, log: Log) -> str:
    if log.listener and declared.operator != "checklog":
        return "listener"
    if declared.operator:
        return declared.operator
    return "multi" if len(log.operators) > 1 else "single"


def _entered_power(declared: Category, rules: Rules) -> str:
    if not rules.by_power:
        return ""
    return declared.power or latin(rules.entrants.assumed.get("power", "high")).lower()


def _entered_headers(declared: Category, rules: Rules) -> tuple[tuple[str, str], ...]:
    """The declared or assumed values of the headers that make a difference in this contest."""
    assumed = rules.entrants.assumed
    headers = {header_name(key): latin(value) for key, value in assumed.items() if key != "power"}
    headers.update(declared.headers)
    return tuple(sorted((key, value) for key, value in headers.items() if key in rules.headers))


def reclassified(category: Category, words: str) -> Category:
    """The category with the parts that `words` name replaced."""
    return merge(read_category(words), category)


def disagree(first: Category, second: Category, rules: Rules) -> str:
    """The part on which two statements differ, among those that make a difference in this contest."""
    matters = {
        "operator": True,
        "band": len(rules.bands) > 1,
        "mode": len(rules.modes) > 1,
        "power": rules.by_power,
    }
    for part in PARTS:
        values = {getattr(first, part), getattr(second, part)}
        vague = values & {"", "checklog", "listener"} or ("one" in values and "all" not in values)
        if matters[part] and len(values) > 1 and not vague:
            return part
    theirs = dict(second.headers)
    return next(
        (key for key, value in first.headers if key in rules.headers and theirs.get(key, value) != value), ""
    )


def in_class(wanted: Class, category: Category, station: Station) -> bool:
    """Whether an entry is among those that a standing, team or limit is about."""
    headers = dict(category.headers)
    return (
        category.operator in ((wanted.operator,) if wanted.operator else ("single", "multi"))
        and (not wanted.power or category.power in wanted.power)
        and all(_is_among(headers.get(key), values) for key, values in wanted.headers.items())
        and (not wanted.own or station_test(wanted.own)(station))
    )


def _is_among(value: str | None, patterns: list[str]) -> bool:
    return value is not None and any(value == pattern or fnmatchcase(value, pattern) for pattern in patterns)


def takes(standing: Standing, category: Category, station: Station) -> bool:
    """Whether a standing is for entries of this category and station."""
    return (
        standing.takes_band(category.band)
        and standing.mode in (None, category.mode)
        and in_class(standing, category, station)
    )


def may_be_ranked(station: Station, rules: Rules) -> bool:
    """Whether [entrants] lets this station compete at all."""
    call = located_call(station["station"])
    listed = any(fnmatchcase(call, latin(pattern)) for pattern in rules.entrants.calls)
    return listed and station_test(rules.entrants.own)(station)
