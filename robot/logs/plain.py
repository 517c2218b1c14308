"""Reads the lines that are Cabrillo to the letter, which is nearly all.

Most of a large contest's reading time goes here, so it works on whole columns. It accepts only
what LineReader would read in the same way.
"""

import re
from functools import cache
from itertools import compress, repeat
from operator import not_
from typing import Any

from robot.logs.callsigns import is_call
from robot.logs.exchange import exchange_reader
from robot.logs.fields import MODES, read_date, read_frequency, read_time
from robot.logs.model import LineFault, Log, Qso, Shape
from robot.memo import Memo

Row = tuple[int, str]

_BLOCK = 128  # rows whose words fit in the processor's cache


def _minute(text: str) -> int | None:
    day, clock = text.split() or ("", "")
    time = read_time(clock)
    try:
        return read_date(day, None) + time if len(day) == 10 and day[4] == "-" and time is not None else None
    except LineFault:
        return None


def _channel(text: str) -> tuple[float, str, str] | None:
    written, mode = text.split() or ("", "")
    frequency = read_frequency(written)
    return (*frequency, MODES[mode]) if frequency and mode in MODES else None


_CHANNELS = Memo(_channel)
_MINUTES = Memo(_minute)
_CALLS: Memo[str, str | None] = Memo(lambda word: word if is_call(word) else None, 500_000)


@cache
def _row_pattern(fields: int) -> re.Pattern[str]:
    """Frequency and mode, date and time, own call, sent, call, received. Any other row gives blanks."""
    groups = ("(" + r"[ \t]++".join([r"[!-~]++"] * words) + ")" for words in (2, 2, 1, fields, 1, fields))
    return re.compile(r"[ \t]++".join(["QSO:", *groups]) + r"(?:[ \t]++[01])?[ \t]*+\n|.*\n")


def read_plain_rows(log: Log, rows: list[Row], shape: Shape) -> list[Row]:
    """Adds their QSOs to the log, and returns the other rows."""
    blocks = (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK))
    return [row for block in blocks for row in _read_block(log, block, shape)]


def _read_block(log: Log, rows: list[Row], shape: Shape) -> list[Row]:
    numbers, texts = zip(*rows, strict=True)
    found = _row_pattern(len(shape.exchange)).findall("\n".join(texts) + "\n")
    channels, moments, owners, sent, calls, rcvd = zip(*found, strict=True)
    exchanges = exchange_reader(shape.exchange).plain_each
    columns: list[Any] = [numbers, list(map(log.callsign.__eq__, owners)), _CHANNELS.each(channels)]
    columns += [_MINUTES.each(moments), exchanges(sent), _CALLS.each(calls), exchanges(rcvd)]
    rest = []
    if not all(map(all, columns)):
        sound = list(map(all, zip(*columns, strict=True)))
        columns = [list(compress(column, sound)) for column in columns]
        rest = list(compress(rows, map(not_, sound)))
    numbers, _, where, minutes, *exchanged = columns
    if numbers:
        log.qsos += map(Qso, numbers, *zip(*where, strict=True), minutes, repeat(log.callsign), *exchanged)
    return rest
