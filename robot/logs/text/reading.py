"""Reads the header, then the QSOs, and reports every other line that might be one."""

import re

from robot.logs.callsigns import find_calls, is_call, latin
from robot.logs.fields import MODES
from robot.logs.model import LineFault, Log, Problem, Qso, Shape, warning
from robot.logs.text.header import read_header
from robot.logs.text.layout import (
    Row,
    first_log,
    looks_like_qso,
    received_comes_first,
    sort_lines,
    without_row_numbers,
)
from robot.logs.text.qsoline import LineReader, Read
from robot.logs.text.tokens import as_typed, words_of, words_of_each
from robot.logs.text.typos import retypings
from robot.logs.text.whole_log_checks import check_habits, follow_heading, mend_swapped_lines

_MOST_WRAPS = 6
_MOST_REMARKED = 8  # words
_MOST_FAILURES = 500  # past so many lines that no effort could read, the file is not worth more of it
_MOST_RETYPED = 200  # characters; a longer line is no QSO with a slip in it

Outcome = Qso | Read | LineFault


def read_text_log(log: Log, lines: list[str], shape: Shape) -> None:
    tags, rows = sort_lines(log, lines)
    read_header(log, tags)
    rows = first_log(log, tags, rows)
    tagged = any(tag for _, tag, _ in rows)
    reader = LineReader(shape, log.callsign, log.listener)
    reads = _Rows(log, lines, reader, bool(shape.exchange)).read(
        rows if tagged else without_row_numbers(rows)
    )
    if not log.listener:
        reads = mend_swapped_lines(log, reads)
    if reads:
        check_habits(log, reads, shape, reader.usual)
    if not log.listener and not tagged and received_comes_first(rows):
        follow_heading(log, shape)
    names = {tag for _, tag, _ in tags}
    if "START-OF-LOG" in names and "END-OF-LOG" not in names and log.qsos:
        log.problems.append(warning("may_be_cut", log.qsos[-1].line, count=len(log.qsos)))
    if tagged or "START-OF-LOG" in names:
        log.format = "cabrillo"
    elif log.qsos or log.unreadable or "CALLSIGN" in names:
        log.format = "txt"


class _Rows:
    """Reads row after row, joining those that a mail program wrapped."""

    def __init__(self, log: Log, lines: list[str], reader: LineReader, has_rules: bool) -> None:
        self._log = log
        self._lines = lines
        self._reader = reader
        self._has_rules = has_rules
        self._outcomes: dict[int, Outcome] = {}
        self._fragments: dict[int, list[Qso | None]] = {}
        self._guesses: dict[int, Problem] = {}
        self._failures = 0

    def read(self, rows: list[Row]) -> list[Read]:
        """Adds the QSOs to the log, and returns those that are not quite like the others."""
        log, outcomes = self._log, self._outcomes
        all_words = words_of_each([text for _, _, text in rows])
        tagged = [words for row, words in zip(rows, all_words, strict=True) if row[1]]
        self._reader.learn(tagged or all_words, bool(tagged))
        usual = self._reader.read_usual([number for number, _, _ in rows], all_words)
        if all(usual) and {tag for _, tag, _ in rows} == {"QSO"}:  # as a logging program writes it
            log.qsos += filter(None, usual)
            return []
        skipped, blank = [], []  # blank: a bare QSO:, or the line of a form that names the columns
        last: Row | None = None
        for row, words, qso in zip(rows, all_words, usual, strict=True):
            number, tag, text = row
            if qso:
                outcomes[number] = qso
                if tag == "X-QSO":
                    qso.mark = "excluded"
                if tag or not last or isinstance(outcomes[last[0]], Qso):
                    last = row
                    continue
            if not tag and last and (joined := self._joined(last, row)):
                outcomes.pop(number, None)
                last = joined
                continue
            outcome = qso or self._attempt(row, words)
            if tag or not isinstance(outcome, LineFault) or looks_like_qso(text):
                outcomes[number], last = outcome, row
                if tag and not re.search("[0-9]", text):
                    blank.append(number)
            else:
                skipped.append((number, text))
        for number in blank:
            if isinstance(outcomes[number], LineFault):
                del outcomes[number]
                log.problems.append(warning("skipped_line", number))
        self._report(skipped)
        reads = []
        for number, outcome in outcomes.items():
            if isinstance(outcome, Qso):
                log.qsos.append(outcome)
            elif isinstance(outcome, LineFault):
                log.reject(number, outcome, *self._fragments.get(number, ()))
            else:
                log.qsos.append(outcome.qso)
                reads.append(outcome)
                if number in self._guesses:
                    log.problems.append(self._guesses[number])
        return reads

    def _report(self, skipped: list[tuple[int, str]]) -> None:
        """Text among the QSOs, or with a call and figures in it, could be a QSO that we failed to see."""
        first, last = (min(self._outcomes), max(self._outcomes)) if self._outcomes and skipped else (0, 0)
        for number, text in skipped:
            self._log.comments.append(text)
            if first < number < last or (last and find_calls(text) and re.search(r"\b[0-9]{3}", text)):
                self._log.problems.append(warning("skipped_line", number))

    def _joined(self, last: Row, row: Row) -> Row | None:
        """Tries the row as the rest of the QSO above it."""
        (start, tag, head), (number, _, text) = last, row
        above = number - 1 if number < 3 or self._lines[number - 2].strip() else number - 2
        if self._log.wrapped.get(start, start) != above or number - start > _MOST_WRAPS:
            return None
        before = self._outcomes[start]
        if text.isalpha() and latin(text) in MODES and not isinstance(before, LineFault):
            return None  # a heading for the lines below
        if not words_of(f" {text}") or not (self._has_rules or _is_tail(bool(tag), before, text)):
            return None
        joined = (start, tag, f"{head} {text}")
        outcome = self._as_written(joined, words_of(joined[2]))
        if isinstance(outcome, LineFault) or not (isinstance(before, LineFault) or _adds_to(before, outcome)):
            return None
        self._outcomes[start] = outcome
        self._log.wrapped[start] = number
        self._guesses.pop(start, None)
        return joined

    def _attempt(self, row: Row, words: list[str]) -> Read | LineFault:
        number, tag, _ = row
        outcome = self._as_written(row, words)
        if not _is_sound(outcome) and (mended := self._mended(row, words, outcome)):
            return mended
        if isinstance(outcome, LineFault):
            self._failures += len(words) > 3
            if self._failures == _MOST_FAILURES:
                self._reader.give_up_searching()
            pieces = " ".join(words).split("QSO:")[:4]  # more than one where a line end was lost
            self._fragments[number] = [
                self._reader.fragment(number, one.split(), bool(tag)) for one in pieces
            ]
        return outcome

    def _as_written(self, row: Row, words: list[str]) -> Read | LineFault:
        number, tag, _ = row
        try:
            read = self._reader.read(number, words, bool(tag))
        except LineFault as fault:
            return fault.with_traceback(None)
        if tag == "X-QSO":
            read.qso.mark = "excluded"
        return read

    def _mended(self, row: Row, words: list[str], outcome: Read | LineFault) -> Read | None:
        """The line without its slips, if nothing in it is then remarkable."""
        number, _, text = row
        if len(text) > _MOST_RETYPED or self._failures >= _MOST_FAILURES:
            return None
        attempts = list(retypings(text))
        strays = [char for char in text if not char.isascii()]
        if len(strays) == 1 and isinstance(outcome, Read):
            invalid = [side.invalid for side in (outcome.sent, outcome.rcvd)]
            if any(
                latin(strays[0]) in value for value in invalid
            ):  # a byte that some code page shows as a letter
                attempts.append((words_of(text.replace(strays[0], "")), False))
        tried = [words]
        for retyped, guessed in attempts:
            if retyped in tried:
                continue
            tried.append(retyped)
            read = self._as_written(row, retyped)
            if isinstance(read, Read) and _is_sound(read) and (read.qso.band or not read.qso.khz):
                if guessed:
                    self._guesses[number] = warning("read_as", number, value=" ".join(retyped))
                return read
        return self._shortened(row, words) if self._has_rules and not row[1] else None

    def _shortened(self, row: Row, words: list[str]) -> Read | None:
        """A table's row without the points or the remark at its end."""
        for kept in range(len(words) - 1, max(len(words) - _MOST_REMARKED, 3), -1):
            first, *more = words[kept:]
            points = first.isdecimal() and len(first) < 4 and not more
            if not (points or (len(first) > 2 and all(map(str.isalpha, words[kept:])))):
                continue
            read = self._as_written(row, words[:kept])
            if isinstance(read, Read) and _is_sound(read) and _sides_alike(read):
                end = " ".join(as_typed(row[2])[kept - len(words) :])
                self._guesses[row[0]] = warning("line_end", row[0], value=end[:40])
                return read
        return None


def _is_sound(outcome: Read | LineFault) -> bool:
    if isinstance(outcome, LineFault):
        return False
    qso, sent, rcvd = outcome
    return is_call(qso.call) and not (sent.odd or sent.invalid or rcvd.odd or rcvd.invalid)


def _sides_alike(read: Read) -> bool:
    _, sent, rcvd = read
    return (bool(sent.rst), sent.reordered) == (bool(rcvd.rst), rcvd.reordered) and "0" not in rcvd.values


def _adds_to(before: Qso | Read, after: Read) -> bool:
    """A line that was whole is not spoilt by the greeting below it."""
    return after.rcvd.sound or (isinstance(before, Read) and not before.rcvd.sound)


def _is_tail(tagged: bool, outcome: Outcome, text: str) -> bool:
    """Without rules nearly any words make an exchange, so the two lines must look as if they were one."""
    words = words_of(text)
    if not "".join(words).isascii() or (
        looks_like_qso(text) and not (tagged and isinstance(outcome, LineFault))
    ):
        return False
    if not isinstance(outcome, Read) or words == ["DUPE"]:
        return True
    sent, rcvd = outcome.qso.sent, outcome.qso.rcvd
    if tagged:
        return len(rcvd) < len(sent) and len(rcvd) + len(words) <= len(sent) + 1
    prose = any(word.isalpha() and len(word) > 2 for word in words) or words[:1] == ["73"]
    return not prose and len(words) <= len(sent + rcvd) and (len(sent + rcvd) + len(words)) % 2 == 0
