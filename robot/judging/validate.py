"""Checks one log against the rules, before any other log is known."""

from functools import cached_property
from typing import NamedTuple

from robot.judging.categories import entered_category, may_be_ranked
from robot.judging.checks import errors_of, warnings_of
from robot.judging.listeners import ListenerJudge
from robot.judging.model import Entrant, Verdict
from robot.judging.referee import Referee
from robot.judging.timeline import Timeline
from robot.logs import Log, Problem
from robot.rulebook import Rules, Timetable

_MOST_REFEREES = 8
_REFEREES: dict[Timetable, Referee] = {}


class Fit(NamedTuple):
    """How many lines of a log belong to a contest."""

    in_period: int
    in_segments: int  # of those in the period


class CheckedLog:
    """A log with its claimed score and all that its sender should be told."""

    def __init__(self, log: Log, rules: Rules, timetable: Timetable, entrant: Entrant | None = None) -> None:
        """`entrant` holds what the judges have decided about the log, if anything."""
        entrant = entrant or Entrant(log)
        self.log = log
        self.rules = rules
        self.timetable = timetable
        self.entry = Timeline(rules, timetable).entry_of(
            entrant, entered_category(log, rules, entrant.category)
        )
        if "power" in rules.names:
            self.referee = Referee(rules, timetable, {log.callsign: self.entry.category.power})
        else:
            self.referee = _shared_referee(rules, timetable)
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
    def fit(self) -> Fit:
        verdicts = [line.verdict for line in self.entry.lines]
        in_period = len(verdicts) - verdicts.count(Verdict.OUT_OF_PERIOD)
        return Fit(in_period, in_period - verdicts.count(Verdict.OUT_OF_BAND))


def _shared_referee(rules: Rules, timetable: Timetable) -> Referee:
    """A referee remembers what he has worked out about each call, and that serves the next log too."""
    referee = _REFEREES.get(timetable)
    if not referee or referee.rules is not rules:
        if len(_REFEREES) >= _MOST_REFEREES:
            _REFEREES.clear()
        referee = _REFEREES[timetable] = Referee(rules, timetable, {})
    return referee


def check_log(log: Log, rules: Rules) -> CheckedLog:
    """Checks and scores one log on its own, as for its receipt."""
    return CheckedLog(log, rules, Timetable(rules))
