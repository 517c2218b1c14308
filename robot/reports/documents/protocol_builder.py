"""Makes the protocol from the results of the cross-check."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from msgspec import Struct
from msgspec.structs import replace

from robot.judging import Entry, Results
from robot.judging.checks import operators
from robot.judging.claims import claimed_scores
from robot.judging.contest import referee_of
from robot.judging.model import Outcome, Row, Table, TeamTable
from robot.judging.ranking import combine
from robot.judging.referee import Referee
from robot.judging.timeline import by_minute
from robot.logs import Problem
from robot.reports.documents.protocol import CheckLog, Place, Protocol, Ranking, Stage, TitleRow, TitleTable
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.rule_phrases import value_text
from robot.reports.i18n.voice import Voice
from robot.rulebook import Rules, Title
from robot.rulebook.classes import Combined
from robot.rulebook.stations import countries_of
from robot.rulebook.timetable import from_minute


@cache
def _voice(language: str) -> Voice:
    return Voice(language if language in LANGUAGES else "en")


def table_title(table: Table, rules: Rules) -> Title:
    """Adds to a standing's title the values that this table of it is split by."""
    title = table.standing.title
    values = [value_text(rules, name, value) for name, value in table.split]
    if not values:
        return title
    languages = dict.fromkeys((*LANGUAGES, *title))
    return Title({language: _voice(language)([title.say(language), *values]) for language in languages})


class Contribution(Struct):
    """What one entry adds to the protocol, apart from its places."""

    claimed: dict[str, float] = {}  # its claimed score, by the id of each table
    team_warnings: list[Problem] = []
    activity: list[int] = []  # QSO lines in each tour or span of time
    losses: dict[str, int] = {}  # verdict -> lines that lost points by it, but for those that the log marks


def contribution_of(entry: Entry, referee: Referee, with_claims: bool = True) -> Contribution:
    """Claimed scores take time, and only pages show them."""
    contribution = Contribution()
    if not entry.check_log:
        contribution.team_warnings = list(operators.team(entry, referee))
        contribution.claimed = claimed_scores(entry, referee) if with_claims else {}
    if not entry.log.listener:
        starts, span_of_minute = referee.timetable.spans
        spans = Counter(map(span_of_minute.get, map(by_minute, entry.lines)))
        contribution.activity = [spans[span] for span in range(len(starts))]
        lost = [line.verdict for line in entry.lines if line.share < 1 and not line.qso.mark]
        contribution.losses = dict(Counter(lost))
    return contribution


def make_protocol(
    results: Results,
    stage: str = Stage.UNOFFICIAL,
    contributions: Mapping[str, Contribution] | None = None,
    with_claims: bool = True,
) -> Protocol:
    """Given the entries' `contributions`, it looks at no QSO."""
    rules, referee = results.rules, referee_of(results)
    if contributions is None:
        contributions = {
            call: contribution_of(entry, referee, with_claims) for call, entry in results.entries.items()
        }
    return Protocol(
        title=rules.title,
        date=rules.period.date,
        stage=stage,
        rankings=[_ranking(table, rules, contributions) for table in results.tables if table.rows],
        check_logs=_check_logs(results.outcomes.values()),
        findings=results.findings,
        team_warnings=[(call, fault) for call, part in contributions.items() for fault in part.team_warnings],
        teams=[_with_team_names(table, rules) for table in results.teams if table.rows],
        country_file=countries_of(rules).version if rules.by_country else "",
        activity=_activity(contributions.values(), referee),
        losses=_losses(contributions.values()),
    )


def _ranking(table: Table, rules: Rules, contributions: Mapping[str, Contribution]) -> Ranking:
    standing = table.standing
    diplomas = standing.diplomas if len(table.rows) >= standing.diploma_min_entries else 0
    places = [
        _place(row, diplomas, contributions[row.outcome.callsign].claimed.get(standing.id))
        for row in table.rows
    ]
    return Ranking(standing.id, table_title(table, rules), places, standing.winner, standing.sport_ranks)


def _place(row: Row, diplomas: int, claimed_score: float | None) -> Place:
    prize_place = row.place <= diplomas
    return Place(
        place=row.place,
        callsign=row.outcome.callsign,
        operators=row.outcome.operators,
        claimed=row.tally.claimed,
        confirmed=row.tally.confirmed,
        score=row.tally.score,
        unmet=list(row.unmet),
        passed_over=row.passed_over,
        diploma=prize_place and (row.tally.score > 0 or row.outcome.awarded),
        prize_place=prize_place,
        multipliers=row.tally.multipliers,
        claimed_score=claimed_score,
    )


def _check_logs(outcomes: Iterable[Outcome]) -> list[CheckLog]:
    return [CheckLog(entry.callsign, entry.check_log, entry.qsos) for entry in outcomes if entry.check_log]


def _with_team_names(table: TeamTable, rules: Rules) -> TeamTable:
    """Spells out a name that is only a code, such as a country's prefix."""
    rows = [replace(row, name=_voice("en")(value_text(rules, table.by, row.name))) for row in table.rows]
    return replace(table, rows=rows)


def _activity(contributions: Iterable[Contribution], referee: Referee) -> list[tuple[str, int]]:
    """Counts the QSO lines in each tour or span of time, and labels it with its start."""
    starts, _ = referee.timetable.spans
    by_entry = [part.activity for part in contributions if part.activity] or [[0] * len(starts)]
    counts = [sum(span) for span in zip(*by_entry, strict=True)]
    offset = referee.timetable.local_offset if referee.rules.period.clock == "local" else 0
    return [
        (f"{from_minute(start + offset):%H:%M}", count) for start, count in zip(starts, counts, strict=True)
    ]


def _losses(contributions: Iterable[Contribution]) -> dict[str, int]:
    losses: Counter[str] = Counter()
    for part in contributions:
        for verdict, count in part.losses.items():
            losses[verdict] += count
    return dict(losses.most_common())


def title_table(parts: Sequence[tuple[Combined, Protocol]]) -> TitleTable | None:
    """Ranks the entrants of a title that is won over several contests, once each has a protocol."""
    numbers = sorted(combined.part for combined, _ in parts)
    by_number = {combined.part: (combined, protocol) for combined, protocol in parts}
    first, _ = by_number[min(numbers)]
    if numbers != list(range(1, first.parts + 1)):
        return None
    protocols, places = [], []
    for number in numbers:
        combined, protocol = by_number[number]
        protocols.append(protocol)
        places.append(_places_by_call(protocol, combined.standing))
    return TitleTable(
        first.id,
        first.title,
        parts=[protocol.title for protocol in protocols],
        rows=_title_rows(places),
        final=all(protocol.stage != Stage.PRELIMINARY for protocol in protocols),
    )


def _places_by_call(protocol: Protocol, standing: str) -> dict[str, Place]:
    return {
        row.callsign: row for ranking in protocol.rankings if ranking.id == standing for row in ranking.rows
    }


def _title_rows(parts: list[dict[str, Place]]) -> list[TitleRow]:
    ranked = combine([{call: row.place for call, row in part.items()} for part in parts])
    return [
        TitleRow(place, call, _names(call, parts), places, any(part[call].score > 0 for part in parts))
        for place, call, places in ranked
    ]


def _names(call: str, parts: list[dict[str, Place]]) -> str:
    """Takes the names from the first part, unless some part has none: they may be hidden there."""
    names = [part[call].names for part in parts]
    return names[0] if all(names) else ""
