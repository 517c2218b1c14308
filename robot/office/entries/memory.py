"""Remembers the derived entries from one page to the next. Deriving 8,500 of them takes most of a second."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.office.entries.history import LogHistory
from robot.store.database import Database
from robot.store.tables import Decision, Grant, Purge, Submission


class _Mark(NamedTuple):
    """How far the stored facts had come."""

    submission: int
    decision: int
    grants: int  # of the submissions up to that one
    purges: int


class EntryMemory:
    """Use it in one thread at a time. It has its own session, through which an entry loads a file's bytes.

    Submissions and decisions are only ever appended, so an entry stays right until a new row names it.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._session = database.lasting_session()
        self._session.info[EntryMemory] = self
        self._entries: dict[str, dict[str, LogHistory]] = defaultdict(dict)  # by contest and entry
        self._marks: dict[str, _Mark] = {}

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """As `Database.reading`. A ContestState on this session uses the memory."""
        with self._database.reading_in(self._session) as db:
            try:
                yield db
            finally:
                self._forget_the_rest()

    def _forget_the_rest(self) -> None:
        """Other rows may change, and files are too large to keep."""
        for row in list(self._session.identity_map.values()):
            if not isinstance(row, Submission | Decision):
                self._session.expunge(row)
            elif "content" in vars(row):
                self._session.expire(row, ["content"])

    def recall(
        self, db: Session, contest: str, submission: int, decision: int
    ) -> tuple[dict[str, LogHistory], set[str]]:
        """The entries, for the caller to bring up to date, and the calls that newer rows name."""
        mark = self._marks.get(contest)
        if mark and mark != _mark(db, contest, mark.submission, mark.decision):
            db.expire_all()
            self._entries.clear()
            self._marks.clear()
        if not mark or not self._marks:
            return self._entries[contest], set()
        touched: set[str] = set()
        for table, first, last in (
            (Submission, mark.submission, submission),
            (Decision, mark.decision, decision),
        ):
            newer = select(table.callsign).where(table.contest == contest, table.id.between(first + 1, last))
            touched.update(db.scalars(newer))
        return self._entries[contest], touched - {""}

    def settle(self, db: Session, contest: str, submission: int, decision: int) -> None:
        """Notes that the entries are up to date."""
        self._marks[contest] = _mark(db, contest, submission, decision)


def _mark(db: Session, contest: str, submission: int, decision: int) -> _Mark:
    grants = select(func.count()).select_from(Grant).where(Grant.submission_id <= submission)
    purges = select(func.count()).select_from(Purge).filter_by(contest=contest)
    return _Mark(submission, decision, db.scalar(grants) or 0, db.scalar(purges) or 0)
