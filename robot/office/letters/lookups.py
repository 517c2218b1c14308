"""Finds stored mail and letters, for those who read or list them."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.errors import UsageError
from robot.store.kinds import LetterState, MailState
from robot.store.tables import Letter, Mail, Submission


def find_mail(db: Session, number: int) -> Mail:
    mail = db.get(Mail, number)
    if not mail:
        raise UsageError("There is no mail {number}. See: logrobot mail list.", number=number)
    return mail


def describe_mail(db: Session, number: int, sender: str, subject: str) -> None:
    """Keeps who sent a mail and what it is called, so that it can be listed without being read again."""
    mail = find_mail(db, number)
    mail.sender, mail.subject = sender, subject


def recent_mail(db: Session, count: int) -> Sequence[Mail]:
    """The newest few, and all that are parked."""
    newest = select(Mail.id).order_by(Mail.id.desc()).limit(count)
    wanted = Mail.id.in_(newest) | (Mail.state == MailState.PARKED)
    return db.scalars(select(Mail).where(wanted).order_by(Mail.id)).all()


def last_call_from(db: Session, sender: str) -> str:
    """The call of the last log that came from an address, in any contest."""
    calls = select(Submission.callsign).where(Submission.sender == sender, Submission.sender != "")
    return db.scalar(calls.order_by(Submission.id.desc()).limit(1)) or ""


def letters_with_ids(db: Session, message_ids: Sequence[str]) -> Sequence[Letter]:
    """The oldest first."""
    if not message_ids:
        return []
    return db.scalars(select(Letter).where(Letter.message_id.in_(message_ids)).order_by(Letter.id)).all()


def recent_letters_to(db: Session, recipient: str, count: int, head_bytes: int) -> list[tuple[Letter, bytes]]:
    """The newest first, each with its first bytes. Those hold its headers, and are quicker to load."""
    query = select(Letter, func.substr(Letter.raw, 1, head_bytes)).filter_by(recipient=recipient)
    return [(letter, head) for letter, head in db.execute(query.order_by(Letter.id.desc()).limit(count))]


def letters_caused_by(db: Session, mail: Mail) -> Sequence[Letter]:
    return db.scalars(select(Letter).filter_by(mail_id=mail.id).order_by(Letter.id)).all()


def unsent_letters(db: Session, count: int) -> Sequence[Letter]:
    """The oldest few of those that may still go."""
    unsent = Letter.state.not_in((LetterState.SENT, LetterState.DROPPED))
    return db.scalars(select(Letter).where(unsent).order_by(Letter.id).limit(count)).all()


def count_handled_mail(db: Session) -> int:
    return db.scalar(select(func.count()).where(Mail.state != MailState.NEW)) or 0


def count_waiting_letters(db: Session) -> int:
    return db.scalar(select(func.count()).where(Letter.state == LetterState.WAITING)) or 0
