"""The verdicts that need no other log, and outrank those that do: period, band, dupes and haste."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from robot.judging.model import Breach, Line, Subject, Verdict
from robot.judging.points import shares
from robot.judging.timeline import by_minute
from robot.logs.callsigns import home_call
from robot.memo import Memo
from robot.rulebook import Rules, Timetable
from robot.rulebook.section import Scope, listed

ScopeKey = tuple[int | str, ...]

_HOME_CALLS = Memo(home_call)


def scope_columns(scope: Scope, timetable: Timetable, lines: list[Line]) -> list[Iterable[int | str]]:
    """For each part of `scope`, the tour, band or mode of every line."""
    columns: list[Iterable[int | str]] = []
    for name in scope:
        if name == "tour":
            columns.append(timetable.tours_of.each(map(by_minute, lines)))
        elif name == "band":
            columns.append([line.band for line in lines])
        else:
            columns.append([line.mode for line in lines])
    return columns


class Repeats:
    """Finds the lines that cannot count, whatever the other station logged."""

    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._rules = rules
        self._timetable = timetable
        self._shares = shares(rules)
        self._allowed: Memo[tuple[float, str, str], bool] = Memo(lambda key: self._in_segment(*key))
        self._by_tour = any(segment.tour for segment in rules.segment)

    def slot(self, line: Line) -> ScopeKey:
        """The tour, band or mode within which a station counts only once."""
        return tuple(part for [part] in scope_columns(self._rules.repeats.per, self._timetable, [line]))

    def own_fault(self, line: Line) -> Verdict | None:
        """What is wrong with a line whatever any other line says."""
        qso = line.qso
        if qso.mark == "excluded":
            return Verdict.EXCLUDED
        if not self._timetable.inside[line.minute]:
            return Verdict.OUT_OF_PERIOD
        moved = line.told(Subject.BAND) or line.told(Subject.MODE)  # then its frequency says nothing
        tour = self._timetable.tour(line.minute)
        if not self._in_segment(0 if moved else qso.khz, line.band, line.mode, tour):
            return Verdict.OUT_OF_BAND
        return Verdict(qso.mark) if qso.mark else None

    def judge(self, lines: list[Line], removed: Mapping[Line, Breach]) -> None:
        """Gives these verdicts to one log's lines. `removed` are the lines that break a limit.

        Only a line that could count uses up its slot.
        """
        retry_lost = self._rules.repeats.retry_lost
        hasty = self._too_soon(lines)
        inside, allowed = self._timetable.inside, self._allowed
        lines = sorted(lines, key=by_minute)
        taken: dict[ScopeKey, Line] = {}
        for line, slot in zip(lines, self._calls_and_slots(lines), strict=True):
            qso = line.qso
            # Nearly every line passes this test, which spares it the call of `own_fault`.
            sound = not qso.mark and inside[line.minute] and allowed[qso.khz, line.band, line.mode]
            if (not sound or self._by_tour) and (fault := self.own_fault(line)):
                self._fail(line, fault)
            elif slot in taken and not self._may_repeat(taken[slot], line):
                first = taken[slot]
                self._fail(line, Verdict.DUPE, first)
                if self._rules.repeats.void_first and not first.cause:
                    self._fail(first, Verdict.REPEATED, line)
            elif line in hasty:
                self._fail(line, Verdict.TOO_SOON, hasty[line])
            elif line in removed:
                self._fail(line, removed[line].verdict)
            elif line.share or not retry_lost:
                taken[slot] = line

    def _calls_and_slots(self, lines: list[Line]) -> Iterable[ScopeKey]:
        repeats = self._rules.repeats
        calls = [line.qso.call for line in lines]
        if repeats.ignore_portable:
            calls = _HOME_CALLS.each(calls)
        columns = scope_columns(repeats.per, self._timetable, lines)
        for at in map(self._rules.field_at, listed(repeats.unless_changed)):
            columns.append([f"{line.true_sent[at]} {line.qso.rcvd[at]}" for line in lines])
        return zip(calls, *columns, strict=True)

    def _may_repeat(self, earlier: Line, line: Line) -> bool:
        wait = self._rules.repeats.after_minutes
        return wait > 0 and line.minute - earlier.minute >= wait

    def _fail(self, line: Line, verdict: Verdict, cause: Line | None = None) -> None:
        """A fault that the rules forgive does not bring back what the cross-check took."""
        line.share = 0 if line.qso.mark else min(line.share, self._shares[verdict])
        line.verdict, line.cause = verdict, cause

    def _too_soon(self, lines: list[Line]) -> dict[Line, Line]:
        """The lines that follow a QSO with the same station too closely, each with that QSO."""
        gap = self._rules.repeats.gap_minutes
        if not gap:
            return {}
        return {
            line: before
            for before, line in pairwise(lines)
            if before.qso.call == line.qso.call and 0 <= line.minute - before.minute < gap
        }

    def _in_segment(self, khz: float, band: str, mode: str, tour: int = 0) -> bool:
        """With no `tour`, in any."""
        return any(
            (not mode or mode in segment.modes)
            and (segment.from_khz <= khz <= segment.to_khz if khz else band in ("", segment.band))
            and (not tour or not segment.tour or tour in listed(segment.tour))
            for segment in self._rules.segment
        )
