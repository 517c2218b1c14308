"""Systematic errors at the basic level, as the Belarusian regulations have them: clock and district."""

from collections.abc import Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import groupby
from statistics import median_low
from typing import NamedTuple

from robot.judging.model import Line
from robot.logs.model import MISSING
from robot.rulebook import Rules, Timetable

_LOOK_AROUND = 3  # lines on each side that show whether a partner's clock was wrong too
_LONG_STRETCH = 20  # lines
_LEAST_WITNESSES = 2  # one partner's word against the log's does not tell whose error it is


class Run(NamedTuple):
    """Paired lines in a row whose times are all wrong by one amount. The best attested sorts first."""

    weakness: tuple[int, int, int]
    owner: str
    start: int
    stop: int
    amount: int  # how many minutes fast the clock was


class _Stretch:
    """The lines around a seed whose offsets all lie within the tolerance of one amount."""

    def __init__(self, seed: Line) -> None:
        self.low = self.high = _offset(seed)
        self.offsets = [self.low]
        self.witnesses = {_other(seed).owner}

    def take(self, line: Line, tolerance: int) -> bool:
        """Adds the line if its offset fits, and says whether it did."""
        offset = _offset(line)
        low, high = min(self.low, offset), max(self.high, offset)
        if abs(offset) <= tolerance or high - low > 2 * tolerance:
            return False
        self.low, self.high = low, high
        self.offsets.append(offset)
        self.witnesses.add(_other(line).owner)
        return True


def _other(line: Line) -> Line:
    assert line.partner
    return line.partner


def _offset(line: Line) -> int:
    """How many minutes later the line is than its partner."""
    return line.minute - _other(line).minute


class Clocks:
    """Corrects the best-attested run first.

    A station that works two wrong clocks in a row sees a run of its own. That run has fewer
    witnesses than theirs, and is gone once they are corrected.
    """

    def __init__(self, rules: Rules, timetable: Timetable, logs: dict[str, list[Line]]) -> None:
        self._logs = logs
        self._least = rules.matching.systematic_run
        self._tolerance = rules.matching.tolerance_minutes
        self._inside = timetable.inside
        self._tour = timetable.tour
        # Lines with no partner neither break nor lengthen a run.
        self._paired = {owner: [line for line in lines if line.partner] for owner, lines in logs.items()}
        self._positions: dict[str, dict[Line, int]] = {}

    def correct(self) -> bool:
        """Shifts the lines of every run, and says whether there was any."""
        queue = self._all_runs()
        corrected = set()
        while queue:
            run = heappop(queue)
            current = list(self._runs(run.owner, run.start, run.stop))
            if current != [run]:
                for changed in current:
                    heappush(queue, changed)
                continue
            corrected.add(run.owner)
            for line in self._paired[run.owner][run.start : run.stop]:
                _shift(line, run.amount)
            if not queue:  # a correction can join the pieces of a partner's run
                queue = self._all_runs()
        for owner in corrected:
            self._shift_unpaired(self._logs[owner])
            self._keep_agreed_tours(self._paired[owner])
        return bool(corrected)

    def _all_runs(self) -> list[Run]:
        return sorted(run for owner in self._paired for run in self._runs(owner))

    def _runs(self, owner: str, start: int = 0, stop: int | None = None) -> Iterator[Run]:
        """Finds the runs in a part of one log's paired lines. Each grows from a seed, a line that is off."""
        lines = self._paired[owner]
        stop = len(lines) if stop is None else stop
        tolerance = self._tolerance
        free = tried = start
        for seed in [at for at in range(start, stop) if not lines[at].verdict]:
            off = abs(_offset(lines[seed])) > tolerance and not lines[seed].shift
            if off and seed >= max(free, tried):
                run, end = self._grow(owner, seed, free, stop)
                if run:
                    yield run
                    free = end
                elif end - seed > _LONG_STRETCH:  # seeds inside a long stretch would only find it again
                    tried = end - _LOOK_AROUND

    def _grow(self, owner: str, seed: int, start: int, stop: int) -> tuple[Run | None, int]:
        """The run around one line, if there is one; and where the stretch that was looked at ends."""
        lines = self._paired[owner]
        stretch = _Stretch(lines[seed])
        end = seed + 1 + self._extend(stretch, lines, range(seed + 1, stop))
        first = seed - self._extend(stretch, lines, range(seed - 1, start - 1, -1))
        members = lines[first:end]
        partners = {_other(line).owner for line in members}
        if len(members) < self._least or min(len(partners), len(stretch.offsets)) < _LEAST_WITNESSES:
            return None, end
        amount = self._amount(stretch, members)
        if abs(amount) <= self._tolerance:
            return None, end
        rescued = sum(self._inside[line.minute - amount] - self._inside[line.minute] for line in members)
        weakness = (-len(stretch.witnesses), -len(stretch.offsets), -rescued)
        return Run(weakness, owner, first, end, amount), end

    def _extend(self, stretch: _Stretch, lines: list[Line], positions: range) -> int:
        """Goes through the positions for as long as their lines fit, and returns how many did."""
        for count, at in enumerate(positions):
            line = lines[at]
            if line.shift:
                return count
            middle = (stretch.low + stretch.high) // 2
            if not (stretch.take(line, self._tolerance) or self._both_wrong(line, middle)):
                return count
        return len(positions)

    def _amount(self, stretch: _Stretch, members: list[Line]) -> int:
        """The median offset, moved as far as is needed to bring the others within the tolerance."""
        tolerance = self._tolerance
        median = median_low(stretch.offsets)
        # A partner's own wrong clock must not drag the amount away from what the others show.
        fair = [
            offset
            for line in members
            if stretch.low <= (offset := _offset(line)) <= stretch.high
            and (abs(offset - median) <= tolerance or not self._both_wrong(line, median))
        ]
        return min(max(median, max(fair) - tolerance), min(fair) + tolerance)

    def _both_wrong(self, line: Line, amount: int) -> bool:
        """Whether the line fits the run once the partner's own wrong clock is allowed for."""
        other = _other(line)
        needed = amount - _offset(line)
        if other.shift or abs(needed) <= self._tolerance:
            return False
        theirs = self._paired[other.owner]
        if other.owner not in self._positions:
            self._positions[other.owner] = {neighbour: at for at, neighbour in enumerate(theirs)}
        at = self._positions[other.owner][other]
        around = [
            neighbour.shift or _offset(neighbour)
            for neighbour in theirs[max(0, at - _LOOK_AROUND) : at + _LOOK_AROUND + 1]
            if _other(neighbour).owner != line.owner
        ]
        alike = sum(abs(offset - needed) <= self._tolerance < abs(offset) for offset in around)
        return alike >= max(1, self._least - 1)

    def _keep_agreed_tours(self, lines: list[Line]) -> None:
        """The amount is known only within the tolerance, so it must not part two lines logged in one tour."""
        for line in lines:
            other = _other(line)
            if line.shift and self._inside[other.minute] and abs(_offset(line)) <= self._tolerance:
                logged = {self._tour(side.minute + side.shift) for side in (line, other)}
                if logged == {self._tour(other.minute)} != {self._tour(line.minute)}:
                    line.minute = other.minute

    def _shift_unpaired(self, lines: list[Line]) -> None:
        """A line without a partner was timed by the same clock as the lines around it."""
        unpaired: list[Line] = []
        shift_before: list[int] = []  # none at the start of the log
        for line in lines:
            if line.partner:
                self._shift_between(unpaired, [*shift_before, line.shift])
                unpaired, shift_before = [], [line.shift]
            else:
                unpaired.append(line)
        self._shift_between(unpaired, shift_before)

    def _shift_between(self, lines: list[Line], shifts: list[int]) -> None:
        """`shifts` are the neighbours'. If they differ, one is taken that puts a line in the contest."""
        for line in lines:
            if max(shifts) - min(shifts) <= self._tolerance:
                _shift(line, shifts[0])
            elif not self._inside[line.minute]:
                _shift(line, next((shift for shift in shifts if self._inside[line.minute - shift]), 0))


def _shift(line: Line, amount: int) -> None:
    line.minute -= amount
    line.shift = amount
    line.reopen()


def correct_exchanges(rules: Rules, lines: list[Line]) -> None:
    """Where partner after partner copied the same value, that is what was sent."""
    for at, field in enumerate(rules.exchange):
        if field.systematic:
            _correct_field(at, lines, rules.matching.systematic_run)


def _correct_field(at: int, lines: list[Line], shortest_run: int) -> None:
    paired = [line for line in lines if line.partner is not None]
    # All runs are found before any is corrected, since a correction reopens lines.
    runs = [(copy, list(run)) for copy, run in groupby(paired, partial(_differing_copy, at)) if copy]
    for copy, run in runs:
        if len(run) >= shortest_run and len({line.worked for line in run}) >= _LEAST_WITNESSES:
            for line in run:
                line.sent = (*line.sent[:at], copy, *line.sent[at + 1 :])
                line.reopen()


def _differing_copy(at: int, line: Line) -> str:
    """What the partner copied in a field, if that is not what the log says was sent."""
    if line.verdict:
        return ""
    copy = _other(line).rcvd[at]
    return "" if copy in (MISSING, line.sent[at]) else copy
