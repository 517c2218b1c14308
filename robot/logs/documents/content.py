"""What is taken out of a document, and how its rows become lines."""

import re
from collections.abc import Iterable
from enum import StrEnum

from msgspec import Struct

MOST_LINES = 100_000
MOST_CHARACTERS = 20 * 2**20
LONGEST_GAP = 100  # empty rows or cells; a longer run of them is cut to this

_GAP = re.compile(rf"\t{{{LONGEST_GAP},}}")


class Failure(StrEnum):
    """The phrase problem.<value> explains each."""

    DAMAGED = "document_damaged"
    LOCKED = "document_locked"
    SCAN = "document_scan"
    TOO_HEAVY = "document_too_heavy"


class Unreadable(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


class Sheet(Struct, frozen=True):
    name: str
    first_line: int


class Content(Struct):
    text: str = ""
    sheets: list[Sheet] = []
    scanned_pages: list[int] = []  # those of a PDF that have a picture and no text
    failure: Failure | None = None


class Lines:
    """Collects a document's lines within the limits. A row of the first sheet keeps its number."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.scanned_pages: list[int] = []
        self._lines: list[str] = []
        self._gap = self._characters = 0

    def begin_sheet(self, name: str) -> None:
        self._gap = 1 if self._lines else 0
        self.sheets.append(Sheet(name, len(self._lines) + self._gap + 1))

    def add(self, lines: Iterable[str]) -> None:
        for line in lines:
            if not line.strip():
                self._gap = min(self._gap + 1, LONGEST_GAP)
                continue
            self._lines += [""] * self._gap
            self._lines.append(line.rstrip())
            self._gap = 0
            self._characters += len(line)
            if len(self._lines) > MOST_LINES or self._characters > MOST_CHARACTERS:
                raise Unreadable(Failure.TOO_HEAVY)

    def content(self) -> Content:
        # RTF gives a character beyond the first 65,536 as two halves.
        text = "\n".join(self._lines).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return Content(text, self.sheets, self.scanned_pages)


def row_lines(cells: list[str]) -> list[str]:
    """A row is one line, with tabs between its cells. A cell that stands alone keeps its own lines."""
    filled = [cell for cell in cells if cell.strip()]
    if len(filled) == 1 and len(lines := filled[0].strip().splitlines()) > 1:
        return lines
    return [_GAP.sub("\t" * LONGEST_GAP, "\t".join(" ".join(cell.split()) for cell in cells))]
