"""Scores listeners against the logs of the stations they heard. Their own logs confirm nothing."""

from collections import defaultdict
from collections.abc import Mapping

from robot.judging.evidence import differ
from robot.judging.model import Entry, Heard, Line, Verdict
from robot.judging.referee import Referee
from robot.judging.repeats import ScopeKey
from robot.judging.tally import count_lines
from robot.logs.model import Exchange

# Of the lines in a station's log that a listener may have heard, the likeliest gives the verdict.
_LIKELIHOOD = {
    Verdict.CONFIRMED: 5,
    Verdict.DUPE: 4,
    Verdict.BAND_MISMATCH: 3,
    Verdict.MODE_MISMATCH: 3,
    Verdict.BUSTED_EXCHANGE: 2,
    Verdict.TIME_MISMATCH: 1,
    Verdict.NOT_IN_LOG: 0,
}


class ListenerJudge:
    """Gives verdicts and points to the lines of listeners' logs."""

    def __init__(self, referee: Referee, logs: Mapping[str, list[Line]] | None) -> None:
        """With no `logs`, every exchange is taken as right: that is the claimed score."""
        self._rules = referee.rules
        self._repeats = referee.repeats
        self._logs = logs
        self._index: dict[str, dict[str, list[Line]]] = {}  # a log's lines, by the call worked

    def judge(self, entry: Entry) -> None:
        counted: set[tuple[str, ScopeKey]] = set()
        used: set[Line | None] = set()  # one QSO at a tour's border must not count in both tours
        for line in entry.lines:
            if fault := self._repeats.own_fault(line):
                line.verdict = fault
                continue
            sides = entry.heard[line.qso.line] = self._judge_sides(line, counted, used)
            right = [side for side in sides if side.verdict is Verdict.CONFIRMED]
            self._pay(line, len(right), otherwise=sides[0].verdict)
        self._apply_rulings(entry)
        entry.tally = count_lines(entry.lines)
        entry.tally.extra = entry.tally.judges_bonus = entry.entrant.bonus

    def _judge_sides(
        self, line: Line, counted: set[tuple[str, ScopeKey]], used: set[Line | None]
    ) -> list[Heard]:
        """Judges each exchange that the line gives, and adds the confirmed to `counted` and `used`."""
        qso = line.qso
        sides = []
        for call, partner, exchange in ((qso.own, qso.call, line.sent), (qso.call, qso.own, line.rcvd)):
            if not exchange:
                continue
            side = self._look_up(line, call, partner, exchange, used)
            slot = (call, self._repeats.slot(line))
            if slot in counted:
                side = side._replace(verdict=Verdict.DUPE)
            elif side.verdict is Verdict.CONFIRMED:
                counted.add(slot)
                used.add(side.evidence)
            sides.append(side)
        return sides

    def _apply_rulings(self, entry: Entry) -> None:
        for line in entry.lines:
            if ruled := entry.entrant.verdicts.get(line.qso.line):
                exchanges = [exchange for exchange in (line.sent, line.rcvd) if exchange]
                right = len(exchanges) if ruled == Verdict.CONFIRMED else 0
                self._pay(line, right, otherwise=Verdict(ruled))

    def _pay(self, line: Line, right_sides: int, otherwise: Verdict) -> None:
        points = {0: 0, 1: self._rules.listeners.one_side, 2: self._rules.listeners.both_sides}
        line.points = points[right_sides]
        line.verdict = Verdict.CONFIRMED if right_sides else otherwise

    def _look_up(
        self, line: Line, call: str, partner: str, exchange: Exchange, used: set[Line | None]
    ) -> Heard:
        """Seeks in the log of `call` the QSO in which it sent `exchange` to `partner`."""
        if self._logs is None:
            return Heard(call, Verdict.CONFIRMED, None)
        if call not in self._logs:
            return Heard(call, Verdict.NO_LOG, None)
        if call not in self._index:
            self._index[call] = defaultdict(list)
            for theirs in self._logs[call]:
                self._index[call][theirs.qso.call].append(theirs)
        best = Heard(call, Verdict.NOT_IN_LOG, None)
        for theirs in self._index[call].get(partner, ()):
            verdict = self._compare(line, exchange, theirs, used)
            if _LIKELIHOOD[verdict] > _LIKELIHOOD[best.verdict]:
                best = Heard(call, verdict, theirs)
            if verdict is Verdict.CONFIRMED:
                break
        return best

    def _compare(self, line: Line, exchange: Exchange, theirs: Line, used: set[Line | None]) -> Verdict:
        same_exchange = theirs.sent == exchange
        if abs(theirs.minute - line.minute) > self._rules.matching.tolerance_minutes:
            return Verdict.TIME_MISMATCH if same_exchange else Verdict.NOT_IN_LOG
        if not same_exchange:
            return Verdict.BUSTED_EXCHANGE
        if differ(theirs.band, line.band):
            return Verdict.BAND_MISMATCH
        if differ(theirs.mode, line.mode):
            return Verdict.MODE_MISMATCH
        return Verdict.DUPE if theirs in used else Verdict.CONFIRMED
