"""Figures that tell a judge which logs to look into, and the QSOs behind each. They cost nobody a point."""

from collections import Counter, defaultdict
from enum import StrEnum
from statistics import median_low

from robot.judging.findings import is_spoilt
from robot.judging.model import Entry, Line, Results, Verdict

_BUSTS = (Verdict.BUSTED_CALL, Verdict.BUSTED_EXCHANGE)


class Sign(StrEnum):
    """A kind of QSO. The values appear in the console's addresses, and in the phrases sign.<value>."""

    LOST = "lost"  # it brought less than its full points
    BUSTS = "busts"  # this log has the call or the exchange wrong
    NOT_IN_LOG = "not_in_log"
    UNIQUES = "uniques"  # the call sent no log, and no other log has it
    CLOCK = "clock"  # the partner logged another time
    COST = "cost"  # a line of another log, which was lost in a QSO with this station


class Signs:
    def __init__(self, results: Results) -> None:
        self._entries = results.entries
        self._uniques = {call for call, _ in results.findings.uniques}
        self._unconfirmed: dict[str, list[Line]] = defaultdict(list)  # by the call that was logged
        for entry in results.entries.values():
            if not entry.log.listener:
                for line in entry.lines:
                    if line.verdict != Verdict.CONFIRMED:
                        self._unconfirmed[line.qso.call].append(line)

    def lines(self, call: str, sign: Sign) -> list[Line]:
        lines = self._entries[call].lines
        match sign:
            case Sign.LOST:
                return [line for line in lines if line.share != 1]
            case Sign.BUSTS:
                return [line for line in lines if line.verdict in _BUSTS]
            case Sign.NOT_IN_LOG:
                return [line for line in lines if line.verdict == Verdict.NOT_IN_LOG]
            case Sign.UNIQUES:
                return [line for line in lines if not line.partner and line.qso.call in self._uniques]
            case Sign.CLOCK:
                return [line for line in lines if minutes_fast(line)]
            case Sign.COST:
                return [line for line in self.lines_naming(call) if is_spoilt(line)]

    def lines_naming(self, call: str) -> list[Line]:
        """The unconfirmed lines of other logs that hold a call. If it sent no log, that is all of them."""
        return self._unconfirmed.get(call, [])


def minutes_fast(line: Line) -> int:
    """By how much the time that was logged is ahead of the partner's true one."""
    return line.minute + line.shift - line.partner.minute if line.partner else 0


def clock_offset(entry: Entry) -> int:
    """The error that was corrected most often, or else the usual difference from the partners' times."""
    if shifts := Counter(line.shift for line in entry.lines if line.shift):
        return shifts.most_common(1)[0][0]
    return median_low([minutes_fast(line) for line in entry.lines if line.partner] or [0])
