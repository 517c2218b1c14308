"""Where in the files each setting of some rules is written."""

import re
from pathlib import Path
from typing import NamedTuple

from robot.logs.decoding import decode, split_lines
from robot.tomlfile import Table, read_table

Key = tuple[str | int, ...]  # such as ("points", 1, "other"): the key `other` of the second [[points]]

_HEADER = re.compile(r"\s*(?P<brackets>\[\[?)\s*(?P<name>[\w.-]+)\s*\]")
_KEY = re.compile(r"""\s*["']?(?P<name>[\w.-]+)["']?\s*=""")
_MEANT = re.compile(r"#.*\b(as meant|так и задумано)\b", re.IGNORECASE)  # such a line is no slip
_LONG_QUOTES = re.compile("'''|\"\"\"")


class Spot(NamedTuple):
    path: Path
    line: int


class RulesFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.table: Table = read_table(path)
        lines = split_lines(decode(path.read_bytes()))
        self._lines = _lines_of_keys(lines)
        self.meant = {number for number, line in enumerate(lines, 1) if _MEANT.search(line)}

    def has(self, key: Key) -> bool:
        value = self.table
        for part in key:
            try:
                value = value[part]  # type: ignore[index]
            except (KeyError, IndexError, TypeError):
                return False
        return True

    def line_of(self, key: Key) -> int:
        """A key inside an inline table has the line of that table."""
        return next((self._lines[key[:end]] for end in range(len(key), 0, -1) if key[:end] in self._lines), 1)


class Source:
    """A rules file, and then those that it extends."""

    def __init__(self, paths: list[Path]) -> None:
        self.files = list(map(RulesFile, paths))

    def is_written(self, *key: str | int) -> bool:
        """Whether it is in force because some file says so, and not by default."""
        return self._file_of(key).has(key)

    def is_own(self, *key: str | int) -> bool:
        """Whether the first file says so itself."""
        return self.files[0].has(key)

    def spot(self, *key: str | int) -> Spot:
        file = self._file_of(key)
        return Spot(file.path, file.line_of(key))

    def _file_of(self, key: Key) -> RulesFile:
        """A list comes whole from one file, but the keys of a table may come from several."""
        is_in_list = any(isinstance(part, int) for part in key)
        for end in range(1 if is_in_list else len(key), 0, -1):
            for file in self.files:
                if file.has(key[:end]):
                    return file
        return self.files[0]


def _lines_of_keys(lines: list[str]) -> dict[Key, int]:
    found: dict[Key, int] = {}
    counts: dict[str, int] = {}
    table: Key = ()
    in_long_text = False
    for number, line in enumerate(lines, 1):
        if not in_long_text and (header := _HEADER.match(line)):
            first, *rest = header["name"].split(".")
            if header["brackets"] == "[[" and not rest:
                counts[first] = counts.get(first, -1) + 1
            table = (first, counts[first], *rest) if first in counts else (first, *rest)
            found.setdefault(table, number)
            found.setdefault((first,), number)
        elif not in_long_text and (key := _KEY.match(line)):
            found.setdefault((*table, *key["name"].split(".")), number)
        if len(_LONG_QUOTES.findall(line)) % 2:
            in_long_text = not in_long_text
    return found
