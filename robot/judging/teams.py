"""Totals of clubs, regions and other teams."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from robot.judging.categories import in_class
from robot.judging.model import SCORE_DECIMALS, Entry, TeamRow, TeamTable
from robot.judging.referee import Referee
from robot.judging.standings import standings_of, tally_in, value_of
from robot.logs.callsigns import latin
from robot.rulebook.classes import Team

# What entrants write for no club. The last is the Russian НЕТ, as `latin` spells it.
_NO_TEAM = ("", "NONE", "HET")


class _Member(NamedTuple):
    entry: Entry
    score: float
    team_name: str  # as this entry spells it


def rank_teams(team: Team, entries: Iterable[Entry], referee: Referee) -> TeamTable:
    """Makes the table of places that one [[team]] asks for."""
    rows = []
    for members in _teams(team, entries, referee):
        members.sort(key=lambda member: (-member.score, member.entry.callsign))
        scores = [(member.entry.callsign, member.score) for member in _counted(team, members)]
        if len(members) >= team.min_logs and scores:
            total = round(sum(score for _, score in scores), SCORE_DECIMALS)
            rows.append(TeamRow(0, members[0].team_name, scores, total))
    rows.sort(key=lambda row: (-row.score, row.name))
    places: dict[float, int] = {}  # teams with one score share a place
    for number, row in enumerate(rows, 1):
        row.place = places.setdefault(row.score, number)
    return TeamTable(team.id, team.title, team.by, rows, team.diplomas)


def _teams(team: Team, entries: Iterable[Entry], referee: Referee) -> Iterable[list[_Member]]:
    """The members of each team. Names that differ only in case, spaces and punctuation are one team's."""
    members: dict[str, list[_Member]] = defaultdict(list)
    for entry in entries:
        station = referee.register.entrant(entry)
        name = value_of(team.by, entry, station)
        key = re.sub(r"[\W_]", "", latin(name))
        if key not in _NO_TEAM and not entry.check_log and in_class(team, entry.category, station):
            members[key].append(_Member(entry, _score(entry, referee), name))
    return members.values()


def _counted(team: Team, members: list[_Member]) -> list[_Member]:
    """Those whose scores make the total. `members` come with the best first."""
    if team.best_single or team.best_multi:
        singles = [member for member in members if member.entry.category.operator == "single"]
        multis = [member for member in members if member.entry.category.operator == "multi"]
        members = singles[: team.best_single] + multis[: team.best_multi]
        members.sort(key=lambda member: -member.score)
    return members[: team.best or None]


def _score(entry: Entry, referee: Referee) -> float:
    """The entry's score in its own class: the first standing that takes it, but never one band of many."""
    first = next(standings_of(entry, referee), None)
    if first is None or "each_band" in dict(first.split):
        return entry.tally.score
    return tally_in(first.standing, entry, referee).score
