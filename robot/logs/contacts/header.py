"""Takes contacts out of the header lines that are read, such as a name or a club."""

import re
from collections import Counter

from robot.logs.callsigns import is_call, latin
from robot.logs.contacts.draft import as_file
from robot.logs.contacts.meaning import header_meaning
from robot.logs.reader import read_log

# The reader looks no further than so many lines of one tag, and so many characters of each.
_MOST_OF_A_TAG = 50
_LONGEST_VALUE = 500


_HEADER_WORD = re.compile(r"[^\s,;()/:]+")
_PART_OF_WORD = re.compile(r"[^\W\d_]+|[+-]?[0-9]+")
_GLUED = re.compile(r"[.@+]|[0-9]{4}")


class Header:
    """Header lines that may have a contact typed into them, cut down to the words that are read."""

    def __init__(self, opening: str, fields: dict[int, tuple[str, str]]) -> None:
        """`opening` makes a log of the lines. Each field is a label, with its colon or sign, and a value."""
        self._opening = opening
        self._labels: dict[int, str] = {}
        self.values: dict[int, str] = {}
        seen: Counter[str] = Counter()
        for number, (label, value) in fields.items():
            seen[label] += 1
            if seen[label] <= _MOST_OF_A_TAG:
                self._labels[number] = label
                self.values[number] = value[:_LONGEST_VALUE]
        self._meaning = self._read(self.values)
        for number in reversed(self.values):
            self._prune(number)

    def lines(self) -> dict[int, str]:
        return {number: f"{self._labels[number]}{value}".strip() for number, value in self.values.items()}

    def _read(self, values: dict[int, str]) -> tuple[object, ...]:
        lines = [self._labels[number] + value for number, value in values.items()]
        return header_meaning(read_log(as_file([self._opening, *lines])))

    def _try(self, number: int, value: str) -> bool:
        values = self.values | {number: value}
        harmless = values == self.values or self._read(values) == self._meaning
        if harmless:
            self.values = values
        return harmless

    def _cut(self, number: int, start: int, end: int) -> bool:
        value = self.values[number]
        return self._try(number, value[:start] + value[end:])

    def _prune(self, number: int) -> None:
        """From the right, so that an address goes before the sign that keeps it out of a name."""
        for word in reversed(list(_HEADER_WORD.finditer(self.values[number]))):
            if is_call(latin(word[0])) or self._cut(number, *word.span()) or not _GLUED.search(word[0]):
                continue
            for part in reversed(list(_PART_OF_WORD.finditer(word[0]))):
                self._cut(number, word.start() + part.start(), word.start() + part.end())
        self._try(number, " ".join(re.sub(r"\([\s,;]*\)", "", self.values[number]).split()))
        self._try(number, self.values[number].rstrip(" ,;:/"))
