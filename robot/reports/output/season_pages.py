"""A season's page, and the files of `logrobot season --out`."""

from collections.abc import Iterator

from robot.logs.callsigns import file_stem
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.season import SeasonResults
from robot.reports.documents.season_tables import cautions, notes, season_name
from robot.reports.output.atomic_write import File
from robot.reports.output.pdfs import diplomas, protocol_pdf, season_diploma_name
from robot.reports.output.rendering import Renderer
from robot.reports.output.spreadsheets import result_sheets, workbook


def season_values(season: SeasonResults) -> dict[str, object]:
    """What site/season_tables.html is given."""
    return {
        "season": season,
        "season_name": season_name(season),
        "cautions": list(cautions(season)),
        "notes": tuple(notes(season)),
        "season_diploma_name": season_diploma_name,
        "file_stem": file_stem,
    }


def season_page(protocol: Protocol, renderer: Renderer, alone: bool = False) -> bytes:
    """`alone` is for a folder with no round's results in it."""
    assert protocol.season
    values = {"title": protocol.title, "date": protocol.date, "protocol": protocol, "published": True}
    return renderer.page("site/season.html", alone=alone, **values, **season_values(protocol.season)).encode()


def season_files(protocol: Protocol, renderer: Renderer) -> Iterator[File]:
    yield "index.html", season_page(protocol, renderer, alone=True)
    yield "results.xlsx", workbook(protocol.title, result_sheets(protocol), renderer)
    yield "protocol.pdf", protocol_pdf(protocol, renderer)
    yield from diplomas(protocol, renderer)
