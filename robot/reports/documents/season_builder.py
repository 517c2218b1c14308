"""Adds up the rounds of a season. The robot and `logrobot season` both call `add_up`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from math import fsum
from typing import NamedTuple

from robot.judging.model import SCORE_DECIMALS, TeamTable
from robot.judging.teams import team_key
from robot.logs.callsigns import home_call
from robot.reports.documents.protocol import Ranking, Stage
from robot.reports.documents.season import (
    Part,
    SeasonResults,
    SeasonRound,
    SeasonRow,
    SeasonState,
    SeasonTable,
)
from robot.rulebook import Title
from robot.rulebook.season import Season

_SHARE_DECIMALS = 2
_EXACT_DECIMALS = 9  # beyond these, equal sums of floats may differ


class Round(NamedTuple):
    """The results of one round."""

    head: SeasonRound
    rankings: Sequence[Ranking]
    teams: Sequence[TeamTable]


class _Result(NamedTuple):
    """One row of one round's table."""

    entrant: str
    place: int
    score: float


class _Earned(NamedTuple):
    round: int
    result: _Result
    points: float


_Tables = dict[int, list[_Result]]  # one table in each round that has it


def add_up(
    rounds: Iterable[Round], rules: Season, today: date, awaited: Iterable[date] = ()
) -> SeasonResults:
    """There must be a round. `awaited` are the days of those that belong here, but have no results yet."""
    ordered = sorted(rounds, key=lambda one: (one.head.date, one.head.contest))
    heads, missing = [one.head for one in ordered], sorted(awaited)
    state = _state(heads, missing, rules, today)
    tables = [*_standings(ordered, rules), *_teams(ordered, rules)]
    if state is SeasonState.CLOSED:
        for table in tables:
            for row in table.rows:
                row.diploma = row.place <= rules.diplomas and row.score > 0
    return SeasonResults(
        title=rules.title or heads[-1].title,
        year=rules.year_of(heads[-1].date),
        rules=rules,
        state=state,
        rounds=heads,
        tables=tables,
        awaited=missing,
        apart=_counted_apart(tables),
    )


def _state(rounds: list[SeasonRound], awaited: list[date], rules: Season, today: date) -> SeasonState:
    year_is_over = rules.year_of(today) > rules.year_of(rounds[-1].date)
    if not (year_is_over or 0 < rules.rounds <= len(rounds)):
        return SeasonState.RUNNING
    unsettled = awaited or any(one.stage == Stage.PRELIMINARY for one in rounds)
    return SeasonState.WAITING if unsettled else SeasonState.CLOSED


def merged_order(lists: Iterable[Sequence[str]]) -> list[str]:
    """All the ids. One that only a later list has goes after the one that it follows there."""
    order: list[str] = []
    for ids in lists:
        at = 0
        for name in ids:
            if name not in order:
                order.insert(at, name)
            at = order.index(name) + 1
    return order


def _standings(rounds: list[Round], rules: Season) -> Iterator[SeasonTable]:
    titles: dict[str, Title] = {}
    found: dict[str, _Tables] = defaultdict(dict)
    for at, one in enumerate(rounds):
        for ranking in one.rankings:
            titles[ranking.id] = ranking.title
            found[ranking.id][at] = [_Result(row.callsign, row.place, row.score) for row in ranking.rows]
    for name in merged_order([ranking.id for ranking in one.rankings] for one in rounds):
        keys = _station_keys(found[name], rules)
        yield SeasonTable(name, titles[name], _rows(found[name], keys, rules, of_teams=False))


def _teams(rounds: list[Round], rules: Season) -> Iterator[SeasonTable]:
    titles: dict[str, Title] = {}
    found: dict[str, _Tables] = defaultdict(dict)
    for at, one in enumerate(rounds):
        for table in one.teams:
            titles[table.id] = table.title
            found[table.id][at] = [_Result(row.name, row.place, row.score) for row in table.rows]
    for name in merged_order([table.id for table in one.teams] for one in rounds):
        keys = {row.entrant: team_key(row.entrant) for rows in found[name].values() for row in rows}
        yield SeasonTable(name, titles[name], _rows(found[name], keys, rules, of_teams=True), of_teams=True)


def _station_keys(tables: _Tables, rules: Season) -> dict[str, str]:
    """Whose row each call goes to. Two calls that stood in one round are two stations, whatever the rules."""
    calls = {row.entrant for rows in tables.values() for row in rows}
    if not rules.join_portable:
        return {call: call for call in calls}
    homes = {call: home_call(call) for call in calls}
    doubled = set()
    for rows in tables.values():
        seen = set()
        for row in rows:
            if homes[row.entrant] in seen:
                doubled.add(homes[row.entrant])
            seen.add(homes[row.entrant])
    return {call: call if home in doubled else home for call, home in homes.items()}


def _rows(tables: _Tables, keys: dict[str, str], rules: Season, of_teams: bool) -> list[SeasonRow]:
    earned: dict[str, list[_Earned]] = defaultdict(list)
    for at, results in tables.items():
        winner = min(results, key=lambda result: result.place, default=None)
        for result in results:
            assert winner
            earned[keys[result.entrant]].append(_Earned(at, result, _points(result, winner, rules)))
    rows = [
        _row(parts[-1].result.entrant if of_teams else key, parts, rules) for key, parts in earned.items()
    ]
    rows.sort(key=lambda row: (-row.score, row.entrant))
    places: dict[float, int] = {}  # equal totals share a place
    for number, row in enumerate(rows, 1):
        row.place = places.setdefault(row.score, number)
    return rows


def _points(result: _Result, winner: _Result, rules: Season) -> float:
    if rules.points == "score":
        return result.score
    if result.score <= 0:
        return 0
    if rules.points == "share":  # one who was passed over for a prize may have more than the winner
        return rules.winner_points * result.score / max(winner.score, result.score)
    if rules.place_points:
        return rules.place_points[result.place - 1] if result.place <= len(rules.place_points) else 0
    return max(1, rules.winner_points + 1 - result.place)


def _row(entrant: str, earned: list[_Earned], rules: Season) -> SeasonRow:
    """Of two rounds with equal points, the earlier counts. Only the total is rounded, after the adding."""
    decimals = _SHARE_DECIMALS if rules.points == "share" else SCORE_DECIMALS
    best = sorted(earned, key=lambda one: (-one.points, one.round))[: rules.best or None]
    counted = {one.round for one in best}
    total = round(round(fsum(one.points for one in best), _EXACT_DECIMALS), decimals)
    parts = [
        Part(one.round, round(one.points, decimals), one.result.place, one.round in counted) for one in earned
    ]
    return SeasonRow(0, entrant, total, parts)


def _counted_apart(tables: list[SeasonTable]) -> list[list[str]]:
    groups = set()
    for table in tables:
        by_home = defaultdict(list)
        for row in () if table.of_teams else table.rows:
            by_home[home_call(row.entrant)].append(row.entrant)
        groups |= {tuple(sorted(calls)) for calls in by_home.values() if len(calls) > 1}
    return [list(calls) for calls in sorted(groups)]
