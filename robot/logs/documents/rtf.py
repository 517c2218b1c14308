"""RTF, as WordPad and Word write it."""

import re

from striprtf.striprtf import rtf_to_text

from robot.logs.decoding import decode
from robot.logs.documents.content import Failure, Lines, Unreadable, row_lines

_ESCAPED = re.compile(r"\\[\\{}]")
_TABLE_WORD = re.compile(r"\\\\|\\(cell|row|intbl)(?![a-z]) ?")
# striprtf loses the shape of a table, so it is given characters that no text has.
_CELL, _ROW, _IN_TABLE = "\ue000", "\ue001", "\ue002"
_MARKS = {"cell": _CELL, "row": _ROW, "intbl": _IN_TABLE}


def read(data: bytes, lines: Lines) -> None:
    source = decode(data)
    bare = _ESCAPED.sub("", source)
    if bare.count("{") > bare.count("}") and "\\bin" not in bare:  # it is cut short
        raise Unreadable(Failure.DAMAGED)
    marked = _TABLE_WORD.sub(lambda word: "{" + _MARKS[word[1]] + "}" if word[1] else word[0], source)
    for piece in rtf_to_text(marked, errors="replace").split(_ROW):  # type: ignore[no-untyped-call]
        first, *cells = piece.split(_CELL)
        start = first.rfind("\n", 0, first.find(_IN_TABLE) if _IN_TABLE in first else None) + 1
        if not cells:
            start = len(first)
        lines.add(first[:start].replace(_IN_TABLE, "").splitlines())
        if cells:
            lines.add(row_lines([cell.replace(_IN_TABLE, "") for cell in (first[start:], *cells)]))
