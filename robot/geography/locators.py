"""Distances between Maidenhead locators."""

import math
import re
from typing import NamedTuple

from robot.memo import Memo

_KM_PER_DEGREE = 111.2  # fixed by IARU Region 1
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}(?:[A-X]{2}(?:[0-9]{2})?)?")
_KM_DECIMALS = 6
_SQUARES_AROUND = 180


class _Centre(NamedTuple):
    column: int  # of the 4-character square
    row: int
    longitude: float  # in radians
    sine: float  # of the latitude
    cosine: float


def kilometres(first: str, second: str) -> float | None:
    """The short path between the centres. None unless both are locators of 4, 6 or 8 characters."""
    a, b = _CENTRES[first], _CENTRES[second]
    if a is None or b is None:
        return None
    if b < a:
        a, b = b, a  # so that both stations get the very same figure
    apart = b.longitude - a.longitude
    along = b.cosine * math.cos(apart)
    # Unlike an arc cosine, this is exact for neighbours and for antipodes.
    angle = math.atan2(
        math.hypot(b.cosine * math.sin(apart), a.cosine * b.sine - a.sine * along),
        a.sine * b.sine + a.cosine * along,
    )
    # Points are truncated kilometres, so 556 must not come out as 555.999...
    return round(math.degrees(angle) * _KM_PER_DEGREE, _KM_DECIMALS)


def rings(first: str, second: str) -> int | None:
    """The larger of the east and north steps between the 4-character squares, the short way round."""
    a, b = _CENTRES[first], _CENTRES[second]
    if a is None or b is None:
        return None
    east = abs(a.column - b.column)
    return max(min(east, _SQUARES_AROUND - east), abs(a.row - b.row))


def _centre(locator: str) -> _Centre | None:
    if not _LOCATOR.fullmatch(locator):
        return None
    east, north = _squares(locator[0::2]), _squares(locator[1::2])  # its characters alternate
    latitude = math.radians(north - 90)
    return _Centre(
        int(east), int(north), math.radians(2 * east - 180), math.sin(latitude), math.cos(latitude)
    )


def _squares(axis: str) -> float:
    """How many squares lie before the centre, from the characters of one axis."""
    size = 10.0
    position = (ord(axis[0]) - ord("A")) * size
    for char in axis[1:]:
        first, divisions = ("0", 10) if char.isdigit() else ("A", 24)
        size /= divisions
        position += (ord(char) - ord(first)) * size
    return position + size / 2


_CENTRES = Memo(_centre)
