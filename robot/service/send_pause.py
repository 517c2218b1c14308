"""Stops all sending for a while when the provider has blocked the account or limits its logins."""

from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from robot.mail.account import Smtp
from robot.mail.blame import Blame
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.store.queries import set_mark
from robot.store.tables import Mark

_PAUSE_MARK = "smtp paused until"
_LOGIN_PAUSE = timedelta(minutes=15)


def start_pause(db: Session, smtp: Smtp, blame: Blame, now: datetime) -> None:
    """Pauses sending, if trying again soon after such a failure could make a block longer."""
    if blame is Blame.LOGINS:
        set_mark(db, _PAUSE_MARK, now + _LOGIN_PAUSE)
    elif blame is not Blame.SERVER and smtp.quota_pause:
        set_mark(db, _PAUSE_MARK, now + smtp.quota_pause)


def paused_until(db: Session, smtp: Smtp, now: datetime) -> datetime | None:
    """Returns the end of the pause, or None if letters may go.

    A pause that ends later than any can was set by a clock that was ahead, and does not count.
    """
    pause = db.get(Mark, _PAUSE_MARK)
    longest = max(smtp.quota_pause, _LOGIN_PAUSE) + CLOCK_SLACK
    return pause.at if pause and now < pause.at <= now + longest else None
