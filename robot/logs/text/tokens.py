"""Splits QSO lines into words, in Latin capitals and without the marks that mean nothing."""

import re

from robot.logs.callsigns import latin
from robot.logs.model import Mark

DUPE_WORDS = {latin(word) for word in ("DUPE", "DUP", "DUPL", "DUPLICATE", "ПОВТОР", "ПОВТ", "ДУБЛЬ")}
_UNITS = {latin(word) for word in ("UTC", "GMT", "KHZ", "MHZ", "КГЦ", "МГЦ")}
_NUMBER_SIGN = re.compile(r"#(?<!\S#)(?=[0-9]{1,4}(?!\S))")  # #003
_REMARK = re.compile(r"#(?<=[ \t]#).*")
_SUFFIX = re.compile(r"(?:(?<! ) ++/|\\)(?=(?:[PM0-9]|[AM]M|QRP)(?!\S))")  # EW1XX /P, EW1XX\P
_DECIMAL_COMMA = re.compile(r"(?m)^(.*?)(?<![^\s;|\"])([0-9]{1,5}),([0-9]{1,4})(?![^\s;|\"])")
_ISO_MOMENT = re.compile(r"T(?<=[0-9]{4}-[0-9]{2}-[0-9]{2}T)(?=[0-9])")
CONTROLS = dict.fromkeys((*range(1, 9), *range(14, 26), 27, 127))  # invisible in an editor
_SEPARATORS = {**CONTROLS, **dict.fromkeys(map(ord, ',;|│!"\x1a\0'), " ")}


def words_of_each(lines: list[str]) -> list[list[str]]:
    """The lines are treated as one text, which is many times quicker than one by one."""
    text = latin("\n".join(lines).replace("№", "#"))
    if "#" in text:
        text = _REMARK.sub("", _NUMBER_SIGN.sub("", text))
    if " /" in text or "\\" in text:
        text = _SUFFIX.sub("/", text)
    if "," in text:
        text = _DECIMAL_COMMA.sub(r"\1\2.\3", text)
    text = _ISO_MOMENT.sub(" ", text).translate(_SEPARATORS)
    return list(map(str.split, text.split("\n"))) if lines else []


def words_of(line: str) -> list[str]:
    return words_of_each([line])[0]


def as_typed(line: str) -> list[str]:
    """Gives the line's words in their own letters, for quoting."""
    return line.translate(_SEPARATORS).split()


def without_marks(words: list[str]) -> tuple[list[str], Mark]:
    """Gives the words that are fields, and the line's mark."""
    fields = [word for word in words if word not in _UNITS]
    if words and says_dupe(words[-1]):
        return [word for word in fields if not says_dupe(word)], Mark.DUPE
    return fields, Mark.NONE


def says_dupe(word: str) -> bool:
    return word.strip("()*-[]!.") in DUPE_WORDS
