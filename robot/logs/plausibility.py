"""A log whose every line can be read may still be impossible as a whole."""

from collections import Counter
from enum import StrEnum

from robot.logs.exchange import BEST_REPORTS, USUAL_RST
from robot.logs.exchange_sent import NEARLY_ALL, check_sent, forget_sent, steps_up
from robot.logs.model import MISSING, Exchange, Log, Qso, Shape, error, warning

_SAMPLE = 300  # lines; a fault of the whole log shows in so many
_BY_CHANCE = 3  # so many steps up, or so many different exchanges, prove nothing
_FAR_MORE = 3  # times as many

# How many QSOs may have one serial before it is impossible, or before it is worth a warning.
_MOST_ALIKE_SENT = 2
_MOST_ALIKE_RCVD = 9
_MOST_REPEATS_RCVD = 2  # from stations that have sent it already
_MOST_ALIKE_REPORTS = 2
_MOST_ALIKE_UNREMARKED = 4

_NEIGHBOURS = 3  # lines on either side of a serial
_NEAR_SERIAL = 30


class _Side(StrEnum):
    """Each value is the end of a problem's code."""

    SENT = "sent"
    RCVD = "rcvd"

    def of(self, qso: Qso) -> Exchange:
        return qso.sent if self is _Side.SENT else qso.rcvd


def check_plausible(log: Log, shape: Shape) -> None:
    if log.listener or not shape.exchange:
        return
    qsos = list({(qso.minute, qso.call): qso for qso in log.qsos[:_SAMPLE]}.values())
    at = serial_place(shape)
    if _sides_seem_swapped(qsos, shape):
        log.problems.append(error("sides_swapped", qsos[0].line))
        return
    check_sent(log, qsos, shape)
    if at is not None:
        for side in _Side:
            _check_serials(log, qsos, shape, at, side)
        _check_lone_reports(log, at)


def serial_place(shape: Shape) -> int | None:
    return next((index for index, field in enumerate(shape.exchange) if field.kind == "serial"), None)


def _sides_seem_swapped(qsos: list[Qso], shape: Shape) -> bool:
    """One's own serials count up, and one's own district or zone stays the same."""
    if any(MISSING in qso.sent for qso in qsos):
        return False
    if (at := serial_place(shape)) is not None:
        sent, rcvd = steps_up(qso.sent[at] for qso in qsos), steps_up(qso.rcvd[at] for qso in qsos)
        # A lone partner's serials count up just as one's own do.
        several = len({qso.call for qso in qsos}) > 1
        return several and rcvd > max(_BY_CHANCE, NEARLY_ALL * len(qsos), _FAR_MORE * sent)
    mine = _without_reports({qso.sent for qso in qsos}, shape)
    theirs = _without_reports({qso.rcvd for qso in qsos}, shape)
    return len(mine) > _BY_CHANCE and len(theirs) == 1


def _without_reports(exchanges: set[Exchange], shape: Shape) -> set[Exchange]:
    places = [at for at, field in enumerate(shape.exchange) if field.kind != "rst"]
    return {tuple(exchange[at] for at in places) for exchange in exchanges}


def _check_lone_reports(log: Log, at: int) -> None:
    """Warns of a 599 that stands between serials 2 and 4."""
    sent = [qso.sent[at] for qso in log.qsos]
    for place, value in enumerate(sent):
        if value not in BEST_REPORTS:
            continue
        around = sent[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]  # with the value itself
        serials = [int(serial) for serial in around if serial.isdecimal()]
        near = [serial for serial in serials if abs(serial - int(value)) < _NEAR_SERIAL]
        if len(serials) > 2 and len(near) == 1:
            log.problems.append(warning("report_for_serial", log.qsos[place].line, value=value))


def _check_serials(log: Log, qsos: list[Qso], shape: Shape, at: int, side: _Side) -> None:
    """Serials that are nearly all the same, or nearly all signal reports, are no serials."""
    serials = Counter(filter(None, (side.of(qso)[at] for qso in qsos)))
    del serials[MISSING]
    if serials.total() < 2:
        return
    [(value, count)] = serials.most_common(1)
    are_reports = _are_reports(serials)
    if count < NEARLY_ALL * serials.total() and not are_reports:
        return
    alike = [qso for qso in qsos if side.of(qso)[at] == value]
    code, line = f"no_serials_{side}", alike[0].line
    shown = value if are_reports else value.zfill(len("001"))
    if value == "0" or are_reports or _too_many_alike(alike, side):
        log.problems.append(error(code, line, value=shown))
        if side is _Side.RCVD:
            _forget_received(log, at, value, are_reports)
        elif value == "0" or are_reports or count > _MOST_ALIKE_UNREMARKED:  # fewer may be re-used serials
            reports = filter(USUAL_RST.fullmatch, serials) if are_reports else ()
            forget_sent(log, shape, at, {value, *reports})
    elif count > _MOST_ALIKE_UNREMARKED:
        log.problems.append(warning(code, line, value=shown))


def _are_reports(serials: Counter[str]) -> bool:
    [(commonest, count)] = serials.most_common(1)
    if commonest not in BEST_REPORTS or count <= _MOST_ALIKE_REPORTS:
        return False
    like_reports = sum(times for serial, times in serials.items() if USUAL_RST.fullmatch(serial))
    return like_reports >= NEARLY_ALL * serials.total()


def _too_many_alike(alike: list[Qso], side: _Side) -> bool:
    """At the start of a contest a few stations in a row may well send 001, but none sends it twice."""
    if side is _Side.SENT:
        return len(alike) > _MOST_ALIKE_SENT
    repeats = len(alike) - len({qso.call for qso in alike})
    return len(alike) > _MOST_ALIKE_RCVD or repeats > _MOST_REPEATS_RCVD


def _forget_received(log: Log, at: int, value: str, are_reports: bool) -> None:
    """What is no serial counts as not logged, rather than as miscopied."""
    for qso in log.qsos:
        if qso.rcvd[at] == value or (are_reports and USUAL_RST.fullmatch(qso.rcvd[at])):
            qso.rcvd = (*qso.rcvd[:at], MISSING, *qso.rcvd[at + 1 :])
