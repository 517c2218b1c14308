"""Each QSO of a log beside what its partner logged."""

from typing import NamedTuple

from robot.judging import Entry, Line, Verdict
from robot.office import ContestState, LogHistory, Scoring
from robot.reports.documents.blocks import Card, Tone
from robot.reports.i18n.voice import Text


class Pair(NamedTuple):
    line: int
    worked: str  # empty if that station sent no log
    card: Card


_NEED_NO_REASON = (Verdict.CONFIRMED, Verdict.UNCHECKED, Verdict.OVER_TIME, Verdict.BAND_CHANGE)
_MOST_QUOTES = 13


def judged_pairs(scoring: Scoring, call: str, lost_only: bool, span: slice) -> tuple[int, list[Pair]]:
    """How many QSOs there are, and those of one page, each with its verdict."""
    entries = scoring.results.entries
    lines = [line for line in entries[call].lines if line.share != 1 or not lost_only]
    lines.sort(key=lambda line: line.qso.line)
    pairs = [
        Pair(
            line.qso.line, line.worked if line.worked in entries else "", _card(scoring, entries[call], line)
        )
        for line in lines[span]
    ]
    return len(lines), pairs


def _card(scoring: Scoring, entry: Entry, line: Line) -> Card:
    number, reports = line.qso.line, scoring.reports
    heard = [evidence for _, _, evidence in entry.heard.get(number, ())]
    quotes = [reports.quote(shown) for shown in (line, *(heard or [line.partner])) if shown]
    if number in entry.entrant.verdicts:
        why = [Text("reason.judges")]
    elif heard or line.verdict in _NEED_NO_REASON:
        why = []
    else:
        why = reports.reason(line)
    title = Text("report.line", line=number, verdict=Text(f"verdict.{line.verdict}"), points=line.points)
    tones: dict[float, Tone] = {1: "good", 0: "bad"}
    return Card(title, tuple(why), quotes, tone=tones.get(line.share, "wait"))


def raw_pairs(state: ContestState, history: LogHistory, span: slice) -> tuple[int, list[Pair]]:
    """With no verdicts, where scoring takes too long: every line of the partner that names this call."""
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
