"""Tests QSOs against the conditions of the rules."""

from collections.abc import Callable
from typing import NamedTuple

from robot.geography import kilometres, rings
from robot.rulebook.scoring import Condition
from robot.rulebook.section import listed
from robot.rulebook.stations import Station, station_test


class Contact(NamedTuple):
    """A QSO, as far as some rules look at it."""

    band: str
    mode: str
    own: Station
    other: Station
    locators: tuple[str, str]
    tour: int = 0

    @property
    def km(self) -> float | None:
        return kilometres(*self.locators)

    @property
    def rings(self) -> int | None:
        return rings(*self.locators)

    def both_have_same(self, name: str) -> bool:
        """Whether the two stations agree in a field or fact. Two unknown values do not agree."""
        return bool(self.own[name]) and self.own[name] == self.other[name]


def contact_test(condition: Condition) -> Callable[[Contact], bool]:
    """Makes the function that tells whether a QSO meets all the keys of a condition."""
    bands, modes = listed(condition.band), listed(condition.mode)
    tours = listed(condition.tour)
    same, different = listed(condition.same), listed(condition.different)
    own_fits, other_fits = station_test(condition.own), station_test(condition.theirs)

    def test(contact: Contact) -> bool:
        if condition.by_distance and not _within_distance(contact, condition):
            return False
        if bands and contact.band not in bands:
            return False
        if tours and contact.tour not in tours:
            return False
        if modes and contact.mode not in modes:
            return False
        if not (own_fits(contact.own) and other_fits(contact.other)):
            return False
        return all(map(contact.both_have_same, same)) and not any(map(contact.both_have_same, different))

    return test


def _within_distance(contact: Contact, condition: Condition) -> bool:
    km = contact.km
    if km is None or km < condition.from_km:
        return False
    return not condition.to_km or km <= condition.to_km
