"""Gives each line the verdict that comes from the other station's log."""

from robot.judging.evidence import differ
from robot.judging.model import Census, Line, Subject, Verdict
from robot.judging.points import shares
from robot.logs.model import MISSING
from robot.rulebook import Rules, Timetable

_NO_LOG = Verdict.NO_LOG  # looked up once, for speed
_PARTNERS_FAULTS = frozenset({Verdict.PARTNER_BUSTED_CALL, Verdict.PARTNER_BUSTED_EXCHANGE})


def corrected_exchange(line: Line) -> bool:
    """Whether a systematic correction changed what the log says was sent."""
    stated = line.qso.sent
    return line.sent != stated and any(now and now != was for now, was in zip(line.sent, stated, strict=True))


class CrossCheck:
    """Judges the lines that pairing has not already confirmed."""

    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._matching = rules.matching
        self._systematic = rules.credit.systematic
        self._timetable = timetable
        self._shares = shares(rules)

    def judge(self, lines: list[Line], census: Census) -> None:
        unjudged = [line for line in lines if not line.verdict]
        for line in unjudged:
            if line.partner is not None:
                self._judge_paired(line, line.partner)
            elif line.qso.call in census.senders:
                self._judge_missing(line, census)
            else:
                line.verdict = _NO_LOG
                line.share = self._shares[_NO_LOG] if line.qso.call in census.credited else 0
                if line.testimony:
                    self._judge_by_other_logs(line)

    def _judge_missing(self, line: Line, census: Census) -> None:
        """What an incomplete log lacks costs no more than if there were no log."""
        call = line.qso.call
        line.verdict = Verdict.NOT_IN_LOG
        line.share = 0 if call == line.owner else self._shares[line.verdict]
        if call in census.incomplete and call != line.owner:
            line.verdict = _NO_LOG
            line.share = max(line.share, self._shares[_NO_LOG] if call in census.credited else 0)

    def _judge_by_other_logs(self, line: Line) -> None:
        if line.told(Subject.THEIR_CALL):
            line.verdict = Verdict.BUSTED_CALL
        elif line.told(Subject.THEIR_EXCHANGE):
            line.verdict = Verdict.BUSTED_EXCHANGE
        line.share = min(line.share, self._shares[Verdict(line.verdict)])

    def _judge_paired(self, line: Line, other: Line) -> None:
        shares = self._shares
        verdict = self._mismatch(line, other) or _compare_exchanges(line, other)
        # What another fault is forgiven does not excuse one's own miscopy.
        if _miscopied(line, other) and shares[verdict] > shares[Verdict.BUSTED_EXCHANGE]:
            verdict = Verdict.BUSTED_EXCHANGE
        line.verdict, line.share = verdict, shares[verdict]
        if verdict in _PARTNERS_FAULTS and (line.shift or line.testimony or corrected_exchange(line)):
            line.share *= self._systematic

    def _mismatch(self, line: Line, other: Line) -> Verdict | None:
        """The first disagreement of two lines on who worked whom, where and when."""
        timetable = self._timetable
        if not other.answers_to(line.qso.call):
            return Verdict.BUSTED_CALL
        if not line.answers_to(other.qso.call):
            return Verdict.PARTNER_BUSTED_CALL
        if differ(line.band, other.band):
            return Verdict.BAND_MISMATCH
        if self._matching.compare_modes and differ(line.mode, other.mode):
            return Verdict.MODE_MISMATCH
        if abs(line.minute - other.minute) > self._matching.tolerance_minutes:
            return Verdict.TIME_MISMATCH
        if timetable.tours > 1 and timetable.tour(line.minute) != timetable.tour(other.minute):
            return Verdict.TOUR_MISMATCH
        return None


def _miscopied(line: Line, other: Line) -> bool:
    """Nobody is charged with miscopying a field that the other log does not state."""
    if line.rcvd == other.sent:
        return False
    fields = zip(line.rcvd, other.sent, strict=True)
    return any(copy == MISSING or sent not in (copy, MISSING) for copy, sent in fields)


def _compare_exchanges(line: Line, other: Line) -> Verdict:
    """The verdict of a line that agrees with its partner in all else."""
    if _miscopied(line, other):
        return Verdict.BUSTED_EXCHANGE
    if any(
        copy != sent and MISSING not in (sent, copy) for sent, copy in zip(line.sent, other.rcvd, strict=True)
    ):
        return Verdict.PARTNER_BUSTED_EXCHANGE
    if line.shift:
        return Verdict.SYSTEMATIC_TIME
    return Verdict.SYSTEMATIC_EXCHANGE if line.testimony or corrected_exchange(line) else Verdict.CONFIRMED
