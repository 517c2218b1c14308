"""results.csv and results.xlsx."""

import csv
import io
import re
from collections.abc import Sequence

from xlsxwriter import Workbook

from robot.reports.documents.blocks import Grid
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.tables import (
    columns,
    findings_grids,
    full_grid,
    protocol_grids,
    team_grid,
    title_grid,
)
from robot.reports.output.rendering import Renderer

Sheet = tuple[str, object, Grid]


def results_csv(protocol: Protocol, renderer: Renderer) -> bytes:
    """Russian Excel needs a byte-order mark, semicolons and decimal commas."""
    say = next((voice for voice in renderer.voices if voice.language == "ru"), renderer.voices[0])

    def cell(value: object) -> str:
        if isinstance(value, int | float):
            return say(value).replace("−", "-")
        text = say(value)
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text  # never a formula

    keys = ("standing", "place", "call", "name", "rank", "claimed", "confirmed", "score", "remark", "share")
    rows: list[Sequence[object]] = [[renderer.in_all_languages(title) for title in columns(*keys)]]
    for ranking in protocol.rankings:
        rows += [(ranking.title, *row[:-2], row[-1], row[-2]) for row in full_grid(ranking).rows]
    for team in protocol.teams:
        rows += [
            (team.title, place, "", name, "", "", "", score, members, "")
            for place, name, members, score in team_grid(team).rows
        ]
    if combined := protocol.combined:
        rows += [
            (combined.title, *row[:3], "", "", "", row[4], row[3], "") for row in title_grid(combined).rows
        ]
    stream = io.StringIO()
    csv.writer(stream, delimiter=";").writerows([cell(value) for value in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def result_sheets(protocol: Protocol) -> list[Sheet]:
    findings = [
        (title.key.rpartition(".")[2], title, grid) for title, grid in findings_grids(protocol.findings)
    ]
    return [*protocol_grids(protocol), *findings]


def workbook(title: object, sheets: Sequence[Sheet], renderer: Renderer) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        large = book.add_format({"bold": True, "font_size": 14, "font_color": "#14304f"})
        bold = book.add_format({"bold": True})
        head = book.add_format(
            {"bold": True, "font_color": "white", "bg_color": "#14304f", "text_wrap": True, "valign": "top"}
        )
        for number, (name, heading, grid) in enumerate(sheets, 1):
            name = re.sub(r"[^\w-]", "", name)[:28]
            sheet = book.add_worksheet(f"{name[:24]}-{number}" if book.get_worksheet_by_name(name) else name)
            sheet.write_string(0, 0, renderer.in_all_languages(title), large)
            sheet.write_string(1, 0, renderer.in_all_languages(heading), bold)
            widths = [14] * len(grid.head)
            for column, label in enumerate(grid.head):
                sheet.write_string(3, column, renderer.in_all_languages(label).replace(" / ", "\n"), head)
            for row, values in enumerate(grid.rows, 4):
                for column, value in enumerate(values):
                    if isinstance(value, int | float):
                        sheet.write_number(row, column, value)
                    elif text := renderer.in_all_languages(value):
                        sheet.write_string(row, column, text)  # a string, whatever it starts with
                        widths[column] = min(60, max(widths[column], len(text) + 2))
            for column, width in enumerate(widths):
                sheet.set_column(column, column, width)
            sheet.set_row(3, 46)
            sheet.freeze_panes(4, 0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return stream.getvalue()
