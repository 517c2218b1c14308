"""Excel 97 to 2003."""

import io
from typing import Any

import xlrd

from robot.logs.documents.cells import shown
from robot.logs.documents.content import Failure, Lines, Unreadable, row_lines


def read(data: bytes, lines: Lines) -> None:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as failure:
        raise Unreadable(Failure.LOCKED if "encrypted" in str(failure) else Failure.DAMAGED) from None
    for sheet in book.sheets():
        lines.begin_sheet(sheet.name)
        for row in sheet.get_rows():
            lines.add(row_lines([_text(cell, book) for cell in row]))


def _text(cell: Any, book: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return str(cell.value)
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            value = xlrd.xldate_as_datetime(value, book.datemode)
        except OverflowError:
            return "#"
    return shown(value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "")
