"""Finds a phrase in a letter or on a page by its key, so that rewording the phrase breaks no test."""

import re
from string import Formatter

from robot.reports.i18n.languages import LANGUAGES, load_phrases
from robot.reports.i18n.voice import Voice


def says(where, key, **values):
    """Whether a letter, page or text has the phrase in any language. A value not given may be any."""
    text = " ".join(getattr(where, "text", where).split())
    return any(re.search(_pattern(language, key, values), text, re.IGNORECASE) for language in LANGUAGES)


def _pattern(language, key, values):
    parts = []
    for words, name, nouns, _ in Formatter().parse(load_phrases(language)[key]):
        parts.append(r"\s*".join(map(re.escape, words.split())))
        if name in values:
            parts.append(
                re.escape(Voice(language)(values[name])) + (r" \w+(?: \w+)?" if nouns else r"(?!\d)")
            )
        elif name is not None:
            parts.append(".{0,600}?")
    return r"\s*".join(filter(None, parts))
