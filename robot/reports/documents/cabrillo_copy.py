"""Writes a log that came in a document as Cabrillo, for its sender to send back."""

from collections.abc import Iterator
from datetime import date

from robot.judging import CheckedLog
from robot.judging.model import Line
from robot.judging.sameness import qso_digest
from robot.logs import Field, Log, read_log
from robot.logs.archives import File
from robot.logs.callsigns import file_stem
from robot.logs.contacts.meaning import lines_of_qsos
from robot.logs.decoding import split_lines
from robot.logs.exchange import SERIAL_DIGITS
from robot.logs.fields import read_frequency
from robot.logs.model import DAY, Exchange, Mark
from robot.logs.text.header import split_tag
from robot.reports.documents.examples import line_with_gaps

_WRITTEN_ANEW = ("START-OF-LOG", "END-OF-LOG", "CALLSIGN", "SOAPBOX", "QSO", "X-QSO")
_PERSONAL = ("NAME", "SURNAME", "PATRONYMIC", "RANK", "OPERATORS")
_BAND_WORDS = ("1800", "3500", "7000", "14000", "21000", "28000", "50", "70", "144", "432", "1.2G")


def cabrillo_copy(checked: CheckedLog, call: str) -> File:
    """The copy is read again first. If it would not say the same, the document's own text is given."""
    log, stem = checked.log, file_stem(call) or "log"
    for names_as_written in (True, False):
        lines = ["START-OF-LOG: 3.0", *_header(log, names_as_written), *_qsos(checked), "END-OF-LOG:"]
        data = _as_file(lines)
        copy = CheckedLog(read_log(data, checked.timetable.shape), checked.rules, checked.timetable)
        if _meaning(copy) == _meaning(checked):
            return File(f"{stem}.cbr", data)
    return File(f"{stem}.txt", _as_file(split_lines(log.document_text)))


def _as_file(lines: list[str]) -> bytes:
    return "\r\n".join([*lines, ""]).encode()


def _meaning(checked: CheckedLog) -> tuple[object, ...]:
    log = checked.log
    station = (log.callsign, log.operators, log.club, checked.entry.category)
    return *station, qso_digest(checked), len(log.unreadable)


def _header(log: Log, names_as_written: bool) -> Iterator[str]:
    yield f"CALLSIGN: {log.callsign}"
    qso_lines, statements = lines_of_qsos(log), dict(log.statements)
    for number, line in enumerate(split_lines(log.document_text), 1):
        line = " ".join(line.split())
        if number in qso_lines:
            continue
        if tag := split_tag(line):
            name, value = tag
            if name not in _WRITTEN_ANEW and (names_as_written or name not in _PERSONAL):
                yield f"{name}: {value}" if name.isascii() else f"X-NOTE: {line}"
        elif number in statements:
            yield f"CATEGORY: {line}"
    if not names_as_written:
        for person in log.operators:
            rank = f"{person.rank} разряд" if person.rank.isdigit() else person.rank
            yield "OPERATORS: " + ", ".join(filter(None, (person.name, rank, person.call)))
    yield from (f"SOAPBOX: {comment}" for comment in log.comments)


def _qsos(checked: CheckedLog) -> list[str]:
    """A line that could not be read stays in its place, to be mended."""
    log = checked.log
    written = split_lines(log.document_text)
    lines = [(line.qso.line, _qso(line, checked)) for line in checked.entry.lines]
    for first in log.unreadable:
        text = " ".join(" ".join(written[first - 1 : log.wrapped.get(first, first)]).split())
        lines += [(first, faulty) for faulty in _faulty(text, checked)]
    return [text for _, text in sorted(lines, key=lambda line: line[0])]


def _faulty(text: str, checked: CheckedLog) -> list[str]:
    """A table's row lacks the columns of Cabrillo, so it gets them. No word of it is lost."""
    if text.upper().startswith(("QSO", "X-QSO")):
        return [text]
    bands = checked.rules.bands
    band = _band_word(bands[0]) if len(bands) == 1 else ""
    line = line_with_gaps(text, checked, cabrillo_band=band)
    return [line] if set(text.split()) <= set(line.split()) else [f"X-NOTE: {text}", line]


def _qso(line: Line, checked: CheckedLog) -> str:
    qso, fields = line.qso, checked.timetable.shape.exchange
    # A faulty line keeps the time that was written, and a log must go by one clock.
    keeps_local_time = checked.entry.local_time and checked.log.unreadable
    day, minute = divmod(line.minute + (checked.timetable.local_offset if keeps_local_time else 0), DAY)
    words = [
        "X-QSO:" if qso.mark is Mark.EXCLUDED else "QSO:",
        f"{qso.khz:.12g}" if qso.khz else _band_word(line.band),
        line.mode,
        date.fromordinal(day).isoformat() if day > 0 else "",
        f"{minute // 60:02}{minute % 60:02}",
        qso.own or checked.log.callsign,
        *_exchange(qso.sent, fields),
        qso.call,
        *_exchange(qso.rcvd, fields),
        qso.transmitter,
        "DUPE" if qso.mark is Mark.DUPE else "",
    ]
    return " ".join(filter(None, words))


def _band_word(band: str) -> str:
    return next((word for word in _BAND_WORDS if read_frequency(word) == (0, band)), band.upper())


def _exchange(values: Exchange, fields: tuple[Field, ...]) -> Iterator[str]:
    for value, field in zip(values, fields, strict=False):
        digits = field.length or (SERIAL_DIGITS if field.kind == "serial" else 0)
        yield value.zfill(digits) if field.numeric and value.isdecimal() else value
