"""Writes the value of an Excel cell as its number format shows it."""

import re
from datetime import date, datetime, time, timedelta

_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^]]*\]')
_DECIMALS = re.compile(r"(?P<whole>0+)(?:\.(?P<fraction>0+))?")
_TWO_PARTS = re.compile(r'(?P<first>[#0]+)(?:\\|")?(?P<sign>[:. -])"?(?P<second>0+)')  # 00\:00
_WITH_TEXT = re.compile(r'(?P<before>(?:"[^"]*"|\\.)*)(?P<number>General|[0.]+)(?P<after>(?:"[^"]*"|\\.)*)')
_HALF_SECOND = timedelta(milliseconds=500)  # a fraction of a day may fall just short of its minute


def shown(value: object, number_format: str) -> str:
    """A date is written as 2013-10-06, since the order that Excel shows depends on the computer."""
    if value is None:
        return ""
    number_format = number_format.partition(";")[0]
    if isinstance(value, date | time | timedelta):
        return _moment(value, _LITERAL.sub("", number_format.lower()))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, number_format)
    return str(value)


def _moment(value: date | time | timedelta, codes: str) -> str:
    if isinstance(value, timedelta):
        value = datetime.combine(date.min, time()) + value
    elif isinstance(value, time):
        value = datetime.combine(date.min, value)
    elif not isinstance(value, datetime):
        return value.isoformat()
    moment = value + _HALF_SECOND
    parts = []
    if "d" in codes or "y" in codes or not ("h" in codes or "s" in codes):
        parts.append(moment.date().isoformat())
    if "h" in codes:
        parts.append(f"{moment:%H:%M}")
    elif "s" in codes:
        parts.append(f"{moment:%M:%S}")
    return " ".join(parts)


def _number(value: float, number_format: str) -> str:
    if (found := _WITH_TEXT.fullmatch(number_format)) and (found["before"] or found["after"]):
        before, after = (re.sub(r'["\\]', "", found[side]) for side in ("before", "after"))
        return before + _number(value, found["number"]) + after
    if found := _DECIMALS.fullmatch(number_format):
        places = len(found["fraction"] or "")
        if round(value, places) == round(value, 9):  # 3.55 must not become 4 in a column of whole numbers
            width = len(found["whole"]) + (places and places + 1)
            return f"{value:0{width}.{places}f}"
    elif (found := _TWO_PARTS.fullmatch(number_format)) and value == int(value):
        digits, cut = str(int(value)).zfill(number_format.count("0")), -len(found["second"])
        return digits[:cut] + found["sign"] + digits[cut:]
    return f"{value:.15g}"
