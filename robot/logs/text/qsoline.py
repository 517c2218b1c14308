"""Reads a QSO line in the light of its log: in the columns that the log's other lines have, if it fits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple

from robot.logs.callsigns import could_be_call, is_call
from robot.logs.exchange import NO_GROUPS, Reading, exchange_reader
from robot.logs.fields import MODES, looks_like_date, read_date, read_frequency, read_time
from robot.logs.model import Exchange, LineFault, Qso, Shape
from robot.logs.text.columns import Columns, ColumnSearch
from robot.logs.text.qso_time_and_band import NOWHERE, find_head, head_length
from robot.logs.text.tokens import DUPE_WORDS, without_marks
from robot.memo import Memo

_SAMPLE = 5
# A column that the line does not have is read from an empty word, which is put at its end.
_FREQUENCIES: Memo[str, tuple[float, str] | None] = Memo(
    lambda word: read_frequency(word) if word else (0, "")
)
_KHZ: Memo[str, float | None] = Memo(lambda word: (_FREQUENCIES[word] or (None, ""))[0])
_BANDS: Memo[str, str] = Memo(lambda word: (_FREQUENCIES[word] or (None, ""))[1])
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
        day, time = _days(near)[words[0]], _TIMES[words[1]]
        return None if day is None or time is None else day + time

    return Memo(minute)


def _table(lines: list[list[str]]) -> Table:
    return [*zip(*lines, strict=True), [""] * len(lines)]


class LineReader:
    def __init__(self, shape: Shape, callsign: str, listener: bool) -> None:
        self._shape = shape
        self._callsign = callsign
        self._listener = listener
        self._search = ColumnSearch(shape, callsign, listener)
        self._days = _days(shape.day)
        self._exchange = exchange_reader(shape) if shape.exchange else None
        self._own_groups = shape.groups(callsign) if shape.groups else NO_GROUPS
        self.usual: Columns | None = None

    def learn(self, lines: list[list[str]], tagged: bool) -> None:
        """Finds the columns that most lines have. A few lines from all over the log do, if they agree."""
        if not self._exchange or self._listener:
            return
        sample = lines[:: max(1, len(lines) // _SAMPLE)]
        votes = self._votes(sample, tagged)
        if max(votes.values(), default=0) < len(sample) - 1 < len(lines) - 1:
            votes = self._votes(lines[:: max(1, len(lines) // 200)], tagged)
        for columns, count in votes.most_common(1):
            if count > 1 and 2 * count > votes.total():
                self.usual = columns
                self._search.numbered = columns.transmitter != NOWHERE

    def _votes(self, lines: list[list[str]], tagged: bool) -> Counter[Columns]:
        votes: Counter[Columns] = Counter()
        for words in lines:
            with suppress(LineFault):
                votes[self._search.best(without_marks(words)[0], tagged).columns] += 1
        return votes

    def give_up_searching(self) -> None:
        """From here on a line is read in Cabrillo's order or in the usual columns, or not at all."""
        self._search.thorough = False

    def read_usual(self, numbers: Iterable[int], lines: list[list[str]]) -> list[Qso | None]:
        """For each line its QSO, if it has the usual columns and nothing in it is remarkable.

        Nearly all lines are such, so they are read a column at a time, which is several times quicker.
        """
        usual, exchange, groups = self.usual, self._exchange, self._shape.groups
        if not usual or not exchange or not lines:
            return [None] * len(lines)
        size, blank = usual.size, [""] * usual.size
        table = _table([one if len(one) == size and one[-1] not in DUPE_WORDS else blank for one in lines])
        calls = _CALLS.each(table[usual.call])
        modes = list(map(_MODES.get, table[usual.head.mode]))
        theirs = [groups(call) if call else NO_GROUPS for call in calls] if groups else repeat(NO_GROUPS)
        sent, rcvd = (
            exchange.plain[reported].each(zip(modes, senders, *table[slice(*span)], strict=False))
            for reported, senders, span in zip(
                usual.reports, (repeat(self._own_groups), theirs), (usual.sent, usual.rcvd), strict=True
            )
        )
        owns: Sequence[str | None] = [self._callsign] * len(lines)
        if usual.own != NOWHERE and table[usual.own].count(self._callsign) < len(lines):
            owns = [self._callsign if own == self._callsign else None for own in table[usual.own]]
        return self._qsos(numbers, table, usual, [owns, sent, calls, rcvd])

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
        if not usual or len(words) != usual.size or not any(map(str.isalpha, call := words[usual.call])):
            return None
        mode = "" if usual.head.mode == NOWHERE else MODES.get(words[usual.head.mode], "")
        sent = self._search.readings(words[slice(*usual.sent)], mode, self._callsign)
        rcvd = self._search.readings(words[slice(*usual.rcvd)], mode, call)
        if len(sent) != 1 or len(rcvd) != 1 or not (is_call(call) or (sent[0].sound and rcvd[0].sound)):
            return None
        if usual.own != NOWHERE and not could_be_call(words[usual.own]):
            return None
        qso = self._qso(number, words, usual, sent[0], rcvd[0])
        return Read(qso, sent[0], rcvd[0]) if qso else None

    def _qso(
        self, number: int, words: list[str], columns: Columns, sent: Reading, rcvd: Reading
    ) -> Qso | None:
        """None if a word of the head is not what its column should hold."""
        own, call = self._callsign if columns.own == NOWHERE else words[columns.own], words[columns.call]
        return self._qsos([number], _table([words]), columns, [[own], [sent.values], [call], [rcvd.values]])[
            0
        ]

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
        qsos: list[Qso | None] = list(map(Qso, _NUMBERS.each(numbers), *values, repeat(""), transmitters))
        for column in (*values, transmitters):
            if not all(column) and None in column:
                qsos = [None if value is None else qso for qso, value in zip(qsos, column, strict=True)]
        return qsos

    def fragment(self, number: int, words: list[str], tagged: bool) -> Qso | None:
        """What an unreadable line still proves: the time, the call and what was sent."""
        words = without_marks(words)[0][:24]
        calls = [at for at, word in enumerate(words) if is_call(word) and word != self._callsign]
        if not self._exchange or self._listener or not calls:
            return None
        call = calls[0]
        own = words.index(self._callsign) if self._callsign in words[:call] else NOWHERE
        end = own if own != NOWHERE else min(call, head_length(words, tagged), 4)
        start = max(end, own + 1)
        when = self._when(words, end)
        if not when:
            return None
        khz, band, mode, minute = when
        sent, rest = words[start:call], [word for word in words[call + 1 :] if word != words[call]]
        size = self.usual.sent[1] - self.usual.sent[0] if self.usual else len(self._exchange.fields)
        # Where both exchanges follow the call, only the log's habit tells where the first one ends.
        if not sent and (not tagged or len(rest) == 2 * size):
            sent, rest = rest[:size], rest[size:]
        found = self._search.readings(sent, mode, self._callsign)
        if len(found) != 1 or found[0].odd or (found[0].reordered and start == call):
            return None
        rest = rest[:-1] if self._search.numbered and words[-1] in ("0", "1") else rest
        rcvd = self._exchange.partly(tuple(rest), bool(found[0].rst))
        return Qso(number, khz, band, mode, minute, self._callsign, found[0].values, words[call], rcvd)

    def _when(self, words: list[str], end: int) -> tuple[float, str, str, int] | None:
        """The head as it stands, or else without what spoils it."""
        everything = list(range(end))
        plain = [
            at
            for at, word in enumerate(words[:end])
            if at in (0, end - 1) or word in MODES or looks_like_date(word)
        ]
        for places in (everything, plain, *(everything[:at] + everything[at + 1 :] for at in everything)):
            with suppress(LineFault):
                frequency, mode, day, time = (
                    [*words, ""][at] for at in find_head(words, places, False, self._shape.day)
                )
                if frequency or not (_FREQUENCIES[time] or (0, ""))[1] or time.startswith("0"):
                    minute = (self._days[day] or 0) + (_TIMES[time] or 0)
                    khz, band = _FREQUENCIES[frequency] or (0, "")
                    return khz, band, _MODES[mode], minute
        return None
