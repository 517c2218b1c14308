"""The days on which the rounds of a series are held."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from heapq import merge
from typing import NamedTuple

from robot.tomlfile import Invalid

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
LAST = -1
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "last": LAST}
_ORDINALS |= {"1st": 1, "2nd": 2, "3rd": 3, "4th": 4, "5th": 5}
_WEEK = 7
_MOST_WEEKS = 52
_END_OF_TIME = date(9000, 1, 1)  # so that no date in a log can make a deadline overflow

_WEEKDAY = f"(?P<weekday>{'|'.join(WEEKDAYS)})s?"
_ORDINAL = f"(?:{'|'.join(_ORDINALS)})"
_MONTHLY = re.compile(
    rf"(?P<which>{_ORDINAL}(?:(?:,|,? and) {_ORDINAL})*) {_WEEKDAY}(?: of (?:the|each|every) month)?"
)
_WEEKLY = re.compile(rf"weekly|week|(?P<weeks>[0-9]{{1,2}}) weeks?|{_WEEKDAY}")


class Round(NamedTuple):
    planned: date  # it names the round, also when that is moved
    day: date


class Weekly(NamedTuple):
    first: date
    weeks: int

    def falls_on(self, day: date) -> bool:
        return (day - self.first).days % (self.weeks * _WEEK) == 0


class Monthly(NamedTuple):
    weekday: int
    which: tuple[int, ...]  # 1 for the first such weekday of a month, or LAST

    def falls_on(self, day: date) -> bool:
        if day.weekday() != self.weekday:
            return False
        is_last = (day + timedelta(days=_WEEK)).month != day.month
        return (day.day - 1) // _WEEK + 1 in self.which or (is_last and LAST in self.which)


class Listed(NamedTuple):
    days: frozenset[date]

    def falls_on(self, day: date) -> bool:
        return day in self.days


def _pattern(every: str | tuple[date, ...], first: date) -> Weekly | Monthly | Listed:
    if not isinstance(every, str):
        return Listed(frozenset(every))
    words = " ".join(every.lower().split()).removeprefix("every ")
    if monthly := _MONTHLY.fullmatch(words):
        which = dict.fromkeys(_ORDINALS[word] for word in re.findall(_ORDINAL, monthly["which"]))
        return Monthly(WEEKDAYS.index(monthly["weekday"]), tuple(which))
    if (weekly := _WEEKLY.fullmatch(words)) and 1 <= (weeks := int(weekly["weeks"] or 1)) <= _MOST_WEEKS:
        weekday = WEEKDAYS.index(weekly["weekday"]) if weekly["weekday"] else first.weekday()
        return Weekly(first + timedelta(days=(weekday - first.weekday()) % _WEEK), weeks)
    raise Invalid(
        'every = \'{every}\' is not understood. Write "third sunday", "last friday", "wednesday", '
        '"weekly", "every 2 weeks", or a list of dates such as [2027-01-10, 2027-02-14].',
        every=every,
    )


class Calendar:
    """A pattern in words holds from `first` on, and has no end. Of a list, every date is a round."""

    def __init__(
        self, first: date, every: str | tuple[date, ...], skip: tuple[date, ...], moved: Mapping[date, date]
    ) -> None:
        self.pattern = pattern = _pattern(every, first)
        self._first, self._last = first, _END_OF_TIME
        if isinstance(pattern, Listed):
            self._first, self._last = min(pattern.days, default=first), max(pattern.days, default=first)
        self._skip = frozenset(skip)
        self._moved = {planned: day for planned, day in moved.items() if self.is_planned(planned)}
        self._refuse_clashes()

    def _refuse_clashes(self) -> None:
        for planned, day in self._moved.items():
            if planned in self._skip:
                raise Invalid("{day} is both in skip and in moved. Take it out of one.", day=str(planned))
            if self._stays_on(day) or list(self._moved.values()).count(day) > 1:
                raise Invalid("moved: two rounds would be held on {day}.", day=str(day))
        if not next(self.onward(), None):
            raise Invalid("every: the series has no round. List a date that is not skipped.")

    def is_planned(self, day: date) -> bool:
        """Whether the pattern gives this day, whatever is skipped or moved."""
        return self._first <= day <= self._last and self.pattern.falls_on(day)

    def _stays_on(self, day: date) -> bool:
        return self.is_planned(day) and day not in self._skip and day not in self._moved

    def planned_for(self, day: date) -> Round | None:
        if self.is_planned(day) and day not in self._skip:
            return Round(day, self._moved.get(day, day))
        return None

    def held_on(self, day: date) -> Round | None:
        if self._stays_on(day):
            return Round(day, day)
        return next((Round(planned, to) for planned, to in self._moved.items() if to == day), None)

    def onward(self, since: date = date.min) -> Iterator[Round]:
        """The rounds that are held on that day or later, the earliest first."""
        days = range(max(since, self._first).toordinal(), self._last.toordinal() + 1)
        moved = sorted((day, planned) for planned, day in self._moved.items() if day >= since)
        return (Round(planned, day) for day, planned in merge(self._unmoved(days), moved))

    def backward(self, until: date) -> Iterator[Round]:
        """The rounds that are held on that day or earlier, the latest first."""
        days = range(min(until, self._last).toordinal(), self._first.toordinal() - 1, -1)
        moved = sorted(((day, planned) for planned, day in self._moved.items() if day <= until), reverse=True)
        return (Round(planned, day) for day, planned in merge(self._unmoved(days), moved, reverse=True))

    def _unmoved(self, ordinals: range) -> Iterator[tuple[date, date]]:
        return ((day, day) for day in map(date.fromordinal, ordinals) if self._stays_on(day))
