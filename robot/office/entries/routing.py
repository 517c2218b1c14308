"""Finds the logs among some files, and the contest that each belongs to."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from robot.judging import CheckedLog
from robot.judging.sameness import qso_digest, shared_qsos
from robot.logs import Problem
from robot.logs.archives import File
from robot.logs.callsigns import names_call
from robot.logs.documents import is_document
from robot.logs.formats import format_of
from robot.logs.model import DAY, error, warning
from robot.office.contest import Contest
from robot.office.entries.assessment import check_bytes
from robot.office.entries.round_routing import round_of
from robot.reports.i18n.voice import Text

MAX_LOGS = 20
_SAME_LOG_SHARE = 0.25  # of their QSOs in common, two logs are versions of one

# The log that the same sender has in a contest for a call. Others' logs must not sway where his goes.
StoredLog = Callable[[Contest, str], bytes | None]


class RoutedFile(NamedTuple):
    file: File
    contest: Contest
    checked: CheckedLog
    flaws: tuple[Problem, ...] = ()  # of the way in which it was sent
    remarks: tuple[Text, ...] = ()  # for the receipt, on how its round was chosen

    @property
    def is_log(self) -> bool:
        log = self.checked.log
        return bool(log.qsos or log.unreadable or (log.format and log.callsign))


def check_for(contest: Contest, file: File) -> RoutedFile:
    return RoutedFile(file, contest, check_bytes(contest, file.data))


def in_its_round(routed: RoutedFile, arrived: datetime) -> RoutedFile:
    """The same, unless it was sent to a series."""
    contest, remarks = round_of(routed.checked.log, routed.contest, arrived)
    if contest is not routed.contest:
        routed = check_for(contest, routed.file)
    return routed._replace(remarks=remarks)


def unreadable_file(contest: Contest, problem: Problem) -> RoutedFile:
    """Stands in for the log of a mail or an upload that holds no file that can be read."""
    routed = check_for(contest, File("", b""))
    routed.checked.log.problems.clear()
    return routed._replace(flaws=(problem,))


def one_for_each_entry(routed_files: list[RoutedFile], all_files: list[File]) -> list[RoutedFile]:
    """One file for each call and band. A file with no QSOs beside a log is a summary sheet or a note.

    The receipt names each document among `all_files` that is not taken for a log.
    """
    if len(routed_files) > MAX_LOGS:
        return [unreadable_file(routed_files[0].contest, error("too_many_logs", limit=MAX_LOGS))]
    groups: dict[tuple[str, str, str], list[RoutedFile]] = defaultdict(list)
    meant = _meant_as_logs(routed_files)
    for routed in meant:
        log = routed.checked.log
        groups[routed.contest.id, log.callsign, log.band].append(routed)
    with_qsos = [group for group in groups.values() if any(routed.checked.log.qsos for routed in group)]
    used = {routed.file for routed in meant}
    unused = [file for file in dict.fromkeys(all_files) if file not in used and is_document(file.data)]
    notes = tuple(warning("document_unused", other=file.name or "—") for file in unused[:MAX_LOGS])
    chosen = map(_best_of, with_qsos or groups.values())
    return [best._replace(flaws=best.flaws + notes) for best in chosen]


def _meant_as_logs(routed_files: list[RoutedFile]) -> list[RoutedFile]:
    """A letter or a blank form may quote QSOs. So beside a log, a document must show whose log it is."""

    def is_sure(routed: RoutedFile) -> bool:
        log = routed.checked.log
        return not log.document_text or bool(log.callsign and names_call(routed.file.name, log.callsign))

    def weight(routed: RoutedFile) -> tuple[int, int]:
        return routed.checked.fit.in_period, len(routed.checked.log.qsos)

    sure = [routed for routed in routed_files if is_sure(routed) and routed.checked.log.qsos]
    logs = sure or sorted(routed_files, key=weight)[-1:]
    calls = {routed.checked.log.callsign for routed in logs}
    return [routed for routed in routed_files if is_sure(routed) or routed.checked.log.callsign in calls]


def _merit(routed: RoutedFile) -> tuple[bool, bool, bool, int]:
    log = routed.checked.log
    return bool(log.qsos), not log.document_text, routed.checked.accepted, format_of(log).preference


def _best_of(group: list[RoutedFile]) -> RoutedFile:
    """One log is often sent in two formats. Two different logs in one format are a question."""
    best = max(group, key=lambda file: (_merit(file), names_call(file.file.name, file.checked.log.callsign)))
    rivals = [routed for routed in group if _merit(routed) == _merit(best)]
    if len({qso_digest(rival.checked) for rival in rivals}) > 1:
        return best._replace(flaws=(error("several_files", files=[rival.file.name for rival in rivals]),))
    passed_over = [
        other
        for other in group
        if other is not best and (other.checked.log.qsos or other.checked.log.unreadable)
    ]
    return best._replace(flaws=tuple(_why_passed_over(other, best) for other in passed_over))


def _why_passed_over(other: RoutedFile, best: RoutedFile) -> Problem:
    if best.checked.accepted and not other.checked.accepted and not other.checked.log.document_text:
        code = "other_file_faulty"
    elif qso_digest(other.checked) == qso_digest(best.checked):
        code = "other_file_same"
    elif other.checked.log.document_text and not best.checked.log.document_text:
        code = "other_file_document"
    else:
        code = "other_file_differs"
    return warning(code, used=best.file.name or "—", other=other.file.name or "—")


def find_logs(
    files: list[File], contests: list[Contest], addressed: list[Contest], arrived: datetime, stored: StoredLog
) -> list[RoutedFile]:
    """The logs among some files, each under its contest. `contests` are the open ones, nearest first.

    Any one round stands for its series there.
    """
    if not contests:
        return []
    expected = [contest for contest in contests if contest in addressed] or contests
    found = []
    for file in dict.fromkeys(files):
        as_sent = check_for(expected[0], file)
        if as_sent.is_log:
            found.append(_among_rounds(as_sent, contests, expected, arrived, stored))
        if len(found) > MAX_LOGS:
            break
    return found


def _among_rounds(
    as_sent: RoutedFile,
    contests: list[Contest],
    expected: list[Contest],
    arrived: datetime,
    stored: StoredLog,
) -> RoutedFile:
    """Each series first offers the round that suits the log. Then that competes as any contest does."""
    offers = {
        contest: in_its_round(
            as_sent if contest is as_sent.contest else check_for(contest, as_sent.file), arrived
        )
        for contest in contests
        if contest.series
    }

    def offered(among: list[Contest]) -> list[Contest]:
        return [offers[contest].contest if contest in offers else contest for contest in among]

    best = _routed(
        offers.get(as_sent.contest, as_sent), offered(contests), offered(expected), arrived, stored
    )
    return next((offer for offer in offers.values() if offer.contest is best.contest), best)


def _routed(
    as_sent: RoutedFile,
    contests: list[Contest],
    expected: list[Contest],
    arrived: datetime,
    stored: StoredLog,
) -> RoutedFile:
    """A log stays with the contest that it was sent to, unless it clearly belongs to another."""
    if later := _of_later_contest(as_sent, contests, arrived, stored):
        return later
    if len(expected) == 1 and _suits(as_sent, arrived):
        return as_sent

    def likelihood(routed: RoutedFile) -> tuple[bool, bool, bool]:
        return _suits(routed, arrived), routed.checked.fit.in_period > 0, routed.contest in expected

    allowed = [as_sent]
    for contest in contests:
        if contest is not as_sent.contest:
            there = check_for(contest, as_sent.file)
            if contest in expected or _may_move(there, as_sent, arrived, stored):
                allowed.append(there)
    return max(allowed, key=likelihood)


def _undated(routed: RoutedFile) -> bool:
    return all(qso.minute < DAY for qso in routed.checked.log.qsos)


def _suits(routed: RoutedFile, arrived: datetime) -> bool:
    """Whether a log's dates and mode fit its contest. An undated one goes by its header and arrival."""
    if not routed.checked.fit.in_segments:
        return False
    mode = routed.checked.log.category.mode
    same_mode = mode in ("", "mixed", *routed.contest.rules.modes)
    return not _undated(routed) or (same_mode and routed.contest.timetable.start <= arrived)


def _of_later_contest(
    here: RoutedFile, contests: list[Contest], arrived: datetime, stored: StoredLog
) -> RoutedFile | None:
    """Finds the contest of an undated log that was sent to last week's address.

    It would replace last week's log, but gives itself away by sharing hardly a QSO with that one.
    """
    call = here.checked.log.callsign
    later = [other for other in contests if here.contest.timetable.end <= other.timetable.start <= arrived]
    if not (later and _undated(here) and (old := stored(here.contest, call))):
        return None
    if shared_qsos(check_bytes(here.contest, old), here.checked) >= _SAME_LOG_SHARE:
        return None
    routed_files = (check_for(other, here.file) for other in later if not stored(other, call))
    return next((routed for routed in routed_files if routed.checked.fit.in_segments), None)


def _may_move(there: RoutedFile, here: RoutedFile, arrived: datetime, stored: StoredLog) -> bool:
    """Whether a log may be filed under a contest that it was not sent to."""
    if not _undated(there):
        return there.checked.fit.in_period > 0
    # The regulations' TXT sample says MODE: CW, and people copy it into their SSB logs. Such a
    # header must not move this week's log over last week's.
    log = there.checked.log
    early = arrived < here.contest.timetable.start
    other_mode = log.category.mode not in ("", "mixed", *here.contest.rules.modes)
    return _suits(there, arrived) and (early or (other_mode and not stored(there.contest, log.callsign)))
