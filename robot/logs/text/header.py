"""The header of a Cabrillo or TXT log."""

import re
from difflib import get_close_matches
from itertools import zip_longest
from typing import NamedTuple

from robot.logs.callsigns import RARE_CALL, first_call, is_listener, latin
from robot.logs.category import PARTS, declared_category, read_statement
from robot.logs.model import LONGEST_TITLE, Log, error
from robot.logs.people import MOST_OPERATORS, read_operators
from robot.logs.text.cells import DELIMITERS, cells_of
from robot.logs.text.headings import columns_named
from robot.memo import Memo

_SYNONYMS = {
    latin(word): tag
    for tag, words in {
        "CALLSIGN": "CALL CALL-SIGN CALLSING MYCALL ПОЗЫВНОЙ ПОЗЫВНОЙ-СИГНАЛ ПАЗЫЎНЫ",
        "NAME": "ФИО Ф-И-О ФИО-УЧАСТНИКА Ф-И-О-УЧАСТНИКА ФАМИЛИЯ-ИМЯ-ОТЧЕСТВО ИМЯ ІМЯ",
        "OPERATORS": "OPERATOR ОПЕРАТОР ОПЕРАТОРЫ",
        "CATEGORY": "КАТЕГОРИЯ КАТЭГОРЫЯ ПОДГРУППА ГРУППА",
        "CLUB": "КЛУБ TEAM",
        "CATEGORY-OPERATOR": "CATEGORY-OP",
        "CATEGORY-BAND": "BAND ДИАПАЗОН",
        "CATEGORY-MODE": "MODE ВИД-РАБОТЫ",
        "CATEGORY-POWER": "POWER",
        "END-OF-LOG": "END-OF-FILE END-LOG ENDOFLOG",
        "SURNAME": "ФАМИЛИЯ ПРОЗВІШЧА",
        "PATRONYMIC": "ОТЧЕСТВО",
        "RANK": "РАЗРЯД СПОРТИВНЫЙ-РАЗРЯД ЗВАНИЕ",
        "SOAPBOX": "COMMENT COMMENTS КОММЕНТАРИЙ",
    }.items()
    for word in words.split()
}
_KNOWN_TAGS = {*_SYNONYMS.values(), "START-OF-LOG", "CONTEST", "LOCATION", "CLAIMED-SCORE"}
_LONGEST_TAG = 40
_TAGGED = re.compile(r"[\s>\"\ufeff\u200b]*(?P<tag>[^\W\d][\w .,-]{0,39}?)\s*[:：](?P<value>.*)")
# Tags whose colon is often lost; the 2013 regulations print ADDRESS-STATE so themselves.
_COLONLESS = re.compile(
    r"[\s>]*(?P<tag>START-OF-LOG|END[- ]OF[- ]LOG|CALLSIGN|(?:CALL|ПОЗЫВНОЙ)(?=[ –—-]+\S*[0-9]\S*$)"
    r"|ФИО|Ф\.И\.О|NAME|OPERATORS|CATEGORY(?:-[A-Z]+)?|AD+RES+)\b(?P<value>.*)",
    re.IGNORECASE,
)
_MOST_STATEMENTS = 30
_LONGEST_QUOTED_CALL = 40
_LEAST_LIKENESS = 0.8  # of a misspelt word to the right one


class Tag(NamedTuple):
    """A line of the header."""

    line: int
    name: str
    value: str


def split_tag(line: str) -> tuple[str, str] | None:
    """Gives a header line's tag, in its standard spelling, and its value. None for any other line."""
    match = _TAGGED.match(line)
    # In "CW 07:05 ..." the colon belongs to a time.
    if not match or re.search("[ ,].*[0-9]$", match["tag"]):
        match = _COLONLESS.match(line)
    if not match:
        return None
    return _TAGS[match["tag"]], " ".join(match["value"].strip(' \t;"').rstrip(",").split())


def split_cells(line: str) -> tuple[str, str] | None:
    """The same for a table's row that has a known tag in one cell and its value in the next."""
    if (tagged := _TAGGED.match(line)) and is_known_tag(_TAGS[tagged["tag"]]):
        return None
    for delimiter in DELIMITERS:
        if delimiter not in line:
            continue
        cells = cells_of(line, delimiter)
        written, *values = [cell for cell in cells if cell] or [""]
        name = _TAGS[written.rstrip(": ")] if values and len(written) <= _LONGEST_TAG else ""
        if is_known_tag(name) and not columns_named(cells):
            return name, " ".join(", ".join(values).split())
    return None


def is_known_tag(name: str) -> bool:
    return name in _KNOWN_TAGS or name.startswith("CATEGORY-")


def _tag(written: str) -> str:
    tag = re.sub(r"[\s_.,-]+", "-", latin(written)).strip("-")
    if tag.startswith("CATEGORY-"):  # a misspelt part would pass for a header of the contest's own
        part = tag.removeprefix("CATEGORY-").lower()
        alike = get_close_matches(part, PARTS, n=1, cutoff=_LEAST_LIKENESS)
        tag = f"CATEGORY-{alike[0] if alike else part}".upper()
    return _SYNONYMS.get(tag, tag)


_TAGS = Memo(_tag, 10_000)


def read_header(log: Log, tags: list[Tag]) -> None:
    tags = [tag for tag in tags if tag.value]
    _read_callsign(log, tags)
    _read_category(log, tags)
    log.listener = log.category.operator == "listener" or is_listener(log.callsign)
    listings = [(tag.line, tag.value) for tag in tags if tag.name == "OPERATORS"]
    log.operators, doubts = read_operators(_names(tags), listings, team=log.category.operator == "multi")
    log.problems += doubts
    log.club = _first_value(tags, "CLUB")[:LONGEST_TITLE]
    claimed = re.sub("[ ,]", "", _first_value(tags, "CLAIMED-SCORE"))
    log.claimed_score = int(claimed) if re.fullmatch("[0-9]{1,12}", claimed) else None
    log.contest = _first_value(tags, "CONTEST")[:LONGEST_TITLE]
    log.comments += _values(tags, "SOAPBOX")


def _values(tags: list[Tag], name: str) -> list[str]:
    return [tag.value for tag in tags if tag.name == name]


def _first_value(tags: list[Tag], name: str) -> str:
    return next((tag.value for tag in tags if tag.name == name), "")


def _read_callsign(log: Log, tags: list[Tag]) -> None:
    for line, name, value in tags:
        if name != "CALLSIGN":
            continue
        log.callsign = first_call(value) or first_call(value.replace(" ", ""))
        if not log.callsign and (rare := RARE_CALL.match(latin(value))):
            log.callsign = rare[0]
        if log.callsign:
            return
        log.problems.append(error("bad_callsign", line, value=value[:_LONGEST_QUOTED_CALL]))


def _read_category(log: Log, tags: list[Tag]) -> None:
    stated = [tag for tag in tags if tag.name.startswith("CATEGORY") or tag.name == "LOCATION"]
    stated = stated[:_MOST_STATEMENTS]
    log.statements = [(tag.line, read_statement(tag.name, tag.value)) for tag in stated]
    log.category = declared_category([statement for _, statement in log.statements])
    log.category_line = next((tag.line for tag in stated if tag.name != "LOCATION"), None)


def _names(tags: list[Tag]) -> list[tuple[int, str]]:
    """Gives each NAME line, completed from the lines that a form has for a surname, patronymic and rank."""
    named = [tag for tag in tags if tag.name == "NAME"][:MOST_OPERATORS]
    names = [tag.value for tag in named]
    surnames, ranks = _values(tags, "SURNAME"), _values(tags, "RANK")
    if len(names) == len(surnames):
        patronymics = _values(tags, "PATRONYMIC")[: len(names)]
        names = [" ".join(parts) for parts in zip_longest(surnames, names, patronymics, fillvalue="")]
    if len(names) == len(ranks):
        names = [f"{name}, {rank}" for name, rank in zip(names, ranks, strict=True)]
    return [(tag.line, name) for tag, name in zip(named, names, strict=True)]
