"""Has a cross-check made. A long one runs in a process of its own, and a page need not wait for it."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from robot.office.entries.history import count_qsos
from robot.office.office import Office
from robot.office.results.kept.cross_check import keep_cross_check, percent_done
from robot.office.results.kept.files import KeptFiles, scored_histories
from robot.office.state import ContestState, Cutoff
from robot.processes import in_background
from robot.store.tables import Decision, Submission

# So many QSOs are judged in less time than another process takes to start.
FEW_QSOS = 40_000

_Unsaved = list[tuple[type[Decision] | type[Submission], dict[str, Any]]]

_may_wait: ContextVar[bool] = ContextVar("may_wait", default=True)
_running: dict[str, Future[None]] = {}  # by the contest's folder
_starting = threading.Lock()


class StillJudging(Exception):
    """The logs are being cross-checked. Ask again later."""

    def __init__(self, percent: int) -> None:
        self.percent = percent


@contextmanager
def without_waiting() -> Iterator[None]:
    """Inside, asking for results that are not ready starts the work, and raises StillJudging."""
    token = _may_wait.set(False)
    try:
        yield
    finally:
        _may_wait.reset(token)


def require_cross_check(office: Office, state: ContestState, key: str) -> None:
    files = KeptFiles(office, state.contest)
    while not files.cross_check(key).path.exists():
        qsos = sum(count_qsos(history.files) for history in scored_histories(state).values())
        if qsos <= FEW_QSOS or (_may_wait.get() and not office.is_serving):
            keep_cross_check(office, state)
            return
        job, is_new = _job(office, state, str(files.folder))
        if not _may_wait.get() and not job.done():
            raise StillJudging(percent_done(office, state.contest))
        wait([job])
        with _starting:
            _running.pop(str(files.folder), None)
        job.result()
        if is_new and not files.cross_check(key).path.exists():
            keep_cross_check(office, state)  # it rests on rows that no other process can see yet


def _job(office: Office, state: ContestState, name: str) -> tuple[Future[None], bool]:
    """The contest's one cross-check that is under way, and whether it was started just now."""
    with _starting:
        job = _running.get(name)
        if job and not (job.done() and job.exception() is None):
            return job, False
        unsaved = [(type(row), _columns(row)) for row in state.unsaved]
        _running[name] = in_background(_work, office, state.contest.id, state.cutoff, unsaved)
        return _running[name], True


def _columns(row: Decision | Submission) -> dict[str, Any]:
    return {column.key: getattr(row, column.key) for column in row.__table__.columns}


def _work(office: Office, contest_id: str, cutoff: Cutoff, unsaved: _Unsaved) -> None:
    with office.database.reading() as db:
        rows = [table(**columns) for table, columns in unsaved]
        keep_cross_check(office, ContestState(db, office.contest(contest_id), cutoff, rows))
