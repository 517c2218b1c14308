"""Limits on operating time, and on changing band or mode."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from robot.judging.model import Breach, BreachKind, Line
from robot.judging.multipliers import MultiplierRule, counted_value
from robot.judging.repeats import ScopeKey
from robot.rulebook.classes import Limit

Channel = tuple[str, ...]  # a band, a mode or both: whatever the limit is on

FIRST_TRANSMITTER = "0"  # that of a line which names none
_HOUR = 60


def minutes_operated(lines: list[Line], break_minutes: int, most_breaks: int = 0) -> list[int]:
    """The operating time used by the time of each line. The lines must be in order of time.

    Of more breaks than are allowed, the longest count.
    """
    if not lines:
        return []
    gaps = [after.minute - before.minute for before, after in pairwise(lines)]
    longest_first = sorted(
        (at for at, gap in enumerate(gaps) if gap >= break_minutes), key=lambda at: -gaps[at]
    )
    breaks = set(longest_first[: most_breaks or None])
    total = 0
    operated = [total]
    for at, gap in enumerate(gaps):
        if at not in breaks:
            total += gap
        operated.append(total)
    return operated


def find_breaches(limit: Limit, lines: list[Line], multipliers: Sequence[MultiplierRule]) -> Iterator[Breach]:
    """The QSOs that break a limit. `lines` are those made inside the contest, in order of time."""
    if limit.operating_minutes:
        operated = minutes_operated(lines, limit.break_minutes, limit.most_breaks)
        for line, minutes in zip(lines, operated, strict=True):
            if minutes > limit.operating_minutes:
                yield Breach(line, limit, BreachKind.TIME, minutes)
    if limit.limits_changes and not _lacks_transmitters(limit, lines):
        yield from _ChangeWatch(limit, multipliers).breaches(lines)


def needs_transmitters(limit: Limit, lines: list[Line]) -> bool:
    """Whether only the transmitters' numbers, which no line has, could show that the limit was kept."""
    if not (limit.limits_changes and _lacks_transmitters(limit, lines)):
        return False
    made = sorted((line for line in lines if line.qso.mark != "excluded"), key=attrgetter("minute"))
    return bool(_ChangeWatch(limit, ()).breaches(made))


def _lacks_transmitters(limit: Limit, lines: list[Line]) -> bool:
    return limit.each_transmitter and not any(line.qso.transmitter for line in lines)


class _Signal:
    """Where one transmitter is, since when, and how often it has moved."""

    def __init__(self) -> None:
        self.channel: Channel | None = None
        self.since = 0
        self.changes: Counter[int] = Counter()  # by clock hour

    def fault_of_move(self, limit: Limit, channel: Channel, minute: int) -> BreachKind | None:
        if self.channel in (None, channel):
            return None
        if minute - self.since < limit.stay_minutes:
            return BreachKind.STAY
        if limit.changes_per_hour and self.changes[minute // _HOUR] >= limit.changes_per_hour:
            return BreachKind.CHANGES
        return None

    def move(self, channel: Channel, minute: int) -> None:
        if channel == self.channel:
            return
        if self.channel is not None:
            self.changes[minute // _HOUR] += 1
        self.channel, self.since = channel, minute


class _ChangeWatch:
    """Follows the transmitters of one log from QSO to QSO."""

    def __init__(self, limit: Limit, multipliers: Sequence[MultiplierRule]) -> None:
        self._limit = limit
        self._multipliers = multipliers if limit.minds_multipliers else ()
        self._multiplier_transmitter = (
            "" if limit.multiplier_transmitter is None else str(limit.multiplier_transmitter)
        )
        # Where each transmitter may be, and where it was. A QSO in breach moves only the second.
        self._allowed: dict[str, _Signal] = defaultdict(_Signal)
        self._actual: dict[str, _Signal] = defaultdict(_Signal)

    def breaches(self, lines: list[Line]) -> list[Breach]:
        limit = self._limit
        worked: set[tuple[int, ScopeKey]] = set()
        found = []
        for line, multipliers in zip(lines, self._multipliers_of(lines), strict=True):
            transmitter = self._transmitter_of(line)
            channel = tuple(getattr(line, part) for part in limit.on)
            is_new = not multipliers <= worked
            self._actual[transmitter].move(channel, line.minute)
            signal = self._allowed[transmitter]
            fault = signal.fault_of_move(limit, channel, line.minute)
            if not fault and transmitter == self._multiplier_transmitter:
                fault = self._fault_of_multiplier_qso(signal, channel, is_new)
            if not fault:
                signal.move(channel, line.minute)
                worked |= multipliers
            elif limit.except_multipliers and is_new:
                worked |= multipliers
            else:
                found.append(Breach(line, limit, fault, line.minute - signal.since))
        self._count_changes(found)
        return found

    def _multipliers_of(self, lines: list[Line]) -> list[set[tuple[int, ScopeKey]]]:
        """The multipliers that each line is good for, with the numbers of their rules."""
        found: list[set[tuple[int, ScopeKey]]] = [set() for _ in lines]
        for number, rule in enumerate(self._multipliers):
            for multipliers, key in zip(found, rule.keys(lines), strict=True):
                if counted_value(key):
                    multipliers.add((number, key))
        return found

    def _transmitter_of(self, line: Line) -> str:
        if self._limit.each_transmitter or self._multiplier_transmitter:
            return line.qso.transmitter or FIRST_TRANSMITTER
        return FIRST_TRANSMITTER

    def _fault_of_multiplier_qso(self, signal: _Signal, channel: Channel, is_new: bool) -> BreachKind | None:
        if any(other.channel == channel for other in self._allowed.values() if other is not signal):
            return BreachKind.SAME_BAND
        return None if is_new else BreachKind.NO_MULTIPLIER

    def _count_changes(self, breaches: list[Breach]) -> None:
        """A breach tells all the changes of its hour, which are known only once the log is gone through."""
        for breach in breaches:
            if breach.kind is BreachKind.CHANGES:
                signal = self._actual[self._transmitter_of(breach.line)]
                breach.count = signal.changes[breach.line.minute // _HOUR]
