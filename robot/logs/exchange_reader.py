"""Chooses the best readings of one side of an exchange, and remembers them."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

from robot.logs.exchange import BEST_REPORTS, USUAL_RST, Reading, atoms, field_value
from robot.logs.exchange_variants import Variant, variants_of
from robot.logs.model import MISSING, Exchange, Field, Shape
from robot.memo import Memo

_OFF_MODE = (("CW", len("59")), ("PH", len("599")))  # a mode, and the length of a report that belies it
_MOST_REMEMBERED = 500_000


class _Flaws(NamedTuple):
    """What speaks against a reading, the gravest first. The reading with the least is taken."""

    odd_word: bool
    lacks_rst: bool
    unusual_fields: bool
    code_for_text: bool  # a word that is none of the codes, where a text may be sent instead
    text_fields: int
    invalid_value: bool
    fields: int
    short_report_in_cw: bool  # 59901 is 599 and 01


class ExchangeReader:
    """`readings[words, mode, groups]` is every best way to take the words of a sender in those groups."""

    def __init__(self, fields: tuple[Field, ...], several_modes: bool) -> None:
        self.fields = fields
        self._report_is_fixed = any(field.same_in_all_modes for field in self.fields)
        self._report_tells_mode = several_modes and not self._report_is_fixed
        self._asks_rst = any(field.kind == "rst" for field in fields)
        self._variants = list(variants_of(fields))
        self.fewest_words = min(len(variant.fields) for variant in self._variants)
        self.readings: Memo[tuple[Exchange, str, frozenset[str]], list[Reading]] = Memo(
            lambda key: self._readings(*key), _MOST_REMEMBERED
        )
        # plain[has a report][mode, groups, *words] is the exchange, if it has one reading and that is sound.
        self.plain = {
            reported: Memo(partial(self._plain, reported), _MOST_REMEMBERED) for reported in (False, True)
        }

    def _plain(self, reported: bool, key: tuple[Any, ...]) -> Exchange | None:
        mode, groups, *words = key
        found = self.readings[tuple(words), mode, groups]
        if len(found) != 1:
            return None
        [reading] = found
        return reading.values if reading.sound and bool(reading.rst) == reported else None

    def _readings(self, words: Exchange, mode: str, groups: frozenset[str]) -> list[Reading]:
        ranked = []
        for variant in self._variants:
            unusual = self._is_unusual(variant, groups)
            for reading in variant.readings(words, mode):
                self._complete(reading, variant, mode, unusual)
                ranked.append((self._flaws(reading, variant, mode), reading))
        least = min((flaws for flaws, _ in ranked), default=None)
        return [reading for flaws, reading in ranked if flaws == least]

    def _is_unusual(self, variant: Variant, groups: frozenset[str]) -> bool:
        """Whether it has a field that a station in these groups does not send, or lacks one that it must."""
        for field in self.fields:
            if not field.sent_by:
                continue
            present, entitled = field in variant.fields, field.sent_by in groups
            if present != entitled and (present or not field.optional):
                return True
        return False

    def _complete(self, reading: Reading, variant: Variant, mode: str, unusual: bool) -> None:
        """Spreads a variant's values over all the contest's fields, and notes what is wrong with them."""
        values = dict(zip(variant.fields, reading.values, strict=True))
        reading.values = tuple(values.get(field, "") for field in self.fields)
        reading.invalid = next(
            (value for field, value in values.items() if value and not field.allows(value)), ""
        )
        reading.unusual = unusual
        reading.off_mode = self._report_tells_mode and (mode, len(reading.rst)) in _OFF_MODE
        reading.sound = not (reading.odd or reading.invalid or unusual or reading.off_mode)

    def _flaws(self, reading: Reading, variant: Variant, mode: str) -> _Flaws:
        lacks_rst = self._asks_rst and not reading.rst
        invalid = bool(reading.invalid)
        texts = {field.name for field in self.fields if field.kind == "text"}
        code_for_text = invalid and any(
            field.replaces in texts and field.codes and value and not field.allows(value)
            for field, value in zip(self.fields, reading.values, strict=True)
        )
        is_short = mode == "CW" and len(reading.rst) == len("59") and not self._report_is_fixed
        return _Flaws(
            bool(reading.odd),
            lacks_rst,
            reading.unusual,
            code_for_text,
            variant.texts,
            invalid,
            len(variant.fields),
            is_short,
        )

    def partly(self, words: Exchange, has_rst: bool) -> Exchange:
        """Gives what an incomplete exchange still shows, with MISSING for the rest."""
        parts = atoms(words, any(field.kind == "locator" for field in self.fields))
        rst = MISSING
        if parts and (USUAL_RST.fullmatch(parts[0]) if has_rst else parts[0] in BEST_REPORTS):
            rst = parts.pop(0)
        # Where a number is lost, or one is in pieces, nothing tells which is which.
        sure = sum(field.numeric for field in self.fields) == max(1, sum(map(str.isdigit, parts)))
        return tuple(rst if field.kind == "rst" else _take_value(field, parts, sure) for field in self.fields)

    def as_sent(self, values: Exchange, groups: frozenset[str]) -> Exchange:
        """Takes the values that `partly` gave, and empties those that this sender need not state."""
        replaced = {
            field.replaces
            for field, value in zip(self.fields, values, strict=True)
            if field.replaces and value != MISSING
        }
        present = {field.name for field, value in zip(self.fields, values, strict=True) if value != MISSING}

        def is_spare(field: Field) -> bool:
            if field.kind == "rst":
                return not field.compared
            if field.sent_by and field.sent_by not in groups:
                return True
            return (
                field.optional or field.name in replaced or (field.replaces in present and not field.sent_by)
            )

        fields = zip(self.fields, values, strict=True)
        return tuple("" if value == MISSING and is_spare(field) else value for field, value in fields)


def _take_value(field: Field, parts: list[str], numbers_are_sure: bool) -> str:
    """Takes the first word that fits the field out of `parts`."""
    if field.numeric and not numbers_are_sure:
        return MISSING
    for part in parts:
        value = field_value(field, part)
        if value and (field.numeric or field.allows(value)):
            parts.remove(part)
            return value
    return MISSING


@lru_cache(maxsize=16)
def _reader(fields: tuple[Field, ...], several_modes: bool) -> ExchangeReader:
    return ExchangeReader(fields, several_modes)


def exchange_reader(shape: Shape) -> ExchangeReader:
    return _reader(shape.exchange, shape.several_modes)
