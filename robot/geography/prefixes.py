"""The prefix and the call area of a call. Neither depends on the country file."""

import re

from robot.geography.portable import area, series, tell_apart, without_remarks

# A digit that opens a call is not the prefix's number: 9A has none.
_THROUGH_NUMBER = re.compile(r".+[0-9](?=[A-Z])|.+[0-9]")


def wpx_prefix(call: str) -> str:
    """The prefix as CQ WPX counts it: LY1000 for LY1000A, PA0 for PA/N8BJQ, EW3 for EW1XX/3."""
    place = _place(call)
    if found := _THROUGH_NUMBER.match(place):
        return found[0]
    start = series(place)
    return start + "0" if start else ""


def call_area(call: str) -> str:
    """The digit of where the station is: 3 for 7S3A and EW1XX/3, 1 for OZ150A, 0 for OZ/DL1XX."""
    place = _place(call)
    return area(place) if series(place) else ""


def _place(call: str) -> str:
    """Gives the part of the call that says where the station is."""
    parts, _ = without_remarks(call)
    home, designator, digit = tell_apart(parts)
    place = designator or home
    return series(place) + digit if digit else place
