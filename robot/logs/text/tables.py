"""Rewrites the rows of a table, as a spreadsheet or a word processor saves it, into plain QSO lines."""

import re
from collections import Counter

from robot.logs.callsigns import is_call, latin
from robot.logs.exchange_sent import steps_up
from robot.logs.fields import MODES, band_named, looks_like_date, read_time
from robot.logs.model import Log, Shape, warning
from robot.logs.text.cells import (
    DELIMITERS,
    cells_of,
    has_fractions,
    plain_frequency,
    plain_number,
    with_plain_moments,
)
from robot.logs.text.headings import Column, columns_named
from robot.logs.text.layout import Row
from robot.logs.text.tokens import says_dupe

_FEWEST_CELLS = 4  # a time, a call and two exchanges
_MOST_CELLS = 60
_ROWS_SEEN = 200
_HEAD = (Column.FREQUENCY, Column.MODE, Column.DATE, Column.TIME)  # in Cabrillo's order
_REPEATED = (Column.FREQUENCY, Column.MODE, Column.DATE)  # people write these only where they change
_DITTO = re.compile(r"|[-–— ]*(?:\"|//|«|»|〃)[-–— ]*")

Cells = list[str]


def plain_rows(log: Log, lines: list[str], rows: list[Row], shape: Shape) -> list[Row]:
    """`rows` have no QSO: tag. Each keeps its number."""
    fractions = any(has_fractions(text.replace(",0.", " 0.")) for _, _, text in rows[:_ROWS_SEEN])
    delimiter = _delimiter([lines[number - 1] for number, _, _ in rows[:_ROWS_SEEN]])
    if not delimiter:
        return [(number, tag, with_plain_moments(text, shape.day, fractions)) for number, tag, text in rows]
    cells = {
        number: cells_of(lines[number - 1].lstrip("> "), delimiter)[:_MOST_CELLS] for number, _, _ in rows
    }
    table = _Table(log, shape, fractions, list(cells.values())[:_ROWS_SEEN])
    return [(number, tag, table.line(number, cells[number]) or text) for number, tag, text in rows]


def _delimiter(lines: list[str]) -> str:
    """The one that parts most of the lines with figures into cells; empty if none does."""
    lines = [line for line in lines if re.search("[0-9]{2}", line)]
    for delimiter in DELIMITERS:
        if 2 * sum(line.count(delimiter) >= _FEWEST_CELLS - 1 for line in lines) >= max(1, len(lines)):
            return delimiter
    return ""


def _has_call(cells: Cells) -> bool:
    return any(is_call(word) for cell in cells for word in latin(cell).split())


class _Table:
    def __init__(self, log: Log, shape: Shape, fractions: bool, sample: list[Cells]) -> None:
        self._log = log
        self._shape = shape
        self._fractions = fractions
        self._above: dict[int, str] = {}  # the latest value in each column
        self._warned = False
        self._named: list[Column] = []  # by the latest heading
        self._seen = self._columns_seen(sample)

    def _plain(self, cell: str, column: Column = Column.UNKNOWN) -> str:
        fractions = self._fractions or (column is Column.TIME and has_fractions(cell))
        cell = with_plain_moments(cell, self._shape.day, fractions, is_date=column is Column.DATE)
        if column is Column.FREQUENCY:
            return plain_frequency(cell)
        if column is Column.TIME and cell.isdecimal():
            return cell.zfill(len("HHMM"))
        return plain_number(cell)

    def _columns_seen(self, sample: list[Cells]) -> list[Column]:
        """With no heading, the values tell the columns of the time, the date, the frequency and the mode."""
        rows = [cells for cells in sample if len(cells) >= _FEWEST_CELLS and _has_call(cells)]
        sizes = Counter(map(len, rows)).most_common(1)
        rows = [cells for cells in rows if len(cells) == sizes[0][0]]
        columns = []
        for values in zip(*rows, strict=True):
            if _has_call(list(values)):
                break
            columns.append([latin(self._plain(value)) for value in values if not _DITTO.fullmatch(value)])
        seen = list(map(_column_of, columns))
        if seen.count(Column.TIME) > 1:
            return [Column.UNKNOWN if column is Column.TIME else column for column in seen]
        return seen

    def line(self, number: int, cells: Cells) -> str:
        """Empty for a row that is to stay as it is."""
        if named := columns_named(cells):
            self._named, self._above = named, {}
        if named or sum(map(bool, cells)) < 2 or len(cells) < _FEWEST_CELLS:
            return ""
        fits = self._fits_heading(cells)
        columns = self._named if fits else self._seen
        columns = (columns + [Column.UNKNOWN] * len(cells))[: len(cells)]
        cells = list(map(self._plain, cells, columns))
        if _has_call(cells):
            self._fill_from_above(number, cells, columns)
        return self._in_order(cells, columns) if fits else " ".join(cells)

    def _fits_heading(self, cells: Cells) -> bool:
        """Tabs that only line the words up do not make a cell for each name."""
        named = self._named
        if not named or named.index(Column.CALL) >= len(cells):
            return False
        if any(cells[len(named) :]) and named[-1] not in (Column.SENT, Column.RCVD):
            return False
        return _has_call([cell for cell, column in zip(cells, named, strict=False) if column is Column.CALL])

    def _fill_from_above(self, number: int, cells: Cells, columns: list[Column]) -> None:
        for at, column in enumerate(columns):
            if column not in _REPEATED:
                continue
            if not _DITTO.fullmatch(cells[at]):
                self._above[at] = cells[at]
            elif at in self._above:
                cells[at] = self._above[at]
                if not self._warned:
                    self._log.problems.append(warning("cells_from_above", number))
                    self._warned = True

    def _in_order(self, cells: Cells, columns: list[Column]) -> str:
        """Leaves out the spare columns. If the heading names all others, they go into Cabrillo's order."""
        spare = {Column.SPARE}
        if self._shape.exchange and not any(field.kind == "text" for field in self._shape.exchange):
            spare.add(Column.PERSONAL)
        pairs = list(zip(columns, cells, strict=True))
        marks = [cell for column, cell in pairs if column in spare and says_dupe(latin(cell))]
        kept = [(column, cell) for column, cell in pairs if cell and column not in spare]
        sides = list(dict.fromkeys(column for column in columns if column in (Column.SENT, Column.RCVD)))
        unnamed = any(column in (Column.UNKNOWN, Column.PERSONAL) for column, _ in kept)
        if unnamed or len(sides) < 2 or columns.count(Column.CALL) > 1 or self._log.listener:
            return " ".join([*(cell for _, cell in kept), *marks])

        def of(*wanted: Column) -> list[str]:
            return [cell for each in wanted for column, cell in kept if column is each]

        # A band beside a frequency, or a second time, adds nothing. The sides stay in the heading's order.
        head = [max(of(column), key=len) for column in _HEAD if of(column)]
        first, second = sides
        own = self._log.callsign
        rest = [own, *of(first, Column.CALL, second)] if own else of(Column.CALL, first, second)
        return " ".join([*head, *rest, *marks])


def _column_of(values: list[str]) -> Column:
    if not values:
        return Column.UNKNOWN
    if all(value in MODES for value in values):
        return Column.MODE
    if all(map(looks_like_date, values)):
        return Column.DATE
    if all(band_named(plain_frequency(value).replace(" ", "")) for value in values):
        # 1830 may as well be a time.
        return Column.UNKNOWN if all(read_time(value) is not None for value in values) else Column.FREQUENCY
    are_times = all(value.isdecimal() and read_time(value.zfill(len("HHMM"))) is not None for value in values)
    # Rows and serials are numbered in steps of one, and minutes are not.
    return Column.TIME if are_times and 2 * steps_up(values) < len(values) - 1 else Column.UNKNOWN
