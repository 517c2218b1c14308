"""The judges' table of all entries."""

from enum import StrEnum
from typing import NamedTuple

from robot.judging.signs import Sign, clock_offset
from robot.office.entries.history import LogHistory, count_qsos
from robot.office.results.scoring import Scoring
from robot.office.state import ContestState
from robot.reports.documents.protocol import Place, Protocol


class Figure(StrEnum):
    """The columns that are no Sign. The phrase figure.<value> heads each."""

    QSOS = "qsos"
    CLAIMED = "claimed"
    SCORE = "score"


class EntryRow(NamedTuple):
    history: LogHistory
    figures: dict[Figure | Sign, float]  # only those that are known
    flagged: set[Sign]  # the figures that are far from the usual


def entry_rows(state: ContestState, protocol: Protocol | None, scoring: Scoring | None) -> list[EntryRow]:
    """Scores come from the `protocol`, and the signs from the `scoring`."""
    places = best_places(protocol)
    rows = []
    for call, history in state.histories.items():
        row = EntryRow(history, {Figure.QSOS: count_qsos(history.files or history.versions[-1:])}, set())
        if place := places.get(call):
            row.figures[Figure.SCORE] = place.score
            if place.claimed_score is not None:
                row.figures[Figure.CLAIMED] = place.claimed_score
        if scoring and call in scoring.results.entries:
            _add_signs(row, scoring)
        rows.append(row)
    return rows


def best_places(protocol: Protocol | None) -> dict[str, Place]:
    """Each call's row in the first table that has it."""
    rankings = protocol.rankings if protocol else []
    return {row.callsign: row for ranking in reversed(rankings) for row in ranking.rows}


def _add_signs(row: EntryRow, scoring: Scoring) -> None:
    results, call = scoring.results, row.history.callsign
    entry = results.entries[call]
    for sign in (Sign.BUSTS, Sign.NOT_IN_LOG, Sign.UNIQUES, Sign.COST):
        row.figures[sign] = len(scoring.signs.lines(call, sign))
    row.figures[Sign.LOST] = round(100 * len(scoring.signs.lines(call, Sign.LOST)) / max(1, len(entry.lines)))
    row.figures[Sign.CLOCK] = clock_offset(entry)
    if abs(row.figures[Sign.CLOCK]) > results.rules.matching.tolerance_minutes:
        row.flagged.add(Sign.CLOCK)
    if any(call == costly for costly, _, _ in results.findings.costly_logs):
        row.flagged.add(Sign.COST)
