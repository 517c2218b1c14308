"""The verdicts that need no other log, and outrank those that do: period, band, dupes and haste."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from robot.judging.model import Breach, Line
from robot.judging.points import shares
from robot.judging.timeline import by_minute
from robot.logs.callsigns import home_call
from robot.memo import Memo
from robot.rulebook import Rules, Timetable
from robot.rulebook.section import Scope

ScopeKey = tuple[int | str, ...]

_HOME_CALLS = Memo(home_call)


def scope_columns(scope: Scope, timetable: Timetable, lines: list[Line]) -> list[Iterable[int | str]]:
    """For each part of `scope`, the tour, band or mode of every line."""
    return [
        timetable.tours_of.each(map(by_minute, lines))
        if name == "tour"
        else [line.band for line in lines]
        if name == "band"
        else [line.mode for line in lines]
        for name in scope
    ]


class Repeats:
    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._rules = rules
        self._timetable = timetable
        self._shares = shares(rules)
        self._allowed: Memo[tuple[float, str, str], bool] = Memo(lambda key: self._in_segment(*key))

    def slot(self, line: Line) -> ScopeKey:
        return tuple(part for [part] in scope_columns(self._rules.repeats.per, self._timetable, [line]))

    def own_fault(self, line: Line) -> str:
        """What is wrong with a line whatever any other line says."""
        qso = line.qso
        if qso.mark == "excluded":
            return "excluded"
        if not self._timetable.inside[line.minute]:
            return "out_of_period"
        if not self._allowed[qso.khz, line.band, line.mode]:
            return "out_of_band"
        return qso.mark

    def judge(self, lines: list[Line], removed: Mapping[Line, Breach]) -> None:
        """`removed` are the lines that break a limit. Only a line that could count uses up its slot."""
        repeats = self._rules.repeats
        hasty = self._too_soon(lines)
        inside, allowed = self._timetable.inside, self._allowed
        lines = sorted(lines, key=by_minute)
        calls = [line.qso.call for line in lines]
        calls = _HOME_CALLS.each(calls) if repeats.ignore_portable else calls
        slots = zip(calls, *scope_columns(repeats.per, self._timetable, lines), strict=True)
        taken: dict[ScopeKey, Line] = {}
        for line, slot in zip(lines, slots, strict=True):
            qso = line.qso
            if qso.mark or not (inside[line.minute] and allowed[qso.khz, line.band, line.mode]):
                self._fail(line, self.own_fault(line))
            elif slot in taken and not 0 < repeats.after_minutes <= line.minute - taken[slot].minute:
                self._fail(line, "dupe", taken[slot])
            elif hasty and line in hasty:
                self._fail(line, "too_soon", hasty[line])
            elif removed and line in removed:
                self._fail(line, removed[line].verdict)
            elif line.share or not repeats.retry_lost:
                taken[slot] = line

    def _fail(self, line: Line, verdict: str, cause: Line | None = None) -> None:
        """A fault that the rules forgive does not bring back what the cross-check took."""
        line.share = 0 if line.qso.mark else min(line.share, self._shares[verdict])
        line.verdict, line.cause = verdict, cause

    def _too_soon(self, lines: list[Line]) -> dict[Line, Line]:
        gap = self._rules.repeats.gap_minutes
        return {
            line: before
            for before, line in pairwise(lines if gap else ())
            if before.qso.call == line.qso.call and 0 <= line.minute - before.minute < gap
        }

    def _in_segment(self, khz: float, band: str, mode: str) -> bool:
        return any(
            (not mode or mode in segment.modes)
            and (segment.from_khz <= khz <= segment.to_khz if khz else band in ("", segment.band))
            for segment in self._rules.segment
        )
