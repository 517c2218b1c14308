"""Takes one log through the steps that follow pairing: verdicts, limits, repeats, points and the sum."""

from collections.abc import Mapping

from robot.judging.categories import in_class, reclassified
from robot.judging.limits import find_breaches
from robot.judging.model import Breach, Census, Entry, Line, Verdict
from robot.judging.points import Pricer, shares
from robot.judging.qtcs import judge_qtcs
from robot.judging.register import Register
from robot.judging.repeats import Repeats
from robot.judging.status import CheckLogReason
from robot.judging.tally import Scorer
from robot.judging.timeline import by_minute
from robot.judging.verdicts import CrossCheck
from robot.logs.model import MISSING
from robot.rulebook import Rules, Timetable


class Referee:
    """Holds all that is needed to score a log under one contest's rules."""

    def __init__(self, rules: Rules, timetable: Timetable, powers: Mapping[str, str]) -> None:
        """`powers` are those that the logs at hand declare."""
        self.rules = rules
        self.timetable = timetable
        self.register = Register(rules, timetable, powers)
        self.repeats = Repeats(rules, timetable)
        self.pricer = Pricer(self.register)
        self.scorer = Scorer(self.register, timetable)
        self._cross_check = CrossCheck(rules, timetable)
        self._shares = shares(rules)

    def judge(self, entry: Entry, census: Census) -> None:
        """Scores a paired log."""
        if self.rules.matching.cross_check:
            self._cross_check.judge(entry.lines, census)
        else:
            self._take_on_trust(entry, Verdict.UNCHECKED)
        entry.breaches = self._breaches(entry)
        removed = {
            breach.line: breach for breach in reversed(entry.breaches) if breach.limit.breach == "remove"
        }
        judge_qtcs(entry, self.register, self.timetable, census)
        self._settle(entry, removed)
        self.apply_breaches(entry)
        if self.scorer.whole.unmet_needs(entry):
            entry.check_log = entry.check_log or CheckLogReason.TOO_FEW

    def apply_breaches(self, entry: Entry) -> None:
        """A broken limit may make the entry a check log, or move it to another category."""
        if entry.entrant.category:  # a judge's word on the category stands
            return
        for breach in entry.breaches:
            if breach.line.qso.line in entry.entrant.verdicts:
                continue
            if breach.limit.breach == "checklog":
                entry.check_log = entry.check_log or CheckLogReason.LIMIT
            elif breach.limit.breach == "reclassify":
                entry.category = reclassified(entry.category, breach.limit.becomes)

    def claim(self, entry: Entry) -> None:
        """Judges a log on its own, as if every partner confirmed it and no limit cost it a QSO."""
        self._take_on_trust(entry, Verdict.CONFIRMED)
        entry.breaches = self._breaches(entry)
        judge_qtcs(entry, self.register, self.timetable, None)
        self._settle(entry, {})

    def _take_on_trust(self, entry: Entry, verdict: Verdict) -> None:
        """Gives the verdict to every line that could be a QSO at all."""
        for line in entry.lines:
            if line.qso.call == line.owner:
                line.verdict, line.share = Verdict.NOT_IN_LOG, 0
            elif MISSING in line.rcvd:
                line.verdict, line.share = Verdict.BUSTED_EXCHANGE, 0
            else:
                line.verdict, line.share = verdict, 1

    def _breaches(self, entry: Entry) -> list[Breach]:
        if not self.rules.limit:
            return []
        station = self.register.entrant(entry)
        limits = [limit for limit in self.rules.limit if in_class(limit, entry.category, station)]
        if not limits:
            return []
        inside = self.timetable.inside
        made = [line for line in entry.lines if line.qso.mark != "excluded" and inside[line.minute]]
        made.sort(key=by_minute)
        return [breach for limit in limits for breach in find_breaches(limit, made, self.scorer.multipliers)]

    def _settle(self, entry: Entry, removed: Mapping[Line, Breach]) -> None:
        """Finishes the verdicts, and turns them into points and a score."""
        self.repeats.judge(entry.lines, removed)
        if entry.entrant.verdicts:
            self._apply_rulings(entry)
        self.pricer.pay(entry.lines)
        entry.tally = self.scorer.tally(entry.lines, entry)

    def _apply_rulings(self, entry: Entry) -> None:
        """A judge's verdict on a line replaces any other."""
        for line in entry.lines:
            if ruled := entry.entrant.verdicts.get(line.qso.line):
                line.verdict, line.cause = Verdict(ruled), None
                # The credit for a station without a log needs witnesses.
                line.share = 0.0 if line.verdict is Verdict.NO_LOG else self._shares[line.verdict]
