"""Logs, rules and the judges' decisions in; results out. No database, network or clock."""

from robot.judging.contest import judge
from robot.judging.model import Entrant, Entry, Line, Results
from robot.judging.validate import Checked, check_log

__all__ = ["Checked", "Entrant", "Entry", "Line", "Results", "check_log", "judge"]
