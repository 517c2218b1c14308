"""The JSON of `logrobot score --json`."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

from msgspec import Struct, json

from robot.judging import Entry, Results
from robot.judging.model import Table, TeamTable
from robot.judging.ranking import shares_of_leaders
from robot.memo import Memo
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import whole
from robot.rulebook.stations import countries_of

_NUMBERS = Memo(whole)  # the same few numbers come millions of times


class _Verdict(Struct, gc=False, omit_defaults=True):
    line: int
    verdict: str
    points: float
    band: str = ""  # of its file, in an entry of several


def results_json(results: Results, more: Mapping[str, object]) -> Iterator[bytes]:
    """Gives one JSON object, in pieces, so that millions of QSOs are never in memory twice."""
    shares = shares_of_leaders(results.tables)
    yield b'{"entries":['
    for number, entry in enumerate(results.entries.values()):
        if number:
            yield b","
        yield json.encode(_entry(entry, shares.get(entry.callsign)))
    findings = results.findings
    rest = {
        "standings": list(map(_standing, results.tables)),
        "teams": list(map(_team_standing, results.teams)),
        "country_file": countries_of(results.rules).version if results.rules.by_country else None,
        "missing_logs": [{"callsign": call, "logs": logs} for call, logs in findings.missing_logs],
        "unique_calls": [{"callsign": call, "in_log": holder} for call, holder in findings.uniques],
        "costly_logs": [
            {"callsign": call, "lost": lost, "logged": logged} for call, lost, logged in findings.costly_logs
        ],
        **more,
    }
    yield b"]," + json.encode(rest).removeprefix(b"{") + b"\n"


def _standing(table: Table) -> dict[str, object]:
    rows = [
        {"place": row.place, "callsign": row.outcome.callsign, "score": _NUMBERS[row.tally.score]}
        for row in table.rows
    ]
    return {"id": table.standing.id, "rows": rows}


def _team_standing(table: TeamTable) -> dict[str, object]:
    rows = [
        {
            "place": row.place,
            "name": without_addresses(row.name),
            "score": _NUMBERS[row.score],
            "members": [call for call, _ in row.members],
        }
        for row in table.rows
    ]
    return {"id": table.id, "rows": rows}


def _entry(entry: Entry, share_of_leader: float | None) -> dict[str, object]:
    verdicts = [_Verdict(line.qso.line, line.verdict, _NUMBERS[line.points]) for line in entry.lines]
    verdicts += [_Verdict(line, "unreadable", 0) for line in entry.log.unreadable]
    verdicts.sort(key=attrgetter("line"))
    if entry.log.files:
        for verdict in verdicts:
            file, verdict.line = entry.log.file_of(verdict.line)
            verdict.band = file.band
    tally = entry.tally
    return {
        "callsign": entry.callsign,
        "name": without_addresses(entry.log.name),
        "score": _NUMBERS[tally.score if share_of_leader is None else share_of_leader],
        "check_log": entry.check_log or None,
        "claimed_qsos": tally.claimed,
        "confirmed_qsos": tally.confirmed,
        "bonus": _NUMBERS[tally.bonus],
        "penalty": _NUMBERS[tally.penalty],
        "multipliers": tally.multipliers,
        "extra": _NUMBERS[tally.extra],
        "qtcs": tally.qtcs,
        "qsos": verdicts,
    }
