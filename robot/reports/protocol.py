"""The protocol: the results without their QSOs, in the form that is stored and printed."""

from collections.abc import Sequence
from datetime import date, datetime

from msgspec import Struct

from robot.judging import Results
from robot.judging.model import Findings
from robot.judging.ranking import combine
from robot.judging.validate import team_problems
from robot.logs import Operator, Problem
from robot.rulebook import Title
from robot.rulebook.model import Combined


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

    @property
    def names(self) -> str:
        return ", ".join(person.name for person in self.operators if person.name)

    @property
    def ranks(self) -> str:
        ranks = [person.rank for person in self.operators if person.name]
        return ", ".join(rank or "—" for rank in ranks) if any(ranks) else ""


class Ranking(Struct):
    id: str
    title: Title
    rows: list[Place]


class CheckLog(Struct):
    callsign: str
    reason: str
    qsos: int


class TitleRow(Struct):
    place: int
    callsign: str
    names: str
    places: list[int]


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
    stage: str  # unofficial, preliminary or final
    rankings: list[Ranking]
    check_logs: list[CheckLog]
    findings: Findings
    team_warnings: list[tuple[str, Problem]]
    published: datetime | None = None
    combined: TitleTable | None = None
    officials: tuple[Official, ...] = ()

    def places_of(self, call: str) -> list[tuple[Ranking, Place]]:
        return [(ranking, row) for ranking in self.rankings for row in ranking.rows if row.callsign == call]


def make_protocol(results: Results, stage: str = "unofficial") -> Protocol:
    rules = results.rules
    rankings = []
    for table in results.tables:
        standing = table.standing
        diplomas = standing.diplomas if len(table.rows) >= standing.diploma_min_entries else 0
        rows = [
            Place(
                row.place,
                row.entry.callsign,
                row.entry.log.operators,
                row.tally.claimed,
                row.tally.confirmed,
                row.tally.score,
                row.unmet,
                row.passed_over,
                row.place <= diplomas,
            )
            for row in table.rows
        ]
        if rows:
            rankings.append(Ranking(standing.id, standing.title, rows))
    entries = results.entries.values()
    return Protocol(
        rules.title,
        rules.period.date,
        stage,
        rankings,
        [CheckLog(entry.callsign, entry.check_log, len(entry.lines)) for entry in entries if entry.check_log],
        results.findings,
        [
            (entry.callsign, fault)
            for entry in entries
            if not entry.check_log
            for fault in team_problems(entry, rules)
        ],
    )


def title_table(parts: Sequence[tuple[Combined, Protocol]]) -> TitleTable | None:
    """None until there is a protocol for every part."""
    parts = sorted(parts, key=lambda part: part[0].part)
    first = parts[0][0]
    if [combined.part for combined, _ in parts] != list(range(1, first.parts + 1)):
        return None
    rows = [
        {
            row.callsign: row
            for ranking in protocol.rankings
            if ranking.id == combined.standing
            for row in ranking.rows
        }
        for combined, protocol in parts
    ]
    places = combine([{call: row.place for call, row in part.items()} for part in rows])
    return TitleTable(
        first.id,
        first.title,
        [protocol.title for _, protocol in parts],
        [TitleRow(place, call, rows[0][call].names, behind) for place, call, behind in places],
        all(protocol.stage != "preliminary" for _, protocol in parts),
    )
