"""Totals of clubs, regions and other teams."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from robot.judging.categories import in_class
from robot.judging.model import SCORE_DECIMALS, Entry, Outcome, TeamRow, TeamShare, TeamTable
from robot.judging.referee import Referee
from robot.judging.standings import standings_of, tally_in, value_of
from robot.logs.callsigns import latin
from robot.rulebook.classes import Team

# What entrants write for no club. The last is the Russian НЕТ, as `latin` spells it.
NO_TEAM = ("", "NONE", "HET")


def team_shares(entry: Entry, referee: Referee) -> dict[str, TeamShare]:
    """What a ranked entry brings to its team in each [[team]] table."""
    shares = {}
    for team in referee.rules.team:
        station = referee.register.entrant(entry)
        name = value_of(team.by, entry, station)
        if team_key(name) not in NO_TEAM and in_class(team, entry.category, station):
            shares[team.id] = TeamShare(name, _score(entry, referee))
    return shares


def team_key(name: str) -> str:
    """Names that differ only in case, spaces and punctuation are one team's."""
    return re.sub(r"[\W_]", "", latin(name))


def rank_teams(team: Team, outcomes: Iterable[Outcome], shares: Mapping[str, float]) -> TeamTable:
    """Makes the table of places that one [[team]] asks for. `shares` replace some entries' own scores."""
    teams: dict[str, list[Outcome]] = defaultdict(list)
    brings = {}
    for outcome in outcomes:
        if share := outcome.teams.get(team.id):
            teams[team_key(share.name)].append(outcome)
            brings[outcome.callsign] = shares.get(outcome.callsign, share.score)
    rows = []
    for members in teams.values():
        members.sort(key=lambda member: (-brings[member.callsign], member.callsign))
        scores = [(member.callsign, brings[member.callsign]) for member in _counted(team, members)]
        if len(members) >= team.min_logs and scores:
            total = round(sum(score for _, score in scores), SCORE_DECIMALS)
            rows.append(TeamRow(0, members[0].teams[team.id].name, scores, total))
    rows.sort(key=lambda row: (-row.score, row.name))
    places: dict[float, int] = {}  # teams with one score share a place
    for number, row in enumerate(rows, 1):
        row.place = places.setdefault(row.score, number)
    return TeamTable(team.id, team.title, team.by, rows, team.diplomas)


def _counted(team: Team, members: list[Outcome]) -> list[Outcome]:
    """Those whose scores make the total. `members` come with the best first."""
    if team.best_single or team.best_multi:
        singles = [member for member in members if member.category.operator == "single"]
        multis = [member for member in members if member.category.operator == "multi"]
        best = {member.callsign for member in singles[: team.best_single] + multis[: team.best_multi]}
        members = [member for member in members if member.callsign in best]
    return members[: team.best or None]


def _score(entry: Entry, referee: Referee) -> float:
    """The entry's score in its own class: the first standing that takes it, but never one band of many."""
    first = next(standings_of(entry, referee), None)
    if first is None or "each_band" in dict(first.split):
        return entry.tally.score
    return tally_in(first.standing, entry, referee).score
