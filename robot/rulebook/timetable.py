"""A contest's moments: as datetimes for the office, and as whole UTC minutes for judging."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from itertools import groupby
from math import ceil
from zoneinfo import ZoneInfo

from robot.logs import Shape
from robot.logs.model import DAY
from robot.memo import Memo
from robot.rulebook.model import Period, Rules
from robot.rulebook.stations import Stations

# For tables by time, a contest without tours is cut into so many spans at most, each of whole half hours.
_MOST_SPANS = 12
_HALF_HOUR = 30


def to_minute(moment: datetime) -> int:
    """A moment as judging counts it: the UTC day's ordinal * DAY + the minute of that day."""
    utc = moment.astimezone(UTC)
    return utc.toordinal() * DAY + utc.hour * 60 + utc.minute


def from_minute(minute: int) -> datetime:
    return datetime.combine(date.fromordinal(minute // DAY), time(), UTC) + timedelta(minutes=minute % DAY)


def minutes_of(period: Period) -> list[tuple[int, int]]:
    """The first and last minute of each part."""
    clock = ZoneInfo(period.zone) if period.clock == "local" else UTC
    return [
        (to_minute(opens.replace(tzinfo=clock)), to_minute(closes.replace(tzinfo=clock)))
        for opens, closes in period.spans
    ]


class Timetable:
    """The times of a contest, with what else is worked out once from its rules.

    `end`, `window` and `deadline` are each the first moment that is too late.
    """

    def __init__(self, rules: Rules) -> None:
        period = rules.period
        self.zone = ZoneInfo(period.zone)
        self.parts = minutes_of(period)
        self.first, _ = self.parts[0]
        _, self.last = self.parts[-1]
        self.start, self.end = from_minute(self.first), from_minute(self.last + 1)
        # Days are counted from the date that the regulations give, even if it is tomorrow locally.
        _, closing = period.spans[-1]
        self.deadline = self.end_of_day(closing.date() + timedelta(days=rules.deadlines.logs_days))
        minutes = rules.deadlines.window_minutes
        self.window = self.end + timedelta(minutes=minutes) if minutes else None

        self.tour_minutes = period.tour_minutes or max(last - first + 1 for first, last in self.parts)
        self.inside = Memo(self._inside)
        self.tours_of = Memo(self._tour)
        self.tours = self.tour(self.last)
        offset = self.start.astimezone(self.zone).utcoffset() or timedelta()
        self.local_offset = int(offset.total_seconds() // 60) if period.local_logs else 0

        self.stations = Stations(rules)
        groups = self.stations.groups if any(field.sent_by for field in rules.exchange) else None
        several_modes = {"CW", "PH"} <= set(rules.modes)
        self.shape = Shape(
            rules.exchange,
            period.date,
            several_modes,
            rules.matching.tolerance_minutes,
            groups,
            rules.mode_groups.apart,
            rules.mode_groups.digital_as_one,
        )

    def end_of_day(self, day: date) -> datetime:
        return datetime.combine(day + timedelta(days=1), time(), self.zone).astimezone(UTC)

    def tour(self, minute: int) -> int:
        """The tour of a minute, from 1. Minutes outside the contest give numbers outside the range."""
        return self.tours_of[minute]

    @cached_property
    def spans(self) -> tuple[list[int], dict[int, int]]:
        """The first minute of each tour, or of up to twelve equal spans; and each minute's span."""
        minutes = [minute for first, last in self.parts for minute in range(first, last + 1)]
        if self.tours > 1:
            spans = {minute: self.tour(minute) - 1 for minute in minutes}
        else:
            length = _HALF_HOUR * ceil(len(minutes) / (_MOST_SPANS * _HALF_HOUR))
            spans = {minute: at // length for at, minute in enumerate(minutes)}
        return [next(group) for _, group in groupby(minutes, spans.__getitem__)], spans

    def _inside(self, minute: int) -> bool:
        return any(first <= minute <= last for first, last in self.parts)

    def _tour(self, minute: int) -> int:
        """Each part begins a new tour. A pause belongs to the tour before it."""
        before = 0
        for (first, last), (following, _) in zip(self.parts, self.parts[1:], strict=False):
            if minute < following:
                return before + (min(minute, last) - first) // self.tour_minutes + 1
            before += (last - first) // self.tour_minutes + 1
        first, _ = self.parts[-1]
        return before + (minute - first) // self.tour_minutes + 1
