"""Finds the two lines of each QSO. Lines pair one to one, the best evidence first.

Every choice is made by sorting on the lines' own content, so the order of logs changes nothing.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, product
from operator import attrgetter
from typing import NamedTuple, TypeVar

from robot.judging.evidence import Certainty, Evidence, Rank
from robot.judging.full.far_busts import FarBusts
from robot.judging.full.offsets import at_one_offset
from robot.judging.model import Line, Verdict
from robot.judging.timeline import by_minute
from robot.rulebook import Rules, Timetable

K = TypeVar("K")
Ranker = Callable[[Line, Line], Rank | None]

# Two stations never honestly have more lines for each other than this at one time or with one
# serial. The bound keeps a log of 20,000 identical lines from costing 20,000 squared steps.
_NEIGHBOURS = 12
# A busted call is sought more widely, since all the open lines that name a station are candidates.
_BUST_NEIGHBOURS = 2 * _NEIGHBOURS

_CONFIRMED = Verdict.CONFIRMED  # looked up once, for speed


class _Candidate(NamedTuple):
    """Two lines that may be one QSO."""

    rank: Rank
    line: Line
    other: Line


class Pairer:
    """Sets the `partner` of lines: first call `pair_faultless`, then `pair_faulty`."""

    def __init__(self, rules: Rules, timetable: Timetable, logs: dict[str, list[Line]]) -> None:
        self._logs = logs
        self._tolerance = rules.matching.tolerance_minutes
        self._tour = timetable.tour
        self._is_full = rules.matching.is_full
        self._evidence = Evidence(rules, timetable)
        self.open: list[Line] = []  # lines without a partner

    def pair_faultless(self, sorted_calls: Iterable[str]) -> None:
        """Pairs lines that agree in everything. They are nearly all, so this pass is the fast one."""
        waiting: dict[str, list[Line]] = {call: [] for call in self._logs}
        done: set[str] = set()
        for owner in sorted_calls:
            theirs = waiting.pop(owner)  # each earlier log has left here its lines for this one
            mine = []
            for line in self._logs[owner]:
                call = line.worked
                if call in waiting:
                    waiting[call].append(line)
                elif call in done:
                    mine.append(line)
            self._pair_equal(mine, theirs)
            done.add(owner)
        self.open = [line for lines in self._logs.values() for line in lines if line.partner is None]

    def _pair_equal(self, lines: list[Line], others: list[Line]) -> None:
        """Pairs one log's lines with those of the `others` that mirror them."""
        my_keys = [(line.worked, line.band, line.mode, line.sent, line.rcvd) for line in lines]
        their_keys = [(other.owner, other.band, other.mode, other.rcvd, other.sent) for other in others]
        mirrors = dict(zip(their_keys, others, strict=True))
        if len(mirrors) < len(others) or len(set(my_keys)) < len(lines):
            for key in self._pair_repeated(_grouped(my_keys, lines), _grouped(their_keys, others)):
                del mirrors[key]
        tolerance, tour = self._tolerance, self._tour
        for line, other in zip(lines, map(mirrors.get, my_keys), strict=True):
            if other is not None and abs(line.minute - other.minute) <= tolerance:
                line.partner, other.partner = other, line
                # Settled now, while both lines are at hand. A systematic correction reopens them.
                if line.minute == other.minute or tour(line.minute) == tour(other.minute):
                    line.verdict = other.verdict = _CONFIRMED
                    line.share = other.share = 1

    def _pair_repeated(self, mine: dict[K, list[Line]], theirs: dict[K, list[Line]]) -> list[K]:
        """Pairs the lines that either log has more than once, and returns their keys."""
        keys = [key for key in mine if key in theirs and (len(mine[key]) > 1 or len(theirs[key]) > 1)]
        for key in keys:
            _link(self._candidates(mine[key], theirs[key], self._evidence.rank_faultless))
        return keys

    def pair_faulty(self, protected: set[str]) -> None:
        """Pairs what is left: clear cases, then busted calls, then the doubtful.

        A `protected` call is known to exist, so it is never taken for a bust.
        """
        self._pair_by_call(Certainty.CLEAR)
        self._pair_busts(protected)
        if self._is_full and self._evidence.serial_at is not None:
            self.open = [line for line in self.open if line.partner is None]
            far = FarBusts(self.open, self._evidence.serial_at, self._tolerance, self._logs)
            _link([_Candidate(*found) for found in far.candidates(protected)])
        self._pair_by_call(Certainty.DOUBTFUL)
        if self._is_full:
            self.open = [line for line in self.open if line.partner is None]
            naming_a_log = [line for line in self.open if line.qso.call in self._logs]
            _link([_Candidate(*found) for found in at_one_offset(naming_a_log, self._tolerance)])

    def pair_anew(self, protected: set[str]) -> None:
        """Pairs again all the lines that are not faultless, since corrections may show better partners."""
        self.open = [line for lines in self._logs.values() for line in lines if not line.verdict]
        for line in self.open:
            line.partner, line.worked = None, line.qso.call
        self.pair_faulty(protected)

    def _pair_by_call(self, certainty: Certainty) -> None:
        """Pairs open lines of which each has the other's call."""
        self.open = [line for line in self.open if line.partner is None]
        rank = partial(self._evidence.rank_faulty, certainty)
        groups: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in self.open:
            if line.qso.call in self._logs:
                groups[line.owner, line.qso.call].append(line)
        for (owner, call), lines in groups.items():
            if owner < call and (call, owner) in groups:
                _link(self._candidates(lines, groups[call, owner], rank))

    def _pair_busts(self, protected: set[str]) -> None:
        """Looks each open line up, by its time, among the open lines that name its owner."""
        self.open = [line for line in self.open if line.partner is None]
        naming: dict[str, list[Line]] = defaultdict(list)
        for line in self.open:
            if line.qso.call in self._logs and line.qso.call != line.owner:
                naming[line.qso.call].append(line)
        candidates: list[_Candidate] = []
        for owner, lines in groupby(self.open, attrgetter("owner")):
            if owner in naming:
                suspects = [line for line in lines if line.qso.call not in protected]
                candidates += self._bust_candidates(suspects, naming[owner])
        _link(candidates)

    def _bust_candidates(self, suspects: list[Line], others: list[Line]) -> Iterator[_Candidate]:
        others = sorted(others, key=by_minute)
        minutes = list(map(by_minute, others))
        for line in suspects:
            start = bisect_left(minutes, line.minute - self._tolerance)
            stop = bisect_right(minutes, line.minute + self._tolerance, start)
            if start == stop:
                continue
            start = max(start, bisect_left(minutes, line.minute, start, stop) - _BUST_NEIGHBOURS)
            stop = min(stop, start + 2 * _BUST_NEIGHBOURS)
            for other in others[start:stop]:
                if rank := self._evidence.rank_bust(line, other):
                    yield _Candidate(rank, line, other)

    def _candidates(self, lines: list[Line], others: list[Line], ranker: Ranker) -> list[_Candidate]:
        few = len(others) <= 2 * _NEIGHBOURS
        pairs = product(lines, others) if few else self._likely_pairs(lines, others)
        return [
            _Candidate(rank, line, other)
            for line, other in pairs
            if (rank := ranker(line, other)) is not None
        ]

    def _likely_pairs(self, lines: list[Line], others: list[Line]) -> Iterator[tuple[Line, Line]]:
        """Each line with the others that are nearest in time, or that copied what it sent."""
        others = sorted(others, key=by_minute)
        by_key: dict[object, list[Line]] = defaultdict(list)
        for other in others:
            by_key[self._evidence.telling_part(other.rcvd)].append(other)
        for line in lines:
            at = bisect_left(others, line.minute, key=by_minute)
            nearby = others[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
            for other in nearby + by_key[self._evidence.telling_part(line.sent)][:_NEIGHBOURS]:
                yield line, other


def _link(candidates: list[_Candidate]) -> None:
    """Makes partners of the best candidates whose lines are both still free."""
    for _, line, other in sorted(candidates, key=_best_first):
        if line.partner is None and other.partner is None:
            line.partner, other.partner = other, line
            line.worked, other.worked = _as_worked(other, line), _as_worked(line, other)


def _as_worked(line: Line, copier: Line) -> str:
    return copier.qso.call if line.answers_to(copier.qso.call) else line.own_call


def _best_first(candidate: _Candidate) -> tuple[Rank, str, int, str, int]:
    rank, line, other = candidate
    return rank, line.owner, line.qso.line, other.owner, other.qso.line


def _grouped(keys: list[K], lines: list[Line]) -> dict[K, list[Line]]:
    groups = defaultdict(list)
    for key, line in zip(keys, lines, strict=True):
        groups[key].append(line)
    return groups
