"""Finds in an ADIF record what one station sent. The rules say which of its fields to look at."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from robot.logs.callsigns import LOCATOR
from robot.logs.exchange import USUAL_RST, Reading, atoms
from robot.logs.exchange_reader import exchange_reader
from robot.logs.model import Exchange, Field, Shape

Fields = dict[str, str]  # values by the field's name

_MOST_COMBINATIONS = 64
_CQ_ZONES, _ITU_ZONES = (40,), (75, 90)  # the highest zone, as rules give it


class Side(NamedTuple):
    """The fields that hold what one station sent."""

    rst: str
    serial: str
    texts: tuple[str, ...]  # where loggers put the exchange as it was typed, the likeliest first
    own: bool


SENT = Side("RST_SENT", "STX", ("STX_STRING",), own=True)
RCVD = Side("RST_RCVD", "SRX", ("SRX_STRING", "APP_N1MM_EXCHANGE1"), own=False)

# ADIF's fields for one thing, by the words that rules name it with. Each is the other station's field.
_NAMED = {
    word: names
    for words, names in {
        "name": ("NAME",),
        "age": ("AGE",),
        "power watts": ("RX_PWR",),
        "class": ("CLASS",),
        "check": ("CHECK",),
        "precedence": ("PRECEDENCE",),
        "section": ("ARRL_SECT",),
        "dok": ("DARC_DOK",),
        "iota island": ("IOTA",),
        "cq": ("CQZ",),
        "itu": ("ITUZ",),
    }.items()
    for word in words.split()
}
_REGIONS = ("STATE", "VE_PROV", "CNTY")
_REGION_WORDS = {"state", "province", "county", "oblast", "district", "region", "place", "qth", "rda"}
_OWN_NAMES = {"CQZ": "MY_CQ_ZONE", "ITUZ": "MY_ITU_ZONE", "RX_PWR": "TX_PWR"}  # the rest begin with MY_


@lru_cache(maxsize=256)
def holders(field: Field, own: bool) -> tuple[str, ...]:
    """The ADIF fields that are made for this part of an exchange."""
    return tuple(_OWN_NAMES.get(name, f"MY_{name}") if own else name for name in _their_holders(field))


def _their_holders(field: Field) -> tuple[str, ...]:
    if field.kind in ("rst", "serial"):
        return ()
    if field.kind == "locator":
        return ("GRIDSQUARE",)
    words = re.findall("[a-z]+", field.name.lower())
    if named := next((_NAMED[word] for word in words if word in _NAMED), None):
        return named
    if field.kind == "number":
        _, highest = field.between if field.between and "zone" in words else (0, 0)
        return ("CQZ",) if highest in _CQ_ZONES else ("ITUZ",) if highest in _ITU_ZONES else ()
    return _REGIONS if field.kind == "code" or _REGION_WORDS.intersection(words) else ()


def as_written(fields: Fields, side: Side) -> Exchange:
    """With no rules, the exchange is the serial and the likeliest text."""
    regions = (f"MY_{name}" if side.own else name for name in _REGIONS)
    text = next((fields[name] for name in (*side.texts, *regions) if name in fields), "")
    words, serial = tuple(text.split()), fields.get(side.serial, "")
    has_numbers = any(map(str.isdigit, atoms(words)))
    return words if has_numbers else _with_serial(words, serial)


class SideReader:
    """Reads one side of one record."""

    def __init__(self, fields: Fields, side: Side, shape: Shape) -> None:
        self._fields = fields
        self._side = side
        self._shape = shape
        self._reader = exchange_reader(shape)
        self._rst = fields.get(side.rst, "") if shape.asks_rst else ""
        self._serial = fields.get(side.serial, "")
        self._asks_serial = any(field.kind == "serial" for field in shape.exchange)

    def whole(self, mode: str, sender: str) -> Exchange:
        """Empty if the record does not have it whole, or if two of its fields would each make one.

        What was typed as the exchange wins. Other fields only add what it lacks.
        """
        groups = self._shape.groups_of(sender)
        for text in self._texts():
            doubtful: Exchange = ()
            for attempts in self._attempts(text):
                readings = [found for words in attempts if (found := self._reading(words, mode, groups))]
                sound = {found.values for found in readings if not (found.invalid or found.unusual)}
                if sound:
                    return sound.pop() if len(sound) == 1 else ()
                if len({found.values for found in readings}) == 1:
                    doubtful = doubtful or readings[0].values
            if doubtful:
                return doubtful
        return ()

    def partly(self) -> Exchange:
        """What the record shows, with MISSING for the rest."""
        text, *_ = self._texts()
        words = _with_serial(text, self._serial) if self._asks_serial else text
        reported = bool(self._rst) and words[:1] != (self._rst,)
        return self._reader.partly((self._rst, *words) if reported else words, bool(self._rst))

    def _texts(self) -> list[Exchange]:
        """The last is empty, for a record that has it all in the fields made for it."""
        typed = [self._fields.get(name, "") for name in self._side.texts]
        if not self._serial.isdecimal():
            typed.append(self._serial)
        texts = [tuple(text.split()) for text in typed if text]
        if self._rst and texts == [(self._rst,)]:
            return [(), *texts]
        return [*texts, ()]

    def _attempts(self, text: Exchange) -> Iterator[list[Exchange]]:
        """Gives groups of rival words. Each group takes more from other fields than the one before."""
        choices = [("", *self._held(field, text)) for field in self._shape.exchange]
        combinations = list(islice(product(*choices), _MOST_COMBINATIONS))
        numbered = _with_serial(text, self._serial) if self._asks_serial else text
        for words in dict.fromkeys((numbered, text)):
            for count in range(len(choices) + 1):
                yield [
                    self._in_order(words, added) for added in combinations if sum(map(bool, added)) == count
                ]

    def _held(self, field: Field, text: Exchange) -> list[str]:
        """The values that the record has for a field outside the text."""
        if field.kind == "locator" and any(map(LOCATOR.fullmatch, atoms(text))):
            return []
        values = [self._fields[name] for name in holders(field, self._side.own) if name in self._fields]
        if not values and field.kind == "number" and not self._asks_serial and self._serial.strip("0"):
            values = [self._serial]  # some loggers put any number there
        # A name may have several words, and a county is written as MA,Essex.
        words = (value.rpartition(",")[2].split()[:1] for value in values)
        return [word for found in words for word in found if word not in text]

    def _in_order(self, words: Exchange, added: Exchange) -> Exchange:
        """Puts the words where the first field is that nothing was added for."""
        values = [v for field, v in zip(self._shape.exchange, added, strict=True) if field.kind != "rst"]
        at = values.index("") if "" in values else 0
        return (*values[:at], *words, *filter(None, values[at:]))

    def _reading(self, words: Exchange, mode: str, groups: frozenset[str]) -> Reading | None:
        if not words:
            return None
        for attempt in [(self._rst, *words), words] if self._rst else [words]:
            found = [reading for reading in self._reader.readings[attempt, mode, groups] if not reading.odd]
            if len(found) == 1:
                return found[0]
        return None


def _with_serial(words: Exchange, serial: str) -> Exchange:
    """Adds the serial from its own field, unless the words have it."""
    if not serial.strip("0") or _has_serial(words, serial):
        return words
    if words and USUAL_RST.fullmatch(words[0]):
        return (words[0], serial, *words[1:])
    return (serial, *words)


def _has_serial(words: Exchange, serial: str) -> bool:
    """Whether the serial is among the words: alone, or joined to a report as in 599003."""
    number = re.escape(serial.lstrip("0"))
    return serial in words or any(
        re.fullmatch(f"(?:0*|5[0-9]{{1,2}}0*(?=[0-9]{{3}})|5[0-9]{{1,2}}0+){number}", atom)
        for atom in atoms(words)
    )
