"""Lists that a rules file keeps in other files, such as the members of a club."""

import csv
import re
from pathlib import Path
from typing import Any

from robot.errors import UsageError
from robot.logs.decoding import decode, split_lines
from robot.tomlfile import Table, read_table


def read_with_lists(path: Path) -> Table:
    """Reads a rules file, and puts the list in place of each `{ file = "…" }`."""
    table: Table = _expanded(read_table(path), path)
    return table


def _expanded(value: Any, path: Path) -> Any:
    if isinstance(value, list):
        return [_expanded(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("file"), str) and value.keys() <= {"file", "column"}:
        return _read_list(path, value["file"], value.get("column", 0))
    return {key: _expanded(item, path) for key, item in value.items()}


def _read_list(path: Path, name: str, column: object) -> list[str]:
    """All the words of the file, or one column of each line. A # begins a comment."""
    if not isinstance(column, int) or column < 0:
        raise UsageError("{path}: {name}: column must be a whole number, such as 1.", path=path, name=name)
    try:
        text = decode((path.parent / name).read_bytes())
    except OSError as failure:
        raise UsageError(
            "{path}: the list {name} cannot be read: {cause}.", path=path, name=name, cause=failure.strerror
        ) from None
    values: list[str] = []
    for line in split_lines(text):
        line = line.partition("#")[0]
        values += filter(None, _cells(line)[column - 1 : column] if column else _words(line))
    if not values:
        raise UsageError("{path}: the list {name} is empty.", path=path, name=name)
    return list(dict.fromkeys(values))


def _words(line: str) -> list[str]:
    return re.split(r"[\s,;]+", line.replace('"', "").strip())


def _cells(line: str) -> list[str]:
    """A name may hold a comma: in quotes, or where tabs or semicolons part the cells."""
    unquoted = re.sub('"[^"]*"', "", line)
    delimiter = next((mark for mark in "\t;," if mark in unquoted), None)
    if not delimiter:
        return _words(line)
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
