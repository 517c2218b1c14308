"""Reads a QSO line in the light of its log: in the columns that the log's other lines have, if it fits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

from robot.logs.callsigns import could_be_call, is_call
from robot.logs.exchange import Reading
from robot.logs.exchange_reader import exchange_reader
from robot.logs.fields import MODES, band_named, read_date, read_frequency, read_time
from robot.logs.model import NO_GROUPS, Exchange, LineFault, Mark, Qso, Shape
from robot.logs.plausibility import serial_place
from robot.logs.text.column_search import ColumnSearch
from robot.logs.text.columns import Columns
from robot.logs.text.fragments import Fragment, fragment_of
from robot.logs.text.qso_time_and_band import NOWHERE
from robot.logs.text.tokens import DUPE_WORDS, without_marks
from robot.memo import Memo

# So many lines are asked for their columns: first a few, and many if those disagree.
_SMALL_SAMPLE, _LARGE_SAMPLE = 5, 200


def _khz(word: str) -> float | None:
    if not word:
        return 0
    khz, _ = read_frequency(word) or (None, "")
    return khz


# What each word of a column means, or None if it does not belong there.
# A column that the line does not have is read from an empty word, which is put at its end.
_KHZ = Memo(_khz)
_BANDS = Memo(band_named)
_MODES = MODES | {"": ""}
_TIMES = Memo(read_time)
_CALLS: Memo[str, str | None] = Memo(lambda word: word if is_call(word) else None, 500_000)
_TRANSMITTERS = {word: word for word in ("", *"0123456789")}
_NUMBERS: Memo[int, int] = Memo(int)  # one object for each line number saves a tenth of all memory

Table = list[Sequence[str]]  # the words of some lines, by column


class Read(NamedTuple):
    """A QSO whose line is not quite like the others, with what the checks of habit need."""

    qso: Qso
    sent: Reading
    rcvd: Reading

    def swapped(self) -> "Read":
        return Read(self.qso, self.rcvd, self.sent)


@lru_cache(maxsize=16)
def _days(near: date | None) -> Memo[str, int | None]:
    def day(word: str) -> int | None:
        try:
            return read_date(word, near) if word else 0
        except LineFault:
            return None

    return Memo(day)


@lru_cache(maxsize=16)
def _minutes(near: date | None) -> Memo[tuple[str, str], int | None]:
    def minute(words: tuple[str, str]) -> int | None:
        date_word, time_word = words
        day, time = _days(near)[date_word], _TIMES[time_word]
        return None if day is None or time is None else day + time

    return Memo(minute)


def _table(lines: list[list[str]]) -> Table:
    return [*zip(*lines, strict=True), [""] * len(lines)]


def _calls_may_fit(words: list[str], columns: Columns) -> bool:
    own_fits = columns.own == NOWHERE or could_be_call(words[columns.own])
    return own_fits and any(map(str.isalpha, words[columns.call]))


class LineReader:
    def __init__(self, shape: Shape, callsign: str, listener: bool) -> None:
        self._shape = shape
        self._callsign = callsign
        self._listener = listener
        self._search = ColumnSearch(shape, callsign, listener)
        self._exchange = exchange_reader(shape) if shape.exchange else None
        self._own_groups = shape.groups_of(callsign)
        self.usual: Columns | None = None
        self.serial_at = serial_place(shape)

    def learn(self, lines: list[list[str]], tagged: bool) -> None:
        """Finds the columns that most lines have. A few lines from all over the log do, if they agree."""
        if not self._exchange or self._listener:
            return
        sample = lines[:: max(1, len(lines) // _SMALL_SAMPLE)]
        votes = self._votes(sample, tagged)
        dissenting = len(sample) - max(votes.values(), default=0)
        if dissenting > 1 and len(sample) < len(lines):
            votes = self._votes(lines[:: max(1, len(lines) // _LARGE_SAMPLE)], tagged)
        for columns, count in votes.most_common(1):
            if count > 1 and 2 * count > votes.total():
                self.usual = columns
                self._search.numbered = columns.transmitter != NOWHERE

    def _votes(self, lines: list[list[str]], tagged: bool) -> Counter[Columns]:
        votes: Counter[Columns] = Counter()
        for words in lines:
            fields, _ = without_marks(words)
            with suppress(LineFault):
                votes[self._search.best(fields, tagged).columns] += 1
        return votes

    def give_up_searching(self) -> None:
        """From here on a line is read in Cabrillo's order or in the usual columns, or not at all."""
        self._search.thorough = False

    def read_usual(self, numbers: Iterable[int], lines: list[list[str]]) -> list[Qso | None]:
        """For each line its QSO, if it has the usual columns and nothing in it is remarkable.

        Nearly all lines are such, so they are read a column at a time, which is several times quicker.
        """
        usual = self.usual
        if not usual or not lines:
            return [None] * len(lines)
        size, blank = usual.size, [""] * usual.size
        table = _table(
            [words if len(words) == size and words[-1] not in DUPE_WORDS else blank for words in lines]
        )
        calls = _CALLS.each(table[usual.call])
        sent, rcvd = self._plain_exchanges(table, usual, calls)
        return self._qsos(numbers, table, usual, [self._own_calls(table, usual), sent, calls, rcvd])

    def _plain_exchanges(
        self, table: Table, usual: Columns, calls: list[str | None]
    ) -> tuple[list[Exchange | None], list[Exchange | None]]:
        """Reads the columns of what was sent and of what was received."""
        assert self._exchange
        plain, groups = self._exchange.plain, self._shape.groups
        modes = list(map(_MODES.get, table[usual.head.mode]))
        their_groups: Iterable[frozenset[str]] = repeat(NO_GROUPS)
        if groups:
            their_groups = [groups(call) if call else NO_GROUPS for call in calls]
        sent = zip(modes, repeat(self._own_groups), *table[usual.sent.start : usual.sent.stop], strict=False)
        rcvd = zip(modes, their_groups, *table[usual.rcvd.start : usual.rcvd.stop], strict=False)
        return plain[usual.sent_has_rst].each(sent), plain[usual.rcvd_has_rst].each(rcvd)

    def _own_calls(self, table: Table, usual: Columns) -> Sequence[str | None]:
        written = table[usual.own]
        if usual.own == NOWHERE or written.count(self._callsign) == len(written):
            return [self._callsign] * len(written)
        return [self._callsign if own == self._callsign else None for own in written]

    def read(self, number: int, words: list[str], tagged: bool) -> Read:
        words, mark = without_marks(words)
        try:
            _, words, columns, sent, rcvd = self._search.best(words, tagged)
            qso = self._qso(number, words, columns, sent, rcvd)
            assert qso
            read = Read(qso, sent, rcvd)
        except LineFault:
            if not (forced := self._forced(number, words)):
                raise
            read = forced
        read.qso.mark = mark
        return read

    def _forced(self, number: int, words: list[str]) -> Read | None:
        """What the line alone leaves open, the usual columns may settle."""
        usual = self.usual
        if not usual or len(words) != usual.size or not _calls_may_fit(words, usual):
            return None
        call = words[usual.call]
        mode = "" if usual.head.mode == NOWHERE else MODES.get(words[usual.head.mode], "")
        all_sent = self._search.readings(words[usual.sent.start : usual.sent.stop], mode, self._callsign)
        all_rcvd = self._search.readings(words[usual.rcvd.start : usual.rcvd.stop], mode, call)
        if len(all_sent) != 1 or len(all_rcvd) != 1:
            return None
        [sent], [rcvd] = all_sent, all_rcvd
        if not (is_call(call) or (sent.sound and rcvd.sound)):
            return None
        qso = self._qso(number, words, usual, sent, rcvd)
        return Read(qso, sent, rcvd) if qso else None

    def _qso(
        self, number: int, words: list[str], columns: Columns, sent: Reading, rcvd: Reading
    ) -> Qso | None:
        """None if a word of the head is not what its column should hold."""
        own = self._callsign if columns.own == NOWHERE else words[columns.own]
        sides: list[Sequence[str | Exchange | None]] = [
            [own],
            [sent.values],
            [words[columns.call]],
            [rcvd.values],
        ]
        [qso] = self._qsos([number], _table([words]), columns, sides)
        return qso

    def _qsos(
        self,
        numbers: Iterable[int],
        table: Table,
        columns: Columns,
        sides: list[Sequence[str | Exchange | None]],
    ) -> list[Qso | None]:
        """`sides` are the columns own, sent, call and rcvd. A line with None in any column has no QSO."""
        frequencies, modes, dates, times = (table[at] for at in columns.head)
        values: list[Sequence[Any]] = [
            _KHZ.each(frequencies),
            _BANDS.each(frequencies),
            list(map(_MODES.get, modes)),
            _minutes(self._shape.day).each(zip(dates, times, strict=True)),
            *sides,
        ]
        transmitters: list[Any] = list(map(_TRANSMITTERS.get, table[columns.transmitter]))
        qsos: list[Qso | None] = list(
            map(Qso, _NUMBERS.each(numbers), *values, repeat(Mark.NONE), transmitters)
        )
        for column in (*values, transmitters):
            if not all(column) and None in column:
                qsos = [None if value is None else qso for qso, value in zip(qsos, column, strict=True)]
        return qsos

    def fragment(self, number: int, words: list[str], tagged: bool) -> Fragment | None:
        """What an unreadable line still proves: the time, the call and perhaps what was sent."""
        if not self._exchange or self._listener:
            return None
        return fragment_of(number, words, tagged, self._search, self.usual)
