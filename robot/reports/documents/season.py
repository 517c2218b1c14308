"""A season's tables, in the form that is stored and printed."""

from datetime import date
from enum import StrEnum

from msgspec import Struct

from robot.rulebook import Title
from robot.rulebook.season import Season


class SeasonState(StrEnum):
    """The phrase season.<value> names it."""

    RUNNING = "running"
    WAITING = "waiting"  # it is over, but some round has no final results
    CLOSED = "closed"


class SeasonRound(Struct):
    date: date
    title: Title
    stage: str  # a Stage
    contest: str = ""  # its id, or its folder


class Part(Struct, array_like=True, gc=False):
    """What one round gives to one row."""

    round: int  # its position among the season's rounds, from 0
    points: float
    place: int
    counted: bool


class SeasonRow(Struct):
    place: int
    entrant: str  # a call, or a team's name
    score: float
    parts: list[Part]
    names: str = ""
    diploma: bool = False

    def by_round(self, rounds: int) -> list[Part | None]:
        parts = {part.round: part for part in self.parts}
        return [parts.get(at) for at in range(rounds)]


class SeasonTable(Struct):
    id: str
    title: Title
    rows: list[SeasonRow]
    of_teams: bool = False


class SeasonResults(Struct):
    title: Title
    year: int  # in which it begins
    rules: Season
    state: SeasonState
    rounds: list[SeasonRound]
    tables: list[SeasonTable]
    awaited: list[date] = []  # rounds that are held or planned, but not published
    apart: list[list[str]] = []  # calls of one station, such as EW1AA and EW1AA/P, that have a row each
    rules_differ: bool = False  # its contests do not agree on [season]

    @property
    def years(self) -> str:
        return year_span(self.year, self.rules, self.rules.year_of(self.rounds[0].date))

    @property
    def awarded(self) -> list[SeasonRow]:
        """The stations' rows that have a diploma."""
        return [row for table in self.tables if not table.of_teams for row in table.rows if row.diploma]


def year_span(year: int, rules: Season, since: int | None = None) -> str:
    """Such as 2026, or 2026–2027 for a season that does not begin in January."""
    first, last = since or year, year if rules.first_month == 1 else year + 1
    return str(first) if first == last else f"{first}–{last}"
