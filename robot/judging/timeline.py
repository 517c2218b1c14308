"""Turns a log's QSOs into lines on the contest's own clock, in the order they were worked."""

from itertools import pairwise
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.model import Entrant, Entry, Line
from robot.logs import Category, Log, Qso
from robot.logs.model import DAY, Exchange
from robot.memo import Memo
from robot.rulebook import Rules, Timetable

by_minute = attrgetter("minute")

_DISORDER_MINUTES = 60  # an undated line may lie this far before the one above it, and be of the same day
_MOST_CLOCK_RESETS = 2  # if time runs backwards more often, the lines were moved about
_DISTINCT_SERIALS = 0.8  # with this share of them different, a log has one sequence and not one for each band


class Timeline:
    """Makes entries of logs, ready to be judged."""

    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._timetable = timetable
        self._serial_at = rules.serial_at
        self._ignore_marks = rules.repeats.ignore_marks
        self._bands = rules.bands
        self._modes = rules.modes
        self._is_compared = [field.compared for field in rules.exchange]
        self._compared = Memo(self._compared_part)

    def entry_of(self, entrant: Entrant, category: Category) -> Entry:
        log = entrant.log
        qsos = self._qsos_of(log)
        minutes, local = self._utc_minutes(qsos)
        band = _default(self._bands, log.category.band)
        mode = _default(self._modes, log.category.mode)
        owner, compared = log.callsign, self._compared
        lines = [
            Line(
                qso,
                owner,
                minute,
                qso.band if qso.band or qso.khz else band,
                qso.mode or mode,
                compared[qso.sent],
                compared[qso.rcvd],
                qso.call,
            )
            for qso, minute in zip(qsos, minutes, strict=True)
        ]
        if minutes != sorted(minutes):
            self._restore_order(lines, log.listener)
        read = [line for line in lines if line.qso.mark != "unreadable"] if log.fragments else lines
        return Entry(entrant, owner, category, local_time=local, lines=read, check_log="", evidence=lines)

    def _qsos_of(self, log: Log) -> list[Qso]:
        """The QSOs and the fragments, in the order of the file."""
        qsos = log.qsos
        if log.fragments:
            qsos = sorted(qsos + log.fragments, key=attrgetter("line"))
        if self._ignore_marks:
            qsos = [replace(qso, mark="") if qso.mark in ("dupe", "excluded") else qso for qso in qsos]
        return qsos

    def _compared_part(self, exchange: Exchange) -> Exchange:
        """The exchange with the fields that are not compared left empty."""
        if all(self._is_compared):
            return exchange
        fields = zip(exchange, self._is_compared, strict=False)
        return tuple(value if is_compared else "" for value, is_compared in fields)

    def _utc_minutes(self, qsos: list[Qso]) -> tuple[list[int], bool]:
        """The QSOs' times in UTC, and whether the log was kept in local time.

        The clock that puts more lines inside the contest is taken; UTC on a tie.
        """
        inside, offset = self._timetable.inside, self._timetable.local_offset
        written = [qso.minute for qso in qsos]
        utc = self._dated(written, 0)
        if not offset:
            return utc, False
        local = self._dated(written, offset)
        if sum(inside.each(local)) > sum(inside.each(utc)):
            return local, True
        return utc, False

    def _dated(self, written: list[int], offset: int) -> list[int]:
        """A time without a date is put on the day that brings it nearest to the contest."""
        if not written or min(written) >= DAY:
            return [minute - offset for minute in written] if offset else written
        first, last = self._timetable.first, self._timetable.last
        long = last - first >= DAY
        earliest = first - _DISORDER_MINUTES if long else (first + last - DAY) // 2
        minutes = []
        for minute in written:
            minutes.append(
                minute - offset if minute >= DAY else earliest + (minute - offset - earliest) % DAY
            )
            if long:  # over several days only the order of the lines tells the day
                earliest = max(earliest, minutes[-1] - _DISORDER_MINUTES)
        return minutes

    def _restore_order(self, lines: list[Line], listener: bool) -> None:
        """Time runs backwards where a clock was reset, and also where lines were moved about.

        Only in the second case is the file's order not the order of work; the serials tell which.
        """
        at = self._serial_at
        back = [(before, after) for before, after in pairwise(lines) if after.minute < before.minute]
        if at is None or listener:
            if listener or len(back) > _MOST_CLOCK_RESETS:
                lines.sort(key=by_minute)
            return

        def serial(line: Line) -> int:
            value = line.qso.sent[at]
            return int(value) if value.isdecimal() else 0

        if any(serial(after) < serial(before) for before, after in back):
            one_sequence = len(set(map(serial, lines))) >= _DISTINCT_SERIALS * len(lines)
            lines.sort(key=(lambda line: (serial(line), line.minute)) if one_sequence else by_minute)


def _default(choices: list[str], declared: str) -> str:
    """The band or mode of a line that states none."""
    if len(choices) == 1:
        return choices[0]
    return declared if declared in choices else ""
