"""Checks one log against the rules, before any other log is known."""

from functools import cached_property

from robot.judging.categories import entered_category, may_be_ranked
from robot.judging.checks import errors_of, warnings_of
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant
from robot.judging.referee import Referee
from robot.judging.timeline import Placer
from robot.logs import Log, Problem
from robot.rulebook import Rules, Timetable


class CheckedLog:
    """A log with its claimed score and all that its sender should be told."""

    def __init__(self, log: Log, rules: Rules, timetable: Timetable, entrant: Entrant | None = None) -> None:
        """`entrant` holds what the judges have decided about the log, if anything."""
        entrant = entrant or Entrant(log)
        self.log = log
        self.rules = rules
        self.timetable = timetable
        self.entry = Placer(rules, timetable).place(entrant, entered_category(log, rules, entrant.category))
        self.referee = Referee(rules, timetable, {log.callsign: self.entry.category.power})
        if log.listener:
            ListenerJudge(self.referee, None).judge(self.entry)
        else:
            self.referee.claim(self.entry)

    @cached_property
    def problems(self) -> list[Problem]:
        found = errors_of(self.entry, self.referee) + warnings_of(self.entry, self.referee)
        return sorted(found, key=lambda problem: (problem.severity, problem.line or 0))

    @property
    def accepted(self) -> bool:
        return all(problem.severity != "error" for problem in self.problems)

    @property
    def may_be_ranked(self) -> bool:
        return may_be_ranked(self.referee.register.entrant(self.entry), self.rules)

    @property
    def fit(self) -> tuple[int, int]:
        """How many lines fall in the contest's period, and how many of them in its segments too."""
        verdicts = [line.verdict for line in self.entry.lines if line.verdict != "out_of_period"]
        return len(verdicts), len(verdicts) - verdicts.count("out_of_band")


def check_log(log: Log, rules: Rules) -> CheckedLog:
    return CheckedLog(log, rules, Timetable(rules))
