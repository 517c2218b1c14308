"""The rewritings of an ADIF log."""

import re

from robot.logs.callsigns import first_call
from robot.logs.contacts.header import Header
from robot.logs.contacts.words import plain_words
from robot.logs.exchange_adif import holders
from robot.logs.formats import Rewritings
from robot.logs.model import Log, Shape

_FIELD = re.compile(r"<(?P<name>\w{1,40})(?::(?P<length>[0-9]{1,6})(?::\w)?)?>(?P<text>[^<]*)|[^<]+|<")
_CALLS = ("STATION_CALLSIGN", "OWNER_CALLSIGN", "OPERATOR")
_QSO = frozenset(
    {"CALL", "QSO_DATE", "TIME_ON", "TIME_OFF", "BAND", "FREQ", "MODE", "RST_SENT", "RST_RCVD"}
    | {"STX", "SRX", "STX_STRING", "SRX_STRING", "APP_N1MM_EXCHANGE1", "APP_N1MM_CLAIMEDQSO"}
    | {"CQZ", "ITUZ", "MY_CQ_ZONE", "MY_ITU_ZONE"}
)
# Parts of an address, unless the contest exchanges them.
_LOCATORS = frozenset({"GRIDSQUARE", "MY_GRIDSQUARE"})
_REGIONS = frozenset({"STATE", "CNTY", "MY_STATE", "MY_CNTY"})


def adif_rewritings(log: Log, lines: list[str], shape: Shape) -> Rewritings:
    text = "\n".join(lines)
    fields = list(_FIELD.finditer(text))
    names = _bare_names(fields)
    needed = _QSO
    if not shape.exchange or any(field.kind == "locator" for field in shape.exchange):
        needed |= _LOCATORS
    exchanged = _REGIONS.union(*(holders(field, own) for field in shape.exchange for own in (True, False)))
    possible = _QSO | _LOCATORS | exchanged
    versions = [
        "".join(_field(field, kept, names, plain) for field in fields).split("\n")
        for kept, plain in (
            (needed, True),
            (needed | exchanged, True),
            (needed, False),
            (possible, False),
        )
    ]
    return {
        number: list(dict.fromkeys([*(text.rstrip() for text in texts), f"{texts[0]}-"]))
        for number, texts in enumerate(zip(*versions, strict=True), 1)
    }


def _bare_names(fields: list[re.Match[str]]) -> dict[str, str]:
    """Each MY_NAME without its contacts, by how it is written. A name is read as in Cabrillo."""
    written = dict.fromkeys(_value(field) for field in fields if (field["name"] or "").upper() == "MY_NAME")
    header = Header("START-OF-LOG:", {at: ("NAME: ", name) for at, name in enumerate(written)})
    return dict(zip(written, header.values.values(), strict=False))


def _value(field: re.Match[str]) -> str:
    """Takes the text to its stated length, and to the end of a word that the length would cut."""
    length, text = int(field["length"] or 0), field["text"]
    if len(text.split()) > 1:
        rest = re.match(r"\S*", text[length:]) if text[:length][-1:].strip() else None
        text = text[:length] + (rest[0] if rest else "")
    return " ".join(text.split())


def _field(field: re.Match[str], kept: frozenset[str], names: dict[str, str], plain: bool) -> str:
    """A field that is not needed stays empty, since a QSO has the number of its first field's line."""
    name, line_ends = (field["name"] or "").upper(), "\n" * field[0].count("\n")
    if name in ("EOH", "EOR"):
        return f"<{name}>{line_ends}"
    if not field["length"]:
        return line_ends
    value = ""
    if name in _CALLS and _value(field):
        value = first_call(_value(field)) or "?"
    elif name == "MY_NAME":
        value = names.get(_value(field), "")
    elif name in kept:
        value = plain_words(_value(field)) if plain else _value(field)
    return f"<{name}:{len(value)}>{value} {line_ends}"
