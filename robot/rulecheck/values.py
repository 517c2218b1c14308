"""Values and patterns that nothing can match, or that mean something else than they seem to."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from babel import Locale
from babel.core import get_global
from babel.languages import get_official_languages

from robot.logs import Field
from robot.logs.callsigns import LOCATOR, RARE_CALL, is_call, is_listener
from robot.rulebook import Rules
from robot.rulebook.section import Names, Values, listed
from robot.rulebook.source import Key, Source
from robot.rulebook.stations import countries_of, is_pattern, spelled
from robot.rulecheck.slip import Found

_NUMBERS = {"cq_zone": range(1, 41), "itu_zone": range(1, 91), "call_area": range(10)}
_SEPARATOR = re.compile(r"[,;\s]+")
_SQUARE = 4  # characters of a locator


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    for at, field in enumerate(rules.exchange):
        yield from _codes(field, ("exchange", at, "codes"))
    yield from _fields_that_always_change(rules)
    for key, test in tests_of(rules):
        for written, values in test.items():
            for value in map(str, listed(values)):
                yield from _value(rules, key, written.removeprefix("not_"), value)


def tests_of(rules: Rules) -> Iterator[tuple[Key, Values]]:
    """Every test on a station, with its place in the file."""
    for table in (
        "points",
        "factor",
        "bonus",
        "multiplier",
        "needs",
        "tie_break",
        "score_factor",
        "entry_bonus",
        "standing",
        "team",
        "limit",
    ):
        for at, rule in enumerate(getattr(rules, table)):
            for side in ("own", "other", "received"):
                yield (table, at, side), getattr(rule, side, {})
    yield from zip((("qtc", "sender"), ("qtc", "receiver")), rules.qtc_tests, strict=False)
    yield ("entrants", "own"), rules.entrants.own
    yield ("entrants", "calls"), {"call": rules.entrants.calls}
    for name, test in rules.groups.items():
        yield ("groups", name), test
    for at, fact in enumerate(rules.fact):
        for value, calls in fact.values.items():
            yield ("fact", at, "values", value), calls if isinstance(calls, dict) else {"call": calls}


def _fields_that_always_change(rules: Rules) -> Iterator[Found]:
    """A report or a serial tells nothing about a station."""
    passing = {field.name for field in rules.exchange if field.kind in ("rst", "serial")}
    named: list[tuple[Key, Names]] = [(("repeats", "unless_changed"), rules.repeats.unless_changed)]
    named += [(("multiplier", at, "each"), rule.each) for at, rule in enumerate(rules.multiplier)]
    for key, names in named:
        yield from (Found("passing_field", key, name=name) for name in listed(names) if name in passing)


def _as_list(value: str) -> str:
    return "[" + ", ".join(f'"{part}"' for part in _SEPARATOR.split(value.strip())) + "]"


def _codes(field: Field, key: Key) -> Iterator[Found]:
    for usual, *_ in field.spellings:
        if not field.allows(usual):
            yield Found("impossible_value", (*key[:-1], "spellings"), value=usual, name=field.name)
    for code in sorted(field.codes):
        if _SEPARATOR.search(code.strip()):
            yield Found("several_in_one", key, value=code, right=_as_list(code))
        elif is_pattern(code) or (field.numeric and not code.isdecimal()):
            yield Found("impossible_value", key, value=code, name=field.name)


def _value(rules: Rules, key: Key, name: str, value: str) -> Iterator[Found]:
    is_about_calls_only = key[0] in ("groups", "fact") or key == ("entrants", "calls")
    if name == "soapbox":
        if not is_pattern(value):
            yield Found("needs_stars", key, value=value)
    elif _SEPARATOR.search(value.strip()):
        yield Found("several_in_one", key, value=value, right=_as_list(value))
    elif name in rules.fields and not is_about_calls_only:
        yield from _field_value(rules.exchange[rules.field_at(name)], key, spelled(value))
    elif name in ("country", "wae"):
        yield from _country(rules, key, spelled(value))
    else:
        yield from _fact_value(rules, key, name, spelled(value))


def _field_value(field: Field, key: Key, value: str) -> Iterator[Found]:
    if usual := [same[0] for same in field.spellings if value in same[1:]]:
        yield Found("not_among", key, value=value, name=field.name, known=usual)
    elif field.codes:
        is_spoilt_list = any(_SEPARATOR.search(code) for code in field.codes)
        if not is_spoilt_list and not any(fnmatchcase(code, value) for code in field.codes):
            yield Found("not_among", key, value=value, name=field.name, known=sorted(field.codes)[:30])
    elif is_pattern(value):
        return
    elif field.kind == "locator" and len(value) <= _SQUARE and field.length != len(value):
        yield Found("needs_star", key, value=value)
    elif not field.allows(value) or _is_of_another_kind(field, value):
        yield Found("impossible_value", key, value=value, name=field.name)


def _is_of_another_kind(field: Field, value: str) -> bool:
    if field.kind == "locator":
        return not LOCATOR.fullmatch(value)
    return field.numeric and not value.isdecimal()


def _fact_value(rules: Rules, key: Key, name: str, value: str) -> Iterator[Found]:
    fact = next((fact for fact in rules.fact if fact.name == name), None)
    if fact:
        known = sorted(map(spelled, fact.values))
        if not fact.otherwise and not any(fnmatchcase(one, value) for one in known):
            yield Found("not_among", key, value=value, name=name, known=known[:30])
    elif name in _NUMBERS:
        if not any(fnmatchcase(str(number), value) for number in _NUMBERS[name]):
            yield Found("impossible_value", key, value=value, name=name)
    elif name == "prefix" and not is_pattern(value) and not value[-1:].isdecimal():
        yield Found("prefix_without_digit", key, value=value)
    elif name == "call" and not is_pattern(value) and not _may_be_a_call(value):
        yield Found("needs_star", key, value=value)


def _may_be_a_call(value: str) -> bool:
    return is_call(value) or is_listener(value) or bool(RARE_CALL.match(value))


def _country(rules: Rules, key: Key, label: str) -> Iterator[Found]:
    """BY is China's prefix, and the usual code of Belarus. The zone or the language tells which is meant."""
    names = countries_of(rules).names
    if is_pattern(label):
        if not any(fnmatchcase(known, label) for known in names):
            yield Found("impossible_value", key, value=label, name="country")
        return
    territory = Locale("en").territories.get(label, "")
    meant = next((other for other, name in names.items() if name == territory), label)
    is_held_there = get_global("zone_territories").get(rules.period.zone) == label
    is_spoken_there = not (rules.title.keys() - {"en"}).isdisjoint(get_official_languages(label))
    if meant != label and (is_held_there or is_spoken_there):
        yield Found(
            "country_code",
            key,
            value=label,
            name=names[label],
            meant=meant,
            meant_name=territory,
        )
