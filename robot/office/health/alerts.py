"""Mails an alert when a fault lasts."""

from datetime import datetime, timedelta

from sqlalchemy import select

from robot.office.health.troubles import current_troubles
from robot.office.letters.outbox import letter, short_letter
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.kinds import MailState
from robot.store.queries import was_queued
from robot.store.tables import Mail


def send_alerts(office: Office, now: datetime) -> None:
    """One alert for each outage and each parked mail, to the organizer or else to the judges."""
    contest = min(office.contests, key=lambda one: abs(one.timetable.end - now))
    judges = (judge for one in office.contests for judge in one.judges)
    recipients = [office.config.organizer] if office.config.organizer else list(dict.fromkeys(judges))
    since = now - timedelta(minutes=office.config.alert_after_minutes)
    with office.database.reading() as db:
        alerts = {
            f"{mark.key} {mark.at}": text
            for mark, text in current_troubles(office, db)
            # An alert about sending could only arrive once it is over.
            if mark.at <= since and mark.key.split()[1] != "smtp"
        }
        for mail in db.scalars(select(Mail).where(Mail.state == MailState.PARKED)):
            alerts[f"parked {mail.id}"] = Text(
                "health.parked", number=mail.id, at=mail.arrived_at, error=mail.outcome
            )
        letters = [
            letter(
                contest, "alert", to, short_letter(contest, "alert", "bad", what=what), now, key=f"{key} {to}"
            )
            for key, what in alerts.items()
            for to in recipients
            if not was_queued(db, f"{key} {to}")
        ]
    if letters:
        with office.database.writing() as db:
            db.add_all(letters)
