"""Excel since 2007. With defusedxml installed, openpyxl refuses XML entities."""

import io

from openpyxl import load_workbook

from robot.logs.documents.cells import shown
from robot.logs.documents.content import Lines, row_lines


def read(data: bytes, lines: Lines) -> None:
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        lines.begin_sheet(sheet.title)
        sheet.reset_dimensions()  # the size that a file declares may be too small, or huge
        for row in sheet.iter_rows():
            lines.add(row_lines([shown(cell.value, cell.number_format or "") for cell in row]))
