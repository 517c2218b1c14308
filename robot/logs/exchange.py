"""One side of an exchange, understood by what its words are rather than where they stand."""

import re

from msgspec import Struct

from robot.logs.callsigns import LOCATOR
from robot.logs.model import Exchange, Field

RST = re.compile(r"[1-5][1-9][1-9]?")
UNASKED_RST = re.compile(r"[3-5][1-9][1-9]?")
USUAL_RST = re.compile(r"[45][3-9]9?")
DECIBELS = re.compile(r"R?[+-][0-9]{1,2}(?:DB)?")  # a report in FT8 and its like
BEST_REPORTS = ("59", "599")  # which nearly everybody sends
_ATOM = re.compile(r"[0-9]+|[^\W0-9_]+")
_ATOM_OR_LOCATOR = re.compile(rf"{LOCATOR.pattern}$|{_ATOM.pattern}")
_FORMS = {
    "rst": RST,
    "serial": re.compile(r"[0-9]{1,5}"),
    "number": re.compile(r"[0-9]{1,5}"),
    "code": re.compile(r"[^\W0-9_]{1,12}"),
    "locator": LOCATOR,
    "text": re.compile(r"[\w/.+-]{1,20}"),
}
SERIAL_DIGITS = 3  # as serials are usually written
LONGEST_SERIAL = 4


class Reading(Struct, gc=False):
    """One way to take the words of one side as the contest's fields."""

    values: Exchange
    rst: str = ""  # as written, even if the rules ask for none
    reordered: bool = False
    odd: str = ""  # a word that is in the right place but has not the form of its field
    invalid: str = ""  # a value of the right form that the rules do not allow
    unusual: bool = False  # these are not the fields that this station should send
    off_mode: bool = False  # a report of two digits in CW, or of three in phone
    sound: bool = False  # none of the last four


def atoms(words: Exchange, locators: bool = True) -> list[str]:
    """Numbers, codes and locators, also where they are written together as in 001FR."""
    pattern = _ATOM_OR_LOCATOR if locators else _ATOM  # OK24 may be a district and a serial
    return [atom for word in words for atom in pattern.findall(word.replace("5NN", "599"))]


def field_value(field: Field, word: str) -> str | None:
    """The word as it is compared, or None if it has not the field's form."""
    if field.spellings:
        word = next((same[0] for same in field.spellings if (word.lstrip("0") or word) in same), word)
    if field.several and "/" in word:
        parts = [field_value(field, part) for part in word.split("/")]
        return "/".join(sorted(set(filter(None, parts)))) if all(parts) else None
    if not _FORMS[field.kind].fullmatch(word):
        return None
    if field.kind == "locator":
        return word[: field.length or None]
    if field.kind == "text" and not word.isdigit():
        return re.sub(r"(?<=[A-Z])-(?=[0-9])", "", word)  # TB-02
    if field.kind != "rst" and word.isascii() and word.isdigit():
        return word.lstrip("0") or "0"
    return word


def split_rst(number: str, mode: str) -> list[tuple[str, str]]:
    """Gives the ways to part 59001 or 599001 into a report and a serial.

    A lone serial has three digits, so what is left of it is the report.
    """
    if len(number) <= SERIAL_DIGITS or not UNASKED_RST.fullmatch(number[:2]):
        return []
    short, long = (number[:2], number[2:]), (number[:3], number[3:])
    tone = number[2]  # if the report has three digits
    if len(number) > len("599001"):
        two_numbers = len(number) == len("59001002") and mode == "PH"
        return [short if two_numbers else long]
    if len(number) == len("599001"):
        has_tone = tone == "9" or (tone != "0" and mode == "CW")
        return [long if has_tone else short]
    return [short, long] if tone == "9" and mode != "PH" else [short]
