"""Chooses the letter that goes next: the most urgent one that is due, within the provider's limits."""

from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, case, select
from sqlalchemy.orm import Session, undefer

from robot.mail.account import Smtp
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.letters.quota import over_quota
from robot.service.failed_letters import LONGEST_RETRY
from robot.service.rejections import all_rejections
from robot.service.send_pause import paused_until
from robot.store.kinds import LetterState
from robot.store.tables import Letter


def next_letter(db: Session, smtp: Smtp, now: datetime, due: ColumnElement[bool]) -> Letter | None:
    """Returns the first waiting letter among those that are `due`, or None if none may go now."""
    if paused_until(db, smtp, now):
        return None
    rejections = all_rejections(db)
    resting_ids = [letter_id for of_sender in rejections for letter_id in of_sender.resting]
    rejected_ids = [letter_id for of_sender in rejections for letter_id in of_sender.letters]
    if resting_ids and smtp.quota_pause:
        # A resting letter waits for the whole pause, even in a single run.
        rests = Letter.id.in_(resting_ids)
        due = (due & ~rests) | (rests & _retry_time_has_come(now, smtp.quota_pause))
    query = select(Letter.id).where(
        Letter.state == LetterState.WAITING, ~over_quota(db, smtp.per_day, now), due
    )
    if rejected_ids:
        # Others go first: that shows whose fault it is.
        query = query.order_by(case((Letter.id.in_(rejected_ids), Letter.attempts), else_=0))
    letter_id = db.scalar(query.order_by(Letter.priority, Letter.id).limit(1))
    return db.get(Letter, letter_id, options=[undefer(Letter.raw)]) if letter_id else None


def due_by_back_off(now: datetime) -> ColumnElement[bool]:
    """Selects the letters that a running robot may try: new ones, and those whose wait is over."""
    return _retry_time_has_come(now, LONGEST_RETRY)


def due_unless_tried(tried_ids: Collection[int]) -> ColumnElement[bool]:
    """Selects the letters that a single run may try: each one once, whatever its back-off."""
    return Letter.id.not_in(tried_ids)


def seconds_until_rate_allows(db: Session, smtp: Smtp, now: datetime) -> float:
    """Returns how long the next letter must wait to keep within `per_minute`."""
    if not smtp.per_minute:
        return 0
    newest_first = select(Letter.sent_at).where(Letter.sent_at <= now).order_by(Letter.sent_at.desc())
    oldest_counted = db.scalar(newest_first.offset(smtp.per_minute - 1).limit(1))
    if not oldest_counted:
        return 0
    return max(0, (oldest_counted + timedelta(minutes=1) - now).total_seconds())


def _retry_time_has_come(now: datetime, longest_wait: timedelta) -> ColumnElement[bool]:
    set_by_clock_that_was_ahead = Letter.retry_at > now + longest_wait + CLOCK_SLACK
    return Letter.retry_at.is_(None) | (Letter.retry_at <= now) | set_by_clock_that_was_ahead
