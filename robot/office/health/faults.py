"""All that is wrong with the robot just now."""

from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.office.contest_ids import hidden_logs
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.health.troubles import current_troubles, withheld_mail
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterState, MailState
from robot.store.tables import Letter, Mail, Mark


def faults(office: Office, db: Session, now: datetime) -> list[Text]:
    """What a monitor should wake somebody for."""
    return failures(office, db, now) + unread_mailboxes(office, db, now)


def unread_mailboxes(office: Office, db: Session, now: datetime) -> list[Text]:
    """Those that no recorded failure accounts for."""
    found = []
    for box in (box.name for box in office.config.mailbox):
        read = db.get(Mark, f"read {box}")
        if db.get(Mark, f"trouble {box}") or withheld_mail(db, box):
            continue
        if not read:
            found.append(Text("health.never", box=box))
        elif read.at > now + CLOCK_SLACK:
            found.append(Text("transport.clock", box=box, at=read.at))
        elif read.at < now - timedelta(minutes=office.config.alert_after_minutes):
            found.append(Text("health.unread", box=box, since=read.at))
    return found


def failures(office: Office, db: Session, now: datetime) -> list[Text]:
    since = now - timedelta(minutes=office.config.alert_after_minutes)
    found = [trouble.text for trouble in current_troubles(office, db)]
    stuck = select(Letter.error).where(
        Letter.state == LetterState.WAITING,
        Letter.attempts > 0,
        ~Letter.queued_at.between(since, now + CLOCK_SLACK),
    )
    if errors := db.scalars(stuck.order_by(Letter.retry_at)).all():
        found.append(Text("transport.stuck", count=Text("health.stuck", count=len(errors)), error=errors[-1]))
    if count := db.scalar(select(func.count()).where(Letter.state == LetterState.WITHHELD)):
        found.append(Text("health.withheld", count=count))
    found += hidden_logs(office, db)
    parked = db.scalars(select(Mail).where(Mail.state == MailState.PARKED))
    return found + [
        Text("health.parked", number=mail.id, at=mail.arrived_at, error=mail.outcome) for mail in parked
    ]
