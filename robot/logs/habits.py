"""Doubts about a line that only the rest of the log can raise."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from robot.logs.callsigns import is_call
from robot.logs.exchange import USUAL_RST, atoms
from robot.logs.model import Exchange, Log, Shape, error, warning
from robot.logs.qsoline import Read


def check_habits(log: Log, reads: list[Read], shape: Shape) -> None:
    short = _report_for_serial(log, reads, shape) if shape.exchange else _shorter_than_usual(log)
    log.qsos = [qso for qso in log.qsos if qso.line not in short]
    log.unreadable += short
    log.problems += [error("missing_field", line) for line in short]
    framed = any(qso.band or qso.khz for qso in log.qsos)
    for qso, sent, rcvd in reads:
        if qso.line in short:
            continue
        if not is_call(qso.call):
            log.problems.append(warning("odd_call", qso.line, value=qso.call))
        if log.callsign and qso.own not in (log.callsign, "") and not log.listener:
            log.problems.append(warning("other_own_call", qso.line, value=qso.own, call=log.callsign))
        if framed and not qso.band and not qso.khz:
            log.problems.append(warning("no_frequency", qso.line))
        for side in (sent, rcvd):
            unknown = (v for f, v in zip(shape.exchange, side.values, strict=False) if v and not f.allows(v))
            if odd := side.odd or next(unknown, ""):
                log.problems.append(warning("odd_exchange", qso.line, value=odd))


def check_sides(log: Log, shape: Shape, headed_so: bool) -> None:
    """A TXT table may have the received exchange first. One's own serials give that away by counting up."""
    at = next((index for index, field in enumerate(shape.exchange) if field.kind == "serial"), None)
    sent = rcvd = 0
    if at is not None:
        sent = _steps_up(qso.sent[at] for qso in log.qsos)
        rcvd = _steps_up(qso.rcvd[at] for qso in log.qsos)
    if headed_so and rcvd >= sent:
        for qso in log.qsos:
            qso.sent, qso.rcvd = qso.rcvd, qso.sent
        log.problems.append(warning("received_first"))
    elif rcvd > max(3, 0.8 * len(log.qsos), 3 * sent):
        log.problems.append(error("sides_swapped", log.qsos[0].line))


def _steps_up(serials: Iterable[str]) -> int:
    return sum(a.isdecimal() and b.isdecimal() and int(b) == int(a) + 1 for a, b in pairwise(serials))


def _report_for_serial(log: Log, reads: list[Read], shape: Shape) -> set[int]:
    """In a log that writes reports, "599 FR" has lost its serial: it is not serial 599."""
    at = next(
        (index for index, field in enumerate(shape.exchange) if field.kind in ("serial", "number")), None
    )
    asked = any(field.kind == "rst" for field in shape.exchange)
    if at is None or not (asked or any(read.sent.has_rst or read.rcvd.has_rst for read in reads)):
        return set()
    careful = {read.qso.line: read for read in reads}
    short: set[int] = set()
    for side in ("sent", "rcvd"):
        bare = {
            qso.line: values[at]
            for qso in log.qsos
            if (values := getattr(qso, side))
            and not (getattr(careful[qso.line], side).has_rst if qso.line in careful else asked)
        }
        doubtful = {line for line, serial in bare.items() if USUAL_RST.fullmatch(serial)}
        if (len(bare) - len(doubtful)) * 2 < len(log.qsos):
            short |= doubtful
    return short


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
