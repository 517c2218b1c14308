"""Whether the robot's own machinery works, and alerts when it does not."""

from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.office.desk import Contest, Office
from robot.office.post import letter, notice
from robot.reports.wording import Text
from robot.store.queries import set_mark, was_queued
from robot.store.tables import Letter, Mail, Mark


def mailboxes_of(office: Office, contest: Contest) -> list[str]:
    """Every mailbox that may get this contest's mail: all but those named after another's address."""
    others = {address for other in office.contests for address in other.addresses} - contest.addresses
    boxes = office.config.mailbox
    own = any(box.username.lower() in contest.addresses for box in boxes)
    return [box.name for box in boxes if not own or box.username.lower() not in others]


def mail_is_read(db: Session, mailboxes: list[str], upto: datetime) -> bool:
    """Whether everything that arrived by that moment has been fetched and handled."""
    marks = [db.get(Mark, f"read {name}") for name in mailboxes]
    waiting = select(Mail.id).where(Mail.state == "new", Mail.arrived_at <= upto).limit(1)
    return all(mark and mark.at >= upto for mark in marks) and db.scalar(waiting) is None


def record_success(db: Session, part: str) -> None:
    if trouble := db.get(Mark, f"trouble {part}"):
        db.delete(trouble)


def record_trouble(db: Session, part: str, error: str, now: datetime) -> None:
    """`part` is a mailbox, the SMTP server or a contest's scoring. The first moment is kept."""
    earlier = db.get(Mark, f"trouble {part}")
    set_mark(db, f"trouble {part}", earlier.at if earlier else now, error=error)


def _troubles(office: Office, db: Session) -> list[Mark]:
    parts = [
        "smtp",
        "worker",
        *(box.name for box in office.config.mailbox),
        *(contest.id for contest in office.contests),
    ]
    return list(db.scalars(select(Mark).where(Mark.key.in_([f"trouble {part}" for part in parts]))))


def faults(office: Office, db: Session, now: datetime) -> list[Text]:
    """What a monitor should wake somebody for."""
    since = now - timedelta(minutes=office.config.alert_after_minutes)
    troubles = _troubles(office, db)
    found = [Text("health.trouble", since=mark.at, error=mark.value["error"]) for mark in troubles]
    for box in office.config.mailbox:
        read = db.get(Mark, f"read {box.name}")
        if (not read or read.at < since) and all(mark.key != f"trouble {box.name}" for mark in troubles):
            found.append(
                Text("health.unread", box=box.name, since=read.at)
                if read
                else Text("health.never", box=box.name)
            )
    stuck = (Letter.state == "waiting", Letter.attempts > 0, Letter.queued_at < since)
    if count := db.scalar(select(func.count()).where(*stuck)):
        found.append(Text("health.stuck", count=count))
    parked = db.scalars(select(Mail).where(Mail.state == "parked"))
    return found + [
        Text("health.parked", number=mail.id, at=mail.arrived_at, error=mail.outcome) for mail in parked
    ]


def send_alerts(office: Office, now: datetime) -> None:
    """One alert for each outage and each parked mail, to the organizer or else to the judges."""
    contest = min(office.contests, key=lambda one: abs(one.timetable.end - now))
    judges = (judge for one in office.contests for judge in one.judges)
    recipients = [office.config.organizer] if office.config.organizer else list(dict.fromkeys(judges))
    since = now - timedelta(minutes=office.config.alert_after_minutes)
    with office.database.reading() as db:
        alerts = {
            f"{mark.key} {mark.at}": Text("health.trouble", since=mark.at, error=mark.value["error"])
            for mark in _troubles(office, db)
            if mark.at <= since and mark.key != "trouble smtp"  # that alert could only arrive once it is over
        }
        for mail in db.scalars(select(Mail).where(Mail.state == "parked")):
            alerts[f"parked {mail.id}"] = Text(
                "health.parked", number=mail.id, at=mail.arrived_at, error=mail.outcome
            )
        letters = [
            letter(contest, "alert", to, notice(contest, "alert", "bad", what=what), now, key=f"{key} {to}")
            for key, what in alerts.items()
            for to in recipients
            if not was_queued(db, f"{key} {to}")
        ]
    if letters:
        with office.database.writing() as db:
            db.add_all(letters)
