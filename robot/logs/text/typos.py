"""Slips of the hand, undone. A retyped line is tried only if the written one is faulty."""

import re
from collections.abc import Iterator

from robot.logs.text.tokens import words_of

# Each of these parts two words, unless it has strayed into the middle of one.
_UNSEEN = re.compile(r"[\0\x0b\x0c\x1a\x1c-\x1f\x85\xa0…·•]")
_PUNCTUATION = ".:*+=_()[]'`«»-/"
_AS_DIGITS = str.maketrans("OЗI", "031")
_NUMBER = re.compile(r"(?<!\S)(?=[OЗI:.-]*+[0-9])[0-9OЗI:.-]++(?!\S)")
_SPACED_CALL = re.compile(r"(?<!\S)([A-Z]{1,2})[ -]?([0-9])[ -]?([A-Z]{1,3})(?!\S)")
_SPACING = (
    (re.compile(r"(?<=[0-9][0-9]) ?Г(?!\S)"), ""),  # 07.10.2018 г.
    (re.compile(r"(?<!\S)(160|[248]0) M(?!\S)"), r"\1M"),
    (re.compile(r"(?<!\S)([0-9]{1,2})Ч([0-9]{2})M?(?!\S)"), r"\1:\2"),
    (re.compile(r"(?<!\S)([0-9.]{4,9}|)(CW|PH|SSB)(?=[0-9]{4}|\s)"), r"\1 \2 "),
    (re.compile(r"(?<!\S)([0-9]{4}-[0-9]{2}-[0-9]{2})[_/]?(?=[0-9]{4})"), r"\1 "),
)


def retypings(text: str) -> Iterator[tuple[list[str], bool]]:
    """The line's words after each further mending, and whether that is a guess to tell the sender of."""
    for source in dict.fromkeys((text, _UNSEEN.sub(" ", text), _UNSEEN.sub("", text))):
        line = " ".join(filter(None, (word.strip(_PUNCTUATION) for word in words_of(source))))
        for pattern, replacement in _SPACING:
            line = pattern.sub(replacement, line)
        yield line.split(), False
    line = _NUMBER.sub(lambda number: number[0].translate(_AS_DIGITS), line)  # a typewriter had no 0, 1 or 3
    yield line.split(), True
    yield _SPACED_CALL.sub(r"\1\2\3", line).split(), True
