"""A column that is too narrow runs into the call beside it: 001 FREW2BB003 CT."""

import re
from collections.abc import Iterator
from string import digits
from typing import NamedTuple

from robot.logs.callsigns import is_call
from robot.logs.text.qso_time_and_band import is_time

_MOST_GLUED_WORDS = 2  # a line has no more calls
_GLUED_LENGTHS = range(6, 25)
_LONGEST_LEAD = 9  # characters before the call
_SHORTEST_CALL = 3
_CALL_SERIAL_CODE = re.compile(r"(?P<through_call>(?![0-9]).*[A-Z][0-9]+[A-Z]+)[0-9]+[A-Z]+")

# How many digits may stand before a call: none, a serial, and then a time or a serial with its report.
_DIGITS_BEFORE_TIME = (0, 3, 4)
_DIGITS_AFTER_TIME = (0, 3, 5, 6)
_ODD_DIGITS_COST = 1
_DIGIT_FIRST_COST = 0.5  # few calls begin with a digit


class Unglued(NamedTuple):
    """Some words, after calls were cut out of them."""

    cost: float
    words: list[str]
    calls: set[str]


def ways_to_unglue(words: list[str]) -> list[Unglued]:
    """Gives the line with one or two of its words cut up, in every way."""
    glued = []
    for at, word in enumerate(words):
        if cuts := list(_cuts(word, after_time=any(map(is_time, words[:at])))):
            glued.append((at, cuts))
    lines = [Unglued(0, words, set())]
    for at, cuts in reversed(glued[:_MOST_GLUED_WORDS]):  # from the right, so that places stay true
        lines += [_with_cut(line, at, cut) for line in lines for cut in cuts]
    return [line for line in lines if line.calls]


def _with_cut(line: Unglued, at: int, cut: Unglued) -> Unglued:
    words = [*line.words[:at], *cut.words, *line.words[at + 1 :]]
    return Unglued(line.cost + cut.cost, words, line.calls | cut.calls)


def _cuts(word: str, after_time: bool) -> Iterator[Unglued]:
    """Gives the ways to cut a call out of one word."""
    if len(word) not in _GLUED_LENGTHS:
        return
    through_call = word.rstrip(digits)
    if found := _CALL_SERIAL_CODE.fullmatch(word):
        through_call = found["through_call"]
    elif is_call(word) and not word[:3].isalpha():  # three letters may be a code and then a prefix
        return
    after = word[len(through_call) :]
    for cut in range(min(_LONGEST_LEAD, len(through_call) - _SHORTEST_CALL) + 1):
        before, call = through_call[:cut], through_call[cut:]
        if is_call(call) and (before or after):
            pieces = list(filter(None, (before, call, after)))
            yield Unglued(_cost(before, call, after_time), pieces, {call})


def _cost(before: str, call: str, after_time: bool) -> float:
    cost = 0.0
    digits_before = len(before) - len(before.rstrip(digits))
    if digits_before not in (_DIGITS_AFTER_TIME if after_time else _DIGITS_BEFORE_TIME):
        cost += _ODD_DIGITS_COST
    if call[0].isdigit():
        cost += _DIGIT_FIRST_COST
    return cost
