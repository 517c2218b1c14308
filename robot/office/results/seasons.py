"""Finds the rounds of each season among the stored runs, and has them added up."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from msgspec import Struct, json
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.logs.callsigns import home_call
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.office.office import Office
from robot.office.results.people import People
from robot.office.results.stored_rounds import (
    RunKey,
    cache_of,
    key_of,
    last_runs,
    marks_by_contest,
    results_of,
    rules_of,
    standing_runs,
)
from robot.office.series import Series
from robot.office.state import ContestState
from robot.reports.documents.protocol import Place, Protocol, Stage, season_protocol
from robot.reports.documents.season import SeasonResults, SeasonRound, SeasonRow, year_span
from robot.reports.documents.season_builder import Round, add_up
from robot.rulebook import Title
from robot.rulebook.season import Season
from robot.store.tables import Run, Submission
from robot.tomlfile import from_plain

_AWARDED: Shelf[list[str]] = Shelf(5000)


class _Held(NamedTuple):
    """A contest, as far as it tells which season it is a round of."""

    contest: str
    name: str  # of its rules
    date: date
    rules: Season | None
    run: RunKey | None = None

    @property
    def season_id(self) -> str:
        return self.rules.id if self.rules else ""

    @property
    def key(self) -> str:
        return self.season_id or self.name


class _Members(NamedTuple):
    """Tells the rounds of one season."""

    key: str
    names: set[str]  # of the rules of its rounds
    rules: Season
    year: int

    def has(self, held: _Held) -> bool:
        """A round that was published before its rules had [season], or an id in it, goes by their name."""
        ours = held.key == self.key or (not held.season_id and held.name in self.names)
        return ours and self.rules.year_of(held.date) == self.year


class ListedSeason(NamedTuple):
    year: int
    key: str  # for an address
    title: Title
    years: str
    contests: list[str]  # the ids of its published rounds, the latest publication first

    def is_of(self, series: Series) -> bool:
        return any(map(series.round_with_id, self.contests))


def _stored(office: Office, db: Session, run: RunKey) -> _Held:
    rules = rules_of(office, db, run)
    return _Held(run.contest, rules.name, rules.period.date, rules.season, run)


def _configured(contest: Contest) -> _Held:
    return _Held(contest.id, contest.rules.name, contest.rules.period.date, contest.rules.season)


def _published(office: Office, db: Session, shown: bool = True) -> list[_Held]:
    return [_stored(office, db, run) for run in standing_runs(db, shown)]


def _members(latest: _Held, published: list[_Held]) -> _Members:
    assert latest.rules
    year = latest.rules.year_of(latest.date)
    of_year = (held for held in published if latest.rules.year_of(held.date) == year)
    names = {latest.name, *(held.name for held in of_year if held.key == latest.key)}
    return _Members(latest.key, names, latest.rules, year)


def _awaited(
    office: Office, db: Session, members: _Members, rounds: list[_Held], now: datetime
) -> list[date]:
    """Rounds with no publication that stands. One whose deadline passed without a log was never held.

    One that has not begun is not awaited, or a series would never reach its number of `rounds`.
    """
    settled = {held.contest for held in rounds} | {run.contest for run in standing_runs(db)}
    archived = marks_by_contest(db, "archived")
    with_logs = set(db.scalars(select(Submission.contest).distinct()))
    known = {run.contest: _stored(office, db, run) for run in last_runs(db) if run.contest in with_logs}
    known = {contest: held for contest, held in known.items() if contest not in archived}
    found = (office.find(contest) for contest in with_logs - settled)
    coming = (contest for contest in office.current(now) if now < contest.timetable.deadline)
    known |= {
        contest.id: _configured(contest)
        for contest in filter(None, (*found, *coming))
        if contest.timetable.start <= now
    }
    return [held.date for held in known.values() if held.contest not in settled and members.has(held)]


def _round(office: Office, db: Session, held: _Held) -> Round:
    assert held.run
    results = results_of(office, db, held.run).results
    head = SeasonRound(results.date, results.title.without_day(results.date), results.stage, held.contest)
    return Round(head, results.rankings, results.teams)


def _rules_differ(rounds: list[_Held]) -> bool:
    """Between contests, by the latest publication of each. One contest may change its own."""
    latest = {held.name: held.rules.arithmetic for held in reversed(rounds) if held.rules}
    return len(set(latest.values())) > 1


def _give_names(office: Office, db: Session, rows: list[SeasonRow], runs: list[RunKey]) -> None:
    """Each from the latest round that has the call. `runs` are in the order of their days."""
    people = People(db)
    indexes = [(run, results_of(office, db, run).places) for run in reversed(runs)]
    for row in rows:
        home = home_call(row.entrant)
        found = [(run, place) for run, places in indexes for _, place in places.get(home, ())]
        exact = [(run, place) for run, place in found if place.callsign == row.entrant]
        row.names = people.names(*(exact or found)[0]) if found else ""


def _runs_by_day(rounds: list[_Held]) -> list[RunKey]:
    return [held.run for held in sorted(rounds, key=lambda held: (held.date, held.contest)) if held.run]


def season_with(
    office: Office, state: ContestState, protocol: Protocol, now: datetime
) -> SeasonResults | None:
    """The season as it stands once this protocol is published. Only rows with a diploma name people."""
    db, this = state.db, _configured(state.contest)
    if not this.rules:
        return None
    published = [held for held in _published(office, db, shown=False) if held.contest != this.contest]
    members = _members(this, published)
    others = [held for held in published if members.has(held)]
    head = SeasonRound(protocol.date, protocol.title.without_day(protocol.date), protocol.stage, this.contest)
    rounds = [Round(head, protocol.rankings, protocol.teams), *(_round(office, db, held) for held in others)]
    season = add_up(rounds, this.rules, now.date(), _awaited(office, db, members, [this, *others], now))
    season.rules_differ = _rules_differ([this, *others])
    if season.awarded:
        _name_winners(office, db, season, protocol, _runs_by_day(others))
    return season


def _name_winners(
    office: Office, db: Session, season: SeasonResults, protocol: Protocol, runs: list[RunKey]
) -> None:
    """The protocol's own names come first: they already have this contest's corrections."""
    _give_names(office, db, season.awarded, runs)
    people = People(db)
    own: dict[str, Place] = {row.callsign: row for ranking in protocol.rankings for row in ranking.rows}
    for row in season.awarded:
        if row.entrant in own:
            row.names = people.unless_hidden(own[row.entrant])


def rename_winners(office: Office, db: Session, protocol: Protocol) -> None:
    """Takes the names on a published season's diplomas afresh. No place changes."""
    if protocol.season and protocol.season.awarded:
        runs = {run.contest: run for run in standing_runs(db, shown=False)}
        in_season = [runs[one.contest] for one in protocol.season.rounds if one.contest in runs]
        _name_winners(office, db, protocol.season, protocol, in_season)


class _WithSeason(Struct):
    season: SeasonResults | None = None


def season_winners(office: Office, db: Session, run: Run) -> list[str]:
    """The calls on a run's season diplomas."""
    key = key_of(run)
    if run.stage != Stage.FINAL or not rules_of(office, db, key).season:
        return []

    def awarded() -> list[str]:
        season = json.decode(run.protocol, type=_WithSeason, dec_hook=from_plain).season
        return [row.entrant for row in season.awarded] if season else []

    return cache_of(office).get(_AWARDED, key, awarded)


def winners_edition(office: Office, db: Session, run: Run) -> int:
    """How many decisions, in any contest, bear on the names on a run's season diplomas."""
    calls = season_winners(office, db, run)
    return People(db).changes_since(key_of(run), calls) if calls else 0


def _seasons(office: Office, db: Session) -> Iterator[tuple[ListedSeason, _Members, list[_Held]]]:
    """A season follows the rules of its latest publication, as that one's protocol does."""
    published = _published(office, db)
    taken: set[str] = set()
    for latest in published:
        if not latest.rules or latest.contest in taken:
            continue
        members = _members(latest, published)
        rounds = [held for held in published if members.has(held)]
        contests = [held.contest for held in rounds]
        taken.update(contests)
        last = max(rounds, key=lambda held: (held.date, held.contest))
        title = latest.rules.title or _round(office, db, last).head.title
        key = re.sub(r"[^\w-]", "-", members.key)
        yield (
            ListedSeason(members.year, key, title, year_span(members.year, latest.rules), contests),
            members,
            rounds,
        )


def list_seasons(office: Office, db: Session) -> list[ListedSeason]:
    """Those with a published round, the latest first."""
    return sorted((listed for listed, _, _ in _seasons(office, db)), key=lambda one: (-one.year, one.key))


def current_season(office: Office, db: Session, year: int, key: str, now: datetime) -> Protocol | None:
    """A season as it stands now, with names. Its officials are those of its latest publication."""
    for listed, members, rounds in _seasons(office, db):
        if (listed.year, listed.key) != (year, key):
            continue
        awaited = _awaited(office, db, members, rounds, now)
        season = add_up((_round(office, db, held) for held in rounds), members.rules, now.date(), awaited)
        season.rules_differ = _rules_differ(rounds)
        rows = [row for table in season.tables if not table.of_teams for row in table.rows]
        _give_names(office, db, rows, _runs_by_day(rounds))
        assert rounds[0].run
        return season_protocol(season, results_of(office, db, rounds[0].run).results.officials)
    return None
