"""The queue of stored mails and uploads: each is counted before it is read, so none can block it."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from robot.errors import ServiceError, UsageError
from robot.logs.archives import Large
from robot.office.contest import Contest
from robot.office.letters.lookups import find_mail
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import short_letter
from robot.office.letters.replies import reply
from robot.office.office import Office
from robot.store.kinds import LetterKind, MailOutcome, MailState
from robot.store.tables import Letter, Mail

logger = logging.getLogger(__name__)

SMALL_BYTES = 128 * 1024  # reading is linear, so this bounds the time and memory that it takes
MOST_ATTEMPTS = 2
_UPLOAD_GRACE = timedelta(seconds=30)  # for so long an upload is left to the request that brought it
# These left no log, protest or reply behind, so a second handling repeats nothing.
_UNTOUCHED = (MailOutcome.UNANSWERED, MailOutcome.TOO_EARLY, MailOutcome.DISMISSED)
_NEEDS_OWN_PROCESS = (Mail.attempts > 0) | (Mail.size > SMALL_BYTES) | (Mail.outcome == MailOutcome.LARGE)

Work = Callable[[Session], MailOutcome]  # stores what was read, and names the outcome


class Handler(NamedTuple):
    read: Callable[[Office, Session, Mail, datetime, int | None], Work]
    origin: Callable[[Office, Session, Mail], tuple[Contest, Origin] | None]  # whom to tell that it is parked


def next_waiting(office: Office, now: datetime, apart: bool, but: int | None = None) -> Mail | None:
    """The oldest unread mail. With `apart`, of those that are large or were tried before."""
    fresh = Mail.arrived_at.between(now - _UPLOAD_GRACE, now + _UPLOAD_GRACE)
    in_hand = (
        Mail.form.is_not(None) & fresh & (Mail.size <= SMALL_BYTES) & (Mail.outcome != MailOutcome.LARGE)
    )
    query = select(Mail).where(
        Mail.state == MailState.NEW,
        _NEEDS_OWN_PROCESS if apart else ~_NEEDS_OWN_PROCESS,
        ~in_hand,
        Mail.id != but,
    )
    with office.database.reading() as db:
        return db.scalar(query.order_by(Mail.arrived_at, Mail.id).limit(1))


def handle(
    office: Office, number: int, handler: Handler, now: datetime, most_bytes: int | None = SMALL_BYTES
) -> None:
    """Reads a mail with no lock held, and then stores its outcome and its reply in one transaction."""
    _count_attempt(office, number, 1)
    try:
        with office.database.reading() as db:
            mail = db.get_one(Mail, number)
            if most_bytes is not None and mail.size > most_bytes:
                raise Large
            work = handler.read(office, db, mail, now, most_bytes)
        with office.database.writing() as db:
            mail = db.get_one(Mail, number)
            if mail.state != MailState.DONE:
                mail.outcome, mail.state = work(db), MailState.DONE
        logger.info("mail %d from %s: %s", number, mail.sender or "nobody", mail.outcome.replace("_", " "))
    except Large:
        _count_attempt(office, number, -1, outcome=MailOutcome.LARGE)
    except ServiceError:
        _count_attempt(office, number, -1)  # the disk's fault, not the mail's
        raise
    except Exception as failure:
        logger.exception("mail %d is parked; after a fix, run: logrobot mail rerun %d", number, number)
        park(office, number, handler, ascii(failure)[:300], now)


def _count_attempt(office: Office, number: int, step: int, **values: str) -> None:
    with office.database.writing() as db:
        db.execute(
            update(Mail)
            .filter_by(id=number, state=MailState.NEW)
            .values(attempts=Mail.attempts + step, **values)
        )


def park(office: Office, number: int, handler: Handler, why: str, now: datetime) -> None:
    with office.database.writing() as db:
        mail = db.get_one(Mail, number)
        if mail.state != MailState.NEW:
            return
        mail.state, mail.outcome = MailState.PARKED, why
        try:
            sender = handler.origin(office, db, mail)
        except Exception:  # it may be its very headers that cannot be read
            logger.exception("mail %d: its sender cannot be told", number)
            return
        if sender and not db.scalar(select(Letter.id).filter_by(mail_id=number, kind=LetterKind.PARKED)):
            contest, origin = sender
            mail.sender = origin.sender
            reply(
                db,
                contest,
                origin,
                LetterKind.PARKED,
                short_letter(contest, "parked", "wait", at=mail.arrived_at, number=number),
                now,
            )


def requeue(office: Office, number: int) -> None:
    with office.database.writing() as db:
        mail = find_mail(db, number)
        if mail.state == MailState.DONE and mail.outcome not in _UNTOUCHED:
            raise UsageError(
                "Mail {number} was handled already ({outcome}), and is never taken in twice.",
                number=number,
                outcome=mail.outcome,
            )
        mail.state, mail.attempts = MailState.NEW, 0


def dismiss_parked(office: Office, number: int) -> None:
    with office.database.writing() as db:
        mail = find_mail(db, number)
        if mail.state != MailState.PARKED:
            raise UsageError("Mail {number} is not parked.", number=number)
        mail.state, mail.outcome = MailState.DONE, MailOutcome.DISMISSED
