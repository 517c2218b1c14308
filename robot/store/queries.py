"""Queries that several parts of the office share."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, func, select, true
from sqlalchemy.orm import InstrumentedAttribute, Session

from robot.store.tables import Decision, JudgeNote, Letter, Mark, Run, Submission


def set_mark(db: Session, key: str, at: datetime, **value: Any) -> None:
    db.merge(Mark(key=key, at=at, value=value))


def mark_value(db: Session, key: str) -> dict[str, Any]:
    mark = db.get(Mark, key)
    return mark.value if mark else {}


def last_id(db: Session, table: type[Submission | Decision | JudgeNote | Run], contest: str) -> int:
    return db.scalar(select(func.max(table.id)).where(table.contest == contest)) or 0


def was_queued(db: Session, key: str) -> bool:
    return db.scalar(select(Letter.id).where(Letter.key == key)) is not None


def among(column: InstrumentedAttribute[Any], values: Collection[object]) -> ColumnElement[bool]:
    """Narrows a query to a few values. For many it lets every row through, which is quicker."""
    return column.in_(values) if len(values) < 500 else true()
