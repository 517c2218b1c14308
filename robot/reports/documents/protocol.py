"""The protocol: the results without their QSOs, in the form that is stored and printed."""

from datetime import date, datetime
from enum import StrEnum

from msgspec import Struct, json

from robot.judging.model import Findings, TeamTable
from robot.logs import Operator, Problem
from robot.reports.documents.season import SeasonResults
from robot.rulebook import Title
from robot.tomlfile import from_plain


class Stage(StrEnum):
    """How far a protocol is on its way to being final. The phrase stage.<value> names it."""

    UNOFFICIAL = "unofficial"
    PRELIMINARY = "preliminary"
    FINAL = "final"


class Place(Struct):
    place: int
    callsign: str
    operators: list[Operator]
    claimed: int
    confirmed: int
    score: float
    unmet: list[str]
    passed_over: bool
    diploma: bool
    prize_place: bool = False  # it would have a diploma if it had points
    multipliers: int | None = None
    claimed_score: float | None = None  # if every QSO were confirmed. `claimed` counts the QSOs

    @property
    def names(self) -> str:
        return ", ".join(person.name for person in self.operators if person.name)

    @property
    def share(self) -> float:
        """The percentage of its QSOs that are confirmed, which breaks ties."""
        return round(100 * self.confirmed / self.claimed, 1) if self.claimed else 0

    @property
    def ranks(self) -> str:
        ranks = [person.rank for person in self.operators if person.name]
        return ", ".join(rank or "—" for rank in ranks) if any(ranks) else ""


class Ranking(Struct):
    id: str
    title: Title
    rows: list[Place]
    winner: Title | None = None
    sport_ranks: bool = True


class CheckLog(Struct):
    callsign: str
    reason: str
    qsos: int


class TitleRow(Struct):
    place: int
    callsign: str
    names: str
    places: list[int]
    has_points: bool = True


class TitleTable(Struct):
    """A title won over several contests, such as the absolute champion's."""

    id: str
    title: Title
    parts: list[Title]
    rows: list[TitleRow]
    final: bool


class Official(Struct, frozen=True, forbid_unknown_fields=True):
    role: str
    name: str


class Protocol(Struct):
    title: Title
    date: date
    stage: str  # a Stage
    rankings: list[Ranking]
    check_logs: list[CheckLog]
    findings: Findings
    team_warnings: list[tuple[str, Problem]]
    published: datetime | None = None
    combined: TitleTable | None = None
    officials: tuple[Official, ...] = ()
    teams: list[TeamTable] = []
    country_file: str = ""  # its version, where the rules go by countries
    activity: list[tuple[str, int]] = []  # QSO lines in each tour or span of time
    losses: dict[str, int] = {}  # verdict -> lines that lost points by it
    protests_until: datetime | None = None  # of preliminary results that are published
    season: SeasonResults | None = None  # as it stood at the publication
    pages_url: str = ""  # of the robot's own pages, if it serves any
    contest: str = ""  # its id there

    def places_of(self, call: str) -> list[tuple[Ranking, Place]]:
        return [(ranking, row) for ranking in self.rankings for row in ranking.rows if row.callsign == call]


def season_protocol(season: SeasonResults, officials: tuple[Official, ...] = ()) -> Protocol:
    """A protocol of nothing but a season."""
    last = season.rounds[-1]
    return Protocol(
        season.title, last.date, last.stage, [], [], Findings(), [], officials=officials, season=season
    )


def decode_protocol(stored: bytes) -> Protocol:
    return json.decode(stored, type=Protocol, dec_hook=from_plain)
