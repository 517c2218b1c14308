"""What must be the same in a log before and after its contacts are erased."""

from collections import defaultdict
from typing import NamedTuple

from robot.logs.model import Log


class Meaning(NamedTuple):
    """All that judging takes from a log."""

    whole: tuple[object, ...]
    by_line: dict[int, list[object]]


def meaning_of(log: Log) -> Meaning:
    by_line: dict[int, list[object]] = defaultdict(list)
    for qso in log.qsos + log.fragments:
        by_line[qso.line].append(qso)
    for number in log.unreadable:
        by_line[number].append("unreadable")
    unreadable = set(log.unreadable)
    errors = {
        (problem.line, problem.code)
        for problem in log.problems
        if problem.severity == "error" and problem.line not in unreadable
    }
    return Meaning((log.format, errors, *header_meaning(log)), dict(by_line))


def header_meaning(log: Log) -> tuple[object, ...]:
    station = (log.callsign, log.listener, log.operators, log.club, log.band, log.watts, log.claimed_score)
    return (*station, log.category, log.statements)


def lines_spanned(log: Log, first: int) -> range:
    return range(first, log.wrapped.get(first, first) + 1)


def lines_of_qsos(log: Log) -> set[int]:
    """Numbers the lines of all QSOs, with the unreadable ones and those that a QSO runs on to."""
    firsts = [qso.line for qso in log.qsos] + log.unreadable
    return {number for first in firsts for number in lines_spanned(log, first)}
