"""Failures that are explained to a person instead of ending in a traceback.

They are worded in English where they arise, since one may say why the phrases cannot be loaded.
templates/errors/ translates them, by their English patterns.
"""

from collections.abc import Mapping, Sequence

from msgspec import Struct


class Message(Struct):
    """An English pattern and its values, kept apart so that the pattern can be translated."""

    pattern: str
    values: "dict[str, str | Message]" = {}

    def translated(self, patterns: Mapping[str, str]) -> str:
        pattern = patterns.get(self.pattern, self.pattern)
        values = {
            name: value if isinstance(value, str) else value.translated(patterns)
            for name, value in self.values.items()
        }
        return pattern.format_map(values).rstrip(" ") if values else pattern

    def __str__(self) -> str:
        return self.translated({})


def message(pattern: str, /, **values: object) -> Message:
    """A value may be another message, or a failure. With no values, braces are plain text."""
    return Message(pattern, {name: _as_value(value) for name, value in values.items()})


def _as_value(value: object) -> str | Message:
    """A message stays one, so that it is translated with the message that holds it."""
    if isinstance(value, Explained):
        return value.message
    return value if isinstance(value, Message) else str(value)


def located(where: object, what: object) -> Message:
    """Puts before a failure the file, key or server that it is about."""
    return message("{where}: {what}", where=where, what=what)


def together(failures: Sequence[object]) -> Message:
    """Makes one message of several failures, each on a line of its own."""
    lines = {f"line{at}": failure for at, failure in enumerate(failures)}
    return message("\n".join(f"{{{name}}}" for name in lines), **lines)


class Explained(Exception):
    """A failure whose message is all that a person needs to see."""

    def __init__(self, pattern: str | Message, /, **values: object) -> None:
        self.message = pattern if isinstance(pattern, Message) else message(pattern, **values)
        super().__init__(self.message)


class UsageError(Explained):
    """Wrong usage, config or rules: exit status 2."""


class ServiceError(Explained):
    """A server or the disk failed: exit status 3."""
