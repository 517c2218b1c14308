"""Rewrites a log pass by pass, until there is nothing more to take out."""

from robot.logs.contacts.any_format import cautious_rewritings
from robot.logs.contacts.draft import Draft, as_file
from robot.logs.contacts.meaning import lines_of_qsos, meaning_of
from robot.logs.decoding import split_lines
from robot.logs.documents import as_document
from robot.logs.formats import format_of
from robot.logs.model import FORMAT_ONLY, Log, Shape
from robot.logs.reader import read_log

_MOST_PASSES = 10


def without_contacts(data: bytes, shape: Shape = FORMAT_ONLY) -> bytes:
    """The same log in UTF-8, line for line, with only what judging reads. Empty if the file is no log.

    Give the contest's shape: without it, any words at the end of a QSO pass for its exchange and stay.
    What the reader takes for a name, a club, a category or an exchange stays, whatever was typed there.
    Raises ValueError rather than return a file that reads differently.
    """
    log = read_log(data, shape)
    if not log.format:
        return b""
    if log.document_text:
        bare = without_contacts(log.document_text.encode(), shape)
        # The rules may return a document, and a PDF with a scanned page is faulty under any.
        scanned = any(problem.code == "scanned_pages" for problem in log.problems)
        return as_document(bare, scanned)
    meaning = meaning_of(log)
    # What one line loses may free another, so the work is done when a pass changes nothing.
    for _ in range(_MOST_PASSES):
        bare = _rewritten(log, shape)
        if bare == log.source:
            break
        log = read_log(bare, shape)
        if meaning_of(log) != meaning:
            raise ValueError("the log cannot be written as UTF-8 so that it reads the same")
    return log.source


def _rewritten(log: Log, shape: Shape) -> bytes:
    lines = split_lines(log.text)
    rewritings_of = format_of(log).rewritings or cautious_rewritings
    rewritings = rewritings_of(log, lines, shape)
    draft = Draft(log, lines, shape)
    # Apart, or a header line that changes every QSO would be blamed on the QSOs' lines.
    qso_lines = lines_of_qsos(log)
    draft.rewrite({number: texts for number, texts in rewritings.items() if number not in qso_lines})
    draft.rewrite({number: texts for number, texts in rewritings.items() if number in qso_lines})
    return as_file(draft.lines)
