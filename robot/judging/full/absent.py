"""Judges QSOs with a station that sent no log, by what the other logs copied from it."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator

from rapidfuzz.distance import OSA

from robot.judging.model import Line, Subject, Testimony
from robot.judging.timeline import by_minute
from robot.logs.model import MISSING
from robot.rulebook import Rules

LEAST_LOGS = 4  # that agree
_LEAST_SHARE = 0.75
_MOBILE = re.compile(r"/(M|MM|AM|R)$")
_MINUTES_TO_MOVE = 30
_MINUTES_TO_MOVE_CAMP = 120  # for /P, which mostly stays in one place
_NEAR_MINUTES = 30  # a lone call is compared with what a station did so long before and after
_MOST_QSOS_A_MINUTE = 5


class _Station:
    """All the lines that name one call without a log."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = sorted(lines, key=lambda line: (line.minute, line.owner, line.qso.line))
        self.call = lines[0].qso.call
        self.holders = {line.owner for line in lines}

    def agreed(self, at: int) -> Testimony | None:
        """What enough logs copied in one field. Each log has one vote for each value that it has."""
        votes = {(line.owner, line.rcvd[at]) for line in self.lines if line.rcvd[at] not in ("", MISSING)}
        if not votes:
            return None
        [(value, logs)] = Counter(value for _, value in votes).most_common(1)
        asked = len({owner for owner, _ in votes})
        if logs < LEAST_LOGS or logs < _LEAST_SHARE * asked:
            return None
        if sum(count == logs for count in Counter(value for _, value in votes).values()) > 1:
            return None
        return Testimony(Subject.THEIR_EXCHANGE, at, value, logs, asked)

    def around(self, minute: int) -> list[Line]:
        start = bisect_left(self.lines, minute - _NEAR_MINUTES, key=by_minute)
        return self.lines[start : bisect_right(self.lines, minute + _NEAR_MINUTES, key=by_minute)]


class AbsentStations:
    def __init__(self, rules: Rules, unpaired: Iterable[Line], senders: Container[str]) -> None:
        self._rules = rules
        self._fixed = [
            at
            for at, field in enumerate(rules.exchange)
            if field.compared and field.kind not in ("serial", "rst")
        ]
        naming: dict[str, list[Line]] = defaultdict(list)
        for line in unpaired:
            if line.qso.call not in senders and line.qso.mark != "unreadable":
                naming[line.qso.call].append(line)
        stations = list(map(_Station, naming.values()))
        self._known = [station for station in stations if len(station.holders) >= LEAST_LOGS]
        self._lone = [station for station in stations if len(station.holders) == 1]
        self._agreed = {
            station.call: {at: station.agreed(at) for at in self._fixed} for station in self._known
        }

    def testify(self) -> None:
        """Gives the lines that are wrong the testimony against them."""
        for station in self._known:
            for agreed in filter(None, self._agreed[station.call].values()):
                for line in self._miscopied(station, agreed):
                    line.testimony += (agreed,)
        self._find_busts()

    # Exchanges

    def _miscopied(self, station: _Station, agreed: Testimony) -> Iterator[Line]:
        """Goes through each stretch of lines between two that have the agreed value."""
        stretch: list[Line] = []
        before = None
        for line in station.lines:
            if line.rcvd[agreed.at] == agreed.value:
                yield from self._unless_moved(station, stretch, agreed, before, line)
                stretch, before = [], line
            elif line.rcvd[agreed.at] not in ("", MISSING):
                stretch.append(line)
        yield from self._unless_moved(station, stretch, agreed, before, None)

    def _unless_moved(
        self,
        station: _Station,
        stretch: list[Line],
        agreed: Testimony,
        before: Line | None,
        after: Line | None,
    ) -> Iterator[Line]:
        """The station was elsewhere if two logs say so, or if it may well have been."""
        at = agreed.at
        holders = Counter(value for _, value in {(line.owner, line.rcvd[at]) for line in stretch})
        for line in stretch:
            gaps = [abs(line.minute - other.minute) for other in (before, after) if other]
            had_time = min(gaps) >= _MINUTES_TO_MOVE
            at_an_end = len(gaps) == 1
            if _MOBILE.search(station.call):
                moved = had_time or at_an_end
            elif self._rules.exchange[at].kind == "number":
                moved = False
            else:
                moved_camp = station.call.endswith("/P") and min(gaps) >= _MINUTES_TO_MOVE_CAMP
                moved = moved_camp or (had_time and at_an_end)
            if (
                holders[line.rcvd[at]] == 1
                and not moved
                and not _is_part_of(line.rcvd[at], agreed, self._rules)
            ):
                yield line

    # Calls

    def _find_busts(self) -> None:
        near: dict[str, list[_Station]] = defaultdict(list)
        for station in self._known:
            for key in _shortenings(station.call):
                near[key].append(station)
        for lone in self._lone:
            similar = {station for key in _shortenings(lone.call) for station in near.get(key, ())}
            fitting = [station for station in similar if self._is_bust_of(lone, station)]
            if len(fitting) == 1:
                logs = len(fitting[0].holders)
                for line in lone.lines:
                    line.worked = fitting[0].call
                    line.testimony += (Testimony(Subject.THEIR_CALL, 0, line.worked, logs, logs + 1),)

    def _is_bust_of(self, lone: _Station, station: _Station) -> bool:
        """A log that repeats the call, or has both calls on one band and mode, has worked two stations."""
        if len(lone.lines) > 1 or OSA.distance(lone.call, station.call) != 1:
            return False
        [line] = lone.lines
        slot = (line.owner, line.band, line.mode)
        if any((other.owner, other.band, other.mode) == slot for other in station.lines):
            return False
        agreed = self._agreed[station.call]
        if any(not told or told.value != line.rcvd[at] for at, told in agreed.items() if line.rcvd[at]):
            return False
        around = station.around(line.minute)
        on_its_band = any(other.band == line.band for other in around)
        if not on_its_band and around and around[0].minute <= line.minute <= around[-1].minute:
            return False  # it was busy on another band, before and after
        serial_at = self._rules.serial_at
        if serial_at is not None and line.rcvd[serial_at].isdecimal():
            return self._serial_fits(line, station, serial_at)
        if self._rules.locator_at in agreed:
            return True
        # Many stations send one zone. So this one must also have been there at the time.
        return on_its_band

    def _serial_fits(self, line: Line, station: _Station, at: int) -> bool:
        """Whether it continues the station's serials as the QSOs just before and after it have them."""
        others = [other for other in station.around(line.minute) if other.rcvd[at].isdecimal()]
        nearest = sorted(others, key=lambda other: abs(other.minute - line.minute))[:LEAST_LOGS]
        fits = []
        for other in nearest:
            minutes, qsos = line.minute - other.minute, int(line.rcvd[at]) - int(other.rcvd[at])
            in_order = minutes * qsos >= 0 or abs(minutes) <= 1
            fits.append(in_order and 0 < abs(qsos) <= _MOST_QSOS_A_MINUTE * (abs(minutes) + 1))
        return bool(fits) and sum(fits) >= _LEAST_SHARE * len(fits)


def _is_part_of(copy: str, agreed: Testimony, rules: Rules) -> bool:
    """A longer or a shorter form of one locator is no other place."""
    is_locator = rules.exchange[agreed.at].kind == "locator"
    return is_locator and (copy.startswith(agreed.value) or agreed.value.startswith(copy))


def _shortenings(call: str) -> set[str]:
    """Two calls that are one slip apart have one of these in common."""
    return {call, *(call[:at] + call[at + 1 :] for at in range(len(call)))}
