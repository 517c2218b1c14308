"""Doubts about a line that only the rest of the log can raise."""

from collections import Counter
from typing import NamedTuple

from msgspec.structs import replace

from robot.logs.callsigns import home_call, is_call
from robot.logs.exchange import LONGEST_SERIAL, USUAL_RST, Reading, atoms
from robot.logs.exchange_sent import steps_up
from robot.logs.model import MISSING, Exchange, LineFault, Log, Qso, Shape, warning
from robot.logs.plausibility import serial_place
from robot.logs.text.columns import TRANSMITTER_NUMBERS, Columns
from robot.logs.text.qso_time_and_band import NOWHERE
from robot.logs.text.qsoline import Read

# Short lines are faults if there are no more than so many of them, or than one line in so many.
_FEW_LINES = 2
_ONE_IN = 5

ShortLines = dict[int, Qso | None]  # lines that lack a field, each with what it still proves


def mend_swapped_lines(log: Log, reads: list[Read]) -> list[Read]:
    """Where the log's own call stands on the right, so does what it sent."""
    swapped = {qso.line for qso, _, _ in reads if log.callsign == qso.call != qso.own and is_call(qso.own)}
    for qso, _, _ in reads:
        if qso.line in swapped:
            qso.own, qso.sent, qso.call, qso.rcvd = qso.call, qso.rcvd, qso.own, qso.sent
    if len(swapped) == len(log.qsos) > 0:
        log.problems.append(warning("own_call_right", min(swapped)))
    else:
        log.problems += [warning("line_swapped", line) for line in swapped]
    return [read.swapped() if read.qso.line in swapped else read for read in reads]


def follow_heading(log: Log, shape: Shape) -> None:
    """A table's heading puts the received exchange first. It is believed unless the serials deny it."""
    at = serial_place(shape)
    if at is None or steps_up(qso.rcvd[at] for qso in log.qsos) >= steps_up(qso.sent[at] for qso in log.qsos):
        for qso in (*log.qsos, *log.fragments):
            qso.sent, qso.rcvd = qso.rcvd, qso.sent
        log.problems.append(warning("received_first"))


def mend_lone_sides(log: Log, shape: Shape) -> None:
    """A table has one exchange in each row. Unless it behaves like one's own, it is the received one."""
    lone = [qso for qso in log.fragments if set(qso.rcvd) == {MISSING}]
    if log.qsos or len(lone) <= _FEW_LINES:
        return
    if (at := serial_place(shape)) is not None:
        is_own = 2 * steps_up(qso.sent[at] for qso in lone) >= len(lone) - 1
    else:
        is_own = len({qso.sent[-1] for qso in lone}) == 1
    if not is_own:
        for qso in lone:
            qso.sent, qso.rcvd = qso.rcvd, qso.sent


def check_habits(log: Log, reads: list[Read], shape: Shape, usual: Columns | None) -> None:
    """`reads` are the lines that differ in some way from the usual ones."""
    short: ShortLines
    if shape.exchange:
        short = _report_for_serial(reads, shape, usual) | _points_for_serial(reads, shape, usual)
    else:
        short = dict.fromkeys(_shorter_than_usual(log))
    log.qsos = [qso for qso in log.qsos if qso.line not in short]
    for line, fragment in short.items():
        log.reject(line, LineFault("missing_field"), None if log.listener else fragment)
    has_frequencies = any(qso.band or qso.khz for qso in log.qsos)
    for read in reads:
        if read.qso.line not in short:
            _warn_of_calls(log, read.qso)
            _warn_of_fields(log, read, has_frequencies)


def _warn_of_calls(log: Log, qso: Qso) -> None:
    if not is_call(qso.call):
        log.problems.append(warning("odd_call", qso.line, value=qso.call))
    if log.callsign and qso.own not in (log.callsign, home_call(log.callsign)) and not log.listener:
        log.problems.append(warning("other_own_call", qso.line, value=qso.own, call=log.callsign))


def _warn_of_fields(log: Log, read: Read, has_frequencies: bool) -> None:
    qso, sent, rcvd = read
    if has_frequencies and not qso.band and not qso.khz:
        log.problems.append(warning("no_frequency", qso.line))
    if sent.off_mode and rcvd.off_mode:
        log.problems.append(warning("mode_against_report", qso.line, mode=qso.mode, value=sent.rst))
    _warn_of_exchange(log, qso.line, sent, qso.own)
    _warn_of_exchange(log, qso.line, rcvd, qso.call)


def _warn_of_exchange(log: Log, line: int, side: Reading, sender: str) -> None:
    odd = side.odd or side.invalid
    if odd.isalpha() and not odd.isascii():
        log.problems.append(warning("russian_letters", line, value=odd))
    elif odd:
        log.problems.append(warning("odd_exchange", line, value=odd))
    elif side.unusual:
        log.problems.append(warning("unusual_exchange", line, call=sender))


def _report_for_serial(reads: list[Read], shape: Shape, usual: Columns | None) -> ShortLines:
    """In a log that writes reports, "599 FR" has lost its serial: it is not serial 599."""
    if not (shape.asks_rst or any(read.sent.rst or read.rcvd.rst for read in reads)):
        return {}
    short: ShortLines = {}
    rcvd_sides = [(read.qso, read.rcvd) for read in reads]
    for qso, at in _lone_reports(rcvd_sides, shape, usual.rcvd_has_rst if usual else None):
        short[qso.line] = replace(qso, rcvd=(*qso.rcvd[:at], MISSING, *qso.rcvd[at + 1 :]))
    sent_sides = [(read.qso, read.sent) for read in reads]
    for qso, at in _lone_reports(sent_sides, shape, usual.sent_has_rst if usual else None):
        short[qso.line] = _sent_alone(qso, at, usual)
    return short


def _lone_reports(
    sides: list[tuple[Qso, Reading]], shape: Shape, writes_reports: bool | None
) -> list[tuple[Qso, int]]:
    """Finds the QSOs whose first number is rather a report, each with that number's place.

    `writes_reports` is None for a log without usual columns. Most of its lines then decide.
    """
    numbers = [at for at, field in enumerate(shape.exchange) if field.numeric]
    doubtful = []
    plainly_without = 0
    for qso, reading in sides:
        if reading.rst or not reading.values:
            continue
        at = next((at for at in numbers if reading.values[at]), None)
        if at is not None and USUAL_RST.fullmatch(reading.values[at]):
            doubtful.append((qso, at))
        else:
            plainly_without += 1
    if writes_reports is None:
        writes_reports = plainly_without * 2 < len(sides)
    return doubtful if writes_reports else []


def _sent_alone(qso: Qso, at: int, usual: Columns | None) -> Qso:
    """Both words after the call may be what was sent: "59 002", and nothing received."""
    if usual and usual.call < usual.sent.start and not any(qso.rcvd[:at]):
        return replace(qso, sent=qso.rcvd, rcvd=(MISSING,) * len(qso.rcvd))
    return replace(qso, sent=(*qso.sent[:at], MISSING, *qso.sent[at + 1 :]))


def _points_for_serial(reads: list[Read], shape: Shape, usual: Columns | None) -> ShortLines:
    """Where each line ends in its points, "001 FR CT 3" has lost its serial: it is not serial 3."""
    if not usual or usual.transmitter == NOWHERE:
        return {}
    short: ShortLines = {}
    for qso, sent, rcvd in reads:
        if rcvd.reordered and not sent.reordered and not qso.transmitter:
            fields = zip(shape.exchange, qso.rcvd, strict=True)
            short[qso.line] = replace(
                qso, rcvd=tuple(MISSING if field.numeric else value for field, value in fields)
            )
    return short


class _Size(NamedTuple):
    words: int
    fields: int  # 001FR is two
    reports: int

    def lacks_a_field(self, usual: "_Size") -> bool:
        """A report that is left out is no loss."""
        reports_left_out = max(0, usual.reports - self.reports)
        return self.words < usual.words and self.fields + reports_left_out < usual.fields


def _size(words: Exchange) -> _Size:
    glued = sum(
        word.isdigit() and len(word) > LONGEST_SERIAL and bool(USUAL_RST.match(word)) for word in words
    )
    reports = sum(bool(USUAL_RST.fullmatch(word)) for word in words)
    return _Size(len(words), len(atoms(words)) + glued, reports + glued)


def _sizes(qsos: list[Qso]) -> dict[int, _Size]:
    """Measures both exchanges of each line, without a transmitter's number."""
    numbered = 2 * sum(map(_has_spare_number, qsos)) > len(qsos)
    sizes = {}
    for qso in qsos:
        ends_in_transmitter = qso.rcvd[-1] in TRANSMITTER_NUMBERS if numbered else _has_spare_number(qso)
        sizes[qso.line] = _size(qso.sent + (qso.rcvd[:-1] if ends_in_transmitter else qso.rcvd))
    return sizes


def _has_spare_number(qso: Qso) -> bool:
    return len(qso.rcvd) > len(qso.sent) and qso.rcvd[-1] in TRANSMITTER_NUMBERS


def _shorter_than_usual(log: Log) -> set[int]:
    """With no rules to go by, a field is missing where a few lines have less than the others."""
    if log.listener:
        return set()
    sizes = _sizes(log.qsos)
    votes = Counter(sizes.values())
    if len(log.qsos) == 1:  # a lone line is held against twice what it sent
        votes[_size(log.qsos[0].sent * 2)] += 1
    usual = max(votes, key=lambda size: (votes[size], size))
    short = {line for line, size in sizes.items() if size.lacks_a_field(usual)}
    if len(short) <= max(_FEW_LINES, len(sizes) // _ONE_IN):
        return short
    # Many short lines may mean a contest in which some stations send less.
    log.problems += [warning("short_line", line) for line in short]
    return set()
