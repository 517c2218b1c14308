"""Cuts a published table into rows of cells, whatever kind of file it is."""

import csv
import re
from html.parser import HTMLParser

from robot.errors import UsageError
from robot.logs.decoding import decode, split_lines
from robot.logs.documents import open_document

Row = list[str]

_MOST_SPAN = 50


def rows_of(data: bytes, name: str) -> list[Row]:
    if content := open_document(data):
        if content.failure:
            raise UsageError("{name}: it cannot be opened. Save the table as XLSX, CSV or HTML.", name=name)
        return [line.split("\t") if "\t" in line else _by_spaces(line) for line in split_lines(content.text)]
    text = decode(data)
    if re.search(r"<(table|pre)\b", text, re.IGNORECASE):
        page = _Page()
        page.feed(text)
        page.close()
        return page.rows
    lines = split_lines(text.replace("\0", ""))
    separator = max("\t;,|", key=lambda mark: sum(min(line.count(mark), 2) for line in lines))
    if sum(separator in line for line in lines) < len([line for line in lines if line.strip()]) / 3:
        return list(map(_by_spaces, lines))
    try:
        return list(csv.reader(lines, delimiter=separator))
    except csv.Error:
        return [line.split(separator) for line in lines]


def _by_spaces(line: str) -> Row:
    """Columns of plain text. Where wide gaps part them, a single space may be inside a cell."""
    cells = re.split(r"\s{2,}", line.strip())
    return cells if len(cells) > 2 else line.split()


class _Page(HTMLParser):
    """A cell that spans several columns or rows is repeated in each, so that all columns stay in line."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._row: Row = []
        self._text: list[str] | None = None  # of the open cell
        self._spans = (1, 1)
        self._from_above: dict[int, tuple[int, str]] = {}  # a column -> the rows that a cell still fills
        self._in_pre = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._close_cell()
            self._text = []
            columns, rows = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            self._spans = (_span(columns), _span(rows))
        elif tag in ("tr", "table"):
            self._close_row()
        elif tag == "pre":
            self._in_pre = True
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._close_cell()
        elif tag in ("tr", "table"):
            self._close_row()
        elif tag == "pre":
            self._in_pre = False

    def handle_data(self, data: str) -> None:
        if self._in_pre:
            self.rows += map(_by_spaces, split_lines(data))
        elif self._text is not None:
            self._text.append(data)

    def close(self) -> None:
        super().close()
        self._close_row()

    def _close_cell(self) -> None:
        if self._text is None:
            return
        text, (columns, rows) = " ".join("".join(self._text).split()), self._spans
        self._text = None
        while (above := self._from_above.get(len(self._row))) and above[0]:
            self._from_above[len(self._row)] = (above[0] - 1, above[1])
            self._row.append(above[1])
        for _ in range(columns):
            self._from_above[len(self._row)] = (rows - 1, text)
            self._row.append(text)

    def _close_row(self) -> None:
        self._close_cell()
        if self._row:
            for column, (left, text) in self._from_above.items():
                if column >= len(self._row) and left:
                    self._from_above[column] = (left - 1, text)
            self.rows.append(self._row)
        self._row = []


def _span(written: str) -> int:
    return min(max(int(written), 1), _MOST_SPAN) if re.fullmatch("[0-9]{1,4}", written) else 1
