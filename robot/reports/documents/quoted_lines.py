"""Quotes QSO lines in a check report, which is public, and so leaves out whatever may be private."""

from robot.judging import Entry, Line, Results
from robot.logs.formats import format_of
from robot.logs.model import Log, Quotes
from robot.reports.i18n.voice import Text, clock_text
from robot.rulebook import Timetable
from robot.rulebook.timetable import from_minute

_MINUTES_IN_A_DAY = 24 * 60
_LONGEST_REBUILT = 200  # characters


class LineQuoter:
    def __init__(self, results: Results, timetable: Timetable) -> None:
        self._results = results
        self._timetable = timetable
        self._texts: dict[str, dict[int, str]] = {}  # by call and line number

    def quote(self, line: Line) -> tuple[object, str]:
        """Says whose line it is, and gives its text."""
        log = self._results.logs[line.owner]
        text = self._likely_texts(line.owner).get(line.qso.line)
        if not text or format_of(log).lines_may_be_private:
            text = _public_text(log, line, log.quotes())
        if self._timetable.local_offset:
            # Where logs may keep either clock, two lines cannot be compared without knowing which.
            return [line.owner, clock_text(self._results.outcomes[line.owner].local_time)], text
        return line.owner, text

    def quote_for(self, reader: Entry, line: Line) -> tuple[object, str]:
        """A line of a log that keeps another clock also gets its time by the reader's."""
        label, text = self.quote(line)
        if self._results.outcomes[line.owner].local_time == reader.local_time:
            return label, text
        offset = self._timetable.local_offset if reader.local_time else 0
        as_logged = from_minute(line.minute + line.shift + offset)
        return [label, Text("report.by_your_clock", time=f"{as_logged:%H:%M}")], text

    def _likely_texts(self, call: str) -> dict[int, str]:
        """Where all entries are at hand, a log is decoded once, for all the lines that reports will show."""
        entries = self._results.entries
        if call not in self._texts and isinstance(entries, dict):
            log = self._results.logs[call]
            quotes = log.quotes()
            self._texts[call] = {
                line.qso.line: _public_text(log, line, quotes)
                for line in entries[call].evidence
                if _cost_either_side(line)
            }
        return self._texts.get(call, {})


def _cost_either_side(line: Line) -> bool:
    return line.share != 1 or (line.partner is not None and line.partner.share != 1)


def _public_text(log: Log, line: Line, quotes: Quotes) -> str:
    """An ADIF record can hold names and addresses, and so can an unreadable line: only their QSO is shown."""
    qso = line.qso
    if not format_of(log).lines_may_be_private and qso.mark != "unreadable":
        without_comment, _, _ = quotes[qso.line].partition(" #")
        return without_comment
    where = f"{qso.khz:g}" if qso.khz else qso.band
    words = (where, qso.mode, _moment(qso.minute), line.owner, *qso.sent, qso.call, *qso.rcvd)
    return " ".join(filter(None, words))[:_LONGEST_REBUILT]


def _moment(minute: int) -> str:
    has_date = minute > _MINUTES_IN_A_DAY
    if has_date:
        return f"{from_minute(minute):%Y-%m-%d %H%M}"
    return f"{minute // 60:02}{minute % 60:02}"
