"""ADIF (.adi) logs whose contest fields hold the exchange."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from robot.logs.callsigns import could_be_call, first_call, home_call, is_call, latin
from robot.logs.contacts.adif import adif_rewritings
from robot.logs.exchange_adif import RCVD, SENT, Fields, SideReader, as_written
from robot.logs.exchange_reader import exchange_reader
from robot.logs.exchange_sent import take_unstated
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
    Mark,
    Qso,
    Shape,
    error,
    warning,
)
from robot.logs.modes import mode_in_contest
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


class _Record(NamedTuple):
    first_line: int
    last_line: int
    fields: Fields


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
    records = list(islice(_records("\n".join(lines)), MAX_LINES + 1))
    if len(records) > MAX_LINES:
        log.problems.append(error("too_many_lines", limit=MAX_LINES))
        return
    _drop_counter(records, shape)
    unstated: list[Qso] = []
    for record in records:
        if record.last_line > record.first_line:
            log.wrapped[record.first_line] = record.last_line
        own = owners.note(record)
        try:
            qso = _read_record(log, record.first_line, own, _checked(record.fields), shape)
        except LineFault as fault:
            log.reject(record.first_line, fault)
            continue
        if qso:
            (unstated if MISSING in qso.sent else log.qsos).append(qso)
    take_unstated(log, unstated, LineFault("adif_exchange"))
    owners.fill_header(log)


def _drop_counter(records: list[_Record], shape: Shape) -> None:
    """In a contest without serials, STX may hold the own zone. If it changes, it only counts the QSOs."""
    if not shape.exchange or any(field.kind == "serial" for field in shape.exchange):
        return
    values = {record.fields.get(SENT.serial, "").lstrip("0") for record in records} - {""}
    if len(values) > 1 or (len(records) == 1 and values == {"1"}):
        for record in records:
            record.fields.pop(SENT.serial, None)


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
    own = {key: value for key, value in header.items() if key == "STATION_CALLSIGN" or key.startswith("MY_")}
    return own | fields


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


def _read_record(log: Log, line: int, own: str, fields: Fields, shape: Shape) -> Qso | None:
    """None if the record is rejected."""
    call = fields["CALL"]
    time = read_time(fields["TIME_ON"])
    if time is None:
        raise LineFault("bad_time", value=fields["TIME_ON"])
    mode = MODES.get(fields["MODE"], "DG") if "MODE" in fields else ""
    sent, rcvd = _exchanges(fields, mode, own, shape)
    if not sent:
        raise LineFault("adif_exchange")
    qso = Qso(line, 0, "", mode, time, own, sent, call, rcvd or (MISSING,) * len(sent))
    if fields.get("APP_N1MM_CLAIMEDQSO") == "0":
        qso.mark = Mark.EXCLUDED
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
        return None
    _report_doubts(log, qso, fields, time, shape)
    qso.mode = mode_in_contest(mode, [fields.get("SUBMODE", ""), fields["MODE"]], shape)
    return qso


def _exchanges(fields: Fields, mode: str, own: str, shape: Shape) -> tuple[Exchange, Exchange]:
    """What was sent, with MISSING for what is not stated, and what was received, or nothing."""
    if not shape.exchange:
        return as_written(fields, SENT), as_written(fields, RCVD)
    mine = SideReader(fields, SENT, shape)
    sent = mine.whole(mode, own) or exchange_reader(shape).as_sent(mine.partly(), shape.groups_of(own))
    return sent, SideReader(fields, RCVD, shape).whole(mode, fields["CALL"])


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


def _fits(field: Field, value: str) -> bool:
    return not value or field.allows(value)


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
