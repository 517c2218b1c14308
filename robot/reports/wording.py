"""Phrases in Russian and English, from templates/phrases/."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from babel import Locale
from babel.dates import format_date

from robot.errors import UsageError
from robot.logs import Category, Problem
from robot.rulebook import Title
from robot.shipped import shipped
from robot.tomlfile import convert, read_table, suggest

LANGUAGES = ("ru", "en")

Phrases = dict[str, tuple[str, str]]

# Control characters and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_ADDRESS = re.compile(r"[^\s@<>(),;:]{1,64}@[\w.-]+")


class Text:
    """A phrase and its arguments, not yet in any language."""

    def __init__(self, key: str, /, **args: object) -> None:
        self.key = key
        self.args = args


def problem_text(problem: Problem) -> Text:
    return Text(f"problem.{problem.code}", **problem.args)


def last_minute(limit: datetime) -> datetime:
    """A limit is stored as the first moment too late, and shown as the last minute in time."""
    return limit - timedelta(minutes=1)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def without_addresses(text: str) -> str:
    return _ADDRESS.sub("…", text) if "@" in text else text


def whole(number: float) -> float:
    """93 rather than 93.0; halves stay."""
    return int(number) if number == int(number) else round(number, 6)


@cache
def load_phrases(own: Path | None = None) -> Phrases:
    """The shipped phrases, and over them any that the organizer has reworded."""
    phrases = _read_phrases(shipped("templates"))
    for key, pair in _read_phrases(own).items() if own else ():
        if key not in phrases:
            raise UsageError(f"{own}: there is no phrase '{key}'. {suggest(key, phrases)}")
        if extra := placeholders(*pair) - placeholders(*phrases[key]):
            raise UsageError(f"{own}: the phrase '{key}' has no value named {{{min(extra)}}}.")
        phrases[key] = pair
    return phrases


def placeholders(*patterns: str) -> set[str]:
    return {name for pattern in patterns for name in re.findall(r"\{([^:}]*)", pattern)}


def _read_phrases(templates: Path) -> Phrases:
    return {
        f"{group}.{key}": pair
        for path in sorted((templates / "phrases").glob("*.toml"))
        for group, phrases in convert(read_table(path), dict[str, Phrases], path).items()
        for key, pair in phrases.items()
    }


class Voice(Formatter):
    """Says things in one language. In a phrase, `{n:line|lines}` gives a number with its noun."""

    def __init__(
        self, language: str, zone: tzinfo = UTC, own: Path | None = None, public: bool = False
    ) -> None:
        self.language = language
        self._zone = zone
        self._public = public
        self._phrases = load_phrases(own)
        self._column = LANGUAGES.index(language)

    def __call__(self, value: object, /, **args: object) -> str:
        """With arguments, `value` is the key of a phrase."""
        said = printable(self._say(Text(str(value), **args) if args else value))
        return without_addresses(said) if self._public else said

    def phrase(self, key: str, /, **args: object) -> str:
        return self(Text(key, **args))

    def get_value(self, key: int | str, args: Any, kwargs: Mapping[str, Any]) -> Any:
        return kwargs[str(key)]

    def format_field(self, value: Any, format_spec: str) -> str:
        if not format_spec:
            return self._say(value)
        forms = format_spec.split("|")
        form = _locale(self.language).plural_form(whole(value))
        return f"{self._say(value)} {forms[{'one': 0, 'many': -1}.get(form, 1)]}"

    def _say(self, value: object) -> str:
        match value:
            case str():
                return value
            case Text():
                return self.vformat(self._phrases[value.key][self._column], (), value.args).rstrip(" ")
            case None:
                return ""
            case int() | float():
                number = str(whole(value)).replace("-", "−")
                return number.replace(".", ",") if self.language == "ru" else number
            case Title():
                return value.say(self.language)
            case datetime():
                local = value.astimezone(self._zone)
                offset = re.sub(r"^\+0000$|(?<=[+-])0|00$", "", f"{local:%z}")
                return f"{self._say(local.date())}, {local:%H:%M} UTC{offset}"
            case date():
                return format_date(value, "d MMMM y", locale=_locale(self.language))
            case Category():
                return self._category(value)
            case list():
                return ", ".join(filter(None, map(self._say, value)))
            case tuple():
                return " ".join(filter(None, map(self._say, value)))
        return str(value)

    def _category(self, category: Category) -> str:
        band = "" if category.band in ("", "all") else category.band
        words = (category.operator, category.mode if category.mode != "mixed" else "", category.power)
        return self._say([*(Text(f"word.{word}") for word in words if word), band])


@cache
def _locale(language: str) -> Locale:
    return Locale(language)
