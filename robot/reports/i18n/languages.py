"""The phrases of each language: shipped in templates/languages/, and added or reworded by an organizer."""

import re
from functools import cache
from pathlib import Path
from string import Formatter

from babel import Locale, UnknownLocaleError

from robot.errors import UsageError
from robot.shipped import shipped
from robot.tomlfile import convert, read_table, suggest

LANGUAGES = ("ru", "en")  # those that are shipped
FALLBACK = "en"

Phrases = dict[str, str]


@cache
def locale_of(language: str) -> Locale:
    try:
        return Locale.parse(language.replace("-", "_"))
    except (ValueError, UnknownLocaleError):
        raise UsageError(
            "languages: '{language}' is no language code, such as ru, be or cs.", language=language
        ) from None


@cache
def load_phrases(language: str, own: Path | None = None) -> Phrases:
    """Loads only the phrases that the language has. `own` is the organizer's folder of templates."""
    phrases = _of_language(shipped("templates"), language)
    if own:
        for key, phrase in (_of_language(own, language) | _pairs(own, language)).items():
            _check(key, phrase, own)
            phrases[key] = phrase
    if not phrases:
        locale_of(language)  # it complains if this is no language at all
        raise UsageError(
            "languages: there are no phrases for '{language}'. Put them in languages/{language}.toml "
            "in your templates_dir.",
            language=language,
        )
    return phrases


@cache
def error_patterns(language: str) -> dict[str, str]:
    """Maps the English pattern of each error message to its translation."""
    path = shipped("templates") / "errors" / f"{language}.toml"
    return read_table(path) if path.is_file() else {}


def placeholders(*patterns: str) -> set[str]:
    return {name for pattern in patterns for name in re.findall(r"\{([^:}]*)", pattern)}


def _check(key: str, phrase: str, own: Path) -> None:
    """Refuses an organizer's phrase that could not be said."""
    known = load_phrases(FALLBACK)
    if key not in known:
        raise UsageError(
            "{own}: there is no phrase '{key}'. {hint}", own=own, key=key, hint=suggest(key, known)
        )
    try:
        list(Formatter().parse(phrase))
    except ValueError:
        raise UsageError(
            "{own}: the phrase '{key}' has a brace without its partner.", own=own, key=key
        ) from None
    offered = placeholders(*(load_phrases(language)[key] for language in LANGUAGES))
    if extra := placeholders(phrase) - offered:
        raise UsageError(
            "{own}: the phrase '{key}' has no value named {{{name}}}.", own=own, key=key, name=min(extra)
        )


def _of_language(templates: Path, language: str) -> Phrases:
    """A language is one file, or a folder of them."""
    folder = templates / "languages"
    paths = [*folder.glob(f"{language}.toml"), *sorted((folder / language).glob("*.toml"))]
    return {
        f"{group}.{key}": phrase
        for path in paths
        for group, phrases in convert(read_table(path), dict[str, Phrases], path).items()
        for key, phrase in phrases.items()
    }


def _pairs(templates: Path, language: str) -> Phrases:
    """In phrases/, each phrase is given as ["Russian", "English"]."""
    if language not in LANGUAGES:
        return {}
    return {
        f"{group}.{key}": pair[LANGUAGES.index(language)]
        for path in sorted((templates / "phrases").glob("*.toml"))
        for group, pairs in convert(read_table(path), dict[str, dict[str, tuple[str, str]]], path).items()
        for key, pair in pairs.items()
    }
