"""What is said of a log because it came in a document."""

import re
from bisect import bisect_right

from robot.logs.documents.content import Content
from robot.logs.model import LONGEST_TITLE, Log, error, warning

_FEWEST_FAULTY_LINES = 3  # that make a log of a document with no callsign and no sound QSO
_PROSE_WORD = re.compile(r"[^\W\d_]{4,}")
_WORDS_OF_PROSE = 6  # in one line
_FEWEST_PROSE_LINES = 20
_MOST_NAMED = 10


def holds_log(log: Log) -> bool:
    """A covering letter has no QSO. Regulations have a few as samples, among far more lines of prose."""
    numbers = {qso.line for qso in log.qsos} | set(log.unreadable)
    if not log.qsos and len(numbers) < (1 if log.callsign else _FEWEST_FAULTY_LINES):
        return False
    prose = sum(
        len(_PROSE_WORD.findall(line)) >= _WORDS_OF_PROSE and not line.startswith("SOAPBOX")
        for number, line in enumerate(log.document_text.split("\n"), 1)
        if number not in numbers
    )
    return prose < max(_FEWEST_PROSE_LINES, len(log.qsos))


def check_parts(log: Log, content: Content) -> None:
    """Tells of sheets that were read as one log, and of pages that could not be read."""
    starts = [sheet.first_line for sheet in content.sheets]
    used = sorted({bisect_right(starts, line) for line in [*(qso.line for qso in log.qsos), *log.unreadable]})
    if len(used) > 1:
        names = [content.sheets[at - 1].name[:LONGEST_TITLE] for at in used[:_MOST_NAMED]]
        log.problems.append(warning("several_sheets", sheets=", ".join(names)))
    if content.scanned_pages:
        log.problems.append(error("scanned_pages", pages=content.scanned_pages[:_MOST_NAMED]))
