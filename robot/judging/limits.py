"""Limits on operating time, and on changing band or mode."""

from collections import Counter as Count
from collections.abc import Iterator, Sequence
from itertools import pairwise

from robot.judging.model import Breach, Line
from robot.judging.multipliers import Counter
from robot.rulebook.classes import Limit

Channel = tuple[str, ...]


def minutes_operated(lines: list[Line], break_minutes: int, most_breaks: int = 0) -> list[int]:
    """By each line, of lines in order of time. Of more breaks than are allowed, the longest count."""
    gaps = [after.minute - before.minute for before, after in pairwise(lines)]
    breaks = sorted((at for at, gap in enumerate(gaps) if gap >= break_minutes), key=lambda at: -gaps[at])
    off = set(breaks[: most_breaks or None])
    operated = [0] * bool(lines)
    for at, gap in enumerate(gaps):
        operated.append(operated[-1] + gap * (at not in off))
    return operated


def find_breaches(limit: Limit, lines: list[Line], multipliers: Sequence[Counter]) -> Iterator[Breach]:
    """`lines` are the QSOs made inside the contest, in order of time."""
    if limit.operating_minutes:
        operated = minutes_operated(lines, limit.break_minutes, limit.most_breaks)
        for line, minutes in zip(lines, operated, strict=True):
            if minutes > limit.operating_minutes:
                yield Breach(line, limit, "time", minutes)
    if limit.stay_minutes or limit.changes_per_hour:
        yield from _Signals(limit, lines, multipliers).breaches()


class _Signal:
    """Where one transmitter may be. A QSO in breach does not move it."""

    def __init__(self) -> None:
        self.channel: Channel | None = None
        self.since = 0
        self.changes: Count[int] = Count()  # by clock hour

    def fault(self, limit: Limit, channel: Channel, minute: int) -> str:
        if self.channel in (None, channel):
            return ""
        if minute - self.since < limit.stay_minutes:
            return "stay"
        return "changes" if 0 < limit.changes_per_hour <= self.changes[minute // 60] else ""

    def move(self, channel: Channel, minute: int) -> None:
        if channel != self.channel:
            self.changes[minute // 60] += self.channel is not None
            self.channel, self.since = channel, minute


class _Signals:
    def __init__(self, limit: Limit, lines: list[Line], multipliers: Sequence[Counter]) -> None:
        self._limit = limit
        self._lines = lines
        self._hunter = "" if limit.multiplier_transmitter is None else str(limit.multiplier_transmitter)
        needed = self._hunter or limit.except_multipliers
        self._keys = [counter.keys(lines) for counter in multipliers] if needed else []

    def breaches(self) -> list[Breach]:
        limit = self._limit
        allowed: dict[str, _Signal] = {}
        actual: dict[str, _Signal] = {}
        worked: set[object] = set()
        found = []
        for at, line in enumerate(self._lines):
            name = (line.qso.transmitter or "0") if limit.each_transmitter or self._hunter else "0"
            channel = tuple(getattr(line, part) for part in limit.on)
            brings = {(rule, keys[at]) for rule, keys in enumerate(self._keys) if keys[at][-1]} - worked
            actual.setdefault(name, _Signal()).move(channel, line.minute)
            signal = allowed.setdefault(name, _Signal())
            fault = signal.fault(limit, channel, line.minute)
            if name == self._hunter:
                beside = any(one.channel == channel for one in allowed.values() if one is not signal)
                fault = fault or ("same_band" if beside else "" if brings else "no_multiplier")
            if fault and not (limit.except_multipliers and brings):
                found.append((line, fault, actual[name], line.minute - signal.since))
                continue
            if not fault:
                signal.move(channel, line.minute)
            worked |= brings
        return [
            Breach(line, limit, fault, signal.changes[line.minute // 60] if fault == "changes" else stayed)
            for line, fault, signal, stayed in found
        ]
