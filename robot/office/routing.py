"""Finds the logs among a mail's files, and the contest that each belongs to."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from robot.judging import Checked
from robot.logs import read_log
from robot.logs.model import DAY
from robot.mail.contents import File
from robot.office.desk import Contest

StoredLog = Callable[[Contest, str], bytes | None]


class Filing(NamedTuple):
    file: File
    contest: Contest
    checked: Checked


def check_for(contest: Contest, file: File) -> Filing:
    log = read_log(file.data, contest.timetable.shape)
    return Filing(file, contest, Checked(log, contest.rules, contest.timetable))


def find_logs(
    files: list[File], contests: list[Contest], addressed: list[Contest], arrived: datetime, stored: StoredLog
) -> list[Filing]:
    """`contests` are those that take mail, the nearest in time first."""
    expected = [contest for contest in contests if contest in addressed] or contests
    found = []
    for file in dict.fromkeys(files) if contests else ():
        first = check_for(expected[0], file)
        log = first.checked.log
        if not (log.qsos or log.unreadable or (log.format and log.callsign)):
            continue
        if later := _of_later_contest(first, contests, arrived, stored):
            found.append(later)
            continue
        if len(expected) == 1 and _suits(first, arrived):
            found.append(first)
            continue
        filings = [first, *(check_for(contest, file) for contest in contests if contest is not first.contest)]
        allowed = [
            one for one in filings if one.contest in expected or _may_move(one, first, arrived, stored)
        ]
        found.append(
            max(
                allowed,
                key=lambda one: (_suits(one, arrived), one.checked.fit[0] > 0, one.contest in expected),
            )
        )
    return found


def _undated(filing: Filing) -> bool:
    return all(qso.minute < DAY for qso in filing.checked.log.qsos)


def _suits(filing: Filing, arrived: datetime) -> bool:
    """By the log's dates and mode. A log without dates has only its header and the day it came."""
    if not filing.checked.fit[1]:
        return False
    mode = filing.checked.log.category.mode
    same_mode = mode in ("", "mixed", *filing.contest.rules.modes)
    return not _undated(filing) or (same_mode and filing.contest.timetable.start <= arrived)


def _of_later_contest(
    here: Filing, contests: list[Contest], arrived: datetime, stored: StoredLog
) -> Filing | None:
    """This week's log, undated and sent to last week's address, would replace last week's log.

    It gives itself away by sharing hardly a QSO with that one.
    """
    call = here.checked.log.callsign
    later = [one for one in contests if here.contest.timetable.end <= one.timetable.start <= arrived]
    if not (later and _undated(here) and (old := stored(here.contest, call))):
        return None
    before, now = (
        {(line.minute, line.qso.call) for line in filing.checked.entry.lines}
        for filing in (check_for(here.contest, File("", old)), here)
    )
    if 4 * len(before & now) >= min(len(before), len(now)):
        return None
    filings = (check_for(one, here.file) for one in later if not stored(one, call))
    return next((filing for filing in filings if filing.checked.fit[1]), None)


def _may_move(there: Filing, here: Filing, arrived: datetime, stored: StoredLog) -> bool:
    """Whether a log may be filed under a contest that it was not sent to."""
    if not _undated(there):
        return there.checked.fit[0] > 0
    # The regulations' TXT sample says MODE: CW, and people copy it into their SSB logs. Such a
    # header must not move this week's log over last week's.
    log = there.checked.log
    early = arrived < here.contest.timetable.start
    other_mode = log.category.mode not in ("", "mixed", *here.contest.rules.modes)
    return _suits(there, arrived) and (early or (other_mode and not stored(there.contest, log.callsign)))
