"""A PDF that holds text. Its lines are put together from where the words stand on the page."""

import io
import re

from pypdf import PageObject, PdfReader
from pypdf.errors import DependencyError

from robot.logs.documents.content import Failure, Lines, Unreadable

_END_WITHIN = 2048  # bytes


def read(data: bytes, lines: Lines) -> None:
    if b"%%EOF" not in data.rstrip(b"\0")[-_END_WITHIN:]:  # it is cut short, and pages may be missing
        raise Unreadable(Failure.DAMAGED)
    try:
        reader = PdfReader(io.BytesIO(data))
        if reader.is_encrypted and not reader.decrypt(""):
            raise Unreadable(Failure.LOCKED)
        texts = [_text(page) for page in reader.pages]
    except DependencyError:  # of a cipher
        raise Unreadable(Failure.LOCKED) from None
    if not any(map(str.strip, texts)):
        raise Unreadable(Failure.SCAN)
    for number, (page, text) in enumerate(zip(reader.pages, texts, strict=True), 1):
        lines.add(_lines(text, number))
        if not text.strip() and len(page.images):
            lines.scanned_pages.append(number)


def _lines(text: str, page: int) -> list[str]:
    """Without the page's own number at its top or foot, which could be taken for a part of a QSO."""
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    folio = re.compile(rf"(?i)(?:- ?|page |стр\. ?|страница )?{page}(?: ?-| ?(?:/|of|из) ?[0-9]+)?")
    for edge in (-1, 0):
        if lines and folio.fullmatch(lines[edge]):
            del lines[edge]
            break
    return lines


def _text(page: PageObject) -> str:
    """The layout keeps a table's row together, but can leave out text that is turned or embedded."""
    plain = page.extract_text()
    if not plain.strip():
        return ""
    laid_out = page.extract_text(extraction_mode="layout", layout_mode_space_vertically=False)
    return laid_out if len("".join(laid_out.split())) >= len("".join(plain.split())) else plain
