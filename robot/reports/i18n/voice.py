"""Says phrases, numbers, moments and users' text in one language."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from pathlib import Path
from string import Formatter

from babel.dates import format_date
from babel.numbers import get_decimal_symbol

from robot.errors import Explained, Message
from robot.logs import Category, Problem
from robot.memo import Memo
from robot.reports.i18n.languages import FALLBACK, error_patterns, load_phrases, locale_of
from robot.reports.i18n.safe_text import printable, without_addresses
from robot.rulebook import Title


class Text:
    """A phrase and its arguments, not yet in any language."""

    __slots__ = ("args", "key")

    def __init__(self, key: str, /, **args: object) -> None:
        self.key = key
        self.args = args


def problem_text(problem: Problem) -> Text:
    args = {"line": problem.line, **problem.args}
    if "breach" in args:
        outcome = Text(f"breach.{args['breach']}", becomes=args["becomes"])
        args = {**args, "breach": outcome, "on": Text(f"changed.{args['on']}")}
    return Text(f"problem.{problem.code}", **args)


def band_text(band: str) -> object:
    found = re.fullmatch(r"(?P<length>[0-9.]+)(?P<unit>[cm]?m)", band)
    return Text(f"band.{found['unit']}", n=float(found["length"])) if found else band


def clock_text(local_time: bool) -> Text:
    """Says which clock a log keeps."""
    return Text("receipt.local_clock" if local_time else "receipt.utc_clock")


def last_minute(limit: datetime) -> datetime:
    """A limit is stored as the first moment too late, and shown as the last minute in time."""
    return limit - timedelta(minutes=1)


def whole(number: float) -> float:
    """Makes 93 of 93.0, and leaves a fraction as it is."""
    return int(number) if number == int(number) else round(number, 6)


class Voice:
    """Call it with any value to get its words. A phrase that the language lacks is said in English.

    A list is joined with commas and a tuple with spaces; None and empty parts are left out.
    In a phrase, `{n:line|lines}` gives a number with its noun.
    """

    def __init__(
        self, language: str, zone: tzinfo = UTC, own: Path | None = None, public: bool = False
    ) -> None:
        self.language = language
        self._zone = zone
        self._public = public
        self._phrases = load_phrases(language, own)
        self._fallback = load_phrases(FALLBACK, own)
        self._pieces = Memo(self._parse)

    def __call__(self, value: object, /, **args: object) -> str:
        """With arguments, `value` is the key of a phrase."""
        said = printable(self._say(Text(str(value), **args) if args else value))
        return without_addresses(said) if self._public else said

    def phrase(self, key: str, /, **args: object) -> str:
        return self(Text(key, **args))

    def _parse(self, key: str) -> list[tuple[str, str | None, Memo[float, str] | None]]:
        """Cuts a phrase into pieces: some words, the name of the value after them, and its nouns."""
        language = self.language if key in self._phrases else FALLBACK
        pattern = self._phrases[key] if key in self._phrases else self._fallback[key]
        return [
            (text, name, _nouns(forms.split("|"), language) if forms else None)
            for text, name, forms, _ in Formatter().parse(pattern)
        ]

    def _say(self, value: object) -> str:
        """The commonest kinds come first, since this runs for every cell of every report."""
        if isinstance(value, str):
            return value
        if type(value) is int and value >= 0:
            return str(value)
        if isinstance(value, Text):
            return self._fill_in(value)
        if isinstance(value, list | tuple):
            between = ", " if isinstance(value, list) else " "
            return between.join(filter(None, map(self._say, value)))
        if value is None:
            return ""
        if isinstance(value, int | float):
            return self._number(value)
        return self._say_rarer(value)

    def _say_rarer(self, value: object) -> str:
        match value:
            case Message():
                return value.translated(error_patterns(self.language))
            case Explained():
                return self._say(value.message)
            case Title():
                return value.say(self.language)
            case datetime():
                return self._moment(value)
            case date():
                return format_date(value, "d MMMM y", locale=locale_of(self.language))
            case Category():
                return self._category(value)
        return str(value)

    def _fill_in(self, text: Text) -> str:
        said = []
        for words, name, nouns in self._pieces[text.key]:
            said.append(words)
            if name is not None:
                value = text.args[name]
                said.append(self._say(value))
                if nouns is not None and isinstance(value, int | float):
                    said.append(nouns[value])
        return "".join(said).rstrip(" ")

    def _number(self, value: float) -> str:
        number = str(whole(value)).replace("-", "−")
        if "." in number:
            return number.replace(".", get_decimal_symbol(locale_of(self.language)))
        return number

    def _moment(self, moment: datetime) -> str:
        local = moment.astimezone(self._zone)
        return f"{self._say(local.date())}, {local:%H:%M} {_zone_name(local)}"

    def _category(self, category: Category) -> str:
        band = "" if category.band in ("", "all", "one") else band_text(category.band)
        words = (category.operator, category.mode if category.mode != "mixed" else "", category.power)
        headers = [header_text(*pair) for pair in category.headers]
        return self._say([*(Text(f"word.{word}") for word in words if word), band, *headers])


def header_text(name: str, value: str) -> object:
    """Gives the words for the value of a CATEGORY- header, if there are any, or else the value."""
    key = f"header.{name} {value}"
    return Text(key) if key in load_phrases(FALLBACK) else value


def _nouns(forms: list[str], language: str) -> Memo[float, str]:
    """The forms are for one, for a few or a fraction, and for many."""
    for_one, for_many = forms[0], forms[-1]
    for_a_few = forms[1] if len(forms) > 1 else for_one

    def noun(number: float) -> str:
        form = locale_of(language).plural_form(whole(number))
        if form == "one":
            return f" {for_one}"
        if form in ("many", "other") and number == int(number):
            return f" {for_many}"
        return f" {for_a_few}"

    return Memo(noun)


def _zone_name(moment: datetime) -> str:
    """Such as UTC, UTC+3 or UTC+5:30."""
    offset = f"{moment:%z}"
    sign, hours, minutes = offset[0], int(offset[1:3]), offset[3:5]
    if minutes != "00":
        return f"UTC{sign}{hours}:{minutes}"
    return f"UTC{sign}{hours}" if hours else "UTC"
