"""Standings that nobody fits, and categories that lead to none."""

from collections.abc import Iterator
from difflib import get_close_matches
from fnmatch import fnmatchcase

from robot.logs.category import read_category
from robot.rulebook import Rules, Standing
from robot.rulebook.classes import Class
from robot.rulebook.scoring import Condition
from robot.rulebook.source import Key, Source
from robot.rulecheck.regions import Space
from robot.rulecheck.slip import Found

# What Cabrillo allows in these headers. Sponsors add their own values only to the last two.
_HEADER_VALUES = {
    "assisted": ("ASSISTED", "NON-ASSISTED"),
    "transmitter": ("ONE", "TWO", "LIMITED", "UNLIMITED", "SWL"),
    "time": ("6-HOURS", "8-HOURS", "12-HOURS", "24-HOURS"),
    "station": (
        "FIXED",
        "MOBILE",
        "PORTABLE",
        "ROVER",
        "EXPEDITION",
        "HQ",
        "SCHOOL",
        "DISTRIBUTED",
        "EXPLORER",
    ),
    "overlay": ("CLASSIC", "ROOKIE", "TB-WIRES", "YOUTH", "NOVICE-TECH", "OVER-50", "YL"),
}
_CLOSED_HEADERS = ("assisted", "transmitter")
_ALIKE = 0.8


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    for table in ("standing", "team", "limit"):
        for at, entry_class in enumerate(getattr(rules, table)):
            yield from _class(rules, entry_class, (table, at))
    for at, standing in enumerate(rules.standing):
        yield from _band_and_mode(rules, standing, ("standing", at))
    for name, value in rules.entrants.assumed.items():
        yield from _header_value(
            name.lower().removeprefix("category-"), value.upper(), ("entrants", "assumed")
        )
    for name, words in rules.category_names.items():
        unknown = [word for word in read_category(words).other if not _is_header_value(word, rules)]
        if unknown:
            yield Found("category_words", ("category_names", name), value=" ".join(unknown))


def _is_header_value(word: str, rules: Rules) -> bool:
    return any(word in values for entry_class in rules.classes for values in entry_class.headers.values())


def _class(rules: Rules, entry_class: Class, key: Key) -> Iterator[Found]:
    for name, values in entry_class.headers.items():
        for value in values:
            yield from _header_value(name, value, (*key, "header"))
    own, ranked = Condition(own=entry_class.own), Condition(own=rules.entrants.own)
    space = Space(rules, [own, ranked])
    if space.is_empty(space.common(space.reach(own).maybe, space.reach(ranked).maybe)):
        yield Found("nobody_fits", (*key, "own"))


def _header_value(name: str, value: str, key: Key) -> Iterator[Found]:
    known = _HEADER_VALUES.get(name, ())
    if not known or any(fnmatchcase(one, value) for one in known):
        return
    close = [] if name == "time" else get_close_matches(value, known, 1, _ALIKE)
    if close or name in _CLOSED_HEADERS:
        yield Found("not_among", key, value=value, name=name, known=close or list(known))


def _band_and_mode(rules: Rules, standing: Standing, key: Key) -> Iterator[Found]:
    """In a contest on one band, every log is entered on "all" bands. The same goes for the mode."""
    for name, wanted, allowed in (
        ("band", standing.bands, rules.bands),
        ("mode", [standing.mode] if standing.for_one_mode else [], rules.modes),
    ):
        for value in wanted:
            if value not in allowed:
                yield Found("not_among", (*key, name), value=value, name=name, known=allowed)
            elif len(allowed) == 1:
                yield Found("only_one", (*key, name), name=name)
