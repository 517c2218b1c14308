"""Reads the header, then the QSOs, and reports every other line that might be one."""

from robot.logs.model import Log, Shape, warning
from robot.logs.modes import refine_modes
from robot.logs.text.header import read_header
from robot.logs.text.layout import (
    first_log,
    received_comes_first,
    sort_lines,
    without_row_numbers,
)
from robot.logs.text.qsoline import LineReader
from robot.logs.text.qtcs import read_qtcs
from robot.logs.text.rows import RowReader
from robot.logs.text.tables import plain_rows
from robot.logs.text.whole_log_checks import check_habits, follow_heading, mend_lone_sides, mend_swapped_lines


def read_text_log(log: Log, lines: list[str], shape: Shape) -> None:
    tags, rows = sort_lines(log, lines)
    read_header(log, tags)
    rows = first_log(log, tags, rows)
    tagged = any(tag for _, tag, _ in rows)
    reader = LineReader(shape, log.callsign, log.listener)
    row_reader = RowReader(log, lines, reader, has_rules=bool(shape.exchange))
    reads = row_reader.read(rows if tagged else without_row_numbers(plain_rows(log, lines, rows, shape)))
    if not log.listener:
        reads = mend_swapped_lines(log, reads)
    if reads:
        check_habits(log, reads, shape, reader.usual)
    if not log.listener and not tagged and received_comes_first(rows):
        follow_heading(log, shape)
    elif not tagged:
        mend_lone_sides(log, shape)
    read_qtcs(log, tags, shape)
    refine_modes(log, lines, shape)
    names = {tag.name for tag in tags}
    if "START-OF-LOG" in names and "END-OF-LOG" not in names and log.qsos:
        log.problems.append(warning("may_be_cut", log.qsos[-1].line, count=len(log.qsos)))
    log.format = _format_found(log, names, tagged)


def _format_found(log: Log, tag_names: set[str], tagged: bool) -> str:
    """Empty if the text has turned out to be no log."""
    if tagged or "START-OF-LOG" in tag_names:
        return "cabrillo"
    if log.qsos or log.unreadable or "CALLSIGN" in tag_names:
        return "txt"
    return ""
