"""Finds the stored mail and uploads in which a photographed log may lie."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.logs.foreign import ForeignKind, foreign_kind
from robot.office.contest import Contest
from robot.store.kinds import MailState
from robot.store.tables import JudgeNote, Mail, Submission

_SIGNATURE_BYTES = 16


def mails_that_may_hold_pictures(db: Session, contest: Contest, most: int) -> list[tuple[Mail, str]]:
    """Those whose log was a picture, and those passed on to the judges: the newest first, with calls."""
    notes = select(JudgeNote.mail_id, JudgeNote.callsign).filter_by(contest=contest.id)
    calls = {number: call for number, call in db.execute(notes) if number}
    start = func.substr(Submission.content, 1, _SIGNATURE_BYTES)
    logs = select(Submission.mail_id, Submission.callsign, start).where(Submission.contest == contest.id)
    for number, call, signature in db.execute(logs):
        if number and foreign_kind(signature or b"") in (ForeignKind.PICTURE, ForeignKind.PDF):
            calls[number] = call
    mails = (db.get_one(Mail, number) for number in sorted(calls, reverse=True)[:most])
    return [(mail, calls[mail.id]) for mail in mails if mail.state is MailState.DONE]


def mail_of_contest(db: Session, contest: Contest, number: int) -> tuple[Mail, str] | None:
    """With its call. None for one that this contest's judges have no business with."""
    for table in (Submission, JudgeNote):
        call = db.scalar(select(table.callsign).filter_by(contest=contest.id, mail_id=number).limit(1))
        if call is not None:
            mail = db.get_one(Mail, number)
            return (mail, call) if mail.state is MailState.DONE else None
    return None
