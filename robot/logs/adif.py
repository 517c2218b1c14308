"""ADIF (.adi) logs whose contest fields hold the exchange."""

import re
from collections.abc import Iterator

from robot.logs.callsigns import could_be_call, find_calls, latin
from robot.logs.exchange import USUAL_RST, atoms, exchange_reader
from robot.logs.fields import MODES, read_date, read_frequency, read_time
from robot.logs.model import Exchange, LineFault, Log, Qso, Shape, error
from robot.logs.people import read_operators

_SPECIFIER = re.compile(r"<(\w{1,40})(?::([0-9]{1,6})(?::\w)?)?>([^<]*)")
_RECORD_END = re.compile(r"<eor>|<call:[0-9]", re.IGNORECASE)
# For each side: the report, the serial, the locator, and where loggers put the rest.
_SENT = ("RST_SENT", "STX", "MY_GRIDSQUARE", ("STX_STRING", "MY_STATE", "MY_CNTY"))
_RCVD = ("RST_RCVD", "SRX", "GRIDSQUARE", ("SRX_STRING", "APP_N1MM_EXCHANGE1", "STATE", "CNTY"))

Record = dict[str, str]


def is_adif(text: str) -> bool:
    return "<" in text and _RECORD_END.search(text) is not None and "\nQSO:" not in text


def read_adif(log: Log, text: str, shape: Shape, most: int) -> None:
    log.format = "adif"
    stations: dict[str, int] = {}
    operators: dict[str, int] = {}
    names: list[str] = []
    for count, (first, last, record) in enumerate(_records(text)):
        if count == most:
            log.problems.append(error("too_many_lines", limit=most))
            return
        if last > first:
            log.wrapped[first] = last
        station = record.get("STATION_CALLSIGN") or record.get("OWNER_CALLSIGN")
        own = next(iter(find_calls(station or record.get("OPERATOR", ""))), "")
        if own:
            (stations if station else operators).setdefault(own, first)
        names = names or [record.get("MY_NAME", "")] * ("MY_NAME" in record)
        try:
            log.qsos.append(_read_record(first, own, record, shape))
        except LineFault as fault:
            log.unreadable.append(first)
            log.problems.append(error(fault.code, first, **fault.details))
    log.callsign = next(iter(stations or (operators if len(operators) == 1 else ())), "")
    log.operators = read_operators(names, [" ".join(operators)] * (len(operators) > 1))
    if len(stations) > 1:
        log.problems.append(error("two_logs", list(stations.values())[1]))


def _records(text: str) -> Iterator[tuple[int, int, Record]]:
    """Each record with its first and last line."""
    record: Record = {}
    header: Record = {}
    line = first = last = 1
    counted = 0
    for match in _SPECIFIER.finditer(text):
        line += text.count("\n", counted, match.start())
        counted = match.start()
        name = match[1].upper()
        if name == "EOH":
            header, record = record, {}
        elif name == "EOR":
            if record:
                yield first, line, _with_station(header, record)
            record = {}
        elif match[2]:
            if name in record and {"CALL", "TIME_ON"} <= record.keys():  # the <EOR> above is lost
                yield first, last, _with_station(header, record)
                record = {}
            last = line
            first = first if record else line
            # Editing by hand spoils the stated length, so a longer single word is taken whole.
            written = match[3].strip()
            record[name] = written if len(written.split()) == 1 else match[3][: int(match[2])].strip()
    if record:
        yield first, line, _with_station(header, record)


def _with_station(header: Record, record: Record) -> Record:
    return {key: header[key] for key in ("STATION_CALLSIGN", "MY_NAME") if key in header} | record


def _read_record(line: int, own: str, record: Record, shape: Shape) -> Qso:
    fields = {name: latin(value[:100]) for name, value in record.items() if value}
    for name, fault in (("CALL", "call"), ("QSO_DATE", "date"), ("TIME_ON", "time"), ("MODE", "mode")):
        if name not in fields:
            raise LineFault(f"missing_{fault}")
    if not could_be_call(fields["CALL"]):
        raise LineFault("missing_call")
    time = read_time(fields["TIME_ON"])
    if time is None:
        raise LineFault("bad_time", value=fields["TIME_ON"])
    written = fields["FREQ"] if fields.get("FREQ", "").strip("0.") else fields.get("BAND", "0")
    frequency = read_frequency(written)
    if not frequency:
        raise LineFault("bad_frequency", value=written)
    mode = MODES.get(fields["MODE"], "DG")
    minute = read_date(fields["QSO_DATE"], shape.day) + time
    sent, rcvd = (_exchange(fields, names, mode, shape) for names in (_SENT, _RCVD))
    return Qso(line, *frequency, mode, minute, own, sent, fields["CALL"], rcvd)


def _exchange(
    fields: Record, names: tuple[str, str, str, tuple[str, ...]], mode: str, shape: Shape
) -> Exchange:
    rst, serial, locator = (fields.get(name, "") for name in names[:3])
    kinds = {field.kind for field in shape.exchange}
    words = tuple(next((fields[name] for name in names[3] if name in fields), "").split())
    if serial.strip("0") and not _has_serial(words, serial):
        if not any(atom.isdigit() for atom in atoms(words)):
            words = (serial, *words) if not words or not kinds or kinds & {"serial", "number"} else words
        elif "serial" in kinds:
            at = bool(USUAL_RST.fullmatch(words[0]))
            words = (*words[:at], serial, *words[at:])
    if not shape.exchange:
        if not words:
            raise LineFault("adif_exchange")
        return words
    if "locator" in kinds and locator and locator not in words:
        words = (*words, locator)
    readings = exchange_reader(shape.exchange).readings
    for attempt in ((rst, *words), words) if rst and words and "rst" in kinds else (words,):
        found = [reading for reading in readings[attempt, mode] if not reading.odd]
        if len(found) == 1:
            return found[0].values
    raise LineFault("adif_exchange")


def _has_serial(words: Exchange, serial: str) -> bool:
    """Alone, or joined to a report as in 599003."""
    number = re.escape(serial.lstrip("0"))
    return any(
        re.fullmatch(f"(?:0*|5[0-9]{{1,2}}0*(?=[0-9]{{3}})|5[0-9]{{1,2}}0+){number}", atom)
        for atom in atoms(words)
    )
