"""The logs of a mail, or what was meant to be one."""

import re

from robot.inbox.incoming import Incoming
from robot.inbox.remarks import in_subject, in_text_files
from robot.inbox.work import Step
from robot.judging.status import Status
from robot.logs import read_log
from robot.logs.archives import File
from robot.logs.callsigns import find_calls, names_call
from robot.logs.foreign import ForeignKind, foreign_kind
from robot.logs.model import error
from robot.logs.reader import LIMIT_CODES
from robot.mail.prose import all_said, gist, gives_thanks, only_courtesy
from robot.office import (
    ContestState,
    RoutedFile,
    check_for,
    one_for_each_entry,
    prepare_submission,
    short_letter,
    submit_log,
    unreadable_file,
)
from robot.reports.documents.blocks import Para
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import LetterKind, NoteKind

_MEANT_A_FILE = re.compile(r"влож|прила|прилож|прикреп|высыла|отправля|attach|enclos|http", re.IGNORECASE)


def attached_logs(mail: Incoming) -> Step | None:
    if not mail.logs or not (mail.addressed or any(routed.checked.fit.in_period for routed in mail.logs)):
        return None  # none, or sent elsewhere and of no contest of ours
    return _submit(mail, one_for_each_entry(mail.logs, mail.contents.files), mail.added.words)


def pasted_log(mail: Incoming) -> Step | None:
    # Our own letters quote QSO lines, and a reply quotes them back, perhaps above his earlier mail.
    if mail.envelope.bounce or (mail.answered_letter and not read_log(mail.added.words.encode()).qsos):
        return None
    for routed in mail.logs_in([File("", mail.contents.text.encode())]):
        log = routed.checked.log
        headless = any(problem.code == "no_callsign" for problem in log.problems)
        named = (log.callsign or mail.subject_call) and not (headless and mail.answered_letter)
        if log.qsos and named and (mail.addressed or routed.checked.fit.in_period):
            if mail.answered_letter:  # what is not a QSO here is mostly our own letter
                log.comments.clear()
            return _submit(mail, [routed._replace(flaws=(error("pasted"),))], "")
    return None


def missing_log(mail: Incoming) -> Step | None:
    """The subject or a file's name has a call, so a log may have been meant; but none can be read."""
    if not mail.addressed or not (call := mail.subject_call or _call_in_file_names(mail)):
        return None
    if limit := mail.contents.over_limit:
        return _submit(mail, [unreadable_file(mail.contest, error(limit.code, limit=limit.limit))], "")
    words, file = mail.added.words, _likeliest_file(mail, call)
    thanks = gives_thanks(words) or gives_thanks(mail.envelope.subject)
    if not _log_was_meant(mail, file, thanks):
        if mail.answered_letter or (thanks and only_courtesy(words)):
            return None
        if all_said(words) and (step := _acknowledge_question(mail)):
            return step
        if thanks and file:
            return None
    problem = error("only_a_link" if "http" in words else "no_attachment")
    return _submit(mail, [file or unreadable_file(mail.contest, problem)], words, call)


def _call_in_file_names(mail: Incoming) -> str:
    """A picture that is named for a call is more often a card than a log."""
    ours = {file.data for letter in mail.sent for file in letter.contents.files}
    files = (file for file in mail.contents.files if file.data not in ours)
    names = (file.name for file in files if foreign_kind(file.data) is not ForeignKind.PICTURE)
    return next((call for name in names for call in find_calls(name)), "")


def _likeliest_file(mail: Incoming, call: str) -> RoutedFile | None:
    """The attachment that was most likely meant as the log. Our own, sent back, do not count."""
    ours = {file.data for letter in mail.sent for file in letter.contents.files}
    files = [check_for(mail.contest, file) for file in mail.contents.files if file.data not in ours]
    return max(reversed(files), key=lambda file: _how_likely(file, call), default=None)


def _log_was_meant(mail: Incoming, file: RoutedFile | None, thanks: bool) -> bool:
    """Whether the mail clearly tries to hand in a log."""
    earlier = mail.answered_letter
    log_is_expected = not earlier or earlier.kind in (Status.CORRECTION, LetterKind.REMINDER)
    if file and not _is_picture(file):
        return log_is_expected or not thanks
    # With thanks, or in a reply, a picture is a card or a signature. Otherwise it is a photographed log.
    photographed = bool(file) and not thanks
    return log_is_expected and (photographed or bool(_MEANT_A_FILE.search(gist(mail.added.words))))


def _acknowledge_question(mail: Incoming) -> Step | None:
    """Someone whose log is in must not be told that it needs correction."""
    history = ContestState(mail.db, mail.contest).history(mail.subject_call)
    version = history.chosen if history else None
    if not version or version.status is Status.CORRECTION or version.submission.sender != mail.sender:
        return None
    stands = []
    if version.status is Status.ACCEPTED:
        stands.append(Para(Text("remark.earlier_stands", number=version.number)))
    document = short_letter(
        mail.contest, "passed_on", more=stands, what=Text("notice.question"), at=mail.mail.arrived_at
    )
    words = mail.words

    def store(db: Session) -> None:
        mail.note(db, NoteKind.UNANSWERED, words)
        mail.reply(db, mail.contest, LetterKind.ACKNOWLEDGEMENT, document, mail.subject_call)

    return store


def _is_picture(routed: RoutedFile) -> bool:
    return any(problem.code == "file_picture" for problem in routed.checked.log.problems)


def _how_likely(routed: RoutedFile, call: str) -> tuple[bool, ...]:
    too_big = any(problem.code in LIMIT_CODES for problem in routed.checked.log.problems)
    return too_big, not _is_picture(routed), names_call(routed.file.name, call)


def _submit(mail: Incoming, routed_files: list[RoutedFile], words: str, call: str = "") -> Step:
    origin = mail.origin
    logs = [
        prepare_submission(mail.office, mail.db, routed, origin, call or mail.subject_call)
        for routed in routed_files
    ]
    attached = list(in_text_files(mail, routed_files))
    beside = [[*in_subject(mail, routed), words, *attached] for routed in routed_files]

    def store(db: Session) -> None:
        for log, texts in zip(logs, beside, strict=True):
            contest, remarks = log.routed.contest, []
            if mail.addressed and not mail.was_sent_to(contest):
                remarks.append(Text("remark.moved", title=contest.rules.title, address=contest.address))
            submit_log(db, log, origin, mail.now, texts, remarks)

    return store
