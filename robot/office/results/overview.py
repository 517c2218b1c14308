"""The judges' table of all entries."""

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

from robot.judging.model import Sign
from robot.office.entries.history import LogHistory, count_qsos
from robot.office.results.scoring import LiveScoring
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


def entry_rows(state: ContestState, protocol: Protocol, scoring: LiveScoring | None) -> list[EntryRow]:
    """Scores come from the `protocol`, and the signs from the `scoring`."""
    places = best_places(protocol)
    flagged: dict[str, set[Sign]] = defaultdict(set)
    for suspicion in protocol.findings.signs:
        flagged[suspicion.call].update(sign for sign in Sign if sign.value == suspicion.kind.value)
    rows = []
    for call, history in state.histories.items():
        row = EntryRow(
            history, {Figure.QSOS: count_qsos(history.files or history.versions[-1:])}, flagged[call]
        )
        if place := places.get(call):
            row.figures[Figure.SCORE] = place.score
            if place.claimed_score is not None:
                row.figures[Figure.CLAIMED] = place.claimed_score
        if scoring and call in scoring.entries:
            _add_signs(row, scoring)
        rows.append(row)
    return rows


def best_places(protocol: Protocol) -> dict[str, Place]:
    """Each call's row in the first table that has it."""
    return {row.callsign: row for ranking in reversed(protocol.rankings) for row in ranking.rows}


def _add_signs(row: EntryRow, scoring: LiveScoring) -> None:
    outcome = scoring.summaries[row.history.callsign].outcome
    row.figures.update(scoring.counts(outcome.callsign).items())
    row.figures[Sign.LOST] = round(100 * row.figures[Sign.LOST] / max(1, outcome.qsos))
    row.figures[Sign.CLOCK] = outcome.signs.clock_offset
