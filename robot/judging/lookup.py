"""Computes something for every QSO of a contest, but only once for QSOs that the rules cannot tell apart.

If the points depend only on the two continents, a million QSOs are a few dozen cases. So each QSO gets
a key that holds just what the rules look at, and the result is remembered under that key.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, Generic, TypeVar

from msgspec import Struct

from robot.judging.conditions import Contact
from robot.judging.model import Line
from robot.judging.register import Register
from robot.logs.model import Exchange
from robot.memo import MANY, Memo
from robot.rulebook import Rules
from robot.rulebook.scoring import Condition
from robot.rulebook.section import tested_names
from robot.rulebook.stations import Station, field_fact

V = TypeVar("V")

_MOST_OWN_PROFILES = 1000  # each has a whole table of results


class _Profile(Struct, eq=False):
    """Some facts, shared by all the stations that have them. It is its own key, which is quick to hash."""

    facts: dict[str, Any]


class Lookup(Generic[V]):
    """Remembers the results of `compute`.

    `compute` may look at what the `conditions` test, and at the fields and facts that `own` and `other`
    name for the two stations. Anything else may be left out of the contact that it is given.
    """

    def __init__(
        self,
        register: Register,
        conditions: Sequence[Condition],
        compute: Callable[[Contact], V],
        own: Iterable[str] = (),
        other: Iterable[str] = (),
    ) -> None:
        rules = register.rules
        self._exchange = rules.exchange
        self._locator_at = rules.locator_at
        self._compute = compute
        self._sent = "true_sent" if rules.matching.is_full else "qso.sent"

        own_names, other_names = _names_tested(conditions, rules)
        own_names.update(own)
        other_names.update(other)
        fields = set(rules.fields)
        self._own_profiles = _profiles(register, sorted(own_names - fields))
        self._other_profiles = _profiles(register, sorted(other_names - fields))

        # A key is these attributes of a line, and then the other station's profile if that matters.
        self._attributes: list[str] = []
        if any(condition.band or condition.mode for condition in conditions):
            self._attributes += ["band", "mode"]
        if own_names & fields:
            self._attributes.append(self._sent)
        if other_names & fields:
            self._attributes.append("qso.rcvd")
        self._key_parts = list(self._attributes)
        self._tours = register.timetable.tours_of
        if any(condition.tour for condition in conditions):
            self._key_parts.append("tour")
        if other_names - fields or not self._attributes:  # a key cannot be empty
            self._key_parts.append("profile")

        self._results: Memo[_Profile, Memo[Any, V]] = Memo(
            lambda own_profile: Memo(partial(self._compute_for, own_profile)), _MOST_OWN_PROFILES
        )

    def each(self, lines: Sequence[Line]) -> list[V]:
        """The result for each of the lines, which must all be of one log."""
        if not lines:
            return []
        columns: list[Iterable[Any]] = [map(attrgetter(name), lines) for name in self._attributes]
        if "tour" in self._key_parts:
            columns.append(self._tours.each([line.minute for line in lines]))
        if "profile" in self._key_parts:
            columns.append(self._other_profiles.each([line.worked for line in lines]))
        results = self._results[self._own_profiles[lines[0].owner]]
        # A key of one part is that part itself, which saves making a tuple for every QSO.
        keys = columns[0] if len(columns) == 1 else zip(*columns, strict=True)
        return results.each(keys)

    def _compute_for(self, own_profile: _Profile, key: Any) -> V:
        """Makes a contact of what the key holds, and computes its result."""
        values = [key] if len(self._key_parts) == 1 else key
        parts = dict(zip(self._key_parts, values, strict=True))
        sent, rcvd = parts.get(self._sent, ()), parts.get("qso.rcvd", ())
        own = self._station(own_profile.facts, sent)
        other = self._station(parts["profile"].facts if "profile" in parts else {}, rcvd)
        locators = ("", "")
        if self._locator_at is not None and sent and rcvd:
            locators = (sent[self._locator_at], rcvd[self._locator_at])
            if not all(map(self._exchange[self._locator_at].allows, locators)):
                locators = ("", "")
        return self._compute(
            Contact(parts.get("band", ""), parts.get("mode", ""), own, other, locators, parts.get("tour", 0))
        )

    def _station(self, facts: dict[str, Any], exchange: Exchange) -> Station:
        station = dict(facts)
        for field, value in zip(self._exchange, exchange, strict=False):
            station[field.name] = field_fact(field, value)
        return station


def _names_tested(conditions: Sequence[Condition], rules: Rules) -> tuple[set[str], set[str]]:
    """The fields and facts that the conditions look at: of the log's own station, and of the other."""
    own: set[str] = set()
    other: set[str] = set()
    for condition in conditions:
        of_both = set(condition.compared)
        if condition.by_distance:
            of_both.add(rules.fields[rules.locator_at or 0])
        own |= of_both | tested_names(condition.own)
        other |= of_both | tested_names(condition.theirs)
    return own, other


def _profiles(register: Register, names: list[str]) -> Memo[str, _Profile]:
    """The profile of each call. Calls that agree in the named facts get the same object."""
    shared: Memo[tuple[Any, ...], _Profile] = Memo(
        lambda values: _Profile(dict(zip(names, values, strict=True)))
    )

    def profile_of(call: str) -> _Profile:
        facts = register.facts(call)
        return shared[tuple([facts[name] for name in names])]

    return Memo(profile_of, MANY)
