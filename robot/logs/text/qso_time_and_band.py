"""The words of a QSO line that say when and where: frequency, mode, date and time, in any order."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from robot.logs.callsigns import could_be_call, is_call
from robot.logs.fields import (
    MODES,
    band_of,
    is_day_and_month,
    looks_like_date,
    read_date,
    read_frequency,
    read_time,
)
from robot.logs.model import LineFault

NOWHERE = -1


class Head(NamedTuple):
    """Where each stands among the line's words."""

    frequency: int
    mode: int
    date: int
    time: int


def head_length(words: list[str], tagged: bool) -> int:
    """Up to the first call. In Cabrillo the date shows where the head ends, whatever stands before it."""
    dated = next((at for at, word in enumerate(words[:4]) if looks_like_date(word)), 0) if tagged else 0
    start = dated * (not any(map(is_call, words[:dated])))
    return next((at for at in range(start, len(words)) if not in_head(words[at])), len(words))


def in_head(word: str) -> bool:
    return word in MODES or (word[0] in "0123456789" and not is_call(word))


def find_head(words: list[str], places: Sequence[int], tagged: bool, day: date | None) -> Head:
    """`tagged` is for a line that began with QSO:, which promises all of Cabrillo's columns."""
    modes = [at for at in places if words[at] in MODES]
    rest = [at for at in places if at not in modes]
    for at in rest:
        if not in_head(words[at]):
            misspelt = not modes and (at == 1 or not could_be_call(words[at])) and at > 0
            raise LineFault("bad_mode" if misspelt else "strange_field", value=words[at][:20])
    dated = next((number for number, at in enumerate(rest) if looks_like_date(words[at])), None)
    undated = dated is None and len(rest) > 1
    if (
        day
        and undated
        and is_day_and_month(words[rest[0]], day)
        and any(is_time(words[at]) for at in rest[1:])
    ):
        dated = 0
    if tagged and dated is None:
        raise LineFault("bad_date", value=words[rest[1]][:20]) if len(rest) > 2 else LineFault("missing_date")
    date_at = NOWHERE if dated is None else rest.pop(dated)
    if date_at != NOWHERE:
        read_date(words[date_at], day)
    if len(rest) > 2 or len(modes) > 1:
        if sum(map(is_call, words)) < 1 + tagged:
            raise LineFault("missing_call")
        if not tagged or len(modes) > 1:
            raise LineFault("strange_field", value=words[modes[-1] if tagged else places[-1]][:20])
        # A space inside a number: 3 562 before the date, or 05 05 after it.
        code, parts = ("bad_frequency", rest[:dated]) if dated and dated > 1 else ("bad_time", rest[dated:])
        raise LineFault(code, value=" ".join(words[at] for at in parts)[:20])
    time = _time_among([words[at] for at in rest], dated)
    if tagged and not modes:
        raise LineFault("missing_mode")
    return Head(
        rest[1 - time] if len(rest) == 2 else NOWHERE, next(iter(modes), NOWHERE), date_at, rest[time]
    )


def _time_among(words: list[str], dated: int | None) -> int:
    """Which word is the time; the other is the frequency. A time follows its date, as in Cabrillo."""
    if not words or (len(words) == 1 and (dated == 1 or read_time(words[0]) is None) and _band(words[0])):
        raise LineFault("missing_time")
    found = [
        at
        for at, word in enumerate(words)
        if read_time(word) is not None
        and (len(words) == 1 or read_frequency(words[1 - at]))
        and (dated != 1 or at == len(words) - 1)
    ]
    if len(found) == 2:
        # 1300 could be MHz and 0020 metres, but not beside a word that is plainly kHz.
        plain = [at for at in found if _is_khz(words[1 - at])]
        found = plain or [at for at in found if _band(words[1 - at])] or found
    if len(found) == 2:
        raise LineFault("two_readings", first=f"{words[0]} kHz", second=f"{words[1]} kHz")
    if found:
        return found[0]
    if len(words) == 2 and not read_frequency(words[0]) and read_time(words[1]) is not None:
        raise LineFault("bad_frequency", value=words[0][:20])
    raise LineFault("bad_time", value=words[-1 if dated or _is_khz(words[0]) else 0][:20])


def is_time(word: str) -> bool:
    """By itself, with no other word to go by."""
    return read_time(word) is not None and not _is_khz(word)


def _band(word: str) -> str:
    return (read_frequency(word) or (0, ""))[1]


def _is_khz(word: str) -> bool:
    return word.isdecimal() and len(word) < 10 and bool(band_of(int(word)))
