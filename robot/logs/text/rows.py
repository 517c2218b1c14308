"""Reads row after row, joining those that a mail program wrapped and mending slips of the hand."""

import re
from functools import partial

from robot.logs.callsigns import find_calls, is_call, latin
from robot.logs.exchange_sent import take_unstated
from robot.logs.model import LineFault, Log, Mark, Problem, Qso, warning
from robot.logs.text.fragments import Fragment
from robot.logs.text.headings import channel_named, is_heading
from robot.logs.text.layout import Row
from robot.logs.text.likeness import looks_like_qso
from robot.logs.text.qsoline import LineReader, Read
from robot.logs.text.spare_columns import nearly_all_read, sample_of, spare_column
from robot.logs.text.tokens import as_typed, words_of, words_of_each
from robot.logs.text.typos import retypings

_MOST_WRAPS = 6
_MOST_REMARKED = 8  # words
_MOST_FAILURES = 500  # past so many lines that no effort could read, the file is not worth more of it
_MOST_RETYPED = 200  # characters; a longer line is no QSO with a slip in it
_FEWEST_WORDS = 4  # a time, a call and two exchanges
_MOST_QSOS_IN_A_LINE = 4
_MOST_DIGITS_OF_POINTS = 3
_SHORTEST_PROSE = 3  # letters
_LONGEST_QUOTED_REMARK = 40
_EXCHANGE_FAULTS = ("missing_field", "bad_exchange")

Outcome = Qso | Read | LineFault


class RowReader:
    def __init__(self, log: Log, lines: list[str], reader: LineReader, has_rules: bool) -> None:
        self._log = log
        self._lines = lines
        self._reader = reader
        self._has_rules = has_rules
        self._outcomes: dict[int, Outcome] = {}
        self._fragments: dict[int, list[Fragment]] = {}
        self._guesses: dict[int, Problem] = {}
        self._failures = 0
        self._lacks_column = False  # the lines have the tag QSO:, but not all of Cabrillo's columns
        self._last: Row | None = None  # the latest QSO, which the next row may continue
        self._skipped: list[tuple[int, str]] = []
        self._blank: list[int] = []  # a bare QSO:, or the line of a form that names the columns

    def read(self, rows: list[Row]) -> list[Read]:
        """Adds the QSOs to the log, and returns those that are not quite like the others."""
        all_words = self._learn(rows)
        if self._has_rules and not self._reader.usual and not self._log.listener:
            rows = self._with_columns_mended(rows, all_words)
            all_words = self._learn(rows)
        usual = self._reader.read_usual([number for number, _, _ in rows], all_words)
        if all(usual) and {tag for _, tag, _ in rows} == {"QSO"}:  # as a logging program writes it
            self._log.qsos += filter(None, usual)
            return []
        for row, words, qso in zip(rows, all_words, usual, strict=True):
            if qso:
                self._take_usual(row, qso)
            else:
                self._take_unusual(row, words)
        self._drop_blank()
        self._follow_headings()
        self._report_skipped()
        return self._fill_log()

    def _learn(self, rows: list[Row]) -> list[list[str]]:
        """Finds the usual columns, and gives the words of each row."""
        all_words = words_of_each([text for _, _, text in rows])
        tagged = [words for (_, tag, _), words in zip(rows, all_words, strict=True) if tag]
        self._reader.learn(tagged or all_words, self._is_cabrillo(bool(tagged)))
        return all_words

    def _is_cabrillo(self, tagged: bool) -> bool:
        """Whether a line must have all of Cabrillo's columns."""
        return tagged and not self._lacks_column

    def _with_columns_mended(self, rows: list[Row], all_words: list[list[str]]) -> list[Row]:
        """Lines that have no usual columns may all lack one, or all have one too many."""
        tagged = any(tag for _, tag, _ in rows)
        lines = {row[0]: words for row, words in zip(rows, all_words, strict=True) if row[1] or not tagged}
        sample = sample_of(list(lines.values()))
        if 2 * sum(self._is_readable(tagged, words) for words in sample) >= len(sample):
            return rows
        if tagged and nearly_all_read(sample, partial(self._sound, False)):
            self._lacks_column = True
            self._log.problems.append(warning("column_missing", min(lines)))
            return rows
        spare = spare_column(sample, partial(self._sound, tagged), self._reader.serial_at)
        if not spare or (spare.is_last and not tagged and _is_points_or_remark(sample[0][spare.places[0] :])):
            return rows
        cut = {number: spare.cut(words) for number, words in lines.items() if len(words) >= spare.size - 1}
        cut = {number: (kept, gone) for number, (kept, gone) in cut.items() if gone}
        for number, (_, gone) in list(cut.items())[:1]:
            shown = " ".join(gone)[:_LONGEST_QUOTED_REMARK]
            self._log.problems.append(warning("column_passed_over", number, value=shown))
        return [
            (number, tag, " ".join(cut[number][0]) if number in cut else text) for number, tag, text in rows
        ]

    def _is_readable(self, tagged: bool, words: list[str]) -> bool:
        retyped, _ = next(retypings(" ".join(words)))
        return _is_sound(self._as_written((0, "QSO" if tagged else "", ""), retyped))

    def _sound(self, tagged: bool, words: list[str]) -> Qso | None:
        try:
            read = self._reader.read(0, words, tagged)
        except LineFault:
            return None
        return read.qso if _is_sound(read) and _sides_alike(read) and not _is_off_band(read.qso) else None

    def _follow_headings(self) -> None:
        """A band or a mode on a row by itself is that of the QSOs below, if they state none."""
        headings = {number: found for number, text in self._skipped if (found := channel_named(text))}
        if not headings:
            return
        self._skipped = [(number, text) for number, text in self._skipped if number not in headings]
        band = mode = ""
        for number in sorted({*headings, *self._outcomes}):
            if heading := headings.get(number):
                band, mode = heading.band or band, heading.mode or mode
                continue
            for qso in self._qsos_in(number):
                qso.band = qso.band if qso.band or qso.khz else band
                qso.mode = qso.mode or mode

    def _qsos_in(self, number: int) -> list[Qso]:
        outcome = self._outcomes[number]
        if isinstance(outcome, LineFault):
            return [fragment.qso for fragment in self._fragments.get(number, ())]
        return [outcome if isinstance(outcome, Qso) else outcome.qso]

    def _take_usual(self, row: Row, qso: Qso) -> None:
        number, tag, _ = row
        self._outcomes[number] = qso
        if tag == "X-QSO":
            qso.mark = Mark.EXCLUDED
        if not tag and self._last_is_unusual() and self._join(row):
            del self._outcomes[number]
        else:
            self._last = row

    def _last_is_unusual(self) -> bool:
        if not self._last:
            return False
        number, _, _ = self._last
        return not isinstance(self._outcomes[number], Qso)

    def _take_unusual(self, row: Row, words: list[str]) -> None:
        number, tag, text = row
        if not tag and self._join(row):
            return
        outcome = self._attempt(row, words)
        if not tag and isinstance(outcome, LineFault) and not looks_like_qso(text):
            self._skipped.append((number, text))
            return
        self._outcomes[number] = outcome
        self._last = row
        if tag and not re.search("[0-9]", text):
            self._blank.append(number)

    def _drop_blank(self) -> None:
        for number in self._blank:
            if isinstance(self._outcomes[number], LineFault):
                del self._outcomes[number]
                self._log.problems.append(warning("skipped_line", number))

    def _report_skipped(self) -> None:
        """Text among the QSOs, or with a call and figures in it, could be a QSO that we failed to see."""
        headings = {number for number, text in self._skipped if is_heading(text)}
        self._skipped = [(number, text) for number, text in self._skipped if number not in headings]
        self._log.comments += [text for _, text in self._skipped]
        if not (self._outcomes and self._skipped):
            return
        first, last = min(self._outcomes), max(self._outcomes)
        for number, text in self._skipped:
            in_table = number > min(headings, default=number)
            if first < number < last or ((in_table or find_calls(text)) and re.search(r"\b[0-9]{3}", text)):
                self._log.problems.append(warning("skipped_line", number))

    def _fill_log(self) -> list[Read]:
        log = self._log
        reads = []
        unstated = []
        for number, outcome in self._outcomes.items():
            if isinstance(outcome, Qso):
                log.qsos.append(outcome)
            elif isinstance(outcome, LineFault):
                fragments = self._fragments.get(number, [])
                if outcome.code in _EXCHANGE_FAULTS and [found.lacks_only_sent for found in fragments] == [
                    True
                ]:
                    unstated.append(fragments[0].qso)
                else:
                    log.reject(number, outcome, *(fragment.qso for fragment in fragments))
            else:
                log.qsos.append(outcome.qso)
                reads.append(outcome)
                if number in self._guesses:
                    log.problems.append(self._guesses[number])
        take_unstated(log, unstated, LineFault("missing_field"))
        return reads

    def _join(self, row: Row) -> bool:
        """Tries the row as the rest of the QSO above it, and says whether it was."""
        if not self._last:
            return False
        start, tag, head = self._last
        number, _, text = row
        before = self._outcomes[start]
        if not (self._follows(start, number) and self._may_continue(bool(tag), before, text)):
            return False
        whole = f"{head} {text}"
        outcome = self._as_written((start, tag, whole), words_of(whole))
        if isinstance(outcome, LineFault) or not _adds_to(before, outcome):
            return False
        self._outcomes[start] = outcome
        self._log.wrapped[start] = number
        self._guesses.pop(start, None)
        self._last = (start, tag, whole)
        return True

    def _follows(self, start: int, number: int) -> bool:
        """Whether a line comes straight after the QSO that begins at `start`, or after one empty line."""
        above = number - 1
        if above > 1 and not self._lines[above - 1].strip():
            above -= 1
        return self._log.wrapped.get(start, start) == above and number - start <= _MOST_WRAPS

    def _may_continue(self, tagged: bool, before: Outcome, text: str) -> bool:
        if channel_named(text) and not isinstance(before, LineFault):
            return False  # a heading for the lines below
        return bool(words_of(f" {text}")) and (self._has_rules or _is_tail(tagged, before, text))

    def _attempt(self, row: Row, words: list[str]) -> Read | LineFault:
        number, tag, _ = row
        outcome = self._as_written(row, words)
        if not _is_sound(outcome) and (mended := self._mended(row, words, outcome)):
            return mended
        if isinstance(outcome, LineFault):
            if len(words) >= _FEWEST_WORDS:
                self._failures += 1
            if self._failures == _MOST_FAILURES:
                self._reader.give_up_searching()
            # There is more than one piece where a line end was lost.
            pieces = " ".join(words).split("QSO:")[:_MOST_QSOS_IN_A_LINE]
            found = (
                self._reader.fragment(number, piece.split(), self._is_cabrillo(bool(tag))) for piece in pieces
            )
            self._fragments[number] = list(filter(None, found))
            if tag == "X-QSO":
                for fragment in self._fragments[number]:
                    fragment.qso.mark = Mark.EXCLUDED
        return outcome

    def _as_written(self, row: Row, words: list[str]) -> Read | LineFault:
        number, tag, _ = row
        try:
            read = self._reader.read(number, words, self._is_cabrillo(bool(tag)))
        except LineFault as fault:
            return fault.with_traceback(None)
        if tag == "X-QSO":
            read.qso.mark = Mark.EXCLUDED
        return read

    def _mended(self, row: Row, words: list[str], outcome: Read | LineFault) -> Read | None:
        """The line without its slips, if nothing in it is then remarkable."""
        number, tag, text = row
        if len(text) > _MOST_RETYPED or self._failures >= _MOST_FAILURES:
            return None
        tried = [words]
        for retyped, guessed in _retypings(text, outcome):
            if retyped in tried:
                continue
            tried.append(retyped)
            read = self._as_written(row, retyped)
            if isinstance(read, Read) and _is_sound(read) and not _is_off_band(read.qso):
                if guessed:
                    self._guesses[number] = warning("read_as", number, value=" ".join(retyped))
                return read
        return self._shortened(row, words) if self._has_rules and not tag else None

    def _shortened(self, row: Row, words: list[str]) -> Read | None:
        """A table's row without the points or the remark at its end."""
        number, _, text = row
        for kept in reversed(range(max(len(words) - _MOST_REMARKED + 1, _FEWEST_WORDS), len(words))):
            if not _is_points_or_remark(words[kept:]):
                continue
            read = self._as_written(row, words[:kept])
            if isinstance(read, Read) and _is_sound(read) and _sides_alike(read):
                end = " ".join(as_typed(text)[kept - len(words) :])
                self._guesses[number] = warning("line_end", number, value=end[:_LONGEST_QUOTED_REMARK])
                return read
        return None


def _retypings(text: str, outcome: Read | LineFault) -> list[tuple[list[str], bool]]:
    """To the usual ones it adds the line without a stray byte that some code page shows as a letter."""
    attempts = list(retypings(text))
    strays = [char for char in text if not char.isascii()]
    if len(strays) == 1 and isinstance(outcome, Read):
        [stray] = strays
        if latin(stray) in outcome.sent.invalid or latin(stray) in outcome.rcvd.invalid:
            attempts.append((words_of(text.replace(stray, "")), False))
    return attempts


def _is_off_band(qso: Qso) -> bool:
    return bool(qso.khz and not qso.band)


def _is_points_or_remark(words: list[str]) -> bool:
    first, *more = words
    if first.isdecimal():
        return len(first) <= _MOST_DIGITS_OF_POINTS and not more
    return len(first) >= _SHORTEST_PROSE and all(map(str.isalpha, words))


def _is_sound(outcome: Read | LineFault) -> bool:
    if isinstance(outcome, LineFault):
        return False
    qso, sent, rcvd = outcome
    return is_call(qso.call) and not (sent.odd or sent.invalid or rcvd.odd or rcvd.invalid)


def _sides_alike(read: Read) -> bool:
    _, sent, rcvd = read
    return (bool(sent.rst), sent.reordered) == (bool(rcvd.rst), rcvd.reordered) and "0" not in rcvd.values


def _adds_to(before: Outcome, after: Read) -> bool:
    """A line that was whole is not spoilt by the greeting below it."""
    if isinstance(before, LineFault):
        return True
    return after.rcvd.sound or (isinstance(before, Read) and not before.rcvd.sound)


def _is_tail(tagged: bool, outcome: Outcome, text: str) -> bool:
    """Without rules nearly any words make an exchange, so the two lines must look as if they were one."""
    words = words_of(text)
    if not "".join(words).isascii():
        return False
    if looks_like_qso(text) and not (tagged and isinstance(outcome, LineFault)):
        return False
    if not isinstance(outcome, Read) or words == ["DUPE"]:
        return True
    sent, rcvd = len(outcome.qso.sent), len(outcome.qso.rcvd)
    if tagged:
        return rcvd < sent and rcvd + len(words) <= sent + 1  # the one more is a transmitter's number
    halves_evenly = (sent + rcvd + len(words)) % 2 == 0
    return not _is_greeting(words) and len(words) <= sent + rcvd and halves_evenly


def _is_greeting(words: list[str]) -> bool:
    return words[:1] == ["73"] or any(word.isalpha() and len(word) >= _SHORTEST_PROSE for word in words)
