"""Each QSO of a log beside what its partner logged, once the results are final and no longer scored."""

from typing import NamedTuple

from robot.office import ContestState, LogHistory
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text

_MOST_QUOTES = 13


class Pair(NamedTuple):
    line: int
    worked: str  # empty if that station sent no log
    card: Card


def raw_pairs(state: ContestState, history: LogHistory, span: slice) -> tuple[int, list[Pair]]:
    """How many QSOs there are, and those of one page, each with all the partner's lines for this call."""
    log = state.entrant(history).log
    quotes, pairs = log.quotes(), []
    for qso in log.qsos[span]:
        shown: list[tuple[object, str]] = [(log.callsign, quotes[qso.line])]
        partner = state.history(qso.call)
        if partner and partner.chosen:
            theirs = state.entrant(partner).log
            their_quotes = theirs.quotes()
            shown += [
                (theirs.callsign, their_quotes[their.line])
                for their in theirs.qsos
                if their.call in history.calls
            ]
        card = Card(Text("receipt.line", line=qso.line), None, shown[:_MOST_QUOTES])
        pairs.append(Pair(qso.line, partner.callsign if partner and partner.chosen else "", card))
    return len(log.qsos), pairs
