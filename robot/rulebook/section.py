"""What all tables of a rules file share."""

import re
from collections.abc import Collection, Mapping
from datetime import date
from typing import Annotated, Literal, TypeVar

from msgspec import Meta, Struct

from robot.tomlfile import Invalid, suggest

T = TypeVar("T")

Count = Annotated[int, Meta(ge=0, le=100_000)]
Amount = Annotated[float, Meta(ge=0)]
Share = Annotated[float, Meta(ge=0, le=1)]
FinerMode = Literal["FM", "AM", "PSK", "FT8", "FT4"]  # a contest may keep these apart
Mode = Literal["CW", "PH", "RY", "DG", FinerMode]
Tours = Count | tuple[Count, ...] | None
Scope = tuple[Literal["tour", "band", "mode"], ...]
Names = str | tuple[str, ...]
Values = dict[str, str | int | tuple[str | int, ...]]  # a field or fact -> what it must be


class Section(Struct, frozen=True, forbid_unknown_fields=True):
    """A table of a rules file. It cannot be changed, and an unknown key in it is an error."""


def listed(value: T | tuple[T, ...] | None) -> tuple[T, ...]:
    """Where a key takes a list, one value may stand for it."""
    if isinstance(value, tuple):
        return value
    if value is None or value == "":
        return ()
    return (value,)


def tested_names(test: Values) -> set[str]:
    """The fields and facts that a test on a station looks at."""
    return {key.removeprefix("not_") for key in test}


def require(word: str, known: Collection[str], key: str) -> None:
    """Refuses a value of `key` that is none of the known ones. An empty value passes."""
    if word and word not in known:
        raise Invalid("{key} = '{word}' is not known. {hint}", key=key, word=word, hint=suggest(word, known))


def require_id(word: str) -> None:
    """Refuses an id that could not be part of a file's name or an address."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9-]{0,59}", word):
        raise Invalid("id = '{word}' may hold only small Latin letters, digits and hyphens.", word=word)


class Title(dict[str, str]):
    """A name in one language or several, by language code."""

    @classmethod
    def from_plain(cls, value: object) -> "Title":
        texts = value if isinstance(value, Mapping) else {}
        sound = all(
            re.fullmatch("[a-z]{2}|[a-z]{2,3}[_-]\\w{2,8}", language) and isinstance(text, str)
            for language, text in texts.items()
        )
        if not (sound and any(texts.values())):
            raise Invalid('give the title as { ru = "...", en = "..." }.')
        return cls(texts)

    @property
    def ru(self) -> str:
        return self.get("ru", "")

    @property
    def en(self) -> str:
        return self.get("en", "")

    def say(self, language: str) -> str:
        """The title in that language, or else in English, or else in any."""
        return self.get(language) or self.en or next(filter(None, self.values()))

    def with_day(self, day: date) -> "Title":
        """The title of one round of a series."""
        return Title({language: text and f"{text}, {day}" for language, text in self.items()})

    def without_day(self, day: date) -> "Title":
        return Title({language: text.removesuffix(f", {day}") for language, text in self.items()})

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(sorted(self.items())))
