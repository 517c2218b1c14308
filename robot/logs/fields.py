"""Frequency, mode, date and time, in every spelling that has one meaning."""

import re
from datetime import date, timedelta
from functools import lru_cache

from robot.logs.callsigns import latin
from robot.logs.model import DAY, LONGEST_QUOTE, LineFault

# Name, lowest and highest kHz, and the values that loggers write when they know only the band.
_BANDS = (
    ("160m", 1700, 2100, (160, 1.8, 1800)),
    ("80m", 3400, 4100, (80, 3.5, 3500)),
    ("60m", 5200, 5500, (60,)),
    ("40m", 6900, 7400, (40, 7, 7000)),
    ("30m", 10000, 10200, (30, 10000)),
    ("20m", 13900, 14450, (20, 14, 14000)),
    ("17m", 18000, 18200, (17, 18, 18000)),
    ("15m", 20900, 21550, (15, 21, 21000)),
    ("12m", 24000, 25000, (12, 24, 24000)),
    ("10m", 27900, 29800, (10, 28, 28000)),
    ("6m", 50000, 54000, (6, 50, 50000)),
    ("4m", 70000, 71000, (70, 70000)),
    ("2m", 144000, 148000, (2, 144, 145, 144000)),
    ("1.25m", 222000, 225000, (222,)),
    ("70cm", 420000, 450000, (430, 432, 435, 432000)),
    ("33cm", 902000, 928000, (902,)),
    ("23cm", 1240000, 1300000, (1.2, 1296)),
    ("13cm", 2300000, 2450000, (2.3,)),
    ("9cm", 3300000, 3500000, ()),
    ("6cm", 5650000, 5925000, (5.7,)),
    ("3cm", 10000000, 10500000, ()),
    ("1.2cm", 24000000, 24250000, ()),
    ("6mm", 47000000, 47200000, ()),
    ("4mm", 75500000, 81500000, ()),
)
BANDS = tuple(name for name, *_ in _BANDS)
BAND_EDGES = {name: (low, high) for name, low, high, _ in _BANDS}  # with room to spare
_BAND_VALUES: dict[float, str] = {value: name for name, _, _, values in _BANDS for value in values}
_BAND_NAMES = {name.upper(): name for name in BANDS} | {"75M": "80m"}
_GIGAHERTZ = {1.2: "23cm", 2.3: "13cm", 5.7: "6cm", 10: "3cm", 75: "4mm"}  # a band's usual name

MODES = {
    latin(word): mode
    for mode, words in {
        "CW": "CW CWR CW-R CW_R CWU CW-U CWL CW-L CW-N CWN CW-REV A1A A1 MORSE ТЛГ ТГ ТЕЛЕГРАФ ЦВ CW/R",
        "PH": "PH SSB LSB USB PHONE FONE VOICE FM NFM FM-N FMN AM J3E A3J F3E ОБП ЧМ ТЛФ ТФ ТЕЛЕФОН ССБ",
        "RY": "RY RT RTTY RTTYR RTTY-R RTTY-L RTTY-U FSK FSKR FSK-R AFSK F1B",
        "DG": "DG DI DIG DIGI DATA PSK PSK31 PSK63 PSK125 BPSK31 BPSK63 BPSK125 PS PK PM FT8 FT4 MFSK",
    }.items()
    for word in words.split()
}

_FREQUENCY = re.compile(r"(?P<number>[0-9]{1,10}(?:[.,][0-9]{1,20})?)(?P<unit>G|GHZ|ГГЦ|[KM]HZ|[KM]ГЦ)?")
_TIME = re.compile(
    r"(?:([0-9]{1,2})[:.-]([0-9]{2})(?:[:.][0-9]{2})?|([0-9]{2})([0-9]{2})[0-9]{2}|([0-9]{1,2})([0-9]{2}))"
    r"(?:Z|UTC)?"
)
_MOST_DAYS_OFF = 2  # from the contest's day, for a reading of a date to be preferred
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DATE = re.compile(r"([0-9]{1,4})([-./])([0-9]{1,2}|[A-Z]{3})[-./]([0-9]{1,4})\.?")
_PACKED_DATE = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")


@lru_cache(maxsize=1024)
def band_of(khz: float) -> str:
    return next((name for name, low, high, _ in _BANDS if low <= khz <= high), "")


@lru_cache(maxsize=8192)
def read_frequency(word: str) -> tuple[float, str] | None:
    """kHz and band. The kHz are 0 for a band value, and the band is empty outside amateur bands."""
    if word in _BAND_NAMES:
        return 0, _BAND_NAMES[word]
    match = _FREQUENCY.fullmatch(word)
    if not match:
        return None
    value = float(match["number"].replace(",", "."))
    if match["unit"] in ("G", "GHZ", "ГГЦ"):
        return 0, _GIGAHERTZ.get(value) or band_of(value * 1_000_000)
    if value in _BAND_VALUES:
        return 0, _BAND_VALUES[value]
    for khz in (round(value, 3), round(value * 1000, 3), value / 1000):  # written in kHz, MHz or Hz
        if band := band_of(khz):
            return 0 if khz in _BAND_VALUES else khz, band
    return value or 0, ""


def band_named(word: str) -> str:
    """The band that a word names or lies in; empty if there is none."""
    _, band = read_frequency(word) or (0, "")
    return band


@lru_cache(maxsize=8192)
def read_time(word: str) -> int | None:
    """Gives the minute of the day, or None if the word is no time."""
    match = _TIME.fullmatch(word)
    if not match:
        return None
    hour, minute = (int(part) for part in match.groups() if part)
    return hour * 60 + minute if hour < 24 and minute < 60 else None


def looks_like_date(word: str) -> bool:
    return bool(_DATE.fullmatch(word) or _PACKED_DATE.fullmatch(word))


def is_day_and_month(word: str, day: date) -> bool:
    """Whether 06.10 or 6.10 is this day or one beside it, and so neither a frequency nor a time."""
    days = (day + timedelta(days=shift) for shift in (-1, 0, 1))
    return "." in word and any(word.zfill(5) == f"{near:%d.%m}" for near in days)


@lru_cache(maxsize=64)
def read_date(word: str, near: date | None) -> int:
    """The day's first minute. `near`, the day of the contest, settles 06/10/2013."""
    if near and is_day_and_month(word, near):
        word += f".{near.year}"
    days = {day for parts in _date_orders(word) if (day := _day(*parts))}
    if len(days) > 1 and near:
        days = {day for day in days if abs((day - near).days) <= _MOST_DAYS_OFF} or days
    if not days:
        raise LineFault("bad_date", value=word[:LONGEST_QUOTE])
    if len(days) > 1:
        first, second = sorted(days)
        raise LineFault("two_readings", first=str(first), second=str(second))
    return days.pop().toordinal() * DAY


def _date_orders(word: str) -> list[tuple[str, str, str]]:
    """Every way to take the word as a year, a month and a day."""
    if packed := _PACKED_DATE.fullmatch(word):
        year, month, day = packed.groups()
        return [(year, month, day)]
    match = _DATE.fullmatch(word)
    if not match:
        return []
    first, separator, middle, last = match.groups()
    if len(first) == 4:
        return [(first, middle, last)]
    orders = [(last, middle, first)]
    if separator == "/":
        orders.append((last, first, middle))
    if separator == "-" and len(last) == 2 and middle.isdigit():
        orders.append((first, middle, last))
    return orders


def _day(year: str, month: str, day: str) -> date | None:
    try:
        number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
        found = date(int(year) + (2000 if len(year) == 2 else 0), number, int(day))
    except ValueError:
        return None
    return found if 1900 < found.year < 2200 else None
