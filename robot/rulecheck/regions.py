"""Reasons about which QSOs a condition fits.

Each thing that conditions test, such as the band or the other station's country, is an axis with a few
cases: the values that the rules name, and one for all other values. A condition is then a box: some cases
on each axis. Where it is not certain whether a case fits, a rule is given the benefit of the doubt.
"""

from collections.abc import Hashable, Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import chain, combinations
from typing import NamedTuple

from robot.rulebook import Rules
from robot.rulebook.scoring import Condition
from robot.rulebook.section import Values, listed
from robot.rulebook.stations import Stations, countries_of, is_pattern, spelled

Axis = tuple[str, str]  # "own", "other", "same" or "qso", and a name
Box = dict[Axis, frozenset[Hashable]]  # an axis that is left out has all its cases

_ANY_OTHER = "\0"
_MOST_GROUPS_TOGETHER = 3
_CHANNEL: Axis = ("qso", "channel")
_KM: Axis = ("qso", "km")
# Two stations that are the same in the first are the same in the others.
_SAME_IMPLIES = {"wae": ("country", "continent"), "country": ("continent",), "prefix": ("call_area",)}


class Reach(NamedTuple):
    surely: Box
    maybe: Box


class Space:
    """All the QSOs that some conditions can tell apart."""

    def __init__(self, rules: Rules, conditions: Sequence[Condition]) -> None:
        self._rules = rules
        self._stations = Stations(rules)
        self.everything: Box = {
            _CHANNEL: frozenset((part.band, mode) for part in rules.segment for mode in part.modes)
        }
        for condition in conditions:
            for axis, cases in self._cases_named(condition):
                self.everything[axis] = self.everything.get(axis, frozenset()) | cases

    def _cases_named(self, condition: Condition) -> Iterator[tuple[Axis, frozenset[Hashable]]]:
        for name in condition.compared:
            yield ("same", name), frozenset((True, False))
        if condition.from_km or condition.to_km:
            edges = (condition.from_km, condition.to_km)
            yield _KM, frozenset(km for edge in edges for km in (edge - 0.5, edge, edge + 0.5) if km >= 0)
        for side, test in _sides(condition):
            for key, values in test.items():
                name = key.removeprefix("not_")
                if name == "group":
                    sizes = range(_MOST_GROUPS_TOGETHER + 1)
                    memberships = chain.from_iterable(
                        combinations(self._rules.groups, size) for size in sizes
                    )
                    yield (side, name), frozenset(map(frozenset, memberships))
                else:
                    yield (side, name), frozenset((*map(spelled, listed(values)), _ANY_OTHER))

    def reach(self, condition: Condition) -> Reach:
        reach = Reach({}, {})

        def narrow(axis: Axis, surely: set[Hashable], maybe: set[Hashable]) -> None:
            reach.surely[axis] = reach.surely.get(axis, self.everything[axis]) & surely
            reach.maybe[axis] = reach.maybe.get(axis, self.everything[axis]) & maybe

        for axis, cases in self._exact_parts(condition):
            narrow(axis, cases, cases)
        for side, test in _sides(condition):
            for key, values in test.items():
                axis = (side, key.removeprefix("not_"))
                narrow(axis, *_cases_of(self.everything[axis], key, listed(values)))
            for axis, cases in self._implied(side, test):
                narrow(axis, set(self.everything[axis]), cases)
        for name in listed(condition.same):
            for implied in _SAME_IMPLIES.get(name, ()):
                if ("same", implied) in self.everything and name not in self._rules.fields:
                    narrow(("same", implied), {True, False}, {True})
        return reach

    def _exact_parts(self, condition: Condition) -> Iterator[tuple[Axis, set[Hashable]]]:
        bands, modes = listed(condition.band), listed(condition.mode)
        if bands or modes:
            channels = ((part.band, mode) for part in self._rules.segment for mode in part.modes)
            yield (
                _CHANNEL,
                {
                    (band, mode)
                    for band, mode in channels
                    if band in (bands or [band]) and mode in (modes or [mode])
                },
            )
        for name in listed(condition.same):
            yield ("same", name), {True}
        for name in listed(condition.different):
            yield ("same", name), {False}
        if condition.from_km or condition.to_km:
            least, most = condition.from_km, condition.to_km or float("inf")
            yield (
                _KM,
                {km for km in self.everything[_KM] if isinstance(km, int | float) and least <= km <= most},
            )

    def _implied(self, side: str, test: Values) -> Iterator[tuple[Axis, set[Hashable]]]:
        """A call tells a station's country and groups, and a country tells its continent."""
        known: dict[str, set[Hashable]] = {}
        calls, countries = (list(map(spelled, listed(test.get(name)))) for name in ("call", "country"))
        if calls and not any(map(is_pattern, calls)):
            for facts in self._stations.facts.each(calls):
                for name, value in facts.items():
                    known.setdefault(name, set()).add(value)
        elif countries and not any(map(is_pattern, countries)) and "country" not in self._rules.fields:
            known["continent"] = set(countries_of(self._rules).continents_of(countries))
        for name, values in known.items():
            cases = self.everything.get((side, name))
            if cases and name != "call" and name not in self._rules.fields:
                yield (side, name), {case for value in values for case in _cases_like(value, cases)}

    def is_empty(self, box: Box) -> bool:
        return not all(box.values())

    def is_covered(self, box: Box, others: Sequence[Box]) -> bool:
        """Whether every QSO in the box is in one of the others."""
        if self.is_empty(box):
            return True
        for at, other in enumerate(others):
            if not self.is_empty(self.common(box, other)):
                return all(self.is_covered(rest, others[at + 1 :]) for rest in self._outside(box, other))
        return False

    def common(self, box: Box, other: Box) -> Box:
        return box | {axis: cases & box.get(axis, cases) for axis, cases in other.items()}

    def _outside(self, box: Box, other: Box) -> Iterator[Box]:
        """Cuts what is left of a box, when the other is taken away, into boxes."""
        inside = dict(box)
        for axis, cases in other.items():
            mine = inside.get(axis, self.everything[axis])
            yield inside | {axis: mine - cases}
            inside[axis] = mine & cases

    def channels_outside(self, boxes: Sequence[Box]) -> list[Hashable]:
        """The pairs of a band and a mode that none of the boxes has."""
        every = self.everything[_CHANNEL]
        return sorted(every.difference(*(box.get(_CHANNEL, every) for box in boxes)), key=str)


def _sides(condition: Condition) -> tuple[tuple[str, Values], ...]:
    return ("own", condition.own), ("other", condition.theirs)


def _cases_like(value: Hashable, cases: frozenset[Hashable]) -> set[Hashable]:
    """The cases that a known value may belong to."""
    if value in cases:
        return {value}
    if not isinstance(value, str):
        return set(cases)
    return {case for case in cases if isinstance(case, str) and fnmatchcase(value, case)} or {_ANY_OTHER}


def _cases_of(
    cases: frozenset[Hashable], key: str, values: tuple[str | int, ...]
) -> tuple[set[Hashable], set[Hashable]]:
    """The cases that surely pass one key of a test, and those that may."""
    surely, maybe = set(), set()
    for case in cases:
        if isinstance(case, frozenset):
            answers: list[bool | None] = [not case.isdisjoint(values)]
        else:
            answers = [_matches(str(case), spelled(value)) for value in values]
        if True in answers:
            surely.add(case)
        if any(answer is not False for answer in answers):
            maybe.add(case)
    return (set(cases) - maybe, set(cases) - surely) if key.startswith("not_") else (surely, maybe)


def _matches(case: str, value: str) -> bool | None:
    """None if only some of what the case stands for may match."""
    if case == _ANY_OTHER:
        return None if value == "*" else False
    if not is_pattern(case):
        return fnmatchcase(case, value)
    if case == value or (
        not is_pattern(value.replace("*", "")) and "*" in value and fnmatchcase(case, value)
    ):
        return True
    # A value that is named has a case of its own. Two patterns are apart if they begin differently.
    mine, theirs = (text.replace("?", "*").replace("[", "*").partition("*")[0] for text in (case, value))
    return None if is_pattern(value) and (mine.startswith(theirs) or theirs.startswith(mine)) else False
