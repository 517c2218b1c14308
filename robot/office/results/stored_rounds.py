"""The published results of all contests, read from the stored runs. A contest need not be in the config."""

from collections import defaultdict
from datetime import date, datetime
from typing import NamedTuple
from weakref import WeakKeyDictionary

from msgspec import Struct, json
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.judging.model import TeamTable
from robot.logs.callsigns import home_call
from robot.office.cache import Cache, Shelf
from robot.office.office import Office
from robot.reports.documents.protocol import CheckLog, Official, Place, Ranking
from robot.rulebook import Title
from robot.rulebook.season import Season
from robot.store.tables import Decision, Mark, Run
from robot.tomlfile import from_plain


class RunKey(NamedTuple):
    """After a restore another run may get the same number, but not the same time."""

    id: int
    contest: str
    at: datetime
    decision: int | None


class _Period(Struct):
    date: date


class StoredRules(Struct):
    """Only what a season needs, so that the rules of any release can be read."""

    period: _Period
    name: str = ""
    season: Season | None = None


class StoredResults(Struct):
    """A protocol without its season and findings. It is shared, so nobody may change it."""

    title: Title
    date: date
    stage: str
    rankings: list[Ranking]
    check_logs: list[CheckLog]
    teams: list[TeamTable] = []
    officials: tuple[Official, ...] = ()


class IndexedResults(NamedTuple):
    results: StoredResults
    places: dict[str, list[tuple[Ranking, Place]]]  # by home call
    check_logs: dict[str, list[CheckLog]]


_RULES: Shelf[StoredRules] = Shelf(20_000)
_RESULTS: Shelf[IndexedResults] = Shelf(300_000, lambda one: 1 + sum(map(len, one.places.values())))
_CACHES: WeakKeyDictionary[Office, Cache] = WeakKeyDictionary()
_KEY = (Run.id, Run.contest, Run.at, Run.decision_id)


def cache_of(office: Office) -> Cache:
    """For what belongs to no one contest."""
    return _CACHES.setdefault(office, Cache())


def key_of(run: Run) -> RunKey:
    return RunKey(run.id, run.contest, run.at, run.decision_id)


def rules_of(office: Office, db: Session, run: RunKey) -> StoredRules:
    def read() -> StoredRules:
        stored = db.scalars(select(Run.rules).filter_by(id=run.id)).one()
        return json.decode(stored, type=StoredRules, dec_hook=from_plain)

    return cache_of(office).get(_RULES, run, read)


def results_of(office: Office, db: Session, run: RunKey) -> IndexedResults:
    def read() -> IndexedResults:
        stored = db.scalars(select(Run.protocol).filter_by(id=run.id)).one()
        results = json.decode(stored, type=StoredResults, dec_hook=from_plain)
        index = IndexedResults(results, {}, {})
        for ranking in results.rankings:
            for row in ranking.rows:
                index.places.setdefault(home_call(row.callsign), []).append((ranking, row))
        for log in results.check_logs:
            index.check_logs.setdefault(home_call(log.callsign), []).append(log)
        return index

    return cache_of(office).get(_RESULTS, run, read)


def marks_by_contest(db: Session, kind: str) -> dict[str, dict[str, object]]:
    marks = db.scalars(select(Mark).where(Mark.key.startswith(f"{kind} ")))
    return {mark.key.removeprefix(f"{kind} "): mark.value for mark in marks}


def standing_runs(db: Session, shown: bool = True) -> list[RunKey]:
    """Each contest's publication that stands, the latest first. Logs entered elsewhere count only there.

    With `shown`, a run counts only once its site has it, as in `ContestState.published`.
    """
    unshown = {mark.get("run") for mark in marks_by_contest(db, "unveiling").values()} if shown else set()
    moved = {contest for contest, mark in marks_by_contest(db, "archived").items() if "into" in mark}
    withdrawn: dict[str, int] = defaultdict(int)
    withdrawals = select(Decision.contest, Decision.id).filter_by(action="withdraw").order_by(Decision.id)
    for contest, number in db.execute(withdrawals):
        withdrawn[contest] = number
    runs = (RunKey(*row) for row in db.execute(select(*_KEY).where(Run.decision_id.is_not(None))))
    last = {run.contest: run for run in sorted(runs) if run.id not in unshown and run.contest not in moved}
    standing = (run for run in last.values() if (run.decision or 0) > withdrawn[run.contest])
    return sorted(standing, reverse=True)


def last_runs(db: Session) -> list[RunKey]:
    """Each contest's latest scoring, published or not."""
    latest = select(func.max(Run.id)).group_by(Run.contest)
    return [RunKey(*row) for row in db.execute(select(*_KEY).where(Run.id.in_(latest)))]
