"""What a person can do about mail that was parked and letters that did not arrive."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.errors import UsageError
from robot.office.desk import Office
from robot.store.tables import Letter, Mail

# These left no log, protest or reply behind, so a second handling repeats nothing.
_UNTOUCHED = ("unanswered", "old_mail", "dismissed")


def find_mail(db: Session, number: int) -> Mail:
    mail = db.get(Mail, number)
    if not mail:
        raise UsageError(f"There is no mail {number}. See: logrobot mail list.")
    return mail


def requeue(office: Office, number: int) -> None:
    with office.database.writing() as db:
        mail = find_mail(db, number)
        if mail.state == "done" and mail.outcome not in _UNTOUCHED:
            raise UsageError(
                f"Mail {number} was handled already ({mail.outcome}), and is never taken in twice."
            )
        mail.state = "new"


def dismiss_parked(office: Office, number: int) -> None:
    with office.database.writing() as db:
        mail = find_mail(db, number)
        if mail.state != "parked":
            raise UsageError(f"Mail {number} is not parked.")
        mail.state, mail.outcome = "done", "dismissed"


def resend_lost(office: Office) -> int:
    with office.database.writing() as db:
        letters = db.scalars(select(Letter).where(Letter.state.in_(("failed", "bounced")))).all()
        for letter in letters:
            letter.state, letter.attempts, letter.retry_at = "waiting", 0, None
    return len(letters)
