"""LibreOffice's texts and spreadsheets. A cell holds its text as it was shown."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from robot.logs.documents.content import LONGEST_GAP, MOST_LINES, Failure, Lines, Unreadable
from robot.logs.documents.markup import nearest, parsed, table_row

_MANIFEST, _STYLES = "META-INF/manifest.xml", "styles.xml"
_SIGNS = {"tab": "\t", "line-break": "\n", "s": " "}
_UNSEEN = ("annotation", "tracked-changes", "note-citation", "title", "desc", "binary-data")
_CLOCK = re.compile(r"(?i)[0-9]+:[0-9:.,]+(?: ?[AP]M)?")
_STORED_TIME = re.compile(r"T(?P<hours>[0-9]+)[H:](?P<minutes>[0-9]+)")


def read(data: bytes, lines: Lines) -> None:
    with ZipFile(io.BytesIO(data)) as package:
        names = package.namelist()
        if _MANIFEST in names and b"encryption-data" in package.read(_MANIFEST):
            raise Unreadable(Failure.LOCKED)
        root = parsed(package, "content.xml")
        if (book := root.find("body/spreadsheet")) is not None:
            for sheet in book.iterfind("table"):
                lines.begin_sheet(sheet.get("name", ""))
                lines.add(_lines(sheet))
            return
        if _STYLES in names:  # the page's header may hold the callsign
            margins = [line for page in parsed(package, _STYLES).iter("master-page") for line in _lines(page)]
            lines.add(dict.fromkeys(filter(str.strip, margins)))
        lines.add(_lines(root))


def _lines(parent: Element) -> Iterator[str]:
    for block in nearest(parent, ("p", "h", "table-row"), _UNSEEN):
        if block.tag == "table-row":
            row = _row(block)
            for _ in range(_times(block, "number-rows-repeated", any(map(str.strip, row)))):
                yield from row
        else:
            yield from _text(block).split("\n")


def _row(row: Element) -> list[str]:
    cells = []
    for cell in nearest(row, ("table-cell", "covered-table-cell"), _UNSEEN):
        lines = _cell(cell)
        cells += [lines] * _times(cell, "number-columns-repeated", any(lines))
    return table_row(cells, holds_table=row.find(".//table") is not None)


def _times(element: Element, attribute: str, filled: bool) -> int:
    """A sheet ends with one empty row that is repeated a million times."""
    times = int(element.get(attribute, 1))
    if filled and times > MOST_LINES:
        raise Unreadable(Failure.TOO_HEAVY)
    return times if filled else min(times, LONGEST_GAP)


def _cell(cell: Element) -> list[str]:
    """A date or a time is written in one form, since 10/06/13 and 7:05 PM depend on the computer."""
    lines = list(_lines(cell))
    shown, day = " ".join(lines), cell.get("date-value", "")
    time = _STORED_TIME.search(day or cell.get("time-value", ""))
    if time and _CLOCK.search(shown):
        clock = f"{int(time['hours']) % 24:02}:{time['minutes']:0>2}"
        return [f"{day.partition('T')[0]} {clock}" if day and _CLOCK.sub("", shown).strip() else clock]
    if day and not time:
        return [day]
    return lines or [cell.get("value", "")]


def _text(element: Element) -> str:
    pieces = [_spaced(element.text)]
    for child in element:
        if child.tag in ("text-box", "note-body"):
            pieces.append("\n".join(["", *_lines(child), ""]))
        elif child.tag not in _UNSEEN:
            pieces.append(_SIGNS.get(child.tag) or _text(child))
        pieces.append(_spaced(child.tail))
    return "".join(pieces)


def _spaced(text: str | None) -> str:
    """A line end in the XML itself is only a space."""
    return re.sub(r"[\t\r\n]+", " ", text or "")
