"""One QSO line, of Cabrillo or TXT: first when and where, then who and what was exchanged."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from robot.logs.callsigns import LOCATOR, could_be_call, is_call, latin
from robot.logs.exchange import Reading, exchange_reader
from robot.logs.fields import (
    MODES,
    band_of,
    is_day_and_month,
    looks_like_date,
    read_date,
    read_frequency,
    read_time,
)
from robot.logs.model import Exchange, LineFault, Qso, Shape

_DUPE = {latin(word) for word in ("DUPE", "DUP", "DUPL", "DUPLICATE", "ПОВТОР", "ПОВТ", "ДУБЛЬ")}
_UNITS = {latin(word) for word in ("UTC", "GMT", "KHZ", "MHZ", "КГЦ", "МГЦ")}
_DECIMAL_COMMA = re.compile(r"(?<![^\s;|\"])([0-9]{1,5}),([0-9]{1,4})(?![^\s;|\"])")
_ISO_MOMENT = re.compile(r"(?<=[0-9]{4}-[0-9]{2}-[0-9]{2})T(?=[0-9])")
_SEPARATORS = str.maketrans(',;|│!"\x1a\0', "        ")
_LOOSE_MARKS = re.compile(
    r"(?<!\S)#(?=[0-9]{1,4}(?!\S))| +(?=/(?:[PM0-9]|[AM]M|QRP)(?!\S))"
)  # #003; EW1XX /P
_MOST_WORDS = 30


class Head(NamedTuple):
    khz: float
    band: str
    mode: str
    minute: int


class Body(NamedTuple):
    """One way to read the calls and exchanges. The cheapest way wins; a tie is a question."""

    cost: int
    own: str
    sent: Reading
    call: str
    rcvd: Reading


class Read(NamedTuple):
    qso: Qso
    sent: Reading
    rcvd: Reading


_NOTHING = Reading((), False)


def words_of(text: str) -> list[str]:
    text = _LOOSE_MARKS.sub("", latin(text.replace("№", "#"))).partition(" #")[0]
    text = _DECIMAL_COMMA.sub(r"\1.\2", text, count=1)
    return _ISO_MOMENT.sub(" ", text).translate(_SEPARATORS).split()


class LineReader:
    def __init__(self, shape: Shape, callsign: str, listener: bool) -> None:
        self._day = shape.day
        self._exchange = exchange_reader(shape.exchange) if shape.exchange else None
        self._callsign = callsign
        self._listener = listener

    def read(self, number: int, words: list[str], tagged: bool) -> Read:
        """`tagged` is for a line that began with QSO:, which promises all of Cabrillo's columns."""
        if len(words) > _MOST_WORDS:
            raise LineFault("extra_field")
        mark = "dupe" if words and words[-1].strip("()*-[]!.") in _DUPE else ""
        words = [word for word in words if word.strip("()*-[]!.") not in _DUPE or not mark]
        words = [word for word in words if word not in _UNITS]
        cut = next((at for at, word in enumerate(words) if not _in_head(word)), len(words))
        try:
            head, body = self._read_parts(words[:cut], words[cut:], tagged)
        except LineFault:
            if tagged or not (other := self._sent_before_call(words, cut)):
                raise
            head, body = other
        qso = Qso(number, *head, body.own, body.sent.values, body.call, body.rcvd.values, mark)
        return Read(qso, body.sent, body.rcvd)

    def _read_parts(self, before: list[str], after: list[str], tagged: bool) -> tuple[Head, Body]:
        if after and not could_be_call(after[0]) and len(before) < 3 and any(map(_in_head, after[1:3])):
            raise LineFault("strange_field", value=after[0])
        head = self._read_head(before, tagged)
        if self._listener and after[:1] == [self._callsign]:
            after = after[1:]
        if not after or not could_be_call(after[0]):
            raise LineFault("missing_call")
        return head, self._read_body(after, head.mode, tagged)

    def _sent_before_call(self, words: list[str], cut: int) -> tuple[Head, Body] | None:
        """A TXT line in the order of a paper log: 0800 001 FR EV1AA 009 OK."""
        if self._listener:
            return None
        for at in range(min(cut, len(words) - 1), 0, -1):
            try:
                head = self._read_head(words[:at], tagged=False)
                if not self._exchange:
                    body = self._read_without_rules([self._callsign, *words[at:]], tagged=True)
                    if is_call(body.call) and len(body.sent.values) == len(body.rcvd.values):
                        return head, body
                    continue
                bodies = list(self._with_two_calls([self._callsign, *words[at:]], head.mode))
                if bodies := [body for body in bodies if body.cost < 5]:
                    return head, _cheapest(bodies)
            except LineFault:
                continue
        return None

    def _read_head(self, words: list[str], tagged: bool) -> Head:
        modes = [MODES[word] for word in words if word in MODES]
        rest = [word for word in words if word not in MODES]
        if self._day and len(rest) > 1 and is_day_and_month(rest[0], self._day) and not _is_khz(rest[-1]):
            rest[0] += f".{self._day.year}"
        dated = next((at for at, word in enumerate(rest) if looks_like_date(word)), None)
        if tagged and dated is None:
            raise LineFault("bad_date", value=rest[1]) if len(rest) > 2 else LineFault("missing_date")
        day = 0 if dated is None else read_date(rest.pop(dated), self._day)
        if len(rest) > 2 or len(modes) > 1:
            raise LineFault("missing_call") if tagged else LineFault("strange_field", value=words[-1])
        time, frequency = _time_and_frequency(rest, dated)
        if tagged and not modes:
            raise LineFault("missing_mode")
        return Head(*frequency, modes[0] if modes else "", day + time)

    def _read_body(self, words: list[str], mode: str, tagged: bool) -> Body:
        if not self._exchange:
            return self._read_without_rules(words, tagged)
        bodies = list(self._with_two_calls(words, mode))
        if not tagged and not self._listener:
            rest = words[1:] if words[0] == self._callsign else words
            bodies += self._with_one_call(rest, mode)
        if bodies:
            return _cheapest(bodies)
        calls = 2 if tagged or self._listener or words[0] == self._callsign else 1
        if sum(is_call(word) and not LOCATOR.fullmatch(word) for word in words) < calls:
            raise LineFault("missing_call")
        expected = calls + 2 * len(self._exchange.fields)
        raise LineFault("missing_field" if len(words) < expected else "bad_exchange")

    def _with_two_calls(self, words: list[str], mode: str) -> Iterator[Body]:
        for at in range(1, len(words)):
            if could_be_call(words[at]):
                for cost, sent, rcvd in self._sides(words[1:at], words[at + 1 :], mode):
                    yield Body(cost + _oddness(words[at]), words[0], sent, words[at], rcvd)

    def _with_one_call(self, words: list[str], mode: str) -> Iterator[Body]:
        if not words or not could_be_call(words[0]) or not (is_call(words[0]) or words[0].isalpha()):
            return
        for at in range(2, len(words)):
            for cost, sent, rcvd in self._sides(words[1:at], words[at:], mode):
                yield Body(cost + _oddness(words[0]), self._callsign, sent, words[0], rcvd)

    def _sides(
        self, first: list[str], second: list[str], mode: str
    ) -> Iterator[tuple[int, Reading, Reading]]:
        assert self._exchange
        readings = self._exchange.readings
        endings = [(0, tuple(second))]
        if len(second) > 1 and len(second[-1]) == 1 and second[-1].isdigit():
            endings.append((1, tuple(second[:-1])))  # the last word may be the transmitter's number
        for sent in readings[tuple(first), mode] if first or not self._listener else [_NOTHING]:
            for cost, ending in endings:
                for rcvd in readings[ending, mode] if ending or not self._listener else [_NOTHING]:
                    if sent.values or rcvd.values:
                        unlike = (sent.has_rst != rcvd.has_rst) + (sent.reordered != rcvd.reordered)
                        odd = bool(sent.odd) + bool(rcvd.odd)
                        yield cost + 2 * unlike + 10 * odd, sent, rcvd

    def _read_without_rules(self, words: list[str], tagged: bool) -> Body:
        """With no exchange to expect, the second call divides what was sent from what was received."""
        middle = len(words) // 2
        places = [
            at for at in range(1, len(words)) if is_call(words[at]) and not LOCATOR.fullmatch(words[at])
        ]
        two_calls = tagged or self._listener or words[0] == self._callsign
        if not places and two_calls and middle > 1 and could_be_call(words[middle]):
            lopsided = len(words) % 2 and len(words[-1]) > 1
            places = [] if lopsided else [middle]
        if places:
            at = min(places, key=lambda at: abs(at - middle))
            own, sent, call, rcvd = words[0], words[1:at], words[at], words[at + 1 :]
        elif two_calls or not is_call(words[0]):
            raise LineFault("missing_call")
        else:
            own, sent, call, rcvd = self._callsign, words[1 : middle + 1], words[0], words[middle + 1 :]
        if not (sent and rcvd) and not (self._listener and (sent or rcvd)):
            raise LineFault("missing_field")
        return Body(0, own, Reading(tuple(sent), False), call, Reading(tuple(rcvd), False))


def _in_head(word: str) -> bool:
    return word in MODES or (word[0] in "0123456789" and not is_call(word))


def _oddness(call: str) -> int:
    return 0 if is_call(call) else 5


def _time_and_frequency(words: list[str], dated: int | None) -> tuple[int, tuple[float, str]]:
    """`dated` is where among the words the date stood. A time follows its date, as in Cabrillo."""
    if not words or (len(words) == 1 and dated == 1 and (read_frequency(words[0]) or (0, ""))[1]):
        raise LineFault("missing_time")
    readings = []
    for at, word in enumerate(words):
        time = read_time(word)
        frequency = read_frequency(words[1 - at]) if len(words) == 2 else (0, "")
        if time is not None and frequency and (dated != 1 or at == len(words) - 1):
            readings.append((time, frequency))
    if len(readings) == 2:
        # 1300 could be MHz and 0020 metres, but not beside a word that is plainly kHz.
        plain = [one for one, word in zip(readings, words[::-1], strict=True) if _is_khz(word)]
        readings = plain or [reading for reading in readings if reading[1][1]] or readings
    if len(readings) == 2:
        raise LineFault("two_readings", first=f"{words[0]} kHz", second=f"{words[1]} kHz")
    if readings:
        return readings[0]
    if len(words) == 2 and not read_frequency(words[0]) and read_time(words[1]) is not None:
        raise LineFault("bad_frequency", value=words[0])
    raise LineFault("bad_time", value=words[-1 if dated else 0])


def _is_khz(word: str) -> bool:
    return word.isdecimal() and bool(band_of(int(word)))


def _cheapest(bodies: list[Body]) -> Body:
    best = min(bodies, key=lambda body: body.cost)
    for other in bodies:
        if other.cost == best.cost and _meaning(other) != _meaning(best):
            raise LineFault("two_readings", first=" ".join(_meaning(best)), second=" ".join(_meaning(other)))
    return best


def _meaning(body: Body) -> Exchange:
    return tuple(filter(None, (*body.sent.values, body.call, *body.rcvd.values)))
