"""When a version came, and whether that was in time."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, StrEnum, auto

from robot.office.entries.rulings import VersionRulings
from robot.rulebook import Timetable
from robot.store.kinds import GrantKind
from robot.store.tables import Submission


class Punctuality(Enum):
    TRIAL = auto()  # before the contest began
    IN_TIME = auto()
    ONCE_IN_TIME = auto()  # the deadline has since been moved to before it
    LATE = auto()


class TimeLimit(StrEnum):
    WINDOW = "window"
    DEADLINE = "deadline"


@dataclass(frozen=True)
class Timing:
    punctuality: Punctuality
    arrived: datetime  # decides the window for prizes, and the order of versions
    counts_at: datetime  # the time that a receipt shows
    doubt: TimeLimit | None  # the limit on which the mail's Date and its arrival disagree


def sending_time(arrived: datetime, dated: datetime | None) -> datetime:
    """A mail's own Date is believed if it is at most an hour before its arrival."""
    if dated and timedelta() <= arrived - dated <= timedelta(hours=1):
        return dated
    return arrived


def timing_of(
    submission: Submission, ruled: VersionRulings, grants: Container[GrantKind], times: Timetable
) -> Timing:
    if ruled.time:
        punctuality = Punctuality.IN_TIME if ruled.time < times.deadline else Punctuality.LATE
        return Timing(punctuality, ruled.time, ruled.time, None)

    arrived = submission.arrived_at
    sent = sending_time(arrived, submission.dated_at)
    wanted_by_judge = ruled.forgiven or ruled.preferred or submission.is_paper
    if arrived < times.start and not wanted_by_judge:
        punctuality = Punctuality.TRIAL
    elif sent < times.deadline:
        punctuality = Punctuality.IN_TIME
    elif GrantKind.IN_TIME in grants:
        punctuality = Punctuality.ONCE_IN_TIME
    else:
        punctuality = Punctuality.LATE
    counts_at = arrived if arrived < times.deadline else sent
    return Timing(punctuality, arrived, counts_at, _doubt(arrived, submission.dated_at, times))


def _doubt(arrived: datetime, dated: datetime | None, times: Timetable) -> TimeLimit | None:
    if not dated:
        return None
    for limit, moment in ((TimeLimit.WINDOW, times.window), (TimeLimit.DEADLINE, times.deadline)):
        if moment and (dated < moment) != (arrived < moment):
            return limit
    return None
