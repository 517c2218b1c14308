"""Finds a country by its name, in English or Russian."""

from collections import defaultdict
from difflib import get_close_matches

from babel import Locale

from robot.geography.countries import Countries
from robot.geography.languages import TERRITORIES

_OTHER_NAMES = {"белоруссия": "BY", "usa": "US", "сша": "US", "рф": "RU", "молдавия": "MD"}
_LIKENESS = 0.8


def countries_named(name: str, countries: Countries) -> list[str]:
    """The main prefixes of what bears this name, or nearly this one. Russia has several."""
    english, russian = Locale("en").territories, Locale("ru").territories
    codes = {title: code for code, title in english.items()}
    labels: dict[str, list[str]] = defaultdict(list)
    for label, title in countries.names.items():
        code = TERRITORIES.get(label) or codes.get(title, "")
        others = (other for other, its_code in _OTHER_NAMES.items() if its_code == code)
        for known in {title, english.get(code, title), russian.get(code, title), *others}:
            labels[known.casefold()].append(label)
    close = get_close_matches(name.strip().casefold(), labels, 1, _LIKENESS)
    return labels[close[0]] if close else []
