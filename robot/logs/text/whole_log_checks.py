"""Doubts about a line that only the rest of the log can raise."""

from collections import Counter

from msgspec.structs import replace

from robot.logs.callsigns import home_call, is_call
from robot.logs.exchange import USUAL_RST, atoms
from robot.logs.model import MISSING, Exchange, LineFault, Log, Qso, Shape, warning
from robot.logs.plausibility import serial_place, steps_up
from robot.logs.text.columns import Columns
from robot.logs.text.qso_time_and_band import NOWHERE
from robot.logs.text.qsoline import Read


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
    return [Read(one.qso, one.rcvd, one.sent) if one.qso.line in swapped else one for one in reads]


def follow_heading(log: Log, shape: Shape) -> None:
    """A table's heading puts the received exchange first. It is believed unless the serials deny it."""
    at = serial_place(shape)
    if at is None or steps_up(qso.rcvd[at] for qso in log.qsos) >= steps_up(qso.sent[at] for qso in log.qsos):
        for qso in log.qsos:
            qso.sent, qso.rcvd = qso.rcvd, qso.sent
        log.fragments.clear()
        log.problems.append(warning("received_first"))


def check_habits(log: Log, reads: list[Read], shape: Shape, usual: Columns | None) -> None:
    """`reads` are the lines that differ in some way from the usual ones."""
    short = (
        _report_for_serial(reads, shape, usual) if shape.exchange else dict.fromkeys(_shorter_than_usual(log))
    )
    short |= _points_for_serial(reads, shape, usual)
    log.qsos = [qso for qso in log.qsos if qso.line not in short]
    for line, fragment in short.items():
        log.reject(line, LineFault("missing_field"), None if log.listener else fragment)
    framed = any(qso.band or qso.khz for qso in log.qsos)
    for qso, sent, rcvd in reads:
        if qso.line in short:
            continue
        if not is_call(qso.call):
            log.problems.append(warning("odd_call", qso.line, value=qso.call))
        if log.callsign and qso.own not in (log.callsign, home_call(log.callsign)) and not log.listener:
            log.problems.append(warning("other_own_call", qso.line, value=qso.own, call=log.callsign))
        if framed and not qso.band and not qso.khz:
            log.problems.append(warning("no_frequency", qso.line))
        if sent.off_mode and rcvd.off_mode:
            log.problems.append(warning("mode_against_report", qso.line, mode=qso.mode, value=sent.rst))
        for side, call in ((sent, qso.own), (rcvd, qso.call)):
            if odd := side.odd or side.invalid:
                russian = odd.isalpha() and not odd.isascii()
                log.problems.append(
                    warning("russian_letters" if russian else "odd_exchange", qso.line, value=odd)
                )
            elif side.unusual:
                log.problems.append(warning("unusual_exchange", qso.line, call=call))


def _report_for_serial(reads: list[Read], shape: Shape, usual: Columns | None) -> dict[int, Qso | None]:
    """In a log that writes reports, "599 FR" has lost its serial: it is not serial 599."""
    asked = any(field.kind == "rst" for field in shape.exchange)
    if not (asked or any(read.sent.rst or read.rcvd.rst for read in reads)):
        return {}
    numbers = [at for at, field in enumerate(shape.exchange) if field.numeric]
    short: dict[int, Qso | None] = {}
    for side in (2, 1):
        bare = [(one.qso, one.sent if side == 1 else one.rcvd) for one in reads]
        bare = [(qso, reading) for qso, reading in bare if reading.values and not reading.rst]
        doubtful = [
            (qso, at)
            for qso, reading in bare
            for at in [at for at in numbers if reading.values[at]][:1]
            if USUAL_RST.fullmatch(reading.values[at])
        ]
        if usual.reports[side - 1] if usual else (len(bare) - len(doubtful)) * 2 < len(reads):
            for qso, at in doubtful:
                rcvd = (*qso.rcvd[:at], MISSING, *qso.rcvd[at + 1 :])
                if side == 2:
                    short[qso.line] = replace(qso, rcvd=rcvd)
                elif usual and usual.call < usual.sent[0] and not any(qso.rcvd[:at]):
                    # Both words after the call are what was sent: "59 002", and nothing received.
                    short[qso.line] = replace(qso, sent=qso.rcvd, rcvd=(MISSING,) * len(rcvd))
                else:
                    short[qso.line] = None
    return short


def _points_for_serial(reads: list[Read], shape: Shape, usual: Columns | None) -> dict[int, Qso | None]:
    """Where each line ends in its points, "001 FR CT 3" has lost its serial: it is not serial 3."""
    if not usual or usual.transmitter == NOWHERE:
        return {}
    return {
        qso.line: replace(
            qso,
            rcvd=tuple(
                MISSING if field.numeric else one for field, one in zip(shape.exchange, qso.rcvd, strict=True)
            ),
        )
        for qso, sent, rcvd in reads
        if rcvd.reordered and not sent.reordered and not qso.transmitter
    }


def _size(words: Exchange) -> tuple[int, int, int]:
    """Words, fields (001FR is two) and signal reports."""
    glued = sum(word.isdigit() and len(word) > 4 and bool(USUAL_RST.match(word)) for word in words)
    return (
        len(words),
        len(atoms(words)) + glued,
        glued + sum(bool(USUAL_RST.fullmatch(word)) for word in words),
    )


def _shorter_than_usual(log: Log) -> set[int]:
    """With no rules to go by, a field is missing where a few lines have less than the others."""
    if log.listener:
        return set()
    sizes = {}
    numbered = 2 * sum(
        len(qso.rcvd) > len(qso.sent) and qso.rcvd[-1] in ("0", "1") for qso in log.qsos
    ) > len(log.qsos)
    for qso in log.qsos:
        transmitter = qso.rcvd[-1] in ("0", "1") and (len(qso.rcvd) > len(qso.sent) or numbered)
        sizes[qso.line] = _size(qso.sent + (qso.rcvd[:-1] if transmitter else qso.rcvd))
    votes = Counter(sizes.values())
    if len(log.qsos) == 1:
        votes[_size(log.qsos[0].sent * 2)] += 1
    words, fields, reports = max(votes, key=lambda size: (votes[size], size))
    short = {
        line
        for line, size in sizes.items()
        if size[0] < words and size[1] + max(0, reports - size[2]) < fields
    }
    if len(short) <= max(2, len(sizes) // 5):
        return short
    # Many short lines may mean a contest in which some stations send less.
    log.problems += [warning("short_line", line) for line in short]
    return set()
