"""Queries that several parts of the office share."""

from datetime import datetime
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.store.tables import Decision, Letter, Mark, Note, Run, Submission


def set_mark(db: Session, key: str, at: datetime, **value: Any) -> None:
    db.merge(Mark(key=key, at=at, value=value))


def mark_value(db: Session, key: str) -> dict[str, Any]:
    mark = db.get(Mark, key)
    return mark.value if mark else {}


def last_id(db: Session, table: type[Submission | Decision | Note | Run], contest: str) -> int:
    return db.scalar(select(func.max(table.id)).where(table.contest == contest)) or 0


def last_run(db: Session, contest: str, published: bool = False) -> Run | None:
    query = select(Run).where(Run.contest == contest).order_by(Run.id.desc()).limit(1)
    return db.scalar(query.where(Run.decision_id.is_not(None)) if published else query)


def decisions_in_force(
    db: Session, contest: str, callsign: str | None = None, upto: int | None = None
) -> list[Decision]:
    query = select(Decision).where(Decision.contest == contest).order_by(Decision.id)
    if callsign is not None:
        query = query.where(Decision.callsign == callsign)
    decisions = [one for one in db.scalars(query) if upto is None or one.id <= upto]
    undone = {one.details["decision"] for one in decisions if one.action == "undo"}
    return [one for one in decisions if one.action != "undo" and one.id not in undone]


def publications(db: Session, contest: str) -> list[Decision]:
    query = select(Decision).where(Decision.contest == contest, Decision.action == "publish")
    return list(db.scalars(query.order_by(Decision.id)))


def was_queued(db: Session, key: str) -> bool:
    return db.scalar(select(Letter.id).where(Letter.key == key)) is not None
