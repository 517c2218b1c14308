"""Makes the protocol from the results of the cross-check."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from msgspec.structs import replace

from robot.judging import Results
from robot.judging.checks import operators
from robot.judging.contest import referee_of
from robot.judging.model import Table, TeamRow, TeamTable
from robot.judging.ranking import combine
from robot.reports.documents.protocol import CheckLog, Place, Protocol, Ranking, TitleRow, TitleTable
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.rule_phrases import value_text
from robot.reports.i18n.voice import Voice
from robot.rulebook import Rules, Timetable, Title
from robot.rulebook.classes import Combined
from robot.rulebook.stations import countries_of
from robot.rulebook.timetable import from_minute


@cache
def _voice(language: str) -> Voice:
    return Voice(language if language in LANGUAGES else "en")


def table_title(table: Table, rules: Rules) -> Title:
    """With the values that its standing is split by."""
    title = table.standing.title
    values = [value_text(rules, name, value) for name, value in table.split]
    languages = dict.fromkeys((*LANGUAGES, *title)) if values else ()
    return Title({one: _voice(one)([title.say(one), *values]) for one in languages}) or title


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
                list(row.unmet),
                row.passed_over,
                row.place <= diplomas and (row.tally.score > 0 or row.entry.entrant.awarded),
                row.place <= diplomas,
            )
            for row in table.rows
        ]
        if rows:
            rankings.append(Ranking(standing.id, table_title(table, rules), rows, standing.winner))
    entries = results.entries.values()
    referee = referee_of(results.entries, rules, Timetable(rules))
    starts, spans = referee.timetable.spans()
    minutes: Counter[int] = Counter()
    losses: Counter[str] = Counter()
    for entry in (entry for entry in entries if not entry.log.listener):
        minutes.update([line.minute for line in entry.lines])
        losses.update([line.verdict for line in entry.lines if line.share < 1 and not line.qso.mark])
    activity = [0] * len(starts)
    for minute in minutes.keys() & spans.keys():
        activity[spans[minute]] += minutes[minute]
    clock = referee.timetable.local_offset * (rules.period.clock == "local")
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
            for fault in operators.team(entry, referee)
        ],
        teams=[
            replace(table, rows=[_named(row, table, rules) for row in table.rows])
            for table in results.teams
            if table.rows
        ],
        country_file=countries_of(rules).version if rules.by_country else "",
        activity=[
            (f"{from_minute(start + clock):%H:%M}", count)
            for start, count in zip(starts, activity, strict=True)
        ],
        losses=dict(losses.most_common()),
    )


def _named(row: TeamRow, table: TeamTable, rules: Rules) -> TeamRow:
    return replace(row, name=_voice("en")(value_text(rules, table.by, row.name)))


def _names(call: str, parts: list[dict[str, Place]]) -> str:
    """As the first part has them, unless some part has none: they may be hidden there."""
    names = [part[call].names for part in parts]
    return names[0] if all(names) else ""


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
        [
            TitleRow(place, call, _names(call, rows), behind, any(part[call].score > 0 for part in rows))
            for place, call, behind in places
        ],
        all(protocol.stage != "preliminary" for _, protocol in parts),
    )
