"""results.csv and results.xlsx."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from xlsxwriter import Workbook

from robot.reports.documents.blocks import Grid
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.season_tables import notes_grid, season_grids
from robot.reports.documents.suspicions import signs_grids
from robot.reports.documents.tables import (
    column_names,
    columns,
    findings_by_id,
    full_grid,
    protocol_grids,
    team_grid,
    title_grid,
)
from robot.reports.i18n.voice import Voice
from robot.reports.output.rendering import Renderer

Sheet = tuple[str, object, Grid]  # its name, its heading and its cells

_CSV_COLUMNS = (
    "standing",
    "place",
    "call",
    "name",
    "rank",
    "claimed",
    "confirmed",
    "score",
    "remark",
    "share",
)
# The CSV file is one table, so teams and combined titles borrow its columns.
_CSV_COLUMN_FOR = {"team": "name", "members": "remark", "sum": "score", "places": "remark"}

_NAVY = "#14304f"
_TITLE_ROW = 0
_HEADING_ROW = 1
_HEAD_ROW = 3
_FIRST_ROW = 4
_HEAD_HEIGHT = 46  # points
# In characters
_NARROWEST = 14
_WIDEST = 60
_MARGIN = 2
_LONGEST_NAME = 28  # of a sheet; Excel allows 31
_LONGEST_NUMBERED_NAME = 24


def results_csv(protocol: Protocol, renderer: Renderer) -> bytes:
    """Russian Excel needs a byte-order mark, semicolons and decimal commas."""
    say = next((voice for voice in renderer.voices if voice.language == "ru"), renderer.voices[0])
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";")
    writer.writerow(_csv_cell(renderer.in_all_languages(head), say) for head in columns(*_CSV_COLUMNS))
    for title, grid in _standings(protocol):
        names = [_CSV_COLUMN_FOR.get(name, name) for name in column_names(grid)]
        for row in grid.rows:
            cells = {"standing": title, **dict(zip(names, row, strict=True))}
            writer.writerow(_csv_cell(cells.get(name), say) for name in _CSV_COLUMNS)
    return stream.getvalue().encode("utf-8-sig")


def _standings(protocol: Protocol) -> Iterator[tuple[object, Grid]]:
    for ranking in protocol.rankings:
        yield ranking.title, full_grid(ranking)
    for table in protocol.teams:
        yield table.title, team_grid(table)
    if protocol.combined:
        yield protocol.combined.title, title_grid(protocol.combined)


def _csv_cell(value: object, say: Voice) -> str:
    text = say(value)
    if isinstance(value, int | float):
        return text.replace("−", "-")
    looks_like_formula = text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if looks_like_formula else text


def result_sheets(protocol: Protocol) -> list[Sheet]:
    findings = [(kind, title, grid) for kind, (title, grid) in findings_by_id(protocol.findings).items()]
    season = protocol.season
    of_season = [*season_grids(season, for_sums=True), notes_grid(season)] if season else []
    return [*protocol_grids(protocol), *of_season, *findings]


def judges_sheets(protocol: Protocol) -> list[Sheet]:
    return [
        *result_sheets(protocol),
        *(("signs", title, grid) for title, grid in signs_grids(protocol.findings)),
    ]


def workbook(title: object, sheets: Sequence[Sheet], renderer: Renderer) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        large = book.add_format({"bold": True, "font_size": 14, "font_color": _NAVY})
        bold = book.add_format({"bold": True})
        head = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True, "valign": "top"}
        )
        for number, (name, heading, grid) in enumerate(sheets, 1):
            sheet = book.add_worksheet(_free_name(book, name, number))
            sheet.write_string(_TITLE_ROW, 0, renderer.in_all_languages(title), large)
            sheet.write_string(_HEADING_ROW, 0, renderer.in_all_languages(heading), bold)
            for column, label in enumerate(grid.head):
                sheet.write_string(
                    _HEAD_ROW, column, renderer.in_all_languages(label).replace(" / ", "\n"), head
                )
            _write_cells(sheet, grid, renderer)
            sheet.set_row(_HEAD_ROW, _HEAD_HEIGHT)
            sheet.freeze_panes(_FIRST_ROW, 0)
            sheet.set_landscape()
            sheet.fit_to_pages(width=1, height=0)  # as many pages long as it takes
    return stream.getvalue()


def _free_name(book: Any, wanted: str, number: int) -> str:
    name = re.sub(r"[^\w-]", "", wanted)[:_LONGEST_NAME]
    return f"{name[:_LONGEST_NUMBERED_NAME]}-{number}" if book.get_worksheet_by_name(name) else name


def _write_cells(sheet: Any, grid: Grid, renderer: Renderer) -> None:
    """Writes the rows, and makes each column as wide as its text."""
    widths = [_NARROWEST] * len(grid.head)
    for row, values in enumerate(grid.rows, _FIRST_ROW):
        for column, value in enumerate(values):
            if isinstance(value, int | float):
                sheet.write_number(row, column, value)
            elif text := renderer.in_all_languages(value):
                sheet.write_string(row, column, text)  # a string, whatever it starts with
                widths[column] = min(_WIDEST, max(widths[column], len(text) + _MARGIN))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
