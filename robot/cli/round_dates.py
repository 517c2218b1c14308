"""Tells from a folder's logs on which day the round was held."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from robot.cli.log_folder import read_folder
from robot.errors import UsageError
from robot.logs import Log
from robot.logs.model import DAY
from robot.memo import Memo
from robot.rulebook import Rules, Timetable
from robot.rulebook.rounds import rules_of_round

# The reader completes a date such as "06.10" from the contest's. One that reads the same from both of
# these days owes nothing to it.
_PROBES = (date(2001, 1, 17), date(2068, 11, 23))
_FEWEST_AGREEING = 2
_YEARS = range(1900, 2200)


def round_date(folder: Path, rules: Rules) -> date:
    """Each log has one vote, however long it is. More than half of the votes decide."""
    timetables: Memo[int, Timetable] = Memo(
        lambda day: Timetable(rules_of_round(rules, date.fromordinal(day)))
    )
    length = (rules.period.spans[-1][1].date() - rules.period.date).days
    ballots = [_best_days(minutes, length, timetables) for minutes in _dated_minutes(folder, rules)]
    votes = Counter(day for ballot in ballots for day in ballot)
    if not votes:
        raise UsageError(
            "{folder}: no log has a QSO with a full date and a time within the contest's hours, "
            "so the round's date is not known.",
            folder=folder,
        )
    most = max(votes.values())
    leaders = [day for day, count in votes.items() if count == most]
    if len(leaders) > 1 or 2 * most <= sum(map(bool, ballots)):
        days = ", ".join(f"{date.fromordinal(day)} ({count})" for day, count in sorted(votes.items()))
        raise UsageError(
            "{folder}: its logs do not agree on the round's date: {days}. "
            "Keep each round in a folder of its own.",
            folder=folder,
            days=days,
        )
    _require_support(folder, rules_of_round(rules, date.fromordinal(leaders[0])), length, timetables)
    return date.fromordinal(leaders[0])


def _require_support(folder: Path, rules: Rules, length: int, timetables: Memo[int, Timetable]) -> None:
    """Logs with no dates, or with dates such as 06/10/2013, had no vote. Among them a stray one could win."""
    day = rules.period.date
    logs = [log for log in read_folder(folder, rules).logs if log.qsos or log.unreadable]
    agreeing = sum(day.toordinal() in _best_days(_minutes(log), length, timetables) for log in logs)
    unread = sum(not log.qsos for log in logs)
    if agreeing < min(_FEWEST_AGREEING, len(logs)) or agreeing <= unread:
        raise UsageError(
            "{folder}: only {count} of its {total} logs give the date {day}, "
            "so the round's date is not known.",
            folder=folder,
            count=agreeing,
            total=len(logs),
            day=day.isoformat(),
        )


def _minutes(log: Log) -> Counter[int]:
    return Counter(qso.minute for qso in log.qsos if qso.minute >= DAY)


def _dated_minutes(folder: Path, rules: Rules) -> Iterator[Counter[int]]:
    """For each log, the minutes of the QSOs whose date it spells out."""
    first, second = (
        {log.callsign: _minutes(log) for log in read_folder(folder, rules_of_round(rules, probe)).logs}
        for probe in _PROBES
    )
    for call in first.keys() & second.keys():
        yield first[call] & second[call]


def _best_days(minutes: Counter[int], length: int, timetables: Memo[int, Timetable]) -> list[int]:
    """The days of the contest that put most of a log's QSOs inside it, by UTC or by the local clock."""
    seen = {day for day in {minute // DAY for minute in minutes} if date.fromordinal(day).year in _YEARS}
    fits = {}
    for day in {near for one in seen for near in range(one - length - 1, one + 2)}:
        times = timetables[day]
        fits[day] = max(
            sum(count for minute, count in minutes.items() if times.inside[minute - offset])
            for offset in {0, times.local_offset}
        )
    most = max(fits.values(), default=0)
    return [day for day, count in fits.items() if count == most > 0]
