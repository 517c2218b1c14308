"""Word since 2007, with its tracked changes accepted."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from robot.logs.documents.content import Lines
from robot.logs.documents.markup import nearest, parsed, table_row

_BODY = re.compile(r"word/document[0-9]*\.xml")
_MARGIN = re.compile(r"word/(?:header|footer)[0-9]*\.xml")
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Settings, deleted text, and the copy of a text box that is kept for older programs.
_UNSEEN = ("pPr", "del", "moveFrom", "Fallback")


def read(data: bytes, lines: Lines) -> None:
    """The page's header and footer come first, since they may hold the callsign."""
    with ZipFile(io.BytesIO(data)) as package:
        names = sorted(package.namelist())
        margins = [
            line for name in filter(_MARGIN.fullmatch, names) for line in _lines(parsed(package, name))
        ]
        lines.add(dict.fromkeys(filter(str.strip, margins)))
        lines.add(_lines(parsed(package, next(filter(_BODY.fullmatch, names)))))


def _lines(parent: Element) -> Iterator[str]:
    for block in nearest(parent, ("p", "tr"), _UNSEEN):
        if block.tag == "p":
            yield from "".join(map(_text, nearest(block, ("t", "txbxContent", *_SIGNS), _UNSEEN))).split("\n")
        else:
            cells = [list(_lines(cell)) for cell in nearest(block, ("tc",), _UNSEEN)]
            yield from table_row(cells, holds_table=block.find(".//tbl") is not None)


def _text(piece: Element) -> str:
    if piece.tag == "txbxContent":
        return "\n".join(["", *_lines(piece), ""])
    return _SIGNS.get(piece.tag) or piece.text or ""
