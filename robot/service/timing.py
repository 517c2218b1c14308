"""The clock, and how long to wait after a failure."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import NamedTuple

Clock = Callable[[], datetime]

_MOST_DOUBLINGS = 20  # keeps the number small however long a failure lasts


def utc_now() -> datetime:
    return datetime.now(UTC)


class BackOff(NamedTuple):
    """A wait that doubles with each failure in a row, from `first` up to `longest` seconds."""

    first: float
    longest: float

    def seconds_after(self, failures: int) -> float:
        doublings = min(failures - 1, _MOST_DOUBLINGS)
        return float(min(self.first * 2**doublings, self.longest))
