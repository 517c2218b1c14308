"""Changes TOML files key by key, so that their comments and all other keys stay."""

from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from msgspec import Struct
from msgspec.structs import fields
from tomlkit import TOMLDocument

from robot.logs.decoding import decode, split_lines
from robot.reports.i18n.voice import whole

Keys = MutableMapping[str, Any]

_INLINE = ("title", "other", "own")  # tables that people write on one line


def read_document(path: Path) -> TOMLDocument:
    """Reads a file in any encoding that the robot reads."""
    lines = split_lines(decode(path.read_bytes()).replace("\xa0", " "))
    return tomlkit.parse("\n".join(lines).rstrip("\n") + "\n")


def replace_file(path: Path, content: bytes) -> None:
    """A kill leaves the old file or the new. The new one has the old one's permissions."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f"{path.name}.part")
    part.write_bytes(content)
    if path.exists():
        part.chmod(path.stat().st_mode)
    part.replace(path)


def value_at(table: Mapping[str, Any], path: str) -> Any:
    """Follows a path such as `period.start`. None if there is no such key."""
    found: Any = table
    for key in path.split("."):
        found = found.get(key) if isinstance(found, Mapping) else None
    return found


def put(table: Keys, path: str, value: object) -> None:
    """None removes the key, and the table around it if that is then empty."""
    key, _, rest = path.partition(".")
    if not rest:
        if value is None:
            table.pop(key, None)
        else:
            table[key] = _item(value)
    elif value is not None or key in table:
        if key not in table:
            table[key] = tomlkit.inline_table() if key in _INLINE else tomlkit.table()
        put(table[key], rest, value)
        if not table[key]:
            del table[key]


def new_table(keys: Mapping[str, object]) -> Any:
    table = tomlkit.table()
    for key, value in keys.items():
        table[key] = _item(value)
    return table


def inline_tables(rows: list[Any]) -> Any:
    array = tomlkit.array()
    array.extend(map(_item, rows))
    return array.multiline(True)


def _item(value: object) -> Any:
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    for key, inner in value.items():
        table[key] = _item(inner)
    return table


def plain(value: object, defaults: bool = False) -> Any:
    """Loaded settings as a file would have them. Tables in a list never have their defaults."""
    if isinstance(value, Struct):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            field.encode_name: plain(inner, defaults)
            for field, inner in pairs
            if inner is not None and (defaults or inner not in (field.default, {}))
        }
    if isinstance(value, Mapping):
        return {key: plain(inner, defaults) for key, inner in value.items()}
    if isinstance(value, tuple | list):
        return [plain(inner) for inner in value]
    if isinstance(value, frozenset):
        return sorted(value)
    return whole(value) if isinstance(value, float) else value
