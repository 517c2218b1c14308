"""Reads all the files of a contest, on several cores if it is large."""

from collections.abc import Iterable, Iterator
from itertools import tee
from typing import Any

from msgspec.structs import astuple, replace

from robot.logs import Log, Qso, read_log
from robot.memo import MANY, Memo
from robot.processes import spread
from robot.rulebook import Rules, Timetable


def read_logs(sources: Iterable[bytes], rules: Rules, large: bool) -> Iterator[Log]:
    """Reads each file, and yields the logs in the same order."""
    sent, kept = tee(sources)
    for parcel, source in zip(spread(_Reader(rules), sent, large), kept, strict=True):
        parcel.log.source = source
        yield parcel.log


class Parcel:
    """A log to be pickled, without its source. The QSOs go as columns, which is several times quicker."""

    def __init__(self, log: Log) -> None:
        self.log = log

    def __reduce__(self) -> tuple[Any, ...]:
        columns = list(zip(*map(astuple, self.log.qsos), strict=True))
        return _unpacked, (replace(self.log, source=b"", qsos=[]), columns)


# Equal values are one object again after the journey, or the logs would take twice the memory.
_SHARED: list[Memo[Any, Any]] = [Memo(lambda value: value, MANY) for _ in Qso.__struct_fields__]


def _unpacked(log: Log, columns: list[tuple[Any, ...]]) -> Parcel:
    if columns:
        log.qsos = list(map(Qso, *map(Memo.each, _SHARED, columns)))
    return Parcel(log)


class _Reader:
    """Reads one file in another process. Only the rules travel there, and it is made anew from them."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._shape = Timetable(rules).shape

    def __call__(self, source: bytes) -> Parcel:
        return Parcel(read_log(source, self._shape))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Reader, (self._rules,)
