"""Takes in one log, however it came: stores it, answers it, and tells whoever it affects."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import msgspec
from sqlalchemy.orm import Session

from robot.judging.hints import contest_hints
from robot.judging.status import Status
from robot.logs import Problem
from robot.mail.courtesy import is_real_remark
from robot.office.contest import Contest
from robot.office.entries.assessment import Assessment, Grade, assess, keep_assessment
from robot.office.entries.call_changes import changed_calls
from robot.office.entries.history import LogHistory
from robot.office.entries.holds import ask_holder
from robot.office.entries.joining import entry_for, sent_before
from robot.office.entries.news import News, tell_judges
from robot.office.entries.receipts import receipt_of
from robot.office.entries.routing import RoutedFile
from robot.office.entries.version import Version
from robot.office.judge_notes import NOTE_LENGTH, add_note, shortened
from robot.office.letters.budgets import Budget
from robot.office.letters.language import language_of_text
from robot.office.letters.origin import Origin
from robot.office.letters.replies import reply
from robot.office.note_kinds import notices_in
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.kinds import Channel, NoteKind
from robot.store.tables import Grant, Submission

_MOST_COMMENT_LINES = 50
_MOST_ALIKE = 3  # versions that differ in nothing that counts; more of them are noise


class PreparedSubmission(NamedTuple):
    """A log that has been read and is ready to be stored. Making it needs no write lock."""

    routed: RoutedFile
    submission: Submission
    assessment: Assessment
    hints: list[Problem]


def prepare_submission(
    office: Office, db: Session, routed: RoutedFile, origin: Origin, call: str = ""
) -> PreparedSubmission:
    """`call` stands in where the log itself names none."""
    submission = new_submission(routed, origin, call)
    submission.flaws += msgspec.to_builtins(list(changed_calls(db, routed, origin)))
    assessment = assess(submission, routed.checked)
    if submission.callsign:
        submission.entry = entry_for(ContestState(db, routed.contest), submission, routed.checked, assessment)
    hints = contest_hints(routed.checked, (other.rules for other in office.contests))
    return PreparedSubmission(routed, submission, assessment, hints)


def new_submission(routed: RoutedFile, origin: Origin, call: str = "") -> Submission:
    call = routed.checked.log.callsign or call
    channel = Channel.JUDGE
    if origin.mail:
        channel = Channel.UPLOAD if origin.subject is None else Channel.MAIL
    return Submission(
        contest=routed.contest.id,
        callsign=call,
        entry=call,
        channel=channel,
        mail_id=origin.mail.id if origin.mail else None,
        sender=origin.sender,
        proof=origin.proof,
        subject=origin.subject,
        follows=origin.follows,
        flaws=msgspec.to_builtins(list(routed.flaws)),
        arrived_at=origin.arrived,
        dated_at=origin.dated,
        file_name=routed.file.name,
        content=routed.file.data,
    )


def submit_log(
    db: Session,
    prepared: PreparedSubmission,
    origin: Origin,
    now: datetime,
    words: Sequence[str] = (),
    remarks: Sequence[Text] = (),
) -> Submission:
    """Returns the stored version: the earlier one, if this only repeats it.

    `words` are the texts that the sender wrote beside the log. `remarks` go into the receipt.
    """
    routed, submission, assessment, _ = prepared
    before = ContestState(db, routed.contest)
    in_log = language_of_text(
        " ".join([routed.checked.log.name, *routed.checked.log.comments]), before.contest.config.languages
    )
    origin = origin._replace(language=origin.language or in_log)
    if earlier := sent_before(before, submission, assessment):
        _answer_again(before, prepared, earlier, origin, now, words)
        return earlier.submission

    news = News(db, now)
    if known := before.history(submission.entry):
        news.remember_unless_known(known)
    submission.stored_at = now
    db.add(submission)
    db.flush()
    keep_assessment(db, routed.contest, submission.id, assessment)
    state = ContestState(db, routed.contest)
    history, version = state.version_of(submission)
    _leave_notes(state, origin, submission.callsign, words, routed.checked.log.comments)
    _answer(state, history, version, prepared, origin, now, [*routed.remarks, *remarks])
    if history and not state.final:
        grant(db, version, now)
        if version.held:
            ask_holder(state, history, version, origin, now)
        news.note_receipt(submission)
        tell_judges(state, history, news.tell_of_changes(state, history))
        news.post(origin)
    return submission


def _leave_notes(
    state: ContestState, origin: Origin, call: str, words: Sequence[str], comments: list[str]
) -> None:
    db, contest, subject = state.db, state.contest, origin.subject or ""
    if state.final:
        add_note(db, contest, origin, NoteKind.AFTER_FINAL, subject, call)
    elif not call:
        add_note(
            db, contest, origin, NoteKind.NO_CALL, "\n".join(dict.fromkeys([subject, *words])).strip(), ""
        )
    if call:
        _note_comments(state, origin, call, [*words, *comments[:_MOST_COMMENT_LINES]])


def _note_comments(state: ContestState, origin: Origin, call: str, lines: Sequence[str]) -> None:
    if text := shortened("\n".join(filter(None, lines)), NOTE_LENGTH):
        real = any(len(line) > NOTE_LENGTH or is_real_remark(line, call) for line in lines)
        kinds = notices_in(text) or [NoteKind.COMMENT if real else NoteKind.COURTESY]
        for kind in kinds:
            add_note(state.db, state.contest, origin, kind, text, call)


def _answer(
    state: ContestState,
    history: LogHistory | None,
    version: Version,
    prepared: PreparedSubmission,
    origin: Origin,
    now: datetime,
    remarks: Sequence[Text],
) -> None:
    checked = prepared.routed.checked
    status, document = receipt_of(state, history, version, checked, prepared.hints, remarks)
    alike = [
        other
        for other in (history.versions if history else [])
        if other.submission.sender == origin.sender and other.assessment == version.assessment
    ]
    if len(alike) > _MOST_ALIKE or not checked.fit.in_period:
        budget = Budget.NOISE
    else:
        budget = Budget.FAULTY if status is Status.CORRECTION else Budget.LOG
    call = version.submission.callsign
    reply(state.db, state.contest, origin, status, document, now, budget=budget, call=call)


def _answer_again(
    state: ContestState,
    prepared: PreparedSubmission,
    earlier: Version,
    origin: Origin,
    now: datetime,
    words: Sequence[str],
) -> None:
    """Whoever mails a log again has probably not seen its receipt. A form shows it by itself."""
    if prepared.submission.channel is not Channel.MAIL:
        return
    call = earlier.submission.callsign
    _note_comments(state, origin, call, words)
    again = [Text("remark.sent_before", number=earlier.number), *prepared.routed.remarks]
    checked = prepared.routed.checked
    status, document = receipt_of(state, state.history(call), earlier, checked, prepared.hints, again)
    reply(state.db, state.contest, origin, status, document, now, budget=Budget.NOISE, call=call)


def grant(db: Session, version: Version, now: datetime) -> None:
    """Records what a version has earned, so that no later change of the rules takes it back."""
    for kind in sorted(version.earned_now - version.grants):
        db.add(Grant(submission_id=version.number, kind=kind, at=now))


def keep_findings(state: ContestState, version: Version, now: datetime) -> None:
    """Stores what the rules in force make of a version."""
    keep_assessment(state.db, state.contest, version.number, version.assessment)
    if not state.final:
        grant(state.db, version, now)


def copy_submission(source: Submission, contest: Contest, now: datetime, **changes: object) -> Submission:
    """The same facts, under another contest."""
    facts = {column.key: getattr(source, column.key) for column in Submission.__table__.columns}
    return Submission(
        **facts | {"id": None, "contest": contest.id, "stored_at": now, "follows": None} | changes
    )


def last_valid_log(db: Session, contest: Contest, call: str, origin: Origin) -> bytes | None:
    """Only if it came from this sender."""
    history = ContestState(db, contest).history(call)
    if not history or not origin.proof.is_believed:
        return None
    for version in reversed(history.versions):
        his = version.submission.sender == origin.sender and version.ownership.may_count
        if his and version.quality.grade is Grade.VALID:
            return version.submission.content
    return None
