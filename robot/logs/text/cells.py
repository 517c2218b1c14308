"""The cells of a table's row, and the values that a spreadsheet has put into them."""

import csv
import re
from datetime import date

from robot.logs.model import DAY

DELIMITERS = "\t;|│,"  # the likeliest first

_AS_TEXT = re.compile(r"^(?:'|=\"(?=.*\"$))|\"$")  # '001 and ="001" keep their zeros
_THOUSANDS = re.compile(r"([0-9]{1,3})(?:[ \xa0\u202f]|[.,](?=[0-9]{3}[.,]))([0-9]{3}(?:[.,][0-9]+)?)")
_EXPONENT = re.compile(r"[0-9][.,][0-9]{1,15}[Ee]\+0?[0-9]")
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0")
_FRACTION = re.compile(r"(?<![\w.,:])(?P<day>0|[3-6][0-9]{4})(?:[.,](?P<part>[0-9]+))?(?![\w.,:])")
_LONG_FRACTION = re.compile(r"(?<![\w.,:])0[.,][0-9]{4}")
_HALF_DAY = re.compile(r"(?i)\b(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::[0-9]{2})? ?(?P<half>[AP])M\b")
# A cell with a time alone is shown on the day that the spreadsheet counts from.
_DAY_ZERO = re.compile(
    r"\b(?:[0-9]{1,2}[./-][0-9]{1,2}[./-](?:1899|1900)|(?:1899|1900)-[0-9]{2}-[0-9]{2})[ T]"
)
_MONTHS = "янв jan фев feb мар mar апр apr ма[йя] may июн jun июл jul авг aug сен sep окт oct ноя nov дек dec"
_MONTH_FORMS = [re.compile(f"(?i){form}") for form in _MONTHS.split()]
_MONTH = rf"(?P<month>{'|'.join(_MONTHS.split())})[^\W\d]{{0,6}}"
_NAMED_MONTHS = [
    re.compile(rf"(?i)(?<![\w.-]){form}(?![\w-])")
    for form in (
        rf"(?P<day>[0-9]{{1,2}})[.-]{_MONTH}(?:\.?[.-](?P<year>[0-9]{{4}}|[0-9]{{2}}))?",
        rf"(?P<day>[0-9]{{1,2}}) {_MONTH}\.? (?P<year>20[0-9]{{2}})",
        rf"{_MONTH}\.? (?P<day>[0-9]{{1,2}}), (?P<year>20[0-9]{{2}})",
    )
]
_EPOCH = date(1899, 12, 30).toordinal()
_MOST_DAYS_OFF = 2
_ROUNDING = 0.1  # of a minute: a fraction that was cut short lies just below its minute


def cells_of(line: str, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [_AS_TEXT.sub("", cell.strip()) for cell in cells]


def plain_number(cell: str) -> str:
    """1 for the 1.0 that some programs write."""
    whole = _WHOLE_NUMBER.fullmatch(cell)
    return whole[1] if whole else cell


def plain_frequency(cell: str) -> str:
    """3550 for 3 550 or 3.55E+03, and 3560.5 for 3,560.5."""
    if _EXPONENT.fullmatch(cell):
        return f"{float(cell.replace(',', '.')):.3f}"
    parted = _THOUSANDS.fullmatch(cell)
    return parted[1] + parted[2] if parted else cell


def has_fractions(text: str) -> bool:
    """Whether times are written as parts of a day. 0.25 alone may as well be 00:25."""
    return _LONG_FRACTION.search(text) is not None


def with_plain_moments(text: str, near: date | None, fractions: bool, is_date: bool = False) -> str:
    """Writes a spreadsheet's dates and times in the usual way.

    A number is a day only if it lies `near` the contest, or its column `is_date`.
    """

    def moment(found: re.Match[str]) -> str:
        day = int(found["day"])
        minutes = int(float(f"0.{found['part'] or 0}") * DAY + _ROUNDING) % DAY
        time = "{:02}:{:02}".format(*divmod(minutes, 60)) if found["part"] else ""
        if not day:
            return time if time and fractions else found[0]
        if is_date or (near and abs(day + _EPOCH - near.toordinal()) <= _MOST_DAYS_OFF):
            return f"{date.fromordinal(day + _EPOCH)} {time}".strip()
        return found[0]

    def named(found: re.Match[str]) -> str:
        place = next(at for at, form in enumerate(_MONTH_FORMS) if form.match(found["month"]))
        year = found["year"] or (near and near.year)
        return f"{found['day']}.{place // 2 + 1:02}.{year}" if year else found[0]

    text = _FRACTION.sub(moment, _DAY_ZERO.sub("", text))
    for form in _NAMED_MONTHS:
        text = form.sub(named, text)
    return _HALF_DAY.sub(_by_24_hours, text)


def _by_24_hours(found: re.Match[str]) -> str:
    hour = int(found["hour"]) % 12 + (12 if found["half"] in "Pp" else 0)
    return f"{hour:02}:{found['minute']}"
