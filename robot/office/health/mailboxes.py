"""How far the mailboxes have been read."""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.office import Office
from robot.store.kinds import MailState
from robot.store.tables import Mail, Mark

# A stored time may be this far in the future before it shows that the clock was ahead.
CLOCK_SLACK = timedelta(minutes=1)


def mailboxes_of(office: Office, contest: Contest) -> list[str]:
    """Every mailbox that may get this contest's mail: all but those named after another's address."""
    others = {address for other in office.contests for address in other.addresses} - contest.addresses
    boxes = office.config.mailbox
    own = any(box.username.lower() in contest.addresses for box in boxes)
    return [box.name for box in boxes if not own or box.username.lower() not in others]


def mail_is_read(db: Session, mailboxes: list[str], upto: datetime, now: datetime | None = None) -> bool:
    """Whether everything that arrived by that moment has been fetched and handled.

    A running robot drops the marks of a clock that was ahead. What works without one passes `now`.
    """
    marks = [db.get(Mark, f"read {name}") for name in mailboxes]
    if now and any(mark and mark.at > now + CLOCK_SLACK for mark in marks):
        return False
    waiting = select(Mail.id).where(Mail.state == MailState.NEW, Mail.arrived_at <= upto).limit(1)
    return all(mark and mark.at >= upto for mark in marks) and db.scalar(waiting) is None
