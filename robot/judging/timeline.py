"""Turns a log's QSOs into lines on the contest's own clock, in the order they were worked."""

from itertools import pairwise
from operator import attrgetter

from msgspec.structs import replace

from robot.judging.model import Entrant, Entry, Line
from robot.logs import Category, Qso
from robot.logs.model import DAY, Exchange
from robot.memo import Memo
from robot.rulebook import Rules, Timetable

by_minute = attrgetter("minute")


class Placer:
    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._timetable = timetable
        self._serial_at = rules.serial_at
        self._ignore_marks = rules.repeats.ignore_marks
        self._bands = rules.bands
        self._modes = rules.modes
        compared = [field.compared for field in rules.exchange]
        self._compared: Memo[Exchange, Exchange] = Memo(
            lambda values: (
                values if all(compared) else tuple(v * c for v, c in zip(values, compared, strict=False))
            )
        )

    def place(self, entrant: Entrant, category: Category) -> Entry:
        log = entrant.log
        qsos = sorted(log.qsos + log.fragments, key=attrgetter("line")) if log.fragments else log.qsos
        if self._ignore_marks:
            qsos = [replace(qso, mark="") if qso.mark in ("dupe", "excluded") else qso for qso in qsos]
        minutes, local = self._utc_minutes(qsos)
        band = _default(self._bands, log.category.band)
        mode = _default(self._modes, log.category.mode)
        owner, compared = log.callsign, self._compared
        lines = [
            Line(
                qso,
                owner,
                minute,
                qso.band or ("" if qso.khz else band),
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
        return Entry(entrant, owner, category, local, read, "", evidence=lines)

    def _utc_minutes(self, qsos: list[Qso]) -> tuple[list[int], bool]:
        """Whichever clock puts more lines inside the contest; UTC on a tie."""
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
        earliest = first - 60 if long else (first + last - DAY) // 2
        minutes = []
        for minute in written:
            minutes.append(
                minute - offset if minute >= DAY else earliest + (minute - offset - earliest) % DAY
            )
            if long:  # over several days only the order of the lines tells the day
                earliest = max(earliest, minutes[-1] - 60)
        return minutes

    def _restore_order(self, lines: list[Line], listener: bool) -> None:
        """Time runs backwards where a clock was reset, and also where lines were moved about.

        Only in the second case is the file's order not the order of work; the serials tell which.
        """
        at = self._serial_at
        back = [(one, two) for one, two in pairwise(lines) if two.minute < one.minute]
        if at is None or listener:
            if listener or len(back) > 2:
                lines.sort(key=by_minute)
            return

        def serial(line: Line) -> int:
            value = line.qso.sent[at]
            return int(value) if value.isdecimal() else 0

        if any(serial(two) < serial(one) for one, two in back):
            one_sequence = len(set(map(serial, lines))) >= 0.8 * len(lines)
            lines.sort(key=(lambda line: (serial(line), line.minute)) if one_sequence else by_minute)


def _default(choices: list[str], declared: str) -> str:
    """The band or mode of a line that states none."""
    return choices[0] if len(choices) == 1 else declared if declared in choices else ""
