"""EDI (REG1TEST), the format of VHF contests: one file for each band, a record of 15 fields for each QSO."""

import re
from typing import NamedTuple

from msgspec.structs import replace

from robot.logs.callsigns import LOCATOR, could_be_call, first_call, is_call, latin
from robot.logs.category import merge, read_category
from robot.logs.contacts.edi import edi_rewritings
from robot.logs.exchange import LONGEST_SERIAL, field_value, split_rst
from robot.logs.exchange_sent import take_unstated
from robot.logs.fields import band_named, read_date, read_time
from robot.logs.formats import Format
from robot.logs.model import (
    LONGEST_TITLE,
    MISSING,
    Category,
    Exchange,
    Field,
    LineFault,
    Log,
    Mark,
    Qso,
    Shape,
    error,
    warning,
)
from robot.logs.modes import mode_in_contest
from robot.logs.people import read_operators, with_responsible
from robot.logs.text.tokens import says_dupe

_SIGNS = re.compile(r"(?im)^[ \t\ufeff]{0,8}\[(?:REG[1I]TEST|QSORecords)\b")
_TITLE = re.compile(r"\[(?P<section>REG.TEST|REMARKS|QSORECORDS|END)\b;? ?(?P<count>[0-9]{1,6})?")
_RECORD = re.compile(r"\s*+[0-9]{6,8}\s*+;")
_NEXT_RECORD = re.compile(r"(?<=[; D])(?=[0-9]{6};[0-9]{4};[A-Z0-9/]{3})")
_THEIR_LOCATOR = re.compile(r"(?i)(?<=;)[A-R]{2}[0-9]{2}(?:[A-X]{2})?(?=;)")
_POWER = re.compile(r"(?P<number>[0-9]{1,5}(?:[.,][0-9]{1,3})?) ?(?P<kilo>K?)(?:W|WATTS?|BT)?")
# 3 and 4 are CW one way and SSB the other, which the two stations log in every possible way.
_MODES = {"1": "PH", "2": "CW", "5": "PH", "6": "PH", "7": "DG", "8": "DG", "9": "DG"}
_FINER_MODES = {"5": "AM", "6": "FM"}

_VOID = "ERROR"  # in place of the call, it voids the record
_MOST_LOST_LINE_ENDS = 3
_LONGEST_FIELD = 40
_LONGEST_HEADER_VALUE = 500
_SQUARE_LENGTH = len("JN69")


class _Record(NamedTuple):
    """The fields of a QSO, in the file's order."""

    day: str = ""
    time: str = ""
    call: str = ""
    mode: str = ""
    sent_rst: str = ""
    sent_serial: str = ""
    rcvd_rst: str = ""
    rcvd_serial: str = ""
    rcvd_extra: str = ""
    rcvd_locator: str = ""
    points: str = ""
    new_exchange: str = ""
    new_locator: str = ""
    new_country: str = ""
    dupe: str = ""


class _Side(NamedTuple):
    """What one station sent."""

    rst: str
    serial: str
    extra: str
    locator: str


class _Sections:
    """A file sorted into the header's keys and the records. Its remarks go into the log."""

    def __init__(self, log: Log, lines: list[str]) -> None:
        self.values: dict[str, str] = {}  # by the header's key
        self.key_lines: dict[str, int] = {}
        self.records: list[tuple[int, str]] = []
        self.promised = 0  # how many records the file says it has
        section = ""
        for number, line in enumerate(map(str.strip, lines), 1):
            title = _TITLE.match(line.upper())
            if not title:
                self._take(log, section, number, line)
                continue
            section = title["section"]
            if section.startswith("REG") and self.records:
                log.problems.append(error("two_logs", number))
                break
            if section == "QSORECORDS":
                self.promised = int(title["count"] or 0)

    def _take(self, log: Log, section: str, number: int, line: str) -> None:
        key, _, value = line.partition("=")
        if _RECORD.match(line) or (section == "QSORECORDS" and ";" in line):
            self.records.append((number, line))
        elif section == "QSORECORDS" and line:
            log.problems.append(warning("skipped_line", number))
        elif section == "REMARKS" and line:
            log.comments.append(line)
        elif value.strip():
            key = key.strip().upper()
            self.key_lines.setdefault(key, number)
            self.values.setdefault(key, " ".join(value.split())[:_LONGEST_HEADER_VALUE])

    def value(self, key: str) -> str:
        return self.values.get(key, "")

    def numbered(self, *keys: str) -> list[tuple[int, str]]:
        return [(self.key_lines[key], self.values[key]) for key in keys if key in self.values]


def _is_edi(text: str) -> bool:
    return "[" in text and _SIGNS.search(text) is not None


def _read_edi(log: Log, lines: list[str], shape: Shape) -> None:
    file = _Sections(log, lines)
    _read_station(log, file)
    _read_category(log, file)
    _read_people(log, file)
    own = _Side("", "", latin(file.value("PEXCH")), _own_locator(log, file, shape))
    count = 0
    for number, text in file.records:
        pieces = _NEXT_RECORD.split(latin(text), _MOST_LOST_LINE_ENDS)
        count += len(pieces)
        # Where a line end was lost, the line is returned, but its records can still confirm the partners.
        into = log if len(pieces) == 1 else Log(b"", callsign=log.callsign, band=log.band)
        for piece in pieces:
            _read_record(into, number, _split_record(piece), own, shape)
        if into is not log:
            log.reject(number, LineFault("extra_field"), *into.qsos, *into.fragments)
    unstated = [qso for qso in log.qsos if MISSING in qso.sent and qso.call != _VOID]
    if unstated and not any(problem.code == "no_locator" for problem in log.problems):
        log.qsos = [qso for qso in log.qsos if MISSING not in qso.sent or qso.call == _VOID]
        take_unstated(log, unstated, LineFault("missing_field"))
    if file.promised > count:
        log.problems.append(warning("records_missing", promised=file.promised, count=count))


def _read_people(log: Log, file: _Sections) -> None:
    """RName and RCall are the responsible operator's. A team's MOpe lines list the others, or everybody."""
    team = log.category.operator == "multi"
    names, listings = file.numbered("RNAME"), file.numbered("MOPE1", "MOPE2")
    log.operators, doubts = read_operators(names, listings, team)
    log.problems += doubts
    listed, _ = read_operators([], listings, team)
    if team or len(listed) > 1:
        named, _ = read_operators(names, [], team)
        call = first_call(file.value("RCALL"))
        log.operators = with_responsible(named, "" if call == log.callsign else call, listed)


def _read_station(log: Log, file: _Sections) -> None:
    call = file.value("PCALL")
    log.callsign = first_call(call)
    if call and not log.callsign:
        log.problems.append(error("bad_callsign", file.key_lines["PCALL"], value=call[:_LONGEST_FIELD]))
    log.band = band_named(latin(file.value("PBAND")).replace(" ", ""))
    if not log.band:
        log.problems.append(error("no_edi_band", file.key_lines.get("PBAND")))
    log.contest = file.value("TNAME")[:LONGEST_TITLE]
    log.club = file.value("PCLUB")[:LONGEST_TITLE]
    if power := _POWER.fullmatch(latin(file.value("SPOWE"))):
        log.watts = float(power["number"].replace(",", ".")) * (1000 if power["kilo"] else 1)
    if re.fullmatch("[0-9]{1,12}", file.value("CTOSC")):
        log.claimed_score = int(file.value("CTOSC"))


def _read_category(log: Log, file: _Sections) -> None:
    section = file.value("PSECT")
    # The band is the file's, so a band in the class says nothing; neither does a class by number alone.
    stated = replace(read_category(section), band="")
    log.category = merge(stated, Category(headers=(("section", "-".join(latin(section).split())),)))
    if section:
        log.category_line = file.key_lines["PSECT"]
        log.statements = [(log.category_line, stated)]


def _own_locator(log: Log, file: _Sections, shape: Shape) -> str:
    """A square alone is too little if the rules ask for more, or if the other stations all sent more."""
    locator = latin(file.value("PWWLO"))
    asked = next((field for field in shape.exchange if field.kind == "locator"), None)
    if not asked:
        return locator
    theirs = (found for _, text in file.records for found in _THEIR_LOCATOR.findall(text))
    shortest = asked.length or min(map(len, theirs), default=_SQUARE_LENGTH)
    if LOCATOR.fullmatch(locator) and len(locator) >= shortest:
        return locator
    log.problems.append(error("no_locator", file.key_lines.get("PWWLO")))
    return ""


def _split_record(text: str) -> _Record:
    """The word DUPE at the end of a record, in whatever field, is the mark D."""
    last = text.rstrip("; ").rpartition(";")[2].rpartition(" ")[2]
    if marked := says_dupe(last):
        text = text.rpartition(last)[0]
    record = _Record(*[field.strip()[:_LONGEST_FIELD] for field in text.split(";")[: len(_Record._fields)]])
    return record._replace(dupe="D") if marked else record


def _read_record(log: Log, number: int, record: _Record, own: _Side, shape: Shape) -> None:
    if not any(record):
        return
    if record.call == _VOID and read_time(record.time) is None:
        log.problems.append(warning("skipped_line", number))
        return
    try:
        if not could_be_call(record.call):
            raise LineFault("missing_call")
        minute = _minute(record, shape)
    except LineFault as fault:
        log.reject(number, fault)
        return
    mode = _MODES.get(record.mode, "")
    sent, _ = _exchange(_Side(record.sent_rst, record.sent_serial, own.extra, own.locator), mode, shape)
    rcvd, odd = _exchange(_received(record), mode, shape)
    mode = mode_in_contest(mode, [_FINER_MODES.get(record.mode, "")], shape)
    qso = Qso(number, 0, log.band, mode, minute, log.callsign, sent, record.call, rcvd)
    if record.dupe == "D":
        qso.mark = Mark.DUPE
    _add_qso(log, qso, odd)


def _add_qso(log: Log, qso: Qso, odd_words: list[str]) -> None:
    if qso.call == _VOID:
        qso.mark = Mark.EXCLUDED
        log.qsos.append(qso)
    elif MISSING in qso.rcvd:
        log.reject(qso.line, LineFault("missing_field"), qso)
    else:
        log.qsos.append(qso)
        if odd_words:
            log.problems.append(warning("odd_exchange", qso.line, value=odd_words[0]))
        if not is_call(qso.call):
            log.problems.append(warning("odd_call", qso.line, value=qso.call))


def _minute(record: _Record, shape: Shape) -> int:
    if not record.time:
        raise LineFault("missing_time")
    time = read_time(record.time)
    if time is None:
        raise LineFault("bad_time", value=record.time)
    day = f"20{record.day}" if len(record.day) == len("YYMMDD") else record.day
    return time + read_date(day, shape.day)


def _received(record: _Record) -> _Side:
    """The locator may have been typed into the serial's field."""
    serial, locator = record.rcvd_serial, record.rcvd_locator
    if not locator and (inside := LOCATOR.search(serial)):
        locator = inside[0]
        serial = serial.replace(locator, "")
    return _Side(record.rcvd_rst, serial, record.rcvd_extra, locator)


def _rst_and_serial(side: _Side, mode: str) -> tuple[str, str]:
    """The report may be typed into the serial, instead of its own field or as well."""
    serial = side.serial.partition("/")[0].strip()
    joined = serial or side.rst
    if len(joined) > LONGEST_SERIAL and (ways := split_rst(joined, mode or "PH")):
        glued_rst, glued_serial = ways[-1]
        return side.rst if side.rst and serial else glued_rst, glued_serial
    return side.rst, serial


def _exchange(side: _Side, mode: str, shape: Shape) -> tuple[Exchange, list[str]]:
    """Gives the values that the rules ask for, and those among them that cannot be right."""
    rst, serial = _rst_and_serial(side, mode)
    if not shape.exchange:
        return tuple(filter(None, (rst, serial, side.extra, side.locator))), []
    by_kind = {"rst": rst, "serial": serial, "locator": side.locator}
    others = iter(side.extra.split())
    values, odd = [], []
    for field in shape.exchange:
        word = by_kind[field.kind] if field.kind in by_kind else next(others, "")
        if not word:
            values.append("" if _may_be_empty(field) else MISSING)
            continue
        value = field_value(field, word)
        if field.kind != "rst" and not (value and field.allows(value)):
            odd.append(word)
        values.append(value or word)
    return tuple(values), odd


def _may_be_empty(field: Field) -> bool:
    return bool(field.optional or field.sent_by or (field.kind == "rst" and not field.compared))


EDI = Format(
    "edi",
    recognises=_is_edi,
    priority=10,
    read=_read_edi,
    rewritings=edi_rewritings,
    preference=30,
    sample_qso="260118;0857;OK1XX;1;59;029;59;008;;JN69XQ;3;;;;",
    sample_headers={
        "no_callsign": "PCall=EW1XX",
        "bad_callsign": "PCall=EW1XX",
        "no_locator": "PWWLo=KO33SV",
        "no_edi_band": "PBand=144 MHz",
        "unknown_category": "PSect=SINGLE",
    },
    dupe_advice="unmarked_dupe_edi",
    mode_may_be_unstated=True,
    has_own_categories=True,
)
