"""Divides the provider's daily quota, so that neither a flood nor the results can use up all of it."""

from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, false, func, or_, select, true
from sqlalchemy.orm import Session

from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.letters.budgets import Budget, stored_name
from robot.office.letters.outbox import BULK, STRANGER
from robot.store.kinds import LetterState, Proof
from robot.store.tables import Letter

_ENOUGH_FOR_JUDGES = 50

_ALL = true()
_NOISE = Letter.priority >= STRANGER
_BULK_OR_NOISE = Letter.priority >= BULK
_UNPROVEN = Letter.unproven.is_(True)
_RECEIPTS = Letter.budget.in_([stored_name(Budget.LOG, proof) for proof in Proof])


class _Share(NamedTuple):
    """The `letters` wait once `most` of the `counted` have left within a day."""

    letters: ColumnElement[bool]
    counted: ColumnElement[bool]
    most: int


class Waiting(NamedTuple):
    """How many letters wait for the quota."""

    wanted: int
    noise: int


def _shares(quota: int) -> list[_Share]:
    three_tenths = quota * 3 // 10
    return [
        _Share(_ALL, _ALL, quota),
        _Share(_UNPROVEN, _ALL, quota - quota // 20),
        _Share(_BULK_OR_NOISE, _ALL, quota - quota // 10),
        _Share(_UNPROVEN, _UNPROVEN, quota - min(three_tenths, _ENOUGH_FOR_JUDGES)),
        _Share(_UNPROVEN & ~_RECEIPTS, _UNPROVEN, quota - three_tenths),
        _Share(_NOISE, _NOISE, max(quota // 5, 1)),
    ]


def over_quota(db: Session, quota: int, now: datetime) -> ColumnElement[bool]:
    """The condition for letters whose share of the day is used up. A quota of 0 is no limit."""
    if not quota:
        return false()
    shares = _shares(quota)
    today = (Letter.sent_at > now - timedelta(days=1), Letter.sent_at <= now + CLOCK_SLACK)
    counts = select(*(func.count().filter(share.counted) for share in shares)).where(*today)
    sent = db.execute(counts).one()
    return or_(false(), *(share.letters for share, n in zip(shares, sent, strict=True) if n >= share.most))


def waiting_for_quota(db: Session, quota: int, now: datetime) -> Waiting:
    counts = select(func.count().filter(~_NOISE), func.count().filter(_NOISE))
    return Waiting(
        *db.execute(counts.where(Letter.state == LetterState.WAITING, over_quota(db, quota, now))).one()
    )
