"""Cabrillo and TXT logs: sorts their lines into header, QSOs and the rest."""

import re
from itertools import pairwise

from robot.logs.callsigns import find_calls, is_call, latin
from robot.logs.fields import looks_like_date
from robot.logs.habits import check_habits
from robot.logs.header import read_header, split_tag
from robot.logs.model import LineFault, Log, Shape, error, warning
from robot.logs.plain import Row, read_plain_rows
from robot.logs.qsoline import LineReader, Read, words_of

_QSO_TAG = re.compile(r"[\s>\"]*(X\s*-\s*)?QS[O0](?:\s*[:;.]|\s+(?=[0-9])|\s*$)")
_ROW_NUMBER = re.compile(r"\s*([0-9]{1,5})[.)]?\s+(?=\S)")


def read_text_log(log: Log, lines: list[str], shape: Shape) -> None:
    tags, rows = _sort_lines(lines)
    read_header(log, tags)
    rows = _first_log(log, tags, rows)
    rest = read_plain_rows(log, rows, shape) if shape.exchange and not log.listener else rows
    reads = _CarefulReader(log, lines, shape).read(_without_row_numbers(rest))
    log.qsos += [read.qso for read in reads]
    if reads:
        log.qsos.sort(key=lambda qso: qso.line)
        check_habits(log, reads, shape)
    cabrillo = any(tag == "START-OF-LOG" for _, tag, _ in tags) or any(
        _QSO_TAG.match(text) for _, text in rows
    )
    if cabrillo or log.qsos or any(tag == "CALLSIGN" for _, tag, _ in tags):
        log.format = "cabrillo" if cabrillo else "txt"


def _sort_lines(lines: list[str]) -> tuple[list[tuple[int, str, str]], list[Row]]:
    tags = []
    rows = []
    for number, line in enumerate(lines, 1):
        if line[:4] == "QSO:":
            rows.append((number, line))
        elif not line or line.isspace():
            continue
        elif _QSO_TAG.match(spelled := latin(line)):
            rows.append((number, spelled))
        elif tag := split_tag(line):
            tags.append((number, *tag))
        elif any(char.isalnum() for char in line):
            rows.append((number, line))
    return tags, rows


def _first_log(log: Log, tags: list[tuple[int, str, str]], rows: list[Row]) -> list[Row]:
    """The rows up to where a second log begins, if one does."""
    first_qso = next((number for number, text in rows if _QSO_TAG.match(text) or _looks_like_qso(text)), 0)
    for number, tag, value in tags:
        calls = find_calls(value) if tag == "CALLSIGN" else []
        other_call = bool(calls) and calls[0] != log.callsign
        again = (tag == "START-OF-LOG" or bool(calls)) and number > first_qso > tags[0][0]
        if not (other_call or again):
            continue
        before = [row for row in rows if row[0] < number]
        after = [row for row in rows if row[0] > number and _looks_like_qso(row[1])]
        if not after and not other_call:
            continue
        if [text for _, text in before if _looks_like_qso(text)] == [
            text for _, text in after
        ] and not other_call:
            log.problems.append(warning("pasted_twice", number))
        else:
            log.problems.append(error("two_logs", number))
            log.problems += [error("second_log", line) for line, _ in after]
            log.unreadable += [line for line, _ in after]
        return before
    return rows


def _without_row_numbers(rows: list[Row]) -> list[Row]:
    """A first column that counts 1, 2, 3 must not be taken for a band."""
    numbers = [
        int(found[1]) for _, text in rows if _looks_like_qso(text) and (found := _ROW_NUMBER.match(text))
    ]
    steps = sum(second == first + 1 for first, second in pairwise(numbers))
    padded = any(re.match(r"\s*0[0-9]{3}\s", text) for _, text in rows)
    if len(numbers) < 2 or numbers[0] != 1 or steps * 2 < len(numbers) or padded:
        return rows
    return [
        (line, text[found.end() :] if (found := _ROW_NUMBER.match(text)) else text) for line, text in rows
    ]


def _looks_like_qso(text: str) -> bool:
    """Whether a line was meant as a QSO, however faulty, rather than as an address or a greeting."""
    if _QSO_TAG.match(text):
        return True
    words = words_of(text.lstrip("> \t"))[:30]
    if not words:
        return False
    timed = [bool(re.fullmatch(r"[0-9]{1,2}[:.]?[0-9]{2}", word)) and len(word) > 2 for word in words]
    prose = sum(word.isalpha() and len(word) > 3 and word != "DUPE" for word in words)
    if prose > 1 or not any(timed):
        return False
    if any(map(is_call, words)):
        return len(words) > 3 or timed[0] or looks_like_date(words[0])
    return len(words) > 3 and timed[0] and not prose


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
        for number, text in rows:
            if not _QSO_TAG.match(text) and self._joined(number, text):
                continue
            outcome = self._attempt(number, text)
            if isinstance(outcome, Read) or _looks_like_qso(text):
                self._outcomes[number] = outcome
                self._last = (number, text)
            else:
                skipped.append((number, text))
        log = self._log
        log.qsos = list(self._plain.values())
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
        whole = not isinstance(self._outcomes.get(start), LineFault)
        # Without rules nearly any words make an exchange, so the line itself must look like a tail.
        if not self._has_rules and (whole or not _QSO_TAG.match(head)) and _looks_like_qso(text):
            return False
        if not self._has_rules and not latin(text).isascii():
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
        tag = _QSO_TAG.match(text)
        try:
            read = self._reader.read(
                number, words_of(text[tag.end() :] if tag else text.lstrip("> ")), bool(tag)
            )
        except LineFault as fault:
            return fault.with_traceback(None)
        if tag and tag[1]:
            read.qso.mark = "excluded"
        return read
