"""Mails an alert when a fault lasts."""

from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.health.troubles import current_troubles
from robot.office.letters.outbox import letter, short_letter
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterKind, MailState
from robot.store.queries import was_queued
from robot.store.tables import Mail


def send_alerts(office: Office, now: datetime) -> None:
    """One alert for each outage and each parked mail, to the organizer or else to the judges."""
    nearest = min(office.current(now), key=lambda contest: abs(contest.timetable.end - now))
    judges = (judge for contest in office.contests for judge in contest.judges)
    recipients = [office.config.organizer] if office.config.organizer else list(dict.fromkeys(judges))
    letters = []
    with office.database.reading() as db:
        for key, what in _lasting_faults(office, db, now).items():
            document = short_letter(nearest, "alert", "bad", what=what)
            for to in recipients:
                if not was_queued(db, f"{key} {to}"):
                    letters.append(
                        letter(
                            nearest,
                            LetterKind.ALERT,
                            to,
                            document,
                            now,
                            nearest.judges_language,
                            key=f"{key} {to}",
                        )
                    )
    if letters:
        with office.database.writing() as db:
            db.add_all(letters)


def _lasting_faults(office: Office, db: Session, now: datetime) -> dict[str, Text]:
    """By a key that stays the same for as long as the fault lasts."""
    since = now - timedelta(minutes=office.config.alert_after_minutes)
    faults = {}
    for trouble in current_troubles(office, db):
        # An alert about sending could only arrive once it is over.
        if trouble.mark.at <= since and not trouble.stops_letters:
            faults[f"{trouble.mark.key} {trouble.mark.at}"] = trouble.text
    for mail in db.scalars(select(Mail).where(Mail.state == MailState.PARKED)):
        faults[f"parked {mail.id}"] = Text(
            "health.parked", number=mail.id, at=mail.arrived_at, error=mail.outcome
        )
    return faults
