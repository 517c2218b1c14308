"""A contest's moments: as datetimes for the office, and as whole UTC minutes for judging."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from robot.logs import Shape
from robot.logs.model import DAY
from robot.rulebook.model import Rules


def to_minute(moment: datetime) -> int:
    utc = moment.astimezone(UTC)
    return utc.toordinal() * DAY + utc.hour * 60 + utc.minute


def from_minute(minute: int) -> datetime:
    return datetime.combine(date.fromordinal(minute // DAY), time(), UTC) + timedelta(minutes=minute % DAY)


class Timetable:
    """`end`, `window` and `deadline` are each the first moment that is too late."""

    def __init__(self, rules: Rules) -> None:
        period = rules.period
        self.zone = ZoneInfo(period.zone)
        clock = self.zone if period.clock == "local" else UTC
        opens, closes = (time.fromisoformat(text.zfill(5)) for text in (period.start, period.end))
        last_day = period.date + timedelta(days=period.extra_days or closes < opens)
        self.start = datetime.combine(period.date, opens, clock).astimezone(UTC)
        self.end = datetime.combine(last_day, closes, clock).astimezone(UTC) + timedelta(minutes=1)
        # Days are counted from the date that the regulations give, even if it is tomorrow locally.
        self.deadline = self.end_of_day(last_day + timedelta(days=rules.deadlines.logs_days))
        minutes = rules.deadlines.window_minutes
        self.window = self.end + timedelta(minutes=minutes) if minutes else None

        self.first = to_minute(self.start)
        self.last = to_minute(self.end) - 1
        self.tour_minutes = period.tour_minutes or self.last - self.first + 1
        self.tours = self.tour(self.last)
        offset = self.start.astimezone(self.zone).utcoffset() or timedelta()
        self.local_offset = int(offset.total_seconds() // 60) if period.local_logs else 0
        self.shape = Shape(rules.exchange, period.date)

    def end_of_day(self, day: date) -> datetime:
        return datetime.combine(day + timedelta(days=1), time(), self.zone).astimezone(UTC)

    def tour(self, minute: int) -> int:
        """Counted from 1; minutes outside the contest give numbers outside the range."""
        return (minute - self.first) // self.tour_minutes + 1
