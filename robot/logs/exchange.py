"""One side of an exchange, understood by what its words are rather than where they stand."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial
from operator import getitem
from typing import Any, NamedTuple

from robot.logs.callsigns import LOCATOR
from robot.logs.model import Exchange, Field
from robot.memo import Memo

_RST = re.compile(r"[1-5][1-9][1-9]?")
_UNASKED_RST = re.compile(r"[3-5][1-9][1-9]?")
USUAL_RST = re.compile(r"[45][3-9]9?")
_ATOM = re.compile(rf"{LOCATOR.pattern}$|[0-9]+|[^\W0-9_]+")
_FORMS = {
    "rst": _RST,
    "serial": re.compile(r"[0-9]{1,5}"),
    "number": re.compile(r"[0-9]{1,5}"),
    "code": re.compile(r"[^\W0-9_]{1,12}"),
    "locator": LOCATOR,
    "text": re.compile(r"[\w/.+-]{1,20}"),
}


class Reading(NamedTuple):
    values: Exchange
    has_rst: bool
    reordered: bool = False
    odd: str = ""  # a word that is in the right place but has not the form of its field


def atoms(words: Exchange) -> list[str]:
    """Numbers, codes and locators, also where they are written together as in 001FR."""
    return [atom for word in words for atom in _ATOM.findall(word.replace("5NN", "599"))]


def _value(field: Field, word: str) -> str | None:
    """The word as it is compared, or None if it has not the field's form."""
    if not _FORMS[field.kind].fullmatch(word):
        return None
    return word.lstrip("0") or "0" if field.kind != "rst" and word.isascii() and word.isdigit() else word


def _split_rst(number: str, mode: str) -> list[tuple[str, str]]:
    """59001 and 599001. A lone serial has three digits, so what is left of it is the report."""
    if len(number) < 4 or not _UNASKED_RST.fullmatch(number[:2]):
        return []
    short, long = (number[:2], number[2:]), (number[:3], number[3:])
    if len(number) > 6:
        return [long]
    if number[2] != "9":
        return [long] if len(number) == 6 and number[2] != "0" and mode == "CW" else [short]
    if len(number) == 6:
        return [long]
    return [short] if mode == "PH" else [short, long]


class ExchangeReader:
    def __init__(self, fields: tuple[Field, ...]) -> None:
        self.fields = fields
        self._rst = next((field for field in fields if field.kind == "rst"), None)
        self._rest = [field for field in fields if field.kind != "rst"]
        self._values = [Memo(partial(self._plain_value, field)) for field in fields]
        self._known: dict[str, Exchange] = {"": ()}
        self.readings: Memo[tuple[Exchange, str], list[Reading]] = Memo(lambda key: self._readings(*key))

    def plain_each(self, texts: Sequence[str]) -> list[Any]:
        """`_plain` for many texts, each with a word for every field. Equal ones share their result."""
        known = self._known
        found = list(map(known.get, texts))
        if None not in found:
            return found
        if len(known) > 1_000_000:
            known = self._known = {"": ()}
        new = list(set(texts).difference(known))
        words, step = " ".join(new).split(), len(self.fields)
        columns: list[Any] = [memo.each(words[at::step]) for at, memo in enumerate(self._values)]
        rows = zip(*columns, strict=True)
        known.update(
            zip(new, rows if all(map(all, columns)) else (row * all(row) for row in rows), strict=True)
        )
        return list(map(known.get, texts))

    def _plain_value(self, field: Field, word: str) -> str | None:
        if not self._rst and len(word) > 4 and _split_rst(word, ""):
            return None
        value = _value(field, word)
        return value if value and field.allows(value) else None

    def _plain(self, words: Exchange) -> Exchange | None:
        """The values, if the words are just what the rules ask for and in that order."""
        values: tuple[Any, ...] = tuple(map(getitem, self._values, words))
        return values if all(values) else None

    def _readings(self, words: Exchange, mode: str) -> list[Reading]:
        """Every way to take these words for a whole exchange."""
        if len(words) == len(self.fields) and (values := self._plain(words)):
            return [Reading(values, self._rst is not None)]
        free_text = any(field.kind == "text" for field in self.fields)
        parts = list(words) if free_text else atoms(words)
        found = [
            reading
            for rst, rest in self._without_rst(parts, mode)
            if (reading := self._assign(rst, rest, in_order=free_text))
        ]
        return found or self._with_one_odd_word(words)

    def _without_rst(self, parts: list[str], mode: str) -> list[tuple[str, list[str]]]:
        """The ways to take a signal report out of the words; an empty report stands for none."""
        at = next((index for index, part in enumerate(parts) if part.isdigit()), None)
        none = [] if self._rst and self._rst.compared else [("", parts)]
        if at is None:
            return none
        number, before, after = parts[at], parts[:at], parts[at + 1 :]
        if len(parts) > len(self._rest):
            form = _RST if self._rst else _UNASKED_RST
            return [(number, before + after)] if form.fullmatch(number) else []
        glued = _split_rst(number, mode) if self._rst or len(number) > 4 else []
        return [(rst, [*before, serial, *after]) for rst, serial in glued] or none

    def _assign(self, rst: str, parts: list[str], in_order: bool) -> Reading | None:
        if len(parts) != len(self._rest):
            return None
        left = list(parts)
        values = []
        reordered = False
        for field in self.fields:
            if field.kind == "rst":
                values.append(rst)
                continue
            fitting = (i for i, part in enumerate(left[:1] if in_order else left) if _value(field, part))
            at = next(fitting, None)
            if at is None:
                return None
            reordered |= at > 0
            values.append(_value(field, left.pop(at)) or "")
        return Reading(tuple(values), bool(rst), reordered)

    def _with_one_odd_word(self, words: Exchange) -> list[Reading]:
        """What was copied wrongly on the air is still logged, and can be judged as it stands."""
        if len(words) != len(self.fields) or len(words) < 2:
            return []
        values = [_value(field, word) for field, word in zip(self.fields, words, strict=True)]
        if values.count(None) != 1:
            return []
        at = values.index(None)
        odd = words[at]
        # A bare number where letters belong is a neighbouring column: the field itself is missing.
        if len(odd) > 8 or (odd.isdigit() and self.fields[at].kind in ("code", "locator")):
            return []
        if not any(char.isalnum() for char in odd):
            return []
        return [Reading(tuple(value or odd for value in values), self._rst is not None, odd=odd)]


@lru_cache(maxsize=16)
def exchange_reader(fields: tuple[Field, ...]) -> ExchangeReader:
    return ExchangeReader(fields)
