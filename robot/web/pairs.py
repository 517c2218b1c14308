"""Each QSO of a log beside what its partner logged."""

from typing import NamedTuple

from robot.office import ContestState, LogHistory, Scoring
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text


class Pair(NamedTuple):
    line: int
    worked: str  # empty if that station sent no log
    card: Card


def judged_pairs(scoring: Scoring, call: str, lost_only: bool, span: slice) -> tuple[int, list[Pair]]:
    entries, reports = scoring.results.entries, scoring.reports
    entry = entries[call]
    lines = sorted(
        (one for one in entry.lines if one.share != 1 or not lost_only), key=lambda one: one.qso.line
    )
    pairs = []
    for line in lines[span]:
        number = line.qso.line
        heard = [evidence for _, _, evidence in entry.heard.get(number, ())]
        quotes = [reports.quote(one) for one in (line, *(heard or [line.partner])) if one]
        if number in entry.entrant.verdicts:
            why = [Text("reason.judges")]
        else:
            explained = (
                line.verdict not in ("confirmed", "unchecked", "over_time", "band_change") and not heard
            )
            why = reports.reason(line) if explained else []
        title = Text("report.line", line=number, verdict=Text(f"verdict.{line.verdict}"), points=line.points)
        card = Card(
            title, tuple(why), quotes, tone="good" if line.share == 1 else "wait" if line.share else "bad"
        )
        pairs.append(Pair(number, line.worked if line.worked in entries else "", card))
    return len(lines), pairs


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
                (theirs.callsign, their_quotes[one.line]) for one in theirs.qsos if one.call in history.calls
            ]
        card = Card(Text("receipt.line", line=qso.line), None, shown[:13])
        pairs.append(Pair(qso.line, partner.callsign if partner and partner.chosen else "", card))
    return len(log.qsos), pairs
