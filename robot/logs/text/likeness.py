"""Tells a QSO line, however faulty, from an address, a greeting or a remark on the rig."""

import re
from itertools import takewhile

from robot.logs.callsigns import is_call
from robot.logs.fields import looks_like_date
from robot.logs.text.qso_time_and_band import HEAD_WORDS
from robot.logs.text.tokens import words_of

_ADDRESS = re.compile(r"\b(?:(?:ул|пр|пер|обл|кв|д|г|тел)\.|а/я|box\b)", re.IGNORECASE)
_CLOCK = re.compile(r"[0-9]{1,2}[:.-]?[0-9]{2}")
_MOST_WORDS_SEEN = 30
_FEWEST_WORDS = 4  # a time, a call and two exchanges
_LONGEST_CODE = 3  # letters; a longer word is prose


def looks_like_qso(text: str) -> bool:
    """Whether a line was meant as a QSO."""
    words = _without_remark(words_of(text)[:_MOST_WORDS_SEEN])
    if not words:
        return False
    has_call, begins_with_time = any(map(is_call, words)), _is_clock(words[0])
    if _ADDRESS.search(text) and not (begins_with_time and has_call):
        return False
    prose = [word for word in words if _is_prose(word) and word != "DUPE"]
    if prose and _is_sentence(words, prose):
        return False
    if has_call:
        return _is_qso_with_call(words, has_prose=bool(prose))
    return len(words) >= _FEWEST_WORDS and begins_with_time and not prose


def _without_remark(words: list[str]) -> list[str]:
    """A remark may follow a QSO."""
    figures = list(takewhile(lambda word: not _is_prose(word), words))
    timed = any(map(_is_clock, figures[:HEAD_WORDS]))
    is_whole_qso = timed and len(figures) > _FEWEST_WORDS and sum(map(is_call, figures)) in (1, 2)
    return figures if is_whole_qso else words


def _is_sentence(words: list[str], prose: list[str]) -> bool:
    """One word of prose is enough in a line with few figures: Трансивер UW3DI 100 Вт."""
    with_digits = sum(any(map(str.isdigit, word)) for word in words)
    return len(prose) > 1 or (words[0].isalpha() and with_digits < _FEWEST_WORDS)


def _is_qso_with_call(words: list[str], has_prose: bool) -> bool:
    long_enough = len(words) >= _FEWEST_WORDS
    if any(map(_is_clock, words)):
        return long_enough or _is_clock(words[0]) or looks_like_date(words[0])
    numbers = [word for word in words if word.isdigit() and word != "73"]
    return long_enough and not has_prose and len(numbers) > 1


def _is_prose(word: str) -> bool:
    return word.isalpha() and len(word) > _LONGEST_CODE


def _is_clock(word: str) -> bool:
    return _CLOCK.fullmatch(word) is not None
