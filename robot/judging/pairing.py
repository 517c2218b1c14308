"""Finds the two lines of each QSO. Lines pair one to one, the best evidence first.

Every choice is made by sorting on the lines' own content, so the order of logs changes nothing.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, product
from operator import attrgetter, itemgetter
from typing import TypeVar

from rapidfuzz.distance import OSA

from robot.judging.model import Line
from robot.judging.timeline import by_minute
from robot.logs.callsigns import home_call
from robot.logs.model import Exchange
from robot.rulebook import Rules, Timetable

K = TypeVar("K")
Rank = tuple[int, ...]
Ranker = Callable[[Line, Line], Rank | None]

# Two stations never honestly have more lines for each other than this at one time or with one
# serial. The bound keeps a log of 20,000 identical lines from costing 20,000 squared steps.
_NEIGHBOURS = 12
# Lines this close are one QSO with a time error even if no exchange agrees.
_SAME_QSO_MINUTES = 10


def near_miss(written: str, real: str) -> int:
    """How many slips apart two calls are: 1 or 2, or 0 if they are no near miss."""
    if home_call(written) == home_call(real):
        return 1
    slips = OSA.distance(written, real, score_cutoff=2)
    return slips if slips <= 2 else 0


class Pairer:
    def __init__(self, rules: Rules, timetable: Timetable, logs: dict[str, list[Line]]) -> None:
        self._logs = logs
        self._tolerance = rules.matching.tolerance_minutes
        self._tour = timetable.tour
        at = rules.serial_at
        # A serial that some stations do not send cannot be relied on.
        replaced = at is not None and any(field.replaces == rules.fields[at] for field in rules.exchange)
        self._serial_at = at if at is not None and rules.exchange[at].compared and not replaced else None
        # The part of an exchange that tells one QSO from another.
        self._key: Callable[[Exchange], object] = (
            tuple if self._serial_at is None else itemgetter(self._serial_at)
        )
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

    def _pair_equal(self, ones: list[Line], others: list[Line]) -> None:
        my_keys = [(line.worked, line.band, line.mode, line.sent, line.rcvd) for line in ones]
        their_keys = [(line.owner, line.band, line.mode, line.rcvd, line.sent) for line in others]
        index = dict(zip(their_keys, others, strict=True))
        if len(index) < len(others) or len(set(my_keys)) < len(ones):
            theirs = _grouped(their_keys, others)
            for key, alike in _grouped(my_keys, ones).items():
                if key in theirs and len(alike) + len(theirs[key]) > 2:
                    self._link(self._ranked(alike, theirs[key], self._faultless))
                    del index[key]
        tolerance, tour = self._tolerance, self._tour
        for one, other in zip(ones, map(index.get, my_keys), strict=True):
            if other is not None and abs(one.minute - other.minute) <= tolerance:
                one.partner, other.partner = other, one
                # Settled now, while both lines are at hand. A systematic correction reopens them.
                if one.minute == other.minute or tour(one.minute) == tour(other.minute):
                    one.verdict = other.verdict = "confirmed"
                    one.share = other.share = 1

    def pair_faulty(self, protected: Iterable[str]) -> None:
        """Pairs what is left: clear cases, then busted calls, then the doubtful.

        A `protected` call is known to exist, so it is never taken for a bust.
        """
        self._pair_by_call(lambda one, other: self._evidence(one, other, least=3))
        self._pair_busts(set(protected))
        self._pair_by_call(lambda one, other: self._evidence(one, other, least=1))

    def _pair_by_call(self, rank: Ranker) -> None:
        self.open = [line for line in self.open if line.partner is None]
        groups: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in self.open:
            if line.qso.call in self._logs:
                groups[line.owner, line.qso.call].append(line)
        for (owner, call), ones in groups.items():
            if owner < call and (call, owner) in groups:
                self._link(self._ranked(ones, groups[call, owner], rank))

    def _pair_busts(self, protected: set[str]) -> None:
        """Looks each open line up, by its time, among the open lines that name its owner."""
        self.open = [line for line in self.open if line.partner is None]
        naming: dict[str, list[Line]] = defaultdict(list)
        for line in self.open:
            if line.qso.call in self._logs and line.qso.call != line.owner:
                naming[line.qso.call].append(line)
        found: list[tuple[Rank, Line, Line]] = []
        for owner, group in groupby(self.open, attrgetter("owner")):
            others = sorted(naming.get(owner, ()), key=by_minute)
            minutes = list(map(by_minute, others))
            for line in group if others else ():
                at = bisect_left(minutes, line.minute - self._tolerance)
                stop = bisect_right(minutes, line.minute + self._tolerance, at)
                if at == stop or line.qso.call in protected:
                    continue
                at = max(at, bisect_left(minutes, line.minute, at, stop) - 2 * _NEIGHBOURS)
                for other in others[at : min(stop, at + 4 * _NEIGHBOURS)]:
                    if rank := self._bust(line, other):
                        found.append((rank, line, other))
        self._link(found)

    def _bust(self, line: Line, other: Line) -> Rank | None:
        """One side's exchange must agree on the same band; both serials may stand in for the band."""
        miscopied = (line.sent != other.rcvd) + (line.rcvd != other.sent)
        serials = self._serial_at is not None and self._agreed(line, other) == 2
        if other.owner == line.qso.call or not (
            serials or (miscopied < 2 and not differ(line.band, other.band))
        ):
            return None
        slips = near_miss(line.qso.call, other.owner)
        return (
            (not serials, _elsewhere(line, other), miscopied, slips, abs(line.minute - other.minute))
            if slips
            else None
        )

    def _agreed(self, one: Line, other: Line) -> int:
        """On how many sides the part of the exchange that tells QSOs apart is the same."""
        return (self._key(one.sent) == self._key(other.rcvd)) + (self._key(one.rcvd) == self._key(other.sent))

    def _faultless(self, one: Line, other: Line) -> Rank | None:
        if abs(one.minute - other.minute) > self._tolerance:
            return None
        # Among equals the earlier lines pair, so that a dupe does not take the first QSO's partner.
        marks = bool(one.qso.mark) + bool(other.qso.mark)
        return self._tour(one.minute) != self._tour(other.minute), marks, one.minute + other.minute

    def _evidence(self, one: Line, other: Line, least: int) -> Rank | None:
        """Weighs the signs that two lines, each with the other's call, are one QSO."""
        apart = abs(one.minute - other.minute)
        near = apart <= self._tolerance
        together = not _elsewhere(one, other)
        agreed = self._agreed(one, other)
        if self._serial_at is None:  # an exchange that never changes says little
            weight = 2 * near + together + (near and agreed > 0) - 1 + (agreed == 2 and together and not near)
        else:
            weight = 2 * agreed + 2 * near + together - 2 + (agreed == 2)
        if weight < least and not (least == 1 and together and apart <= _SAME_QSO_MINUTES):
            return None
        miscopied = (one.sent != other.rcvd) + (one.rcvd != other.sent)
        return -weight, miscopied, bool(one.qso.mark) + bool(other.qso.mark), apart

    def _ranked(self, ones: list[Line], others: list[Line], rank: Ranker) -> list[tuple[Rank, Line, Line]]:
        pairs = product(ones, others) if len(others) <= 2 * _NEIGHBOURS else self._likely_pairs(ones, others)
        return [(ranked, one, other) for one, other in pairs if (ranked := rank(one, other)) is not None]

    def _likely_pairs(self, ones: list[Line], others: list[Line]) -> Iterator[tuple[Line, Line]]:
        others = sorted(others, key=by_minute)
        by_key: dict[object, list[Line]] = defaultdict(list)
        for other in others:
            by_key[self._key(other.rcvd)].append(other)
        for one in ones:
            at = bisect_left(others, one.minute, key=by_minute)
            nearby = others[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
            for other in nearby + by_key[self._key(one.sent)][:_NEIGHBOURS]:
                yield one, other

    @staticmethod
    def _link(candidates: list[tuple[Rank, Line, Line]]) -> None:
        candidates.sort(key=lambda c: (c[0], c[1].owner, c[1].qso.line, c[2].owner, c[2].qso.line))
        for _, one, other in candidates:
            if one.partner is None and other.partner is None:
                one.partner, other.partner = other, one
                one.worked, other.worked = other.owner, one.owner


def _grouped(keys: list[K], lines: list[Line]) -> dict[K, list[Line]]:
    groups = defaultdict(list)
    for key, line in zip(keys, lines, strict=True):
        groups[key].append(line)
    return groups


def differ(one: str, other: str) -> bool:
    """For bands and modes. One that is not known differs from none."""
    return one != other and bool(one and other)


def _elsewhere(one: Line, other: Line) -> bool:
    return differ(one.band, other.band) or differ(one.mode, other.mode)
