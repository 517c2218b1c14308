"""Decides what follows when a letter does not leave: it is retried, it is given up, or all letters wait.

The server's words give a first idea of whose fault it is (`Blame`). What happens to other letters says more.
"""

from datetime import datetime, timedelta
from enum import Enum, auto

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from robot.mail.account import Smtp
from robot.mail.blame import Blame
from robot.mail.smtp import SendError
from robot.office.health.troubles import record_trouble
from robot.office.letters.outbox import FOR_JUDGES
from robot.service.rejections import SmtpRejections, keep_rejections, rejections_of
from robot.service.timing import BackOff
from robot.store.kinds import LetterState
from robot.store.tables import Letter

LONGEST_RETRY = timedelta(minutes=15)
_RETRY = BackOff(first=2, longest=LONGEST_RETRY.total_seconds())
_GIVE_UP_AFTER = timedelta(days=5)
# An old letter is given up only if the server has taken another at least this long after it was queued.
_SERVER_WORKED_AFTER = timedelta(days=1)
_TRIES_AT_REJECTED_LETTER = 3
_RECIPIENTS_THAT_PROVE_A_BLOCK = 3


class Outcome(Enum):
    RETRY = auto()  # this letter waits, and the others go on
    GIVE_UP = auto()
    HOLD_ALL = auto()  # the server or the account is at fault, so no letter is tried for a while


def weigh_failure(db: Session, smtp: Smtp, letter: Letter, failure: SendError, now: datetime) -> Outcome:
    """Counts the failed attempt, sets the time of the next, and returns what the sender must do."""
    blame = failure.blame
    if blame in (Blame.SERVER, Blame.LOGINS, Blame.BLOCKED):
        return Outcome.HOLD_ALL  # the letter itself was never tried
    rejections = rejections_of(db, letter.sender)
    if blame not in (Blame.LATER, Blame.RECIPIENT):
        _note_rejection(db, letter, failure, rejections, now)
    letter.attempts += 1
    letter.retry_at = now + _wait_before_retry(smtp, letter, rejections)
    if blame is Blame.QUOTA or (blame is Blame.LIMIT and _account_is_blocked(db, rejections)):
        return Outcome.HOLD_ALL
    return Outcome.GIVE_UP if _is_hopeless(db, letter, blame, rejections, now) else Outcome.RETRY


def _note_rejection(
    db: Session, letter: Letter, failure: SendError, rejections: SmtpRejections, now: datetime
) -> None:
    """Adds the letter to its sender's rejections, and reports a fault that seems to be the account's."""
    blame = failure.blame
    overtaken = letter.attempts > 0 and _another_was_sent(db, letter, since=letter.queued_at)
    rejections.add(letter, overtaken, may_be_block=blame in (Blame.LIMIT, Blame.QUOTA))
    keep_rejections(db, letter.sender, rejections, now)
    if rejections.of_everyone:
        # Letters that were given up as being at fault themselves were not, so they wait again.
        given_up = Letter.id.in_(rejections.letters) & (Letter.state == LetterState.FAILED)
        db.execute(update(Letter).where(given_up).values(state=LetterState.WAITING))
    if blame is Blame.ACCOUNT or (blame is Blame.LETTER and rejections.of_everyone):
        record_trouble(db, f"smtp {letter.sender}", failure.message, now)


def _wait_before_retry(smtp: Smtp, letter: Letter, rejections: SmtpRejections) -> timedelta:
    if smtp.quota_pause and letter.id in rejections.resting:
        return smtp.quota_pause
    return timedelta(seconds=_RETRY.seconds_after(letter.attempts))


def _account_is_blocked(db: Session, rejections: SmtpRejections) -> bool:
    """Rejections for three recipients prove a block. Two are enough if there is no third letter to try."""
    if len(rejections.recipients) >= _RECIPIENTS_THAT_PROVE_A_BLOCK:
        return True
    untried = select(Letter.id).where(Letter.state == LetterState.WAITING, Letter.attempts == 0).limit(1)
    return rejections.of_everyone and db.scalar(untried) is None


def _is_hopeless(
    db: Session, letter: Letter, blame: Blame, rejections: SmtpRejections, now: datetime
) -> bool:
    if blame is Blame.RECIPIENT:
        return True
    may_be_accounts_fault = rejections.of_everyone or letter.id in rejections.resting
    if may_be_accounts_fault or letter.attempts < _TRIES_AT_REJECTED_LETTER:
        return False
    if blame in (Blame.LETTER, Blame.LIMIT):
        # Giving up is told to the judges, which is in vain while their own letters do not leave.
        for_officials = letter.priority == FOR_JUDGES or letter.kind == "alert"
        return not for_officials or _another_was_sent(db, letter, since=letter.queued_at)
    too_old = now - letter.queued_at > _GIVE_UP_AFTER
    return too_old and _another_was_sent(db, letter, since=letter.queued_at + _SERVER_WORKED_AFTER)


def _another_was_sent(db: Session, letter: Letter, since: datetime) -> bool:
    """Whether the server has taken any letter from the same address since then."""
    others = select(Letter.id).where(Letter.sender == letter.sender, Letter.sent_at >= since)
    return db.scalar(others.limit(1)) is not None
