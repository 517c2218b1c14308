"""Fits words to the fields of an exchange, for each choice among the fields that not everybody sends."""

import re
from collections.abc import Iterator
from itertools import compress, pairwise, product

from robot.logs.exchange import (
    DECIBELS,
    LONGEST_SERIAL,
    RST,
    SERIAL_DIGITS,
    UNASKED_RST,
    USUAL_RST,
    Reading,
    atoms,
    field_value,
    split_rst,
)
from robot.logs.model import Exchange, Field

_LONGEST_ODD_WORD = 8
_MISTYPED_RST = re.compile("[A-Z]99?|5[A-Z]9|59[A-Z]")


def _is_loggable_slip(word: str, field: Field) -> bool:
    """A bare number where letters belong is a neighbouring column: the field itself is missing."""
    if word.isdigit() and field.kind in ("code", "locator"):
        return False
    return len(word) <= _LONGEST_ODD_WORD and any(map(str.isalnum, word))


def _glued_cut(word: str, first: Field, second: Field) -> int:
    """Tells where the second of two numbers begins in the word; 0 if nothing shows it."""
    if first.length:
        return first.length
    if second.length:
        return len(word) - second.length
    return SERIAL_DIGITS if len(word) == 2 * SERIAL_DIGITS else 0


_Parting = tuple[str, list[str]]  # a signal report, empty if there is none, and the other words


def _with_report_twice(before: list[str], report: str, after: list[str], mode: str) -> list[_Parting]:
    """A logger has its own column for the report, and the sender types it again: 59 59009."""
    glued, *rest = after
    if len(glued) <= LONGEST_SERIAL or not glued.isdigit():
        return []
    ways = [(report, glued.removeprefix(report))] if glued.startswith(report) else split_rst(glued, mode)
    return [(rst, [*before, serial, *rest]) for rst, serial in ways]


class Variant:
    """One choice among the fields that are optional or depend on the sender."""

    def __init__(self, fields: list[Field]) -> None:
        self.fields = fields
        self.texts = sum(field.kind == "text" for field in fields)
        # Such a value can hold both letters and digits, or a slash, so words must stay whole.
        self._has_free_form = any(
            field.kind == "text" or field.several or field.spellings for field in fields
        )
        self._locators = any(field.kind == "locator" for field in fields)
        self._rst = next((field for field in fields if field.kind == "rst"), None)
        self._rest = [field for field in fields if field.kind != "rst"]

    def readings(self, words: Exchange, mode: str) -> list[Reading]:
        if mode not in ("CW", "PH") and (reading := self._with_decibels(words)):
            return [reading]
        parts = self._parts(words)
        for ways in self._without_rst(parts, mode):
            if found := [reading for rst, rest in ways if (reading := self._assign(rst, self._parted(rest)))]:
                return found
        return self._with_one_odd_word(words)

    def _parts(self, words: Exchange) -> list[str]:
        return self._whole_words(words) if self._has_free_form else atoms(words, self._locators)

    def _with_decibels(self, words: Exchange) -> Reading | None:
        report = next(filter(DECIBELS.fullmatch, words), "")
        rest = tuple(word for word in words if word != report)
        return self._assign(report, self._parts(rest)) if report and rest else None

    def _whole_words(self, words: Exchange) -> list[str]:
        """A text field may hold anything, so only a report is cut off one: 599B01."""
        if self._rst and (glued := re.fullmatch("(599?|5NN)([A-Z].+)", words[0])):
            words = (*glued.groups(), *words[1:])
        return ["599" if word == "5NN" else word for word in words]

    def _without_rst(self, parts: list[str], mode: str) -> Iterator[list[_Parting]]:
        """Gives the ways to take a signal report out of the words, in groups, the likelier group first."""
        at = next((index for index, part in enumerate(parts) if part.isdigit()), None)
        if at is not None:
            yield from self._from_first_number(parts[:at], parts[at], parts[at + 1 :], mode)
        if not (self._rst and self._rst.compared):
            yield [("", parts)]

    def _from_first_number(
        self, before: list[str], number: str, after: list[str], mode: str
    ) -> Iterator[list[_Parting]]:
        """The first number is the report, or has it at its start."""
        if (RST if self._rst else UNASKED_RST).fullmatch(number):
            if after and len(before) + len(after) >= len(self._rest):
                yield _with_report_twice(before, number, after, mode)
            yield [(number, before + after)]
        elif self._rst or len(number) > LONGEST_SERIAL:
            yield [(rst, [*before, serial, *after]) for rst, serial in split_rst(number, mode)]

    def _parted(self, parts: list[str]) -> list[str]:
        """Parts two numbers that are written as one: 007004, or 3001 where the rules give a length."""
        if len(parts) == len(self._rest) - 1:
            for at, (first, second) in enumerate(pairwise(self._rest)):
                word = parts[at]
                cut = _glued_cut(word, first, second)
                if first.numeric and second.numeric and word.isdigit() and 0 < cut < len(word):
                    return [*parts[:at], word[:cut], word[cut:], *parts[at + 1 :]]
        return parts

    def _assign(self, rst: str, parts: list[str]) -> Reading | None:
        """Gives each field the first word that has its form. With a text field, order alone decides."""
        if len(parts) != len(self._rest):
            return None
        left = list(parts)
        values = []
        reordered = False
        for field in self.fields:
            if field.kind == "rst":
                values.append(rst)
                continue
            for at, part in enumerate(left[:1] if self.texts else left):
                if value := field_value(field, part):
                    reordered |= at > 0
                    values.append(value)
                    del left[at]
                    break
            else:
                return None
        return Reading(tuple(values), rst, reordered)

    def _with_one_odd_word(self, words: Exchange) -> list[Reading]:
        """What was copied wrongly on the air is still logged, and can be judged as it stands."""
        rst = ""
        if not self._rst and len(words) == len(self.fields) + 1 and USUAL_RST.fullmatch(words[0]):
            rst, words = words[0], words[1:]  # a report that the rules do not ask for
        if self._rst and len(words) < len(self.fields) and _MISTYPED_RST.fullmatch(words[0]):
            words = (words[0], *atoms(words[1:], self._locators))  # H99 056RRO
        if len(words) != len(self.fields) or len(words) < 2:
            return []
        values = [field_value(field, word) for field, word in zip(self.fields, words, strict=True)]
        if values.count(None) != 1:
            return []
        at = values.index(None)
        odd = words[at]
        if not _is_loggable_slip(odd, self.fields[at]):
            return []
        if self._rst:
            rst = words[self.fields.index(self._rst)]
        return [Reading(tuple(value or odd for value in values), rst, odd=odd)]


def variants_of(fields: tuple[Field, ...]) -> Iterator[Variant]:
    free = [field for field in fields if field.optional or field.sent_by or field.replaces]
    for choice in product((False, True), repeat=len(free)):
        chosen = list(compress(free, choice))
        replaced = [field.replaces for field in chosen if field.replaces]
        left_out = set(free) - set(chosen)
        present = [field for field in fields if field not in left_out and field.name not in replaced]
        if present and len(set(replaced)) == len(replaced):
            yield Variant(present)
