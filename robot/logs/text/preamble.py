"""What people type above a log without a tag: their name and call, or a note to the judges."""

import re

from robot.logs.callsigns import find_calls, is_station, latin
from robot.logs.people import names_a_person
from robot.logs.ranks import read_rank
from robot.logs.text.header import Tag, is_known_tag
from robot.logs.text.likeness import looks_like_qso

_MOST_LINES = 12
_LONGEST_LINE = 200
_CABRILLO_TAG = re.compile(r"\W*(?!(?:NOTES?|NB|PS|QSO)\b)[A-Z][A-Z-]+ ?:")


def bare_tags(above: list[tuple[int, str]], tags: list[Tag]) -> list[Tag]:
    """Reads the lines above the first QSO for the name and the call, if the header lacks them."""
    stated = {tag.name for tag in tags if tag.value}
    found: list[Tag] = []
    for number, line in above[:_MOST_LINES]:
        text = " ".join(re.sub('[;"|]', " ", line[:_LONGEST_LINE]).split()).strip(", ")
        if stated.isdisjoint(("NAME", "OPERATORS")) and names_a_person(text):
            found.append(Tag(number, "NAME", text))
        elif found and found[-1].name == "NAME" and read_rank(text) and "RANK" not in stated:
            found.append(Tag(number, "RANK", text))
        elif "CALLSIGN" not in stated and is_station(latin(text)):
            found.append(Tag(number, "CALLSIGN", text))
            stated.add("CALLSIGN")
    calls = [(tag.line, call) for tag in found for call in find_calls(tag.value)]
    if "CALLSIGN" not in stated and len(calls) == 1:
        [(number, call)] = calls
        found.append(Tag(number, "CALLSIGN", call))
    return found


def is_note(line: str, tag: Tag | None, stated_below: set[str]) -> bool:
    """Whether a line above START-OF-LOG is a note, rather than a part of the log that stands too high."""
    if not tag:
        return not looks_like_qso(re.sub(r"(?i)^\W*(?:X-)?QSO\W", "", line))
    if tag.name == "CALLSIGN":
        return not find_calls(tag.value)
    if is_known_tag(tag.name):
        return ":" not in line or (tag.name in stated_below and not _CABRILLO_TAG.match(line))
    return not _CABRILLO_TAG.match(line)
