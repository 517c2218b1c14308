"""The rewritings of an EDI log."""

import re

from robot.logs.contacts.header import Header
from robot.logs.contacts.meaning import lines_of_qsos
from robot.logs.contacts.words import contest_name, erasures, plain_words, shows_a_qso
from robot.logs.formats import Rewritings
from robot.logs.model import Log, Shape

_TITLE = re.compile(r"\s*\[(REG.TEST|REMARKS|QSORECORDS|END)\b(;? ?[0-9]{1,6})?", re.IGNORECASE)
_KEYS = ("PCALL", "PSECT", "PCLUB", "RNAME", "MOPE1", "MOPE2", "SPOWE", "CTOSC")
_BAND = re.compile(r"[0-9., ]{0,8}[^\W\d]{0,3}")
_COLUMNS, _QSO_COLUMNS = 15, 10


def edi_rewritings(log: Log, lines: list[str], shape: Shape) -> Rewritings:
    rewritings = {number: erasures(line) for number, line in enumerate(lines, 1)}
    qso_lines = lines_of_qsos(log)
    telling = {qso.line for qso in log.qsos + log.fragments}
    fields = {}
    section = ""
    for number, line in enumerate(lines, 1):
        key, equals, value = map(str.strip, line.partition("="))
        if number in qso_lines:
            rewritings[number] = _record(line, number in telling)
        elif title := _TITLE.match(line.lstrip("\ufeff")):
            name, count = title.groups("")
            section = name.upper()
            rewritings[number] = [f"[{name}{count}]"]
        elif not equals or section in ("REMARKS", "QSORECORDS"):
            continue
        elif key.upper() in _KEYS:
            fields[number] = (f"{key}=", value)
        elif (bare := _bare_value(key.upper(), value)) is not None:
            rewritings[number] = [f"{key}={bare}"]
    for number, text in Header("[REG1TEST;1]", fields).lines().items():
        label, _ = fields[number]
        rewritings[number] = [text, f"{label}?", *rewritings[number]]
    return rewritings


def _bare_value(key: str, value: str) -> str | None:
    """None for a key that is not read at all."""
    if key in ("PWWLO", "PEXCH"):
        return plain_words(value)
    if key == "PBAND":
        return value if _BAND.fullmatch(value) else "?"
    if key == "TNAME":
        return contest_name(value)
    return None


def _record(line: str, tells: bool) -> list[str]:
    """The columns after the QSO's own hold points and flags. Two records may share a line."""
    columns = line.split(";")
    plain = list(map(plain_words, columns))
    flags = [
        column if re.fullmatch(r"\s*(?:[0-9]{1,5}|[NDnd])\s*", column) else ""
        for column in columns[_QSO_COLUMNS:_COLUMNS]
    ]
    barest = ";".join(plain[:_QSO_COLUMNS] + flags)
    if tells:
        return [barest, ";".join(columns[:_QSO_COLUMNS] + flags), ";".join(plain)]
    if shows_a_qso(line):
        return [barest, "000000;"]
    return ["000000;"]
