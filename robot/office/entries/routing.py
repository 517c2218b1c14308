"""Finds the logs among some files, and the contest that each belongs to."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from robot.judging import CheckedLog
from robot.judging.sameness import qso_digest, shared_qsos
from robot.logs import Problem
from robot.logs.archives import File
from robot.logs.callsigns import names_call
from robot.logs.formats import format_of
from robot.logs.model import DAY, error, warning
from robot.office.contest import Contest
from robot.office.entries.assessment import check_bytes

MAX_LOGS = 20

# The log that the same sender has in a contest for a call. Others' logs must not sway where his goes.
StoredLog = Callable[[Contest, str], bytes | None]


class RoutedFile(NamedTuple):
    file: File
    contest: Contest
    checked: CheckedLog
    flaws: tuple[Problem, ...] = ()  # of the way in which it was sent

    @property
    def is_log(self) -> bool:
        log = self.checked.log
        return bool(log.qsos or log.unreadable or (log.format and log.callsign))


def check_for(contest: Contest, file: File) -> RoutedFile:
    return RoutedFile(file, contest, check_bytes(contest, file.data))


def unreadable_file(contest: Contest, problem: Problem) -> RoutedFile:
    """For a request that holds no file that can be read."""
    routed = check_for(contest, File("", b""))
    routed.checked.log.problems.clear()
    return routed._replace(flaws=(problem,))


def one_for_each_entry(routed_files: list[RoutedFile]) -> list[RoutedFile]:
    """One file for each call and band. A file with no QSOs beside a log is a summary sheet or a note."""
    if len(routed_files) > MAX_LOGS:
        return [unreadable_file(routed_files[0].contest, error("too_many_logs", limit=MAX_LOGS))]
    groups: dict[tuple[str, str, str], list[RoutedFile]] = {}
    for routed in routed_files:
        log = routed.checked.log
        groups.setdefault((routed.contest.id, log.callsign, log.band), []).append(routed)
    logs = [group for group in groups.values() if any(one.checked.log.qsos for one in group)]
    return [_best_of(group) for group in logs or groups.values()]


def _best_of(group: list[RoutedFile]) -> RoutedFile:
    """One log is often sent in two formats. Two different logs in one format are a question."""

    def merit(routed: RoutedFile) -> tuple[bool, bool, int]:
        log = routed.checked.log
        return bool(log.qsos), routed.checked.accepted, format_of(log).preference

    best = max(group, key=lambda one: (merit(one), names_call(one.file.name, one.checked.log.callsign)))
    rivals = [routed for routed in group if merit(routed) == merit(best)]
    if len({qso_digest(routed.checked) for routed in rivals}) > 1:
        return best._replace(flaws=(error("several_files", files=[one.file.name for one in rivals]),))
    remarks = []
    for other in (
        one for one in group if one is not best and (one.checked.log.qsos or one.checked.log.unreadable)
    ):
        same = qso_digest(other.checked) == qso_digest(best.checked)
        why = "faulty" if best.checked.accepted > other.checked.accepted else "same" if same else "differs"
        remarks.append(warning(f"other_file_{why}", used=best.file.name or "—", other=other.file.name or "—"))
    return best._replace(flaws=tuple(remarks))


def find_logs(
    files: list[File], contests: list[Contest], addressed: list[Contest], arrived: datetime, stored: StoredLog
) -> list[RoutedFile]:
    """`contests` are those that take mail, the nearest in time first."""
    expected = [contest for contest in contests if contest in addressed] or contests
    found = []
    for file in dict.fromkeys(files) if contests else ():
        first = check_for(expected[0], file)
        if not first.is_log:
            continue
        if later := _of_later_contest(first, contests, arrived, stored):
            found.append(later)
        elif len(expected) == 1 and _suits(first, arrived):
            found.append(first)
        else:
            routed_files = [first, *(check_for(one, file) for one in contests if one is not first.contest)]
            allowed = [
                one
                for one in routed_files
                if one.contest in expected or _may_move(one, first, arrived, stored)
            ]
            found.append(
                max(
                    allowed,
                    key=lambda one: (_suits(one, arrived), one.checked.fit[0] > 0, one.contest in expected),
                )
            )
        if len(found) > MAX_LOGS:
            break
    return found


def _undated(routed: RoutedFile) -> bool:
    return all(qso.minute < DAY for qso in routed.checked.log.qsos)


def _suits(routed: RoutedFile, arrived: datetime) -> bool:
    """By the log's dates and mode. A log without dates has only its header and the day it came."""
    if not routed.checked.fit[1]:
        return False
    mode = routed.checked.log.category.mode
    same_mode = mode in ("", "mixed", *routed.contest.rules.modes)
    return not _undated(routed) or (same_mode and routed.contest.timetable.start <= arrived)


def _of_later_contest(
    here: RoutedFile, contests: list[Contest], arrived: datetime, stored: StoredLog
) -> RoutedFile | None:
    """This week's log, undated and sent to last week's address, would replace last week's log.

    It gives itself away by sharing hardly a QSO with that one.
    """
    call = here.checked.log.callsign
    later = [one for one in contests if here.contest.timetable.end <= one.timetable.start <= arrived]
    if not (later and _undated(here) and (old := stored(here.contest, call))):
        return None
    if shared_qsos(check_bytes(here.contest, old), here.checked) >= 0.25:
        return None
    routed_files = (check_for(one, here.file) for one in later if not stored(one, call))
    return next((routed for routed in routed_files if routed.checked.fit[1]), None)


def _may_move(there: RoutedFile, here: RoutedFile, arrived: datetime, stored: StoredLog) -> bool:
    """Whether a log may be filed under a contest that it was not sent to."""
    if not _undated(there):
        return there.checked.fit[0] > 0
    # The regulations' TXT sample says MODE: CW, and people copy it into their SSB logs. Such a
    # header must not move this week's log over last week's.
    log = there.checked.log
    early = arrived < here.contest.timetable.start
    other_mode = log.category.mode not in ("", "mixed", *here.contest.rules.modes)
    return _suits(there, arrived) and (early or (other_mode and not stored(there.contest, log.callsign)))
