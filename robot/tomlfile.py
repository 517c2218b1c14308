"""Reads the TOML files that people write, and says what is wrong with them in their own terms."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from robot.errors import Explained, Message, UsageError, located, message
from robot.logs.decoding import decode, split_lines
from robot.toml_syntax import WINDOWS_PATH, find_slip

T = TypeVar("T")
Table = dict[str, Any]

_SWALLOWED_BACKSLASH = re.compile(r'^[^#\'"]*=\s*"(?:[A-Za-z]:|\.{0,2}[\w-]*)\\[btnfr]')
_MODES = {
    "PH": ("PH", "SSB", "USB", "LSB", "FM", "AM", "PHONE"),
    "RY": ("RY", "RTTY"),
    "DG": ("DG", "FT8", "FT4", "PSK", "PSK31", "PSK63", "DIGI", "DIGITAL", "DATA"),
    "CW": ("CW",),
}
_KINDS = {
    "int": message("a whole number"),
    "float": message("a number"),
    "str": message("text in quotes"),
    "bool": message("true or false"),
    "array": message("a list in square brackets"),
    "object": message("a table"),
    "date": message("a date such as 2027-10-03"),
}


class Invalid(Explained, ValueError):
    """Raised by a table's own checks; `convert` adds the file and the place."""


def read_table(path: Path) -> Table:
    """Reads a TOML file in any encoding that Notepad saves."""
    try:
        data = path.read_bytes()
    except OSError as failure:
        twin = path.with_name(path.name + ".txt")
        hint = (
            message(". There is {name}: Notepad added .txt to the name", name=twin.name)
            if twin.exists()
            else ""
        )
        raise UsageError(
            "{path}: cannot be read: {cause}{hint}", path=path, cause=failure.strerror, hint=hint
        ) from None
    lines = split_lines(decode(data).replace("\xa0", " "))
    for number, line in enumerate(lines, 1):
        # "C:\new\table" is valid TOML, but holds a line break and a tab.
        if _SWALLOWED_BACKSLASH.match(line) and re.search(r"(?:_dir|_file|rules|extends)\s*=", line):
            raise UsageError("{path}, line {number}: {hint}", path=path, number=number, hint=WINDOWS_PATH)
    try:
        return tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as failure:
        raise UsageError(_explain_syntax(path, lines, str(failure))) from None


def _explain_syntax(path: Path, lines: list[str], cause: str) -> Message:
    number, key, advice = find_slip(lines, cause)
    where = message("{path}, line {number}{key}", path=path, number=number, key=f" ({key})" if key else "")
    return located(where, advice)


def from_plain(kind: Any, value: object) -> object:
    """For the types that build themselves, such as a title in any number of languages."""
    return value if kind is object else kind.from_plain(value)


def convert(table: Table, kind: type[T], path: Path) -> T:
    """Makes a `kind` of the table that was read from `path`, or says what is wrong with it."""
    try:
        return msgspec.convert(table, kind, strict=False, dec_hook=from_plain)
    except msgspec.ValidationError as failure:
        raise UsageError(located(path, _explain_value(failure, kind))) from None


def suggest(word: str, known: Iterable[str]) -> Message:
    """The likely meaning of a word that is none of the known ones."""
    choices = sorted(known)
    for mode, names in _MODES.items():
        if mode in choices and word.upper() in names:
            return message(
                'Write "{mode}". All voice modes are PH, RTTY is RY, and other digital modes are DG.',
                mode=mode,
            )
    return _close_to(word, choices) or message("Possible here: {choices}.", choices=", ".join(choices))


def _close_to(word: str, choices: list[str]) -> Message | None:
    from difflib import get_close_matches

    close = get_close_matches(word.lower(), choices, 1) or [
        choice for choice in choices if word.lower() in choice
    ]
    return message("Did you mean '{word}'?", word=close[0]) if close else None


def _explain_value(failure: msgspec.ValidationError, kind: type) -> Message:
    """Rewords msgspec's complaint. For the second [[points]], `place` is "points #2" and `shape` "points"."""
    cause, _, at = str(failure).partition(" - at `")
    where = re.sub(r".*\$\.?", "", at).rstrip("`")
    place = re.sub(r"\[(\d+)\]", lambda index: f" #{int(index[1]) + 1}", where).replace("[...]", "")
    shape = re.sub(r"\[[^\]]*\]", "", where)
    inside = message(" in [{place}]", place=place) if place else ""
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        hint = _likely_key(unknown[1], shape, kind)
        return message("unknown key '{key}'{inside}. {hint}", key=unknown[1], inside=inside, hint=hint)
    if missing := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return message("the key '{key}' is missing{inside}.", key=missing[1], inside=inside)
    if isinstance(failure.__cause__, Invalid):
        what = failure.__cause__.message
    elif wrong := re.fullmatch(r"Invalid enum value '(.*)'", cause):
        choices = next((values for key, values in known_keys(kind) if key == shape), ())
        what = message("'{word}' is not allowed. {hint}", word=wrong[1], hint=suggest(wrong[1], choices))
    elif cause == "Expected `array`, got `object`":
        what = message("write [[{place}]], with double brackets: there can be several.", place=place)
    else:
        what = _expectation(cause.replace("Invalid RFC3339 encoded date", "Expected `date`"))
    return located(place, what) if place else what


def _expectation(cause: str) -> Message:
    """Rewords msgspec's "Expected `int | null`, got `str`" and "Expected `int` >= 1"."""
    found = re.fullmatch(r"Expected `(?P<wanted>[\w |]+)`(?:, got `(?P<given>\w+)`|(?P<bound>.*))", cause)
    if not found:
        return message(cause)
    kinds = [_KINDS.get(name, message(name)) for name in found["wanted"].split(" | ") if name != "null"]
    wanted = reduce(lambda first, second: message("{one} or {other}", one=first, other=second), kinds)
    if given := found["given"]:
        return message("Expected {wanted}, got {given}", wanted=wanted, given=_KINDS.get(given, given))
    return message("Expected {wanted}{bound}", wanted=wanted, bound=found["bound"])


def _likely_key(key: str, table: str, kind: type) -> Message:
    """Says where an unknown key of `table` belongs, or which key may have been meant."""
    known = [path.rpartition(".") for path, _ in known_keys(kind)]
    here = sorted(name for parent, _, name in known if parent == table)
    home = next((parent for parent, _, name in known if name == key), None)
    if home is None:
        return suggest(key, here)
    hint = _close_to(key, here)
    if home:
        return message("It belongs in [{home}]. {hint}", home=home, hint=hint or "")
    return message("It belongs at the top, above the first [table]. {hint}", hint=hint or "")


def known_keys(kind: type) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Every key's dotted path, with its allowed values if they are listed."""
    from msgspec import inspect

    def walk(info: inspect.Type, path: str) -> Iterator[tuple[str, tuple[str, ...]]]:
        if isinstance(info, inspect.UnionType):
            for option in info.types:
                if not isinstance(option, inspect.NoneType):
                    yield from walk(option, path)
        elif isinstance(info, inspect.CollectionType):
            yield from walk(info.item_type, path)
        elif isinstance(info, inspect.EnumType):
            yield path, tuple(member.value for member in info.cls)
        else:
            yield path, tuple(map(str, info.values)) if isinstance(info, inspect.LiteralType) else ()
            if isinstance(info, inspect.StructType):
                for field in info.fields:
                    yield from walk(field.type, f"{path}.{field.encode_name}".lstrip("."))

    return ((path, values) for path, values in dict.fromkeys(walk(inspect.type_info(kind), "")) if path)
