"""QSOs as rows of a table: each line beside its partner's, on one clock, with what differs marked."""

from collections.abc import Callable
from typing import NamedTuple

from robot.judging import Line, Verdict
from robot.logs.model import MISSING, Exchange
from robot.office import LiveScoring
from robot.reports.documents.blocks import Card, Tone
from robot.reports.documents.verdict_reasons import testimony_texts
from robot.reports.i18n.voice import Text, band_text
from robot.rulebook import Timetable
from robot.rulebook.timetable import from_minute

_TONES: dict[float, Tone] = {1: "good", 0: "bad"}

# The columns that the table can be sorted by.
ORDERS: dict[str, Callable[[Line], tuple[object, ...]]] = {
    "line": lambda line: (line.owner, line.qso.line),
    "time": lambda line: (line.minute, line.qso.line),
    "call": lambda line: (line.qso.call, line.minute),
    "verdict": lambda line: (line.share, line.verdict, line.minute),
}


class Value(NamedTuple):
    shown: object
    differs: bool = False


class Side(NamedTuple):
    """One station's line of a QSO."""

    owner: str
    number: int
    time: Value
    band: Value
    mode: Value
    call: Value
    sent: list[Value]
    received: list[Value]


class QsoRow:
    def __init__(self, scoring: LiveScoring, times: Timetable, line: Line) -> None:
        self._scoring, self._times, self._line = scoring, times, line
        entries = scoring.entries
        self._outcome = scoring.summaries[line.owner].outcome
        self.line = line.qso.line
        self.worked = (
            line.other_station if line.other_station in entries else ""
        )  # empty if that station sent no log
        self.verdict = Text(f"verdict.{line.verdict}")
        self.points = line.points
        self.lost = line.share != 1
        self.tone = _TONES.get(line.share, "wait")
        self.overruled = self.line in self._outcome.overruled
        self.earlier = line.cause.qso.line if line.cause else 0
        self.shift = line.shift
        self.testimony = testimony_texts(line, scoring.rules)
        self.ours = self._side(line, line.partner)
        self.theirs = self._side(line.partner, line) if line.partner else None

    @property
    def heard(self) -> list[tuple[object, str]]:
        """The lines of other logs that a listener's line rests on."""
        if self._outcome.category.operator != "listener":
            return []
        sides = self._scoring.entries[self._outcome.callsign].heard.get(self.line, ())
        return [self._scoring.reports.quote(side.evidence) for side in sides if side.evidence]

    @property
    def card(self) -> Card:
        """The same QSO for an organizer's template of release 0.2."""
        line = self._line
        quotes = [self._scoring.reports.quote(shown) for shown in (line, line.partner) if shown]
        title = Text("report.line", line=self.line, verdict=self.verdict, points=self.points)
        return Card(title, None, quotes + self.heard, tone=self.tone)

    def _side(self, line: Line, other: Line | None) -> Side:
        logged = line.minute + line.shift
        several_days = from_minute(self._times.first).date() != from_minute(self._times.last).date()
        time = f"{from_minute(logged):%d.%m %H:%M}" if several_days else f"{from_minute(logged):%H:%M}"
        tolerance = self._times.shape.tolerance
        apart = other is not None and abs(logged - other.minute - other.shift) > tolerance
        return Side(
            line.owner,
            line.qso.line,
            Value(time, apart or line.verdict in (Verdict.TOUR_MISMATCH, Verdict.OUT_OF_PERIOD)),
            Value(band_text(line.band), other is not None and line.band != other.band),
            Value(line.mode, other is not None and line.mode != other.mode),
            Value(
                line.qso.call,
                line.verdict == Verdict.BUSTED_CALL or (other is not None and line.qso.call != other.owner),
            ),
            self._exchange(line.qso.sent, other.qso.rcvd if other else None),
            self._exchange(line.qso.rcvd, other.qso.sent if other else None),
        )

    def _exchange(self, here: Exchange, there: Exchange | None) -> list[Value]:
        values = []
        for field, value, other in zip(self._times.shape.exchange, here, there or here, strict=False):
            differs = field.compared and value != other
            if value or differs:
                values.append(Value(value if value and value != MISSING else "—", differs))
        return values


def qso_rows(scoring: LiveScoring, times: Timetable, lines: list[Line]) -> list[QsoRow]:
    return [QsoRow(scoring, times, line) for line in lines]
