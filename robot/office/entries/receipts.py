"""The answer to a version of a log: what the rules make of it, and what the office has to add."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.judging import CheckedLog
from robot.judging.status import CheckLogReason, Status
from robot.logs import Problem
from robot.office.codes import page_key
from robot.office.entries.assessment import sending_problems
from robot.office.entries.history import LogHistory, compete, count_qsos
from robot.office.entries.timing import Punctuality
from robot.office.entries.version import Version
from robot.office.state import ContestState
from robot.reports.documents.blocks import Document
from robot.reports.documents.receipts import Receipt, receipt_letter
from robot.reports.i18n.voice import Text, band_text, last_minute
from robot.rulebook import Timetable
from robot.store.kinds import Channel, LetterState
from robot.store.tables import Letter, Submission


class Delivery(StrEnum):
    """What became of a receipt. The phrase web.<value> says it."""

    MAILED = "mailed_too"
    OVER_BUDGET = "not_mailed"
    REFUSED = "mail_refused"  # by the recipient's server


def receipt_delivery(db: Session, log: Submission) -> Delivery:
    receipts = select(Letter.state).filter_by(
        mail_id=log.mail_id, callsign=log.callsign, recipient=log.sender
    )
    states = db.scalars(receipts.where(Letter.kind.in_(Status))).all()
    if not states:
        return Delivery.OVER_BUDGET
    return Delivery.REFUSED if states[0] in (LetterState.FAILED, LetterState.BOUNCED) else Delivery.MAILED


def receipt_of(
    state: ContestState,
    history: LogHistory | None,
    version: Version,
    checked: CheckedLog,
    hints: Sequence[Problem] = (),
    remarks: Sequence[Text] = (),
    linked: bool = True,
) -> tuple[Status, Document]:
    """Its status, and the letter. `linked` adds the link to the private page, which only a mail may carry."""
    contest, submission = state.contest, version.submission
    status = version.status
    if came_after_final(state, version):
        status = Status.CORRECTION if status is Status.CORRECTION else Status.CHECK_LOG
        said = [Text("remark.final")]
    else:
        said = [*remarks, *_on_status(contest.timetable, history, version)]
        if history and version.ownership.may_count and not version.held:
            said += _on_earlier_versions(history, version)
    receipt = Receipt(
        number=submission.id,
        status=status,
        callsign=submission.callsign,
        address=contest.address,
        counts_at=version.counts_at,
        problems=[*sending_problems(submission, checked), *hints, *checked.problems],
        remarks=said,
        in_window=history.in_window(version) if history and not checked.log.listener else None,
        final=state.final,
    )
    if contest.url and linked:
        receipt.page = f"{contest.url}log/{page_key(state.db, submission, mailed=True)}"
        receipt.mendable = contest.settings.upload
    return status, receipt_letter(receipt, checked)


def came_after_final(state: ContestState, version: Version) -> bool:
    closed = state.publication if state.final else None
    return bool(closed and version.number > closed.details["last_submission"])


def why_held(version: Version) -> str:
    """The last word of the phrases remark.held_… and agenda.held_…"""
    return "one_band" if version.lacks_bands else version.ownership


def _on_status(times: Timetable, history: LogHistory | None, version: Version) -> Iterator[Text]:
    if version.status is Status.TRIAL:
        yield Text("remark.trial", start=times.start)
    elif version.status is Status.HELD:
        nobody_to_ask = not (history and history.owner) or version.submission.channel is Channel.JUDGE
        judges_alone = nobody_to_ask and version.ownership.holder_may_answer
        yield Text("remark.held_moved" if judges_alone else f"remark.held_{why_held(version)}")
    elif version.status is Status.REFUSED:
        yield Text("remark.refused")
    elif version.status is Status.CHECK_LOG:
        reason = version.quality.check_only
        if history and version in history.files:
            reason = history.check_log
        elif version.timing.punctuality is Punctuality.LATE:
            yield Text("remark.late_unused", deadline=last_minute(times.deadline))
            return
        if reason in (CheckLogReason.LATE, CheckLogReason.DECLARED, CheckLogReason.NOT_RANKED):
            yield Text(f"remark.{reason}", deadline=last_minute(times.deadline))
        else:
            yield Text("remark.check_log", reason=Text(f"check_log.{reason}"))


def _on_earlier_versions(history: LogHistory, version: Version) -> Iterator[Text]:
    """Only for the holder. A stranger learns nothing of the logs that are stored for the call."""
    log = version.submission
    replaced = history.replaced_by(version)
    if version not in history.files:
        used = [file.number for file in history.files if compete(file, version)]
        if version.own_status is Status.ACCEPTED and used:
            yield Text("remark.not_scored", numbers=used)
            return
        for earlier in replaced:
            if earlier in history.files and earlier.submission.sender == log.sender and log.proof.is_believed:
                yield Text("remark.earlier_stands", number=earlier.number)
    elif version.own_status is Status.CORRECTION:
        yield Text("remark.kept_for_checking")
    elif version.own_status is Status.ACCEPTED and replaced:
        yield Text("remark.replaces", number=[earlier.number for earlier in replaced])
        yield from replacement_warnings(history, version)
    if version in history.files and len(history.files) > 1:
        files = [
            Text("remark.band_file", band=band_text(file.assessment.band), number=file.number)
            for file in history.files
        ]
        yield Text("remark.bands", files=files)
    if version.time_doubt:
        yield Text("remark.doubtful_time")


def replacement_warnings(history: LogHistory, version: Version) -> Iterator[Text]:
    """What an entry loses by this version."""
    if version.own_status is not Status.ACCEPTED:
        return
    if longer := history.longer_before(version):
        yield Text("remark.much_shorter", before=count_qsos(longer), now=version.assessment.qsos)
    in_window = [earlier for earlier in history.replaced_by(version) if history.in_window(earlier)]
    if in_window and not history.in_window(version):
        too_late_to_resend = version.timing.punctuality is Punctuality.LATE
        key = "remark.window_lost_late" if too_late_to_resend else "remark.window_lost"
        yield Text(key, number=in_window[0].number)
