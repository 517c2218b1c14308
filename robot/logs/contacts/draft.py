"""Tries the rewritings of lines, and keeps those with which the log still reads the same."""

from robot.logs.contacts.meaning import Meaning, lines_spanned, meaning_of
from robot.logs.decoding import split_lines
from robot.logs.formats import Rewritings
from robot.logs.model import Log, Shape
from robot.logs.reader import read_log


def as_file(lines: list[str]) -> bytes:
    text = "\n".join(lines)
    added = len(split_lines(text)) - len(lines)  # a lone ADIF record is given a line end when it is read
    return text.removesuffix("\n" * added).encode(errors="replace")


class Draft:
    """A log's lines, which take only such changes as leave its meaning alone."""

    def __init__(self, log: Log, lines: list[str], shape: Shape) -> None:
        self.lines = lines
        self._log = log
        self._shape = shape
        self._meaning = meaning_of(log)

    def rewrite(self, rewritings: Rewritings) -> None:
        """Gives each line the first of its rewritings that is harmless."""
        while rewritings:
            changes = {
                number: texts[0]
                for number, texts in rewritings.items()
                if texts and texts[0] != self.lines[number - 1]
            }
            rewritings = {number: rewritings[number][1:] for number in self._apply(changes)}

    def _apply(self, changes: dict[int, str]) -> list[int]:
        """Makes the harmless changes, and returns the lines of the others."""
        if not changes:
            return []
        lines = [changes.get(number, line) for number, line in enumerate(self.lines, 1)]
        meaning = meaning_of(read_log(as_file(lines), self._shape))
        if meaning == self._meaning:
            self.lines = lines
            return []
        if len(changes) == 1:
            return list(changes)
        if blamed := self._differing(meaning) & changes.keys():
            others = {number: text for number, text in changes.items() if number not in blamed}
            return sorted(blamed) + self._apply(others)
        items = list(changes.items())
        half = len(items) // 2
        return self._apply(dict(items[:half])) + self._apply(dict(items[half:]))

    def _differing(self, meaning: Meaning) -> set[int]:
        return {
            number
            for first, read in self._meaning.by_line.items()
            if meaning.by_line.get(first) != read
            for number in lines_spanned(self._log, first)
        }
