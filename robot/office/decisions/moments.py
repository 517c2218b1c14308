"""A date and a time, as a judge writes them."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from robot.office.decisions.command import CommandRefused

_CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2}):?(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}))? ?"
    r"(?P<utc>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<hours>[0-9]{1,2})(?::?(?P<minutes>[0-9]{2}))?)?"
)


def read_moment(words: list[str], local: tzinfo) -> datetime:
    """In the contest's local time, unless a zone is given. A bare date means the end of that day."""
    day, *rest = words
    clock = " ".join(rest).upper()
    if clock in ("", "UTC"):
        clock = f"23:59 {clock}".strip()
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise CommandRefused("moment")
    try:
        on = date.fromisoformat("-".join(reversed(day.split("."))))
        at = time(int(found["hour"]), int(found["minute"]), int(found["second"] or 0))
        zone = _zone(found) or local
    except ValueError:
        raise CommandRefused("moment") from None
    if not 1900 < on.year < 2200:
        raise CommandRefused("moment")
    return datetime.combine(on, at, zone).astimezone(UTC)


def _zone(found: re.Match[str]) -> tzinfo | None:
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return timezone(offset if found["sign"] == "+" else -offset)
    return UTC if found["utc"] else None
