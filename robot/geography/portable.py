"""What the parts of a call between its slashes mean."""

import re
from collections.abc import Container
from typing import NamedTuple

# Closing parts that name no place: any lone letter but the prefixes in use abroad, ships and aircraft,
# US licence classes, lighthouses and parks, words such as QRP, and anniversaries.
_REMARK = re.compile(r"(?![FGIKW])[A-Z]|MM|AM|AA|AE|AG|KT|LH|FF|[A-Z]{3,}|[0-9]{2,}")
# After an Argentine call, every lone letter is a province.
_ARGENTINE = re.compile(r"A[YZ]|L[O-W1-9]")
_WHOLE_CALL = re.compile(r".[0-9][A-Z]")
# Only the letters listed are a country's alone; after another, a digit still names the country (S5, E7).
_SERIES = re.compile(r"[BFGIKMNRUW](?=[0-9])|3DA|[A-Z][0-9]|[0-9][A-Z]|[A-Z]{0,2}")
_DIGITS = frozenset("0123456789")
_PREFIXES_LIKE_CALLS = frozenset(
    {"CE0X", "CE0Y", "CE0Z", "PY0F", "PY0S", "PY0T", "VP2E", "VP2M", "VP2V"}
    | {"VK9C", "VK9L", "VK9M", "VK9N", "VK9W", "VK9X"}
)


class Parts(NamedTuple):
    home: str
    designator: str  # DL in DL/EW1XX and in EW1XX/DL
    digit: str  # 3 in EW1XX/3


def without_remarks(call: str) -> tuple[list[str], list[str]]:
    """The parts that may name a place, and the closing ones that do not, such as P and QRP."""
    parts = [part for part in call.split("/") if part]
    end = len(parts)
    while end > 1 and _is_remark(parts[end - 1], after=parts[end - 2]):
        end -= 1
    return parts[:end], parts[end:]


def _is_remark(part: str, after: str) -> bool:
    is_province = len(part) == 1 and part not in _DIGITS and _ARGENTINE.match(after)
    return bool(is_province or _REMARK.fullmatch(part))


def tell_apart(parts: list[str], prefixes: Container[str] = _PREFIXES_LIKE_CALLS) -> Parts:
    """`prefixes` decides between two parts that both look like calls, as in VP2V/AA7V."""
    digit = next((part for part in parts if part in _DIGITS), "")
    # The sort is stable, so of two equals the first is the designator, as the licence abroad demands.
    names = [part for part in parts if part not in _DIGITS]
    names.sort(key=lambda part: _likeness_to_a_call(part, prefixes))
    home = names[-1] if names else ""
    designator = names[0] if len(names) > 1 else ""
    return Parts(home, designator, digit)


def _likeness_to_a_call(part: str, prefixes: Container[str]) -> tuple[bool, bool, int]:
    """Its form says most, then that it is no known prefix, then its length."""
    return _WHOLE_CALL.search(part) is not None, part not in prefixes, len(part)


def series(part: str) -> str:
    """What comes before the call area: SM in SM3X, 7S in 7S3A, S5 in S51A, R in R100XX."""
    found = _SERIES.match(part)
    return found[0] if found else ""


def area(part: str) -> str:
    """The first digit after the series, or 0 if there is none."""
    return next((char for char in part[len(series(part)) :] if char in _DIGITS), "0")
