"""The clock, and how long to wait after a failure."""

from collections.abc import Callable
from datetime import UTC, datetime

Clock = Callable[[], datetime]


def utc_now() -> datetime:
    return datetime.now(UTC)


def back_off(failures: int, first: float, most: float) -> float:
    """Seconds to wait after so many failures in a row."""
    return float(min(first * 2 ** min(failures - 1, 20), most))
