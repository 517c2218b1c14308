"""What a log says that it sent. Where it says nothing that can be true, no partner is held to it."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter

from robot.logs.exchange import BEST_REPORTS, field_value
from robot.logs.model import LONGEST_QUOTE, MISSING, Field, LineFault, Log, Qso, Shape, error, warning

NEARLY_ALL = 0.8
_FEWEST_LINES = 2  # one line shows no habit
_FEWEST_STEPS = 2  # of a counter


def steps_up(serials: Iterable[str]) -> int:
    """Counts the serials that are one more than the serial before."""
    return sum(a.isdecimal() and b.isdecimal() and int(b) == int(a) + 1 for a, b in pairwise(serials))


def take_unstated(log: Log, qsos: list[Qso], fault: LineFault) -> None:
    """Takes the lines that are whole but for a sent field.

    If nearly all are so, a column is missing: they are QSOs, and `check_sent` says so once.
    A few are faulty lines, which still confirm the partners.
    """
    if _nearly_all(len(qsos), len(qsos) + len(log.qsos)):
        log.qsos = sorted(log.qsos + qsos, key=attrgetter("line"))
        return
    for qso in qsos:
        log.reject(qso.line, fault, qso)
    log.fragments.sort(key=attrgetter("line"))


def check_sent(log: Log, sample: list[Qso], shape: Shape) -> None:
    """Finds the fields that are missing or impossible throughout, and makes them MISSING."""
    lacking = next((qso for qso in sample if MISSING in qso.sent), None)
    if lacking:
        if not any(problem.code == "no_locator" for problem in log.problems):  # which says it better
            log.problems.append(error("sent_missing", lacking.line, field=_name(shape, lacking)))
        return
    for at, field in enumerate(shape.exchange):
        if field.kind not in ("rst", "serial"):
            _check_field(log, sample, shape, at)


def _name(shape: Shape, qso: Qso) -> str:
    fields = zip(shape.exchange, qso.sent, strict=True)
    return ", ".join(field.name for field, value in fields if value == MISSING and not field.replaces)


def _check_field(log: Log, sample: list[Qso], shape: Shape, at: int) -> None:
    field = shape.exchange[at]
    values = [qso.sent[at] for qso in sample]
    if not any(values):
        return
    line = sample[0].line
    [(value, count)] = Counter(filter(None, values)).most_common(1)
    if _is_counter(field, values, shape):
        log.problems.append(error("sent_counter", line, field=field.name))
        forget_sent(log, shape, at, {qso.sent[at] for qso in log.qsos})
    elif count >= NEARLY_ALL * len(values) and _is_report(value, field, sample, shape):
        log.problems.append(error("sent_missing", line, field=_asked_name(field, log, shape)))
        forget_sent(log, shape, at, {value, *BEST_REPORTS})
    elif _nearly_all(count, len(values)) and not _is_possible(field, value) and not field.systematic:
        log.problems.append(warning("sent_impossible", line, field=field.name, value=value[:LONGEST_QUOTE]))
        forget_sent(log, shape, at, {value})


def _nearly_all(count: int, total: int) -> bool:
    return count >= max(_FEWEST_LINES, NEARLY_ALL * total)


def _is_possible(field: Field, value: str) -> bool:
    return field_value(field, value) is not None and field.allows(value)


def _is_counter(field: Field, values: list[str], shape: Shape) -> bool:
    """A zone or a year does not grow. Beside a serial, a number with no limits may be an earlier serial."""
    if not field.between and any(other.kind == "serial" for other in shape.exchange):
        return False
    return field.kind == "number" and steps_up(values) >= max(_FEWEST_STEPS, NEARLY_ALL * (len(values) - 1))


def _is_report(value: str, field: Field, sample: list[Qso], shape: Shape) -> bool:
    """Whether the report has slid into the field's place. 59 may also be a true zone or year."""
    if value not in BEST_REPORTS:
        return False
    reports = [at for at, other in enumerate(shape.exchange) if other.kind == "rst"]
    only_received = any(qso.rcvd[at] and not qso.sent[at] for at in reports for qso in sample[:1])
    return only_received or not _is_possible(field, value)


def _asked_name(field: Field, log: Log, shape: Shape) -> str:
    """The name of the field that this station sends in that place."""
    groups = shape.groups_of(log.callsign)
    rivals = (other for other in shape.exchange if other.replaces == field.name and other.sent_by in groups)
    return next(rivals, field).name


def forget_sent(log: Log, shape: Shape, at: int, values: set[str]) -> None:
    """Makes these values of a sent field MISSING, with any field that may stand in its place."""
    name = shape.exchange[at].name
    places = {at} | {place for place, field in enumerate(shape.exchange) if field.replaces == name}
    lines = set()
    for qso in (*log.qsos, *log.fragments):
        if qso.sent[at] and qso.sent[at] in values:
            qso.sent = tuple(MISSING if place in places else value for place, value in enumerate(qso.sent))
            lines.add(qso.line)
    log.problems = [
        problem
        for problem in log.problems
        if not (problem.code == "odd_exchange" and problem.line in lines and problem.args["value"] in values)
    ]
