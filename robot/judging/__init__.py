"""Logs, rules and the judges' decisions in; results out. No database, network or clock."""

from robot.judging.contest import judge
from robot.judging.model import Entrant, Entry, Line, Results, Verdict
from robot.judging.validate import CheckedLog, check_log

Checked = CheckedLog  # its name in releases 0.1 and 0.2

__all__ = ["Checked", "CheckedLog", "Entrant", "Entry", "Line", "Results", "Verdict", "check_log", "judge"]
