"""The way in: any bytes give a Log, and whatever could not be read is among its problems."""

from collections import Counter

from robot.logs.callsigns import is_call
from robot.logs.decoding import decode, split_lines
from robot.logs.document_checks import check_parts, holds_log
from robot.logs.documents import is_document, open_document
from robot.logs.documents.content import Content
from robot.logs.foreign import foreign_kind
from robot.logs.formats import recognise
from robot.logs.model import FORMAT_ONLY, Log, Shape, error, warning
from robot.logs.plausibility import check_plausible

MAX_BYTES = 20 * 2**20
MAX_LINES = 100_000
MAX_LINE_LENGTH = 10_000
LIMIT_CODES = ("file_too_large", "too_many_lines", "line_too_long")


def read_log(data: bytes, shape: Shape = FORMAT_ONLY) -> Log:
    log = Log(data)
    if (kind := foreign_kind(data)) and not is_document(data):
        log.problems.append(error(f"file_{kind}"))
    elif len(data) > MAX_BYTES:
        log.problems.append(error("file_too_large", limit=MAX_BYTES // 2**20))
    elif content := open_document(data):
        log = _read_document(data, content, shape)
    else:
        _read_text(log, decode(data), shape)
    log.unreadable.sort()
    log.problems.sort(key=lambda problem: problem.line or 0)
    return log


def _read_document(data: bytes, content: Content, shape: Shape) -> Log:
    if content.failure:
        return Log(data, problems=[error(content.failure.value)])
    log = Log(data, document_text=content.text)
    _read_text(log, content.text, shape)
    if holds_log(log):
        check_parts(log, content)
    elif not any(problem.code in LIMIT_CODES for problem in log.problems):
        return Log(data, problems=[error("document_scan" if content.scanned_pages else "document_no_log")])
    return log


def _read_text(log: Log, text: str, shape: Shape) -> None:
    log_format = recognise(text)
    if max(text.count("\n"), text.count("\r")) > MAX_LINES * log_format.lines_per_qso:
        log.problems.append(error("too_many_lines", limit=MAX_LINES))
        return
    lines = split_lines(text)
    if not log_format.lines_may_be_long and max(map(len, lines)) > MAX_LINE_LENGTH:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > MAX_LINE_LENGTH)
        log.problems.append(error("line_too_long", number, limit=MAX_LINE_LENGTH))
        return
    log.format = log_format.name
    log_format.read(log, lines, shape)
    if log.format:
        _check_whole_log(log, shape)
    else:
        log.problems.append(error("not_a_log" if text.strip() else "empty_file"))


def _check_whole_log(log: Log, shape: Shape) -> None:
    """These checks are the same for every format."""
    check_plausible(log, shape)
    if not log.callsign:
        _report_missing_call(log)
    if not log.qsos and not log.unreadable:
        log.problems.append(error("no_qsos"))
    if not log.name:
        log.problems.append(warning("no_name"))


def _report_missing_call(log: Log) -> None:
    """The log is returned, but its lines can still confirm others if they say whose they are."""
    if not any(problem.code == "bad_callsign" for problem in log.problems):
        log.problems.append(error("no_callsign"))
    owners = Counter(qso.own for qso in log.qsos if is_call(qso.own))
    if len(owners) == 1 and not log.listener:
        log.callsign = next(iter(owners))
