"""Letters that did not arrive: noting that, and putting them back into the outbox."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.office import Office
from robot.store.kinds import LetterKind, LetterState
from robot.store.tables import Letter, Mark


def resend_lost(office: Office, drop: bool = False) -> int:
    """With `drop`, the letters that a restore withheld are taken as sent instead."""
    states = (
        (LetterState.WITHHELD,) if drop else (LetterState.FAILED, LetterState.BOUNCED, LetterState.WITHHELD)
    )
    with office.database.writing() as db:
        count = 0
        for letter in db.scalars(select(Letter).where(Letter.state.in_(states))).all():
            if _is_withdrawn(db, letter):
                letter.state = LetterState.DROPPED
            else:
                letter.state, letter.attempts, letter.retry_at = (
                    LetterState.SENT if drop else LetterState.WAITING,
                    0,
                    None,
                )
                count += 1
    return count


def _is_withdrawn(db: Session, letter: Letter) -> bool:
    """Results may bounce after the judges have withdrawn them."""
    withdrawal = db.get(Mark, f"withdrawn {letter.contest}")
    return bool(letter.kind == LetterKind.RESULTS and withdrawal and letter.queued_at < withdrawal.at)


def mark_bounced(db: Session, number: int, report: str) -> None:
    letter = db.get_one(Letter, number)
    letter.state, letter.error = LetterState.BOUNCED, " ".join(report.split())[:300]
