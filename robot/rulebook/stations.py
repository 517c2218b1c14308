"""What a call tells: the station's place and prefix, and the rules' own facts and groups."""

import re
from collections.abc import Callable, Mapping
from fnmatch import translate
from pathlib import Path
from typing import Any, NamedTuple

from robot.geography import Countries, call_area, load_countries, wpx_prefix
from robot.logs.callsigns import latin
from robot.logs.model import MISSING, Field
from robot.memo import MANY, Memo
from robot.rulebook.model import Fact, Rules
from robot.rulebook.section import Values, listed

Station = Mapping[str, Any]  # a field or fact -> its value; "group" -> the groups that it is in
Test = Callable[[Station], bool]

_MATCHES_NOTHING = "(?!)"


class Several(str):
    """A field's value that is several, such as CLE/ELK. It passes a test if any of them does."""


def field_fact(field: Field, value: str) -> str:
    """A field's value as tests see it."""
    if value == MISSING:
        return ""
    return Several(value) if field.several and "/" in value else value


def countries_of(rules: Rules) -> Countries:
    return load_countries(Path(rules.country_file) if rules.country_file else None)


def spelled(value: object) -> str:
    """A value from the rules, written as the reader writes it."""
    text = latin(str(value))
    return str(int(text)) if text.isdecimal() else text


def is_pattern(value: str) -> bool:
    return any(char in value for char in "*?[")


class _KeyTest(NamedTuple):
    """One key of a test on a station."""

    name: str
    negated: bool
    values: tuple[str | int, ...]
    pattern: re.Pattern[str]  # matches any of the values


def _key_test(key: str, values: tuple[str | int, ...]) -> _KeyTest:
    pattern = "|".join(translate(spelled(value)) for value in values) or _MATCHES_NOTHING
    return _KeyTest(
        key.removeprefix("not_"), key.startswith("not_"), values, re.compile(pattern, re.IGNORECASE)
    )


def station_test(values: Values) -> Test:
    """Makes the function that tells whether a station passes a test of the rules.

    Each key must have one of its values; a key that begins with not_ must have none of them.
    """
    keys = [_key_test(key, listed(allowed)) for key, allowed in values.items()]

    def test(station: Station) -> bool:
        for name, negated, allowed, pattern in keys:
            value = station[name]
            if isinstance(value, frozenset):  # the station's groups
                found = not value.isdisjoint(allowed)
            elif isinstance(value, Several):
                found = any(map(pattern.match, (value, *value.split("/"))))
            else:
                found = bool(value and pattern.match(value))
            if found == negated:
                return False
        return True

    return test


def _value_tests(fact: Fact) -> list[tuple[str, Test]]:
    """Each value of a fact, and the test for it. A plain list is one of calls."""
    return [
        (spelled(value), station_test(test if isinstance(test, dict) else {"call": test}))
        for value, test in fact.values.items()
    ]


class Stations:
    """`facts[call]` is all that the call tells."""

    def __init__(self, rules: Rules) -> None:
        self._countries = countries_of(rules) if rules.by_country else None
        self._facts = [(fact, _value_tests(fact)) for fact in rules.fact]
        self._groups = {name: station_test(test) for name, test in rules.groups.items()}
        self.facts: Memo[str, Station] = Memo(self._find, MANY)

    def groups(self, call: str) -> frozenset[str]:
        groups: frozenset[str] = self.facts[call]["group"]
        return groups

    def _find(self, call: str) -> Station:
        facts: dict[str, Any] = self._countries.locate(call)._asdict() if self._countries else {}
        facts |= {
            "call": call,
            "prefix": wpx_prefix(call),
            "call_area": call_area(call),
            "group": frozenset(),
        }
        for fact, values in self._facts:
            fitting = (value for value, test in values if test(facts))
            facts[fact.name] = next(fitting, facts.get(fact.otherwise, ""))
        for name, test in self._groups.items():
            if test(facts):
                facts["group"] |= {name}
        return facts
