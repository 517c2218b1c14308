"""ADIF (.adi) logs whose contest fields hold the exchange."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from robot.logs.callsigns import could_be_call, first_call, home_call, is_call, latin
from robot.logs.contacts.adif import adif_rewritings
from robot.logs.exchange import USUAL_RST, atoms
from robot.logs.exchange_reader import exchange_reader
from robot.logs.fields import MODES, band_named, band_of, read_date, read_frequency, read_time
from robot.logs.formats import Format
from robot.logs.model import (
    DAY,
    LONGEST_QUOTE,
    MISSING,
    Exchange,
    Field,
    LineFault,
    Log,
    Qso,
    Shape,
    error,
    warning,
)
from robot.logs.people import read_operators
from robot.logs.reader import MAX_LINES

_SPECIFIER = re.compile(r"<(?P<name>\w{1,40})(?::(?P<length>[0-9]{1,6})(?::\w)?)?>(?P<text>[^<]*)")
_REST_OF_WORD = re.compile(r"(?:(?<=\S)\S*)?")
_RECORD_END = re.compile(r"<eor>|<call:[0-9]", re.IGNORECASE)

_NEEDED = {"CALL", "QSO_DATE", "TIME_ON", "BAND", "MODE", "STX", "SRX", "STX_STRING", "SRX_STRING"}
_FAULT_IF_ABSENT = {"CALL": "missing_call", "QSO_DATE": "missing_date", "TIME_ON": "missing_time"}
_CONFLICT = "two values"  # no field can have this name
_LONGEST_RECORD = 2000  # characters
_LONGEST_VALUE = 100

Fields = dict[str, str]  # values by the field's name


class _Record(NamedTuple):
    first_line: int
    last_line: int
    fields: Fields


class _SideNames(NamedTuple):
    """The fields that hold what one station sent."""

    rst: str
    serial: str
    locator: str
    rest: tuple[str, ...]  # where loggers put the rest of the exchange, the likeliest first


_SENT = _SideNames("RST_SENT", "STX", "MY_GRIDSQUARE", ("STX_STRING", "MY_STATE", "MY_CNTY"))
_RCVD = _SideNames("RST_RCVD", "SRX", "GRIDSQUARE", ("SRX_STRING", "APP_N1MM_EXCHANGE1", "STATE", "CNTY"))


class _Owners:
    """Whose log it is. ADIF has no header for that, so it is gathered from the records."""

    def __init__(self) -> None:
        self._stations: dict[str, int] = {}  # each with its first line
        self._operators: dict[str, str] = {}  # each call as written, by its home call
        self._names: dict[str, int] = {}  # each with its first line

    def note(self, record: _Record) -> str:
        """Returns the call under which this QSO was made."""
        station = record.fields.get("STATION_CALLSIGN") or record.fields.get("OWNER_CALLSIGN")
        operator = first_call(record.fields.get("OPERATOR", ""))
        own = first_call(station) if station else operator
        if own and station:
            self._stations.setdefault(own, record.first_line)
        if operator:
            self._operators.setdefault(home_call(operator), operator)
        if name := record.fields.get("MY_NAME"):
            self._names.setdefault(name, record.first_line)
        return own

    def fill_header(self, log: Log) -> None:
        if self._stations:
            log.callsign = next(iter(self._stations))
        elif len(self._operators) == 1:
            [log.callsign] = self._operators.values()
        names = [(line, name) for name, line in self._names.items()]
        listings = [(1, " ".join(self._operators))] if len(self._operators) > 1 else []
        log.operators, doubts = read_operators(names, listings, team=False)
        log.problems += doubts
        if len(self._stations) > 1:
            _, second_begins, *_ = self._stations.values()
            log.problems.append(error("two_logs", second_begins))


def _is_adif(text: str) -> bool:
    return "<" in text and _RECORD_END.search(text) is not None and "\nQSO:" not in text


def _read_adif(log: Log, lines: list[str], shape: Shape) -> None:
    owners = _Owners()
    for count, record in enumerate(_records("\n".join(lines))):
        if count == MAX_LINES:
            log.problems.append(error("too_many_lines", limit=MAX_LINES))
            return
        if record.last_line > record.first_line:
            log.wrapped[record.first_line] = record.last_line
        own = owners.note(record)
        try:
            _read_record(log, record.first_line, own, _checked(record.fields), shape)
        except LineFault as fault:
            log.reject(record.first_line, fault)
    owners.fill_header(log)


def _records(text: str) -> Iterator[_Record]:
    fields: Fields = {}
    header: Fields = {}
    line = first = last = 1
    counted = 0
    for match in _SPECIFIER.finditer(text):
        line += text.count("\n", counted, match.start())
        counted = match.start()
        name = match["name"].upper()
        if name == "EOH":
            header, fields = fields, {}
        elif name == "EOR":
            if fields:
                yield _Record(first, line, _with_station(header, fields))
            fields = {}
        elif match["length"]:
            if _begins_again(fields, name, match):
                yield _Record(first, last, _with_station(header, fields))
                fields = {}
            if not fields:
                first = line
            last = line
            _add_field(fields, name, _value(match))
    if fields:
        yield _Record(first, line, _with_station(header, fields))


def _begins_again(fields: Fields, name: str, field: re.Match[str]) -> bool:
    """A record that begins again has lost its <EOR>; any other field is merely said twice."""
    if not ("CALL" in fields and "TIME_ON" in fields and name == next(iter(fields))):
        return False
    rest, _, _ = field.string[field.start() : field.start() + _LONGEST_RECORD].upper().partition("<EOR>")
    return "<CALL:" in rest and "<TIME_ON:" in rest


def _value(field: re.Match[str]) -> str:
    """Editing by hand spoils the stated length, so a word that it would cut is taken whole."""
    text = field["text"]
    cut = _REST_OF_WORD.match(text, int(field["length"]))
    if len(text.split()) == 1 or not cut:
        return text.strip()
    return text[: cut.end()].strip()


def _add_field(fields: Fields, name: str, value: str) -> None:
    """The first value counts. If judging needs the field, another value is noted as a conflict."""
    earlier = fields.get(name)
    if not earlier:
        fields[name] = value
    elif value and name in _NEEDED and earlier.upper() != value.upper():
        fields[_CONFLICT] = f"{name} {earlier[:LONGEST_QUOTE]}\n{name} {value[:LONGEST_QUOTE]}"


def _with_station(header: Fields, fields: Fields) -> Fields:
    return {key: header[key] for key in ("STATION_CALLSIGN", "MY_NAME") if key in header} | fields


def _checked(written: Fields) -> Fields:
    """Gives the values in Latin capitals. Raises LineFault if they cannot make a QSO."""
    if _CONFLICT in written:
        first, second, *_ = written[_CONFLICT].split("\n")
        raise LineFault("two_readings", first=first, second=second)
    fields = {name: latin(value[:_LONGEST_VALUE]) for name, value in written.items() if value}
    for name, code in _FAULT_IF_ABSENT.items():
        if name not in fields:
            raise LineFault(code)
    if not could_be_call(fields["CALL"]):
        raise LineFault("missing_call")
    return fields


def _read_record(log: Log, line: int, own: str, fields: Fields, shape: Shape) -> None:
    call = fields["CALL"]
    time = read_time(fields["TIME_ON"])
    if time is None:
        raise LineFault("bad_time", value=fields["TIME_ON"])
    mode = MODES.get(fields["MODE"], "DG") if "MODE" in fields else ""
    sent = _exchange(fields, _SENT, mode, shape, own)
    rcvd = _exchange(fields, _RCVD, mode, shape, call)
    if not sent:
        raise LineFault("adif_exchange")
    qso = Qso(line, 0, "", mode, time, own, sent, call, rcvd or (MISSING,) * len(sent))
    # Whatever else is wrong, the record now shows enough to confirm the partner's QSO.
    try:
        qso.minute += read_date(fields["QSO_DATE"], shape.day)
        qso.khz, qso.band = _frequency(fields)
        if not mode:
            raise LineFault("missing_mode")
        if not rcvd:
            raise LineFault("adif_exchange")
    except LineFault as lack:
        log.reject(line, lack, qso if shape.exchange else None)
        return
    log.qsos.append(qso)
    _report_doubts(log, qso, fields, time, shape)


def _report_doubts(log: Log, qso: Qso, fields: Fields, began: int, shape: Shape) -> None:
    if not is_call(qso.call):
        log.problems.append(warning("odd_call", qso.line, value=qso.call))
    for field, value in zip(shape.exchange, qso.rcvd, strict=False):
        if not _fits(field, value):
            log.problems.append(warning("odd_exchange", qso.line, value=value))
    ended = read_time(fields.get("TIME_OFF", ""))
    if ended is not None and shape.tolerance < (ended - began) % DAY < DAY - shape.tolerance:
        on, off = fields["TIME_ON"][: len("HHMM")], fields["TIME_OFF"][: len("HHMM")]
        log.problems.append(warning("adif_two_times", qso.line, began=on, ended=off))


def _frequency(fields: Fields) -> tuple[float, str]:
    """FREQ is in MHz by the standard, but some loggers write kHz; BAND tells which."""
    written = fields["FREQ"] if fields.get("FREQ", "").strip("0.") else fields.get("BAND", "0")
    frequency = read_frequency(written)
    if not frequency:
        raise LineFault("bad_frequency", value=written)
    stated = fields.get("BAND", "")
    agrees = read_frequency(stated) and band_named(stated) == band_named(written)
    if re.fullmatch(r"[0-9]{4,5}(?:\.[0-9]+)?", written) and not agrees:
        khz = round(float(written) * 1000, 3)
        if band := band_of(khz):
            return khz, band
    return frequency


def _exchange(fields: Fields, names: _SideNames, mode: str, shape: Shape, sender: str) -> Exchange:
    """Empty if the record does not have it whole, or if its state and its county would each make one."""
    found = set()
    for text in _rival_texts(fields, names, shape):
        words = _with_serial(tuple(text.split()), fields.get(names.serial, ""), shape)
        if shape.exchange:
            words = _by_rules(
                words, fields.get(names.rst, ""), fields.get(names.locator, ""), mode, shape, sender
            )
        if words:
            found.add(words)
    if len(found) > 1:
        found = {exchange for exchange in found if all(map(_fits, shape.exchange, exchange))}
    return found.pop() if len(found) == 1 else ()


def _rival_texts(fields: Fields, names: _SideNames, shape: Shape) -> list[str]:
    """The likeliest field is taken, but only the rules can choose between a state and a county."""
    present = [name for name in names.rest if name in fields]
    if not present:
        return [""]
    if shape.exchange and present[0].endswith("STATE"):
        return [fields[name] for name in present]
    return [fields[present[0]]]


def _with_serial(words: Exchange, serial: str, shape: Shape) -> Exchange:
    """Adds the serial from its own field, unless the words have it or the contest has no place for it."""
    if not serial.strip("0") or _has_serial(words, serial):
        return words
    kinds = {field.kind for field in shape.exchange}
    if not any(atom.isdigit() for atom in atoms(words)):
        has_place = not words or not kinds or kinds & {"serial", "number"}
        return (serial, *words) if has_place else words
    if "serial" not in kinds:
        return words
    first, *others = words
    return (first, serial, *others) if USUAL_RST.fullmatch(first) else (serial, *words)


def _by_rules(words: Exchange, rst: str, locator: str, mode: str, shape: Shape, sender: str) -> Exchange:
    """Reads the words as the contest's exchange, with the report and the locator if it asks for them."""
    kinds = {field.kind for field in shape.exchange}
    if "locator" in kinds and locator and locator not in words:
        words = (*words, locator)
    attempts = [(rst, *words), words] if rst and words and "rst" in kinds else [words]
    readings = exchange_reader(shape).readings
    for attempt in attempts:
        found = [reading for reading in readings[attempt, mode, shape.groups_of(sender)] if not reading.odd]
        if len(found) == 1:
            return found[0].values
    return ()


def _fits(field: Field, value: str) -> bool:
    return not value or field.allows(value)


def _has_serial(words: Exchange, serial: str) -> bool:
    """Whether the serial is among the words: alone, or joined to a report as in 599003."""
    number = re.escape(serial.lstrip("0"))
    return any(
        re.fullmatch(f"(?:0*|5[0-9]{{1,2}}0*(?=[0-9]{{3}})|5[0-9]{{1,2}}0+){number}", atom)
        for atom in atoms(words)
    )


ADIF = Format(
    "adif",
    recognises=_is_adif,
    priority=20,
    read=_read_adif,
    # ADIF may give each field a line of its own, or have no line ends at all.
    lines_per_qso=20,
    lines_may_be_long=True,
    rewritings=adif_rewritings,
    preference=10,
    sample_qso="<STATION_CALLSIGN:5>EW1XX <CALL:5>EW2AA <QSO_DATE:8>20131006 <TIME_ON:4>0400 <BAND:3>80M "
    "<MODE:2>CW <STX_STRING:6>001 FR <SRX_STRING:6>003 CT <EOR>",
    sample_headers={},
    sample_for_any_error=True,
    lines_may_be_private=True,
)
