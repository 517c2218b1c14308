"""Reads what an organizer types, on a page or in the terminal."""

import re
from datetime import date, timedelta
from email.utils import parseaddr
from zoneinfo import available_timezones

from robot.config import address_of, ascii_url
from robot.logs.callsigns import latin
from robot.logs.fields import BANDS
from robot.reports.i18n.voice import whole

_HIGHEST_PORT = 65535
_HIGHEST_COUNT = 100_000
_YEARS = range(1900, 2200)
_WEEK = 7
_FULL_WEEKS = 4  # that every month has


class WrongAnswer(ValueError):
    """Raised with the key of the phrase that says what to type."""


def host(text: str) -> str:
    found = re.fullmatch(r"[\w.-]+(?::([0-9]{1,5}))?", text.strip())
    if not found or int(found[1] or 0) > _HIGHEST_PORT:
        raise WrongAnswer("init.bad_host")
    return found[0]


def port(text: str) -> int:
    if not 0 < count(text) <= _HIGHEST_PORT:
        raise WrongAnswer("wrong.port")
    return int(text)


def tenant(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9.-]*", name := text.strip().lower()):
        raise WrongAnswer("init.bad_tenant")
    return name


def address(text: str) -> str:
    try:
        return address_of(text)
    except ValueError:
        raise WrongAnswer("init.bad_address") from None


def addresses(text: str) -> list[str]:
    return [address(part) for part in re.split(r"[,;]", text.strip(" ,;"))]


def judges(text: str) -> list[str]:
    """One to a line, where he may have a name before his address. Bare addresses may share a line."""
    found = []
    for line in filter(None, map(str.strip, text.splitlines())):
        if parseaddr(line)[0] and line.count("@") == 1:
            address(line)
            found.append(line)
        else:
            found += addresses(",".join(words(line)))
    return found


def site_address(text: str) -> str:
    try:
        ascii_url(text.rstrip("/"))
    except ValueError:
        raise WrongAnswer("wrong.url") from None
    return text


def count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,6}", text) or int(text) > _HIGHEST_COUNT:
        raise WrongAnswer("wrong.count")
    return int(text)


def amount(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]{1,6})?", text):
        raise WrongAnswer("wrong.amount")
    return whole(float(text.replace(",", ".")))


def share(percent: str) -> float:
    if (part := amount(percent.rstrip("% ")) / 100) > 1:
        raise WrongAnswer("wrong.percent")
    return whole(part)


def day(text: str) -> date:
    """Reads 2027-10-03 or 03.10.2027."""
    try:
        found = date.fromisoformat("-".join(part.zfill(2) for part in reversed(text.split("."))))
    except ValueError:
        raise WrongAnswer("wrong.date") from None
    if found.year not in _YEARS:
        raise WrongAnswer("wrong.date")
    return found


def next_like(held: date, today: date) -> date:
    """The day itself if it is still to come, or else the next such day, as the first Sunday of October."""
    if held >= today:
        return held
    week = min((held.day - 1) // _WEEK, _FULL_WEEKS - 1)
    firsts = (date(year, held.month, 1) for year in (today.year, today.year + 1))
    days = (first + timedelta((held.weekday() - first.weekday()) % _WEEK + week * _WEEK) for first in firsts)
    return next(found for found in days if found >= today)


def time_of_day(text: str) -> str:
    """Reads 13:00, 13.00 or 1300."""
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.-]?([0-5][0-9])", text)):
        raise WrongAnswer("wrong.time")
    return f"{found[1]:0>2}:{found[2]}"


def zones() -> list[str]:
    areas = (
        "Africa",
        "America",
        "Antarctica",
        "Asia",
        "Atlantic",
        "Australia",
        "Europe",
        "Indian",
        "Pacific",
    )
    return ["UTC", *sorted(name for name in available_timezones() if name.partition("/")[0] in areas)]


def words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def call_patterns(text: str) -> list[str]:
    patterns = words(latin(text))
    if not patterns or not all(re.fullmatch(r"(?:[A-Z0-9/*?]|\[!?[A-Z0-9-]+\])+", one) for one in patterns):
        raise WrongAnswer("wrong.calls")
    return patterns


def bands(text: str) -> list[str]:
    """Reads `80, 40 m, 70 cm` in either alphabet."""
    text = re.sub(r"\s+(?=[cm])", "", text.lower().replace("м", "m").replace("с", "c"))
    names = [word if word.endswith("m") else f"{word}m" for word in words(text)]
    if not names or not set(names) <= set(BANDS):
        raise WrongAnswer("wrong.bands")
    return names


def field_name(text: str) -> str:
    if not re.fullmatch(r"\w{1,30}", text):
        raise WrongAnswer("wrong.word")
    return text
