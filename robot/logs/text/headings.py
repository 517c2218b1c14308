"""Rows that speak of the rows below: the names of a table's columns, or a band and a mode."""

import re
from enum import Enum, auto
from typing import NamedTuple

from robot.logs.callsigns import latin
from robot.logs.fields import MODES, read_frequency


class Column(Enum):
    FREQUENCY = auto()
    MODE = auto()
    DATE = auto()
    TIME = auto()
    CALL = auto()
    SENT = auto()
    RCVD = auto()
    SPARE = auto()  # no part of a QSO
    PERSONAL = auto()  # spare too, unless the contest exchanges such words
    UNKNOWN = auto()


# The first that fits a cell says what its column holds.
_NAMES = [
    (column, re.compile(words, re.IGNORECASE))
    for column, words in (
        (Column.SPARE, r"^(?:№|#|n|no|nr|qso)?[ .]*(?:п/?п)?$|\b(?:мой|свой|my|own) ?(?:позыв|call)"),
        (Column.SENT, r"\b(?:перед|перад|прд|отпр|sent|snt|tx\b|stx)|_sent"),
        (Column.RCVD, r"\b(?:прин|прын|пр[мн]\b|получ|rcv|rec|rx\b|srx)|_rcvd"),
        (Column.SPARE, r"\b(?:очк|балл|множ|тур\b|points?\b|pts|mult|score|tour|km\b|км\b|qrb)"),
        (Column.SPARE, r"\b(?:прим|коммент|заметк|remark|comment|note|qsl)"),
        (Column.PERSONAL, r"\b(?:имя|город|страна|name|qth|country)\b"),
        (Column.DATE, r"\b(?:дата|date)|_date"),
        (Column.TIME, r"\b(?:врем|час\b|time|utc|gmt|мск)"),
        (Column.FREQUENCY, r"\b(?:част|диап|дыяп|freq|band|qrg|[km]hz|[км]гц)"),
        (Column.MODE, r"\b(?:вид|від|режим|мода|mode)"),
        (Column.CALL, r"\b(?:позыв|пазы|корр|call|station|worked)"),
    )
]
_LONGEST_NAME = 60
_LONGEST_HEADING = 400
_LONGEST_CHANNEL = 50
_FILLERS = {latin(word) for word in "ДИАПАЗОН ВИД РАБОТЫ СВЯЗИ НА BAND MODE QSO QSOS ON".split()}  # noqa: SIM905
_METRES = re.compile(latin("(?<=[0-9]) ?(?:M|МЕТРОВ|МЕТРА|METERS|METRES)") + r"\b")
_HERTZ = re.compile(latin(r"(?<=[0-9]) (?=[KMG]HZ|[КМГ]ГЦ|CM)"))
_WORD = re.compile(r"[0-9]+[.,]\w+|[^\W_]+")


class Channel(NamedTuple):
    """Each is empty if the heading does not name it."""

    band: str
    mode: str


def columns_named(cells: list[str]) -> list[Column]:
    """What a row says that each column holds; empty if the row is no heading.

    An empty cell is the rest of a merged one.
    """
    if any(len(cell) > _LONGEST_NAME or re.search("[0-9]{2}", cell) for cell in cells):
        return []
    columns: list[Column] = []
    for cell in cells:
        merged = not cell and columns[-1:] in ([Column.SENT], [Column.RCVD])
        named = next((column for column, name in _NAMES if name.search(cell)), Column.UNKNOWN)
        columns.append(columns[-1] if merged else named if cell else Column.UNKNOWN)
    is_heading = Column.CALL in columns and (Column.TIME in columns or Column.DATE in columns)
    return columns if is_heading else []


def is_heading(line: str) -> bool:
    """Whether the line names a table's columns, in cells or in words."""
    if ":" in line or len(line) > _LONGEST_HEADING:
        return False
    return bool(columns_named(re.split(r"[\s;,|│\"]+", line)))


def bare_heading(line: str) -> str:
    """The heading with a question mark for each word that names no column."""
    return re.sub(r"\w+", lambda word: word[0] if any(n.search(word[0]) for _, n in _NAMES) else "?", line)


def channel_named(text: str) -> Channel | None:
    """The band and the mode of a row that has nothing else, such as «80 м, CW»."""
    text = text.strip(" \t;,|-=*")
    if len(text) > _LONGEST_CHANNEL:
        return None
    words = _WORD.findall(_HERTZ.sub("", _METRES.sub("M", latin(text))))
    bands, modes = set(), set()
    for word in words:
        _, band = read_frequency(word) or (0, "")
        if word in MODES:
            modes.add(MODES[word])
        elif band and (not word.isdigit() or len(words) > 1):  # a lone number may be anything
            bands.add(band)
        elif word not in _FILLERS:
            return None
    if len(bands) > 1 or len(modes) > 1 or not (bands or modes):
        return None
    return Channel("".join(bands), "".join(modes))
