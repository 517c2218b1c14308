"""Takes one log through the steps that follow pairing: verdicts, limits, repeats, points and the sum."""

from collections.abc import Container, Mapping

from robot.judging.categories import in_class, reclassified
from robot.judging.conditions import Register
from robot.judging.limits import find_breaches
from robot.judging.model import Breach, Entry, Line
from robot.judging.points import Pricer, shares
from robot.judging.repeats import Repeats
from robot.judging.status import CheckLogReason
from robot.judging.tally import Scorer
from robot.judging.timeline import by_minute
from robot.judging.verdicts import CrossCheck
from robot.logs.model import MISSING
from robot.rulebook import Rules, Timetable


class Referee:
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

    def judge(self, entry: Entry, logs: Container[str], credited: Container[str]) -> None:
        if self.rules.matching.cross_check:
            self._cross_check.judge(entry.lines, logs, credited)
        else:
            self._take_on_trust(entry, "unchecked")
        entry.breaches = self._breaches(entry)
        removed = {one.line: one for one in reversed(entry.breaches) if one.limit.breach == "remove"}
        self._settle(entry, removed)
        self.apply_breaches(entry)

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
        self._take_on_trust(entry, "confirmed")
        entry.breaches = self._breaches(entry)
        self._settle(entry, {})

    def _take_on_trust(self, entry: Entry, verdict: str) -> None:
        for line in entry.lines:
            line.verdict, line.share = verdict, 1
            if line.qso.call == line.owner or MISSING in line.rcvd:
                line.verdict, line.share = (
                    "not_in_log" if line.qso.call == line.owner else "busted_exchange",
                    0,
                )

    def _breaches(self, entry: Entry) -> list[Breach]:
        station = self.register.entrant(entry) if self.rules.limit else {}
        limits = [limit for limit in self.rules.limit if in_class(limit, entry.category, station)]
        inside = self.timetable.inside
        made = [line for line in (entry.lines if limits else ()) if line.qso.mark != "excluded"]
        made = sorted((line for line in made if inside[line.minute]), key=by_minute)
        return [breach for limit in limits for breach in find_breaches(limit, made, self.scorer.multipliers)]

    def _settle(self, entry: Entry, removed: Mapping[Line, Breach]) -> None:
        self.repeats.judge(entry.lines, removed)
        for line in entry.lines if entry.entrant.verdicts else ():
            if verdict := entry.entrant.verdicts.get(line.qso.line):
                line.verdict, line.cause = verdict, None
                line.share = self._shares[verdict] * (verdict != "no_log")  # that credit needs witnesses
        self.pricer.pay(entry.lines)
        entry.tally = self.scorer.tally(entry.lines, entry)
