"""Finds a QSO by its band, its time and both serials, however wrong the calls are."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator

from robot.judging.evidence import Rank, differ, near_miss
from robot.judging.model import Line

# Two strangers often swap the same low serials at the same time, since everybody starts with 1.
_LOWEST_TELLING_SERIAL = 10
_MOST_ALIKE = 12  # lines with the same band and serials. More are no honest QSOs


class FarBusts:
    def __init__(
        self, open_lines: list[Line], serial_at: int, tolerance: int, senders: Container[str]
    ) -> None:
        self._lines = open_lines
        self._at = serial_at
        self._tolerance = tolerance
        self._senders = senders
        self._holders: dict[str, set[str]] = defaultdict(set)
        for line in open_lines:
            self._holders[line.qso.call].add(line.owner)

    def candidates(self, protected: Container[str]) -> Iterator[tuple[Rank, Line, Line]]:
        """Low serials do not take a line from a station that others worked, unless theirs lead here too."""
        found = list(self._with_crossed_serials(protected))
        sides = [side for _, line, other in found for side in ((line, other), (other, line))]
        heard_as = Counter((copier.qso.call, sender.owner) for copier, sender in sides)
        for rank, line, other in found:
            is_doubtful = any(
                self._others_worked(copier) and heard_as[copier.qso.call, sender.owner] == 1
                for copier, sender in ((line, other), (other, line))
                if not near_miss(copier.qso.call, sender.owner)
            )
            if self._has_telling_serial(line) or not is_doubtful:
                yield rank, line, other

    def _with_crossed_serials(self, protected: Container[str]) -> Iterator[tuple[Rank, Line, Line]]:
        at = self._at
        by_serials: dict[tuple[str, str, str], list[Line]] = defaultdict(list)
        for line in self._lines:
            if line.sent[at].isdecimal() and line.rcvd[at].isdecimal() and line.qso.call not in protected:
                by_serials[line.band, line.sent[at], line.rcvd[at]].append(line)
        for (band, sent, rcvd), lines in by_serials.items():
            for other in by_serials.get((band, rcvd, sent), [])[:_MOST_ALIKE]:
                for line in lines[:_MOST_ALIKE]:
                    if line.owner < other.owner and (rank := self._rank(line, other)):
                        yield rank, line, other

    def _rank(self, line: Line, other: Line) -> Rank | None:
        """One right call is enough. If both are wrong, neither may be a station that others know."""
        apart = abs(line.minute - other.minute)
        if apart > self._tolerance or differ(line.mode, other.mode):
            return None
        sides = ((line, other), (other, line))
        right = sum(copier.qso.call == sender.owner for copier, sender in sides)
        far = [copier for copier, sender in sides if not near_miss(copier.qso.call, sender.owner)]
        if not right and any(map(self._names_a_known_station, far)):
            return None
        if far and not right and not self._has_telling_serial(line):
            return None
        return -right, len(far), apart

    def _has_telling_serial(self, line: Line) -> bool:
        return max(int(line.sent[self._at]), int(line.rcvd[self._at])) >= _LOWEST_TELLING_SERIAL

    def _names_a_known_station(self, line: Line) -> bool:
        return line.qso.call in self._senders or self._others_worked(line)

    def _others_worked(self, line: Line) -> bool:
        """Whether it names a station without a log that other logs have too."""
        return line.qso.call not in self._senders and len(self._holders[line.qso.call]) > 1
