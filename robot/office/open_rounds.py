"""Which rounds of a series the robot still looks at, so that years of past rounds cost nothing.

A round wakes with each log, decision, note or protest that is stored for it. `results/due.py` lets it rest.
"""

import os
from collections.abc import Callable, Iterable
from datetime import datetime

from msgspec import Struct, convert, to_builtins
from sqlalchemy import Integer, func, literal_column, select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.office import Office
from robot.office.series import Series
from robot.office.state import ContestState
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Decision, JudgeNote, Protest, Submission

_WAKING = (Submission, Decision, JudgeNote, Protest)  # no row of these is ever deleted
_MOST_WATCHED = 12
_ROW = literal_column("rowid", Integer)


class _Ledger(Struct):
    """It is kept as a mark. Without it, every round that has a stored row is awake."""

    seen: dict[str, int] = {}  # the last row of each table that `awake` accounts for
    awake: list[str] = []
    published: list[str] = []  # resting rounds that have results in `site_dir`
    site_dir: str = ""


def _key(series: Series) -> str:
    return f"rounds {series.id}"


def _ledger(db: Session, series: Series) -> _Ledger:
    return convert(mark_value(db, _key(series)), _Ledger)


def _awake_ids(db: Session, series: Series, ledger: _Ledger) -> set[str]:
    ids = set(ledger.awake)
    for table in _WAKING:
        ids.update(db.scalars(select(table.contest).where(ledger.seen.get(table.__tablename__, 0) < _ROW)))
    return {name for name in ids if name.rpartition("-")[0] == series.id}


def _lost_sites(series: Series, ledger: _Ledger) -> set[str]:
    folder = str(series.site_dir)
    if folder != ledger.site_dir:
        return set(ledger.published)
    return {name for name in ledger.published if not os.access(f"{folder}/{name}/protocol.pdf", os.F_OK)}


def in_order(rounds: Iterable[Contest | None]) -> list[Contest]:
    return sorted(set(filter(None, rounds)), key=lambda contest: contest.timetable.start)


def awake_rounds(db: Session, series: Series) -> list[Contest]:
    return in_order(map(series.find, _awake_ids(db, series, _ledger(db, series))))


def unfinished_rounds(db: Session, series: Series) -> list[Contest]:
    """Those that are awake, with logs and without final results."""
    states = (ContestState(db, contest) for contest in awake_rounds(db, series))
    return [state.contest for state in states if state.cutoff.submission and not state.final]


def _each(office: Office, rounds: Callable[[Series], list[Contest]]) -> list[Contest]:
    return [one for first in office.contests for one in (rounds(first.series) if first.series else [first])]


def awake_contests(office: Office, db: Session) -> list[Contest]:
    """Every single contest, and the latest rounds that are awake. After a restore all are, for a while."""

    def rounds(series: Series) -> list[Contest]:
        ids = sorted(_awake_ids(db, series, _ledger(db, series)))
        return in_order(map(series.find, ids[-_MOST_WATCHED:]))

    return _each(office, rounds)


def contests_that_matter(office: Office, db: Session, now: datetime) -> list[Contest]:
    """For people to see: every single contest, and of a series the current round and the unfinished ones."""
    return _each(office, lambda series: in_order([*unfinished_rounds(db, series), series.current(now)]))


def contests_with_jobs(office: Office, db: Session, now: datetime) -> list[Contest]:
    """Those for which a job may be due."""

    def rounds(series: Series) -> list[Contest]:
        ledger = _ledger(db, series)
        ids = _awake_ids(db, series, ledger) | _lost_sites(series, ledger)
        return in_order([*map(series.find, ids), series.current(now)])

    found = _each(office, rounds)
    # A decision on a name changes the site of each part of a title.
    return list(dict.fromkeys([*found, *(part for one in found for part in office.parts_of_title(one))]))


def let_rounds_rest(
    office: Office, series: Series, may_rest: Callable[[ContestState], bool], now: datetime
) -> None:
    with office.database.reading() as db:
        old = _ledger(db, series)
        ids = _awake_ids(db, series, old) | _lost_sites(series, old)
        # An id that the calendar has lost stays awake, since the calendar may be mended.
        states = (ContestState(db, contest) for contest in filter(None, map(series.find, ids)))
        resting = {state.contest.id: bool(state.ready) for state in states if may_rest(state)}
        published = set(old.published) - ids | {name for name, has_site in resting.items() if has_site}
        last_rows = {
            table.__tablename__: db.scalar(select(func.max(_ROW)).select_from(table)) or 0
            for table in _WAKING
        }
        new = _Ledger(last_rows, sorted(ids - resting.keys()), sorted(published), str(series.site_dir))
    if new != old:
        with office.database.writing() as db:
            set_mark(db, _key(series), now, **to_builtins(new))


def wake_all_rounds(db: Session, series: Series, now: datetime) -> list[Contest]:
    """Also those that have only a site's folder, which are returned."""
    with_site = in_order(series.find(folder.name) for folder in series.site_dir.glob(f"{series.id}-*"))
    set_mark(db, _key(series), now, **to_builtins(_Ledger(awake=[contest.id for contest in with_site])))
    return with_site


def rounds_with_logs(db: Session, series: Series) -> list[str]:
    """Their ids, the latest first. No round is made for this."""
    ours = Submission.contest.between(f"{series.id}-0", f"{series.id}-:")
    ids = db.scalars(select(Submission.contest).where(ours).distinct())
    days = {name: held.day for name in ids if (held := series.round_with_id(name))}
    return sorted(days, key=days.__getitem__, reverse=True)


def other_contests(office: Office, db: Session, contest: Contest) -> list[Contest]:
    """Where a log may be moved to: the single contests, the unfinished rounds, and the rounds next to it."""

    def rounds(series: Series) -> list[Contest]:
        times = contest.timetable
        before = series.latest(times.start - times.start.resolution)
        return in_order([before, series.upcoming(times.start), *unfinished_rounds(db, series)])[::-1]

    return [other for other in _each(office, rounds) if other is not contest]
