"""What the check of a rules file finds."""

from pathlib import Path
from typing import NamedTuple

from robot.rulebook.source import Key, Source


class Slip(NamedTuple):
    """The phrase slip.<code> says what is wrong and what to write, and `values` fill it in."""

    code: str
    path: Path
    line: int
    values: dict[str, object]


class Found:
    """A slip that knows its key, but not yet its line."""

    def __init__(self, code: str, key: Key, /, **values: object) -> None:
        self._code = code
        self._key = key
        self._values = values

    def located(self, source: Source) -> Slip:
        return Slip(self._code, *source.spot(*self._key), self._values)
