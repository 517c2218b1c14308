"""Searches one QSO line for the ways in which its words can be shared out among the columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import takewhile
from string import digits
from typing import NamedTuple

from robot.logs.callsigns import LOCATOR, could_be_call, is_call
from robot.logs.exchange import NO_GROUPS, Reading, exchange_reader
from robot.logs.fields import MODES, read_frequency
from robot.logs.model import Exchange, LineFault, Shape
from robot.logs.text.qso_time_and_band import NOWHERE, Head, find_head, head_length, in_head, is_time

_MOST_WORDS = 24
_NOTHING = Reading((), sound=True)
_ODD_CALL_COST, _ODD_WORD_COST = 5, 10

Span = tuple[int, int]


class Columns(NamedTuple):
    """Where each field stands. Most lines of a log have the same."""

    size: int
    head: Head
    own: int
    sent: Span
    call: int
    rcvd: Span
    transmitter: int
    reports: tuple[bool, bool]  # whether each side has a signal report


class Way(NamedTuple):
    """One way to read a line. The cheapest wins; a tie is a question."""

    cost: float
    words: list[str]
    columns: Columns
    sent: Reading
    rcvd: Reading

    @property
    def meaning(self) -> Exchange:
        return tuple(filter(None, (*self.sent.values, self.words[self.columns.call], *self.rcvd.values)))


class ColumnSearch:
    def __init__(self, shape: Shape, callsign: str, listener: bool) -> None:
        self._shape = shape
        self._exchange = exchange_reader(shape) if shape.exchange else None
        self._callsign = callsign
        self._listener = listener
        self.numbered = False  # whether this log's lines end in a transmitter's number
        self.thorough = True  # whether to try other orders and glued words, which costs ten times as much

    def best(self, words: list[str], tagged: bool) -> Way:
        """Cabrillo's order is tried first, and its fault is the one reported."""
        if len(words) > _MOST_WORDS or any(word.endswith("QSO:") for word in words[4:]):
            raise LineFault("extra_field")
        try:
            return _cheapest(self._in_order(words, tagged))
        except LineFault as fault:
            if fault.code == "two_readings" and not any(map(could_be_call, words)):
                raise LineFault("missing_call") from None
            if self._listener or not self.thorough or (tagged and fault.code == "two_readings"):
                raise
            ways = [] if tagged else list(self._rearranged(words))
            ways = [way for way in ways or self._unglued(words, tagged) if way.cost < _ODD_CALL_COST]
            if not ways:
                raise
            return _cheapest(ways)

    def _in_order(self, words: list[str], tagged: bool) -> list[Way]:
        start = head_length(words, tagged)
        after = words[start:]
        if after and not could_be_call(after[0]) and start < 3 and any(map(in_head, after[1:3])):
            code = (
                "bad_mode" if start and after[0].isalpha() and not MODES.keys() & words else "strange_field"
            )
            raise LineFault(code, value=after[0][:20])
        head = find_head(words, range(start), tagged, self._shape.day)
        start += self._listener and after[:1] == [self._callsign]
        if start == len(words) or not could_be_call(words[start]):
            raise LineFault("missing_call")
        two_calls = tagged or self._listener or words[start] == self._callsign
        if not self._exchange:
            return [self._without_rules(words, head, start, two_calls)]
        ways = list(self._around_call(words, head, start, start + 1, len(words)))
        if not tagged and not self._listener:
            call = start + (words[start] == self._callsign)
            ways += self._after_call(words, head, call, call + 1, len(words))
        if ways:
            return ways
        if sum(map(_is_station, words[start:])) < 1 + two_calls:
            raise LineFault("missing_call")
        expected = 1 + two_calls + 2 * self._exchange.fewest_words + self.numbered
        reports = 2 * any(word in ("599", "59") for word in words[start + 1 : start + 2])
        asked = any(field.kind == "rst" for field in self._exchange.fields)
        short = sum(any(map(str.isalnum, word)) for word in words[start:]) < expected + (
            0 if asked else reports
        )
        raise LineFault("missing_field" if short else "bad_exchange")

    def _rearranged(self, words: list[str]) -> Iterator[Way]:
        """A table may have the call anywhere before the received exchange, and head columns at its end."""
        own = [at for at, word in enumerate(words[:1]) if word == self._callsign]
        calls = [at for at, word in enumerate(words) if _is_station(word) and at not in own]
        if len(calls) != 1:
            return
        [call] = calls
        others = [at for at in range(len(words)) if at != call and at not in own]
        # A short number at the end is a serial or points.
        tail = len(
            list(takewhile(lambda word: word in MODES or (in_head(word) and len(word) > 3), words[::-1]))
        )
        for stop in range(len(words), len(words) - min(tail, 4) - 1, -1):
            inner = [at for at in others if at < stop]
            for count, start in enumerate(inner[:5]):
                with suppress(LineFault):
                    head = find_head(
                        words, [*inner[:count], *range(stop, len(words))], False, self._shape.day
                    )
                    if _takes_a_serial(words, head, call):
                        continue
                    if not self._exchange:
                        yield from self._halves(words, head, call, start, stop)
                    elif start < call:
                        yield from self._around_call(words, head, NOWHERE, start, stop)
                    else:
                        yield from self._after_call(words, head, call, start, stop)

    def _unglued(self, words: list[str], tagged: bool) -> Iterator[Way]:
        """A column that is too narrow runs into the call beside it: 001 FREW2BB003 CT."""
        glued = [
            (at, cuts)
            for at, word in enumerate(words)
            if (cuts := list(_call_inside(word, any(map(is_time, words[:at])))))
        ]
        choices: list[tuple[float, list[str], set[str]]] = [(0, words, set())]
        for at, cuts in reversed(glued[:2] if self._exchange else ()):
            choices += [
                (cost + more, [*parted[:at], *pieces, *parted[at + 1 :]], {*calls, call})
                for cost, parted, calls in choices
                for more, call, pieces in cuts
            ]
        for cost, parted, calls in choices[1:]:
            with suppress(LineFault):
                for way in self._in_order(parted, tagged):
                    as_calls = {parted[at] for at in (way.columns.own, way.columns.call) if at != NOWHERE}
                    if way.sent.sound and way.rcvd.sound and calls <= as_calls:
                        yield way._replace(cost=way.cost + cost)

    def _around_call(self, words: list[str], head: Head, own: int, start: int, stop: int) -> Iterator[Way]:
        for call in range(start, stop):
            if could_be_call(words[call]):
                yield from self._sides(words, head, own, (start, call), call, (call + 1, stop))

    def _after_call(self, words: list[str], head: Head, call: int, start: int, stop: int) -> Iterator[Way]:
        for cut in range(start + 1, stop) if call < stop and _may_lead(words[call]) else ():
            yield from self._sides(words, head, NOWHERE, (start, cut), call, (cut, stop))

    def _sides(
        self, words: list[str], head: Head, own: int, sent: Span, call: int, rcvd: Span
    ) -> Iterator[Way]:
        mode = "" if head.mode == NOWHERE else MODES[words[head.mode]]
        sender = words[own] if own != NOWHERE else self._callsign
        start, stop = rcvd
        endings = [(rcvd, NOWHERE)]
        if stop - start > 1 and len(last := words[stop - 1]) == 1 and last in digits:
            endings = [*endings[: not (self.numbered and last in "01")], ((start, stop - 1), stop - 1)]
        for first in self.readings(words[slice(*sent)], mode, sender):
            for span, transmitter in endings:
                for second in self.readings(words[slice(*span)], mode, words[call]):
                    if first.values or second.values:
                        reports = (bool(first.rst), bool(second.rst))
                        cost = (transmitter != NOWHERE) + _ODD_CALL_COST * (not is_call(words[call]))
                        cost += 2 * ((reports[0] != reports[1]) + (first.reordered != second.reordered))
                        cost += 2 * (first.unusual + second.unusual)
                        cost += 2 * (transmitter == NOWHERE and self._takes_a_transmitter(second))
                        cost += _ODD_WORD_COST * (bool(first.odd) + bool(second.odd))
                        columns = Columns(len(words), head, own, sent, call, span, transmitter, reports)
                        yield Way(cost, words, columns, first, second)

    def _takes_a_transmitter(self, rcvd: Reading) -> bool:
        """A last field that may be left out, and may hold anything, would swallow its number."""
        last = self._shape.exchange[-1]
        return last.optional and last.kind == "text" and rcvd.values[-1:] in (("0",), ("1",))

    def readings(self, words: Sequence[str], mode: str, sender: str) -> list[Reading]:
        assert self._exchange
        if not words:
            return [_NOTHING] if self._listener else []
        groups = self._shape.groups
        return self._exchange.readings[tuple(words), mode, groups(sender) if groups else NO_GROUPS]

    def _without_rules(self, words: list[str], head: Head, start: int, two_calls: bool) -> Way:
        """With no exchange to expect, the second call divides what was sent from what was received."""
        size = len(words)
        middle = start + (size - start) // 2
        places = [at for at in range(start + 1, size) if _is_station(words[at])]
        if not places and two_calls and middle > start + 1 and could_be_call(words[middle]):
            lopsided = (size - start) % 2 and len(words[-1]) > 1
            places = [] if lopsided else [middle]
        if places:
            call = min(places, key=lambda at: abs(at - middle))
            way = _as_written(words, head, start, (start + 1, call), call, (call + 1, size))
        elif two_calls or not is_call(words[start]):
            raise LineFault("missing_call")
        else:
            way = _as_written(words, head, NOWHERE, (start + 1, middle + 1), start, (middle + 1, size))
        if not (any if self._listener else all)((way.sent.values, way.rcvd.values)):
            raise LineFault("missing_field")
        return way

    def _halves(self, words: list[str], head: Head, call: int, start: int, stop: int) -> Iterator[Way]:
        """With no rules, a rearranged line must have sides that look alike."""
        cut = call if start < call else (start + stop) // 2
        way = _as_written(words, head, NOWHERE, (start, cut), call, (cut + (cut == call), stop))
        sent, rcvd = ([word.isdigit() for word in side.values] for side in (way.sent, way.rcvd))
        if sent == rcvd and any(sent):
            yield way._replace(cost=1 / (1 + len(sent)))


def _as_written(words: list[str], head: Head, own: int, sent: Span, call: int, rcvd: Span) -> Way:
    columns = Columns(len(words), head, own, sent, call, rcvd, NOWHERE, (False, False))
    return Way(0, words, columns, *(Reading(tuple(words[a:b]), sound=True) for a, b in (sent, rcvd)))


def _takes_a_serial(words: list[str], head: Head, call: int) -> bool:
    """Whether what a rearranged line would have as its time or frequency is rather part of an exchange."""
    if head.frequency > call and not (read_frequency(words[head.frequency]) or (0, ""))[1]:
        return True
    return any(at != NOWHERE and re.fullmatch("0[0-9]{2}", words[at]) for at in (head.frequency, head.time))


def _is_station(word: str) -> bool:
    return is_call(word) and not LOCATOR.fullmatch(word)


def _may_lead(word: str) -> bool:
    """Whether the word can be the call, in a line that has only one."""
    return is_call(word) or (could_be_call(word) and not word[0].isdigit() and not word[-1].isdigit())


def _call_inside(word: str, after_time: bool) -> Iterator[tuple[float, str, list[str]]]:
    """The ways to cut a call out of a word, each with its cost. A serial has three digits, as a rule."""
    if not 5 < len(word) < 25:
        return
    body = word.rstrip("0123456789")
    if found := re.fullmatch(r"((?![0-9]).*[A-Z][0-9]+[A-Z]+)[0-9]+[A-Z]+", word):
        body = found[1]
    elif is_call(word) and not word[:3].isalpha():
        return
    for cut in range(min(10, len(body) - 2)):
        before, call, after = body[:cut], body[cut:], word[len(body) :]
        if is_call(call) and (before or after):
            digits = len(before) - len(before.rstrip("0123456789"))
            cost = (digits not in ((0, 3, 5, 6) if after_time else (0, 3, 4))) + call[0].isdigit() / 2
            yield cost, call, list(filter(None, (before, call, after)))


def _cheapest(ways: list[Way]) -> Way:
    best = min(ways, key=lambda way: way.cost)
    for other in ways:
        if other.cost == best.cost and other.meaning != best.meaning:
            raise LineFault("two_readings", first=" ".join(best.meaning), second=" ".join(other.meaning))
    return best
