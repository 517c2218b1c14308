"""Cabrillo and TXT logs: reads the header, then the QSOs, and reports every other line that might be one."""

import re

from robot.logs.callsigns import find_calls, latin
from robot.logs.habits import check_habits, check_sides
from robot.logs.header import read_header
from robot.logs.layout import (
    QSO_TAG,
    first_log,
    looks_like_qso,
    received_comes_first,
    sort_lines,
    without_row_numbers,
)
from robot.logs.model import LineFault, Log, Shape, error, warning
from robot.logs.plain import Row, read_plain_rows
from robot.logs.qsoline import LineReader, Read, words_of


def read_text_log(log: Log, lines: list[str], shape: Shape) -> None:
    tags, rows = sort_lines(log, lines)
    read_header(log, tags)
    rows = first_log(log, tags, rows)
    rest = read_plain_rows(log, rows, shape) if shape.exchange and not log.listener else rows
    reads = _CarefulReader(log, lines, shape).read(without_row_numbers(rest))
    log.qsos += [read.qso for read in reads]
    tagged = any(QSO_TAG.match(text) for _, text in rows)
    if reads:
        log.qsos.sort(key=lambda qso: qso.line)
        check_habits(log, reads, shape)
        if not log.listener and not tagged:
            check_sides(log, shape, received_comes_first(rows))
    cabrillo = tagged or any(tag == "START-OF-LOG" for _, tag, _ in tags)
    if cabrillo or log.qsos or any(tag == "CALLSIGN" for _, tag, _ in tags):
        log.format = "cabrillo" if cabrillo else "txt"


class _CarefulReader:
    """Reads the rows that need thought, joining those that a mail program wrapped."""

    def __init__(self, log: Log, lines: list[str], shape: Shape) -> None:
        self._log = log
        self._lines = lines
        self._has_rules = bool(shape.exchange)
        self._reader = LineReader(shape, log.callsign, log.listener)
        self._plain = {qso.line: qso for qso in log.qsos}
        self._outcomes: dict[int, Read | LineFault] = {}
        self._last: Row | None = None

    def read(self, rows: list[Row]) -> list[Read]:
        skipped = []
        blank = []  # a bare QSO:, or the line of a form that names the columns
        for number, text in rows:
            if not QSO_TAG.match(text) and self._joined(number, text):
                continue
            outcome = self._attempt(number, text)
            if isinstance(outcome, Read) or looks_like_qso(text):
                self._outcomes[number] = outcome
                self._last = (number, text)
                if QSO_TAG.match(text) and not re.search("[0-9]", text):
                    blank.append(number)
            else:
                skipped.append((number, text))
        log = self._log
        log.qsos = list(self._plain.values())
        for number in blank:
            if isinstance(self._outcomes[number], LineFault):
                del self._outcomes[number]
                log.problems.append(warning("skipped_line", number))
        for number, outcome in self._outcomes.items():
            if isinstance(outcome, LineFault):
                log.unreadable.append(number)
                log.problems.append(error(outcome.code, number, **outcome.details))
        self._report(skipped)
        return [outcome for outcome in self._outcomes.values() if isinstance(outcome, Read)]

    def _report(self, skipped: list[Row]) -> None:
        """Text among the QSOs, or with a call and figures in it, could be a QSO that we failed to see."""
        numbers = [*self._plain, *self._outcomes]
        first, last = (min(numbers), max(numbers)) if numbers else (0, 0)
        for number, text in skipped:
            self._log.comments.append(text.strip())
            if first < number < last or (numbers and find_calls(text) and re.search(r"\b[0-9]{3}", text)):
                self._log.problems.append(warning("skipped_line", number))

    def _joined(self, number: int, text: str) -> bool:
        """Tries the line as the rest of the QSO above it."""
        above = number - 1 if number < 3 or self._lines[number - 2].strip() else number - 2
        if above in self._plain:
            start, head = above, self._lines[above - 1]
        elif self._last and self._log.wrapped.get(self._last[0], self._last[0]) == above:
            start, head = self._last
        else:
            return False
        if not self._has_rules and not _is_tail(head, self._outcomes[start], text):
            return False
        joined = f"{head} {text.lstrip('> ')}"
        outcome = self._attempt(start, joined)
        if isinstance(outcome, LineFault):
            return False
        self._plain.pop(start, None)
        self._outcomes[start] = outcome
        self._log.wrapped[start] = number
        self._last = (start, joined)
        return True

    def _attempt(self, number: int, text: str) -> Read | LineFault:
        tag = QSO_TAG.match(text)
        try:
            read = self._reader.read(
                number, words_of(text[tag.end() :] if tag else text.lstrip("> ")), bool(tag)
            )
        except LineFault as fault:
            return fault.with_traceback(None)
        if tag and tag[1]:
            read.qso.mark = "excluded"
        return read


def _is_tail(head: str, outcome: Read | LineFault, text: str) -> bool:
    """Without rules nearly any words make an exchange, so the two lines must look as if they were one."""
    words, tagged = words_of(text.lstrip("> ")), QSO_TAG.match(head)
    if not latin(text).isascii() or (
        looks_like_qso(text) and not (tagged and isinstance(outcome, LineFault))
    ):
        return False
    if isinstance(outcome, LineFault) or words == ["DUPE"]:
        return True
    sent, rcvd = outcome.qso.sent, outcome.qso.rcvd
    if tagged:
        return len(rcvd) < len(sent) and len(rcvd) + len(words) <= len(sent) + 1
    prose = any(word.isalpha() and len(word) > 2 for word in words) or words[:1] == ["73"]
    return not prose and len(words) <= len(sent + rcvd) and (len(sent + rcvd) + len(words)) % 2 == 0
