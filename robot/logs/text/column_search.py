"""Searches one QSO line for the ways in which its words can be shared out among the columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from string import digits

from robot.logs.callsigns import could_be_call, is_call, is_station
from robot.logs.exchange import BEST_REPORTS, SERIAL_DIGITS, Reading
from robot.logs.exchange_reader import exchange_reader
from robot.logs.fields import MODES, band_named
from robot.logs.model import LONGEST_QUOTE, LineFault, Shape
from robot.logs.text.columns import MOST_WORDS, TRANSMITTER_NUMBERS, Columns, Span, Way
from robot.logs.text.glued import ways_to_unglue
from robot.logs.text.qso_time_and_band import (
    HEAD_WORDS,
    NOWHERE,
    Head,
    find_head,
    head_length,
    in_head,
    is_khz,
)
from robot.logs.text.without_rules import divided_by_call, halved

_NOTHING = Reading((), sound=True)

# What each oddity costs a way to read a line.
_TRANSMITTER_COST = 1
_UNLIKE_SIDES_COST = 2  # only one side has a report, or has its fields in another order
_UNUSUAL_FIELDS_COST = 2
_SWALLOWED_TRANSMITTER_COST = 2
_REPORT_AS_FIELD_COST = 2  # "599 3" is rather a report and a serial than a serial and a transmitter
_ODD_CALL_COST = 5
_ODD_WORD_COST = 10


class ColumnSearch:
    def __init__(self, shape: Shape, callsign: str, listener: bool) -> None:
        self.shape = shape
        self._exchange = exchange_reader(shape) if shape.exchange else None
        self.callsign = callsign
        self._listener = listener
        self.numbered = False  # whether this log's lines end in a transmitter's number
        self.thorough = True  # whether to try other orders and glued words, which costs ten times as much

    def best(self, words: list[str], tagged: bool) -> Way:
        """Cabrillo's order is tried first, and its fault is the one reported."""
        if len(words) > MOST_WORDS or any(word.endswith("QSO:") for word in words[HEAD_WORDS:]):
            raise LineFault("extra_field")
        try:
            return _cheapest(self._in_order(words, tagged))
        except LineFault as fault:
            ambiguous = fault.code == "two_readings"
            if ambiguous and not any(map(could_be_call, words)):
                raise LineFault("missing_call") from None
            if self._listener or not self.thorough or (tagged and ambiguous):
                raise
            ways = self._out_of_order(words, tagged)
            if not ways:
                raise
            return _cheapest(ways)

    def _in_order(self, words: list[str], tagged: bool) -> list[Way]:
        start = head_length(words, tagged)
        _refuse_word_inside_head(words, start)
        head = find_head(words, range(start), tagged, self.shape.day)
        if self._listener and words[start : start + 1] == [self.callsign]:
            start += 1
        if start == len(words) or not could_be_call(words[start]):
            raise LineFault("missing_call")
        two_calls = tagged or self._listener or words[start] == self.callsign
        if not self._exchange:
            return [divided_by_call(words, head, start, two_calls, self._listener)]
        ways = self._from_first_call(words, head, start, tagged)
        if not ways:
            raise self._why_no_way(words[start:], calls=2 if two_calls else 1)
        return ways

    def _from_first_call(self, words: list[str], head: Head, first: int, tagged: bool) -> list[Way]:
        """The first call is the log's own. In a table it may also be the partner's."""
        ways = list(self._around_call(words, head, first, first + 1, len(words)))
        if not tagged and not self._listener:
            call = first + 1 if words[first] == self.callsign else first
            ways += self._after_call(words, head, call, call + 1, len(words))
        return ways

    def _why_no_way(self, words: list[str], calls: int) -> LineFault:
        """`words` are the line from its first call on, and `calls` is how many it should have."""
        assert self._exchange
        if sum(map(is_station, words)) < calls:
            return LineFault("missing_call")
        _, *after_call = words
        each_side = self._exchange.fewest_words
        if after_call and after_call[0] in BEST_REPORTS and not self.shape.asks_rst:
            each_side += 1
        expected = calls + 2 * each_side
        if self.numbered:
            expected += 1
        written = sum(any(map(str.isalnum, word)) for word in words)
        return LineFault("missing_field" if written < expected else "bad_exchange")

    def _out_of_order(self, words: list[str], tagged: bool) -> list[Way]:
        """Such a reading is a guess already, so it may have no odd call or word as well."""
        ways = [] if tagged else list(self._rearranged(words))
        if not ways and self._exchange:
            ways = list(self._unglued(words, tagged))
        return [way for way in ways if way.cost < _ODD_CALL_COST]

    def _rearranged(self, words: list[str]) -> Iterator[Way]:
        """A table may have the call anywhere before the received exchange, and head columns at its end."""
        size = len(words)
        places = range(1 if words[:1] == [self.callsign] else 0, size)
        calls = [at for at in places if is_station(words[at])]
        if len(calls) != 1:
            return
        [call] = calls
        for at_end in range(_head_words_at_end(words) + 1):
            stop = size - at_end
            inner = [at for at in places if at < stop and at != call]
            for count, start in enumerate(inner[: HEAD_WORDS + 1]):
                with suppress(LineFault):
                    head = find_head(words, [*inner[:count], *range(stop, size)], False, self.shape.day)
                    yield from self._beside_call(words, head, call, start, stop)

    def _beside_call(self, words: list[str], head: Head, call: int, start: int, stop: int) -> Iterable[Way]:
        if _takes_a_serial(words, head, call) or _leaves_head_words(words[start:call], head):
            return []
        if not self._exchange:
            return halved(words, head, call, start, stop)
        if start < call == stop - 1:
            return self._before_call(words, head, call, start)
        if start < call:
            return self._around_call(words, head, NOWHERE, start, stop)
        return self._after_call(words, head, call, start, stop)

    def _unglued(self, words: list[str], tagged: bool) -> Iterator[Way]:
        """What was cut out of a word as a call must then be read as one."""
        for cost, parted, calls in ways_to_unglue(words):
            with suppress(LineFault):
                for way in self._in_order(parted, tagged):
                    as_calls = {parted[at] for at in (way.columns.own, way.columns.call) if at != NOWHERE}
                    if way.sent.sound and way.rcvd.sound and calls <= as_calls:
                        yield way._replace(cost=way.cost + cost)

    def _around_call(self, words: list[str], head: Head, own: int, start: int, stop: int) -> Iterator[Way]:
        """The call stands between what was sent and what was received."""
        for call in range(start, stop):
            if could_be_call(words[call]):
                yield from self._sides(words, head, own, Span(start, call), call, Span(call + 1, stop))

    def _after_call(self, words: list[str], head: Head, call: int, start: int, stop: int) -> Iterator[Way]:
        """Both exchanges follow the call."""
        if call < stop and _may_lead(words[call]):
            for cut in range(start + 1, stop):
                yield from self._sides(words, head, NOWHERE, Span(start, cut), call, Span(cut, stop))

    def _before_call(self, words: list[str], head: Head, call: int, start: int) -> Iterator[Way]:
        """Both exchanges come before the call. A lone report is rather the start of the only one."""
        for cut in range(start + 1, call):
            if cut > start + 1 or words[start] not in BEST_REPORTS:
                yield from self._sides(words, head, NOWHERE, Span(start, cut), call, Span(cut, call))

    def _sides(
        self, words: list[str], head: Head, own: int, sent: Span, call: int, rest: Span
    ) -> Iterator[Way]:
        mode = "" if head.mode == NOWHERE else MODES[words[head.mode]]
        sender = words[own] if own != NOWHERE else self.callsign
        for first in self.readings(words[sent.start : sent.stop], mode, sender):
            for rcvd, transmitter in self._endings(words, rest):
                for second in self.readings(words[rcvd.start : rcvd.stop], mode, words[call]):
                    if first.values or second.values:
                        columns = Columns(
                            len(words),
                            head,
                            own,
                            sent,
                            call,
                            rcvd,
                            transmitter,
                            bool(first.rst),
                            bool(second.rst),
                        )
                        cost = self._cost(words[call], first, second, transmitter)
                        yield Way(cost, words, columns, first, second)

    def _endings(self, words: list[str], rest: Span) -> list[tuple[Span, int]]:
        """A last lone digit may be a transmitter's number. Gives the received words and its place."""
        start, stop = rest
        whole = (rest, NOWHERE)
        if stop - start < 2 or len(last := words[stop - 1]) != 1 or last not in digits:
            return [whole]
        numbered = (Span(start, stop - 1), stop - 1)
        return [numbered] if self.numbered and last in TRANSMITTER_NUMBERS else [whole, numbered]

    def _cost(self, call: str, sent: Reading, rcvd: Reading, transmitter: int) -> int:
        cost = 0
        if transmitter != NOWHERE:
            cost += _TRANSMITTER_COST
            if self.shape.asks_rst and not rcvd.rst and any(value in BEST_REPORTS for value in rcvd.values):
                cost += _REPORT_AS_FIELD_COST
        elif self._takes_a_transmitter(rcvd):
            cost += _SWALLOWED_TRANSMITTER_COST
        if not is_call(call):
            cost += _ODD_CALL_COST
        if bool(sent.rst) != bool(rcvd.rst):
            cost += _UNLIKE_SIDES_COST
        if sent.reordered != rcvd.reordered:
            cost += _UNLIKE_SIDES_COST
        for side in (sent, rcvd):
            if side.unusual:
                cost += _UNUSUAL_FIELDS_COST
            if side.odd:
                cost += _ODD_WORD_COST
        return cost

    def _takes_a_transmitter(self, rcvd: Reading) -> bool:
        """A last field that may be left out, and may hold anything, would swallow its number."""
        last = self.shape.exchange[-1]
        if not (last.optional and last.kind == "text" and rcvd.values):
            return False
        return rcvd.values[-1] in TRANSMITTER_NUMBERS

    def readings(self, words: Sequence[str], mode: str, sender: str) -> list[Reading]:
        assert self._exchange
        if not words:
            return [_NOTHING] if self._listener else []
        return self._exchange.readings[tuple(words), mode, self.shape.groups_of(sender)]


def _refuse_word_inside_head(words: list[str], at: int) -> None:
    """Blames the word at which the head stops early, if it is no call and the head goes on behind it."""
    if at >= min(len(words), HEAD_WORDS - 1):
        return
    word, *following = words[at : at + 3]
    if could_be_call(word) or not any(map(in_head, following)):
        return
    misspelt_mode = at > 0 and word.isalpha() and MODES.keys().isdisjoint(words)
    raise LineFault("bad_mode" if misspelt_mode else "strange_field", value=word[:LONGEST_QUOTE])


def _head_words_at_end(words: list[str]) -> int:
    """Counts the last words that could belong to the head. A short number there is a serial or points."""

    def could_belong(word: str) -> bool:
        return word in MODES or (in_head(word) and len(word) > SERIAL_DIGITS)

    return len(list(takewhile(could_belong, reversed(words[-HEAD_WORDS:]))))


def _takes_a_serial(words: list[str], head: Head, call: int) -> bool:
    """Whether what a rearranged line would have as its time or frequency is rather part of an exchange."""
    if head.frequency > call and not band_named(words[head.frequency]):
        return True
    return any(at != NOWHERE and re.fullmatch("0[0-9]{2}", words[at]) for at in (head.frequency, head.time))


def _leaves_head_words(sent: list[str], head: Head) -> bool:
    """Whether what a rearranged line would have as sent is rather its frequency and mode: 3550 CW."""
    if head.frequency != NOWHERE or head.mode != NOWHERE:
        return False
    return any(map(is_khz, sent)) and not MODES.keys().isdisjoint(sent)


def _may_lead(word: str) -> bool:
    """Whether the word can be the call, in a line that has only one."""
    return is_call(word) or (could_be_call(word) and not word[0].isdigit() and not word[-1].isdigit())


def _cheapest(ways: list[Way]) -> Way:
    best = min(ways, key=lambda way: way.cost)
    for other in ways:
        if other.cost == best.cost and other.meaning != best.meaning:
            raise LineFault("two_readings", first=" ".join(best.meaning), second=" ".join(other.meaning))
    return best
