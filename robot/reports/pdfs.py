"""The protocol, diplomas and extracts. Typst gets them as JSON data, never as markup."""

import json
from collections.abc import Callable, Iterator
from tempfile import TemporaryDirectory

import typst

from robot.errors import UsageError
from robot.logs.callsigns import file_stem
from robot.reports.blocks import Grid
from robot.reports.protocol import Protocol, Ranking
from robot.reports.rendering import Renderer
from robot.reports.tables import full_grid, protocol_grids
from robot.reports.wording import Text


def protocol_pdf(protocol: Protocol, renderer: Renderer) -> bytes:
    tables = [(title, grid) for _, title, grid in protocol_grids(protocol)]
    return _sheet(protocol, Text("pdf.protocol"), tables, renderer)


def extract_pdf(protocol: Protocol, call: str, renderer: Renderer) -> bytes:
    """One entrant's rows of the protocol, with the size of each standing, as a rank claim needs."""
    tables: list[tuple[object, Grid]] = [
        (
            Text("pdf.among", title=ranking.title, count=len(ranking.rows)),
            full_grid(Ranking("", ranking.title, [row])),
        )
        for ranking, row in protocol.places_of(call)
    ]
    if not tables:
        raise UsageError(f"{call} has no place in the protocol.")
    return _sheet(protocol, Text("pdf.extract"), tables, renderer, seal=True)


def diplomas(protocol: Protocol, renderer: Renderer) -> Iterator[tuple[str, bytes]]:
    winners = [
        (
            ranking.id,
            ranking.title,
            row.place,
            row.callsign,
            row.names,
            Text("pdf.with_score", score=row.score),
        )
        for ranking in protocol.rankings
        for row in ranking.rows
        if row.diploma
    ]
    if (table := protocol.combined) and table.final:
        winners += [
            (table.id, table.title, 1, row.callsign, row.names, Text("pdf.with_places", places=row.places))
            for row in table.rows
            if row.place == 1
        ]
    for standing, title, place, call, names, result in winners:
        data = {
            **_common(protocol, Text("pdf.diploma"), renderer),
            "awarded": _each(Text("pdf.awarded"), renderer),
            "call": call,
            "names": renderer.voices[0](names),
            "place": place,
            "for_place": _each(Text("pdf.for_place", place=place), renderer),
            "standing": _each(title, renderer),
            "result": _each(result, renderer),
        }
        yield diploma_name(standing, call), _compile("diploma.typ", data, renderer)


def diploma_name(standing: str, call: str) -> str:
    return f"diplomas/{standing}-{file_stem(call)}.pdf"


def _each(value: object, renderer: Renderer) -> list[str]:
    return list(dict.fromkeys(say(value) for say in renderer.voices))


def _common(protocol: Protocol, heading: Text, renderer: Renderer) -> dict[str, object]:
    say = renderer.voices[0]
    blank = [(renderer.in_all_languages(Text(f"pdf.{role}")), "") for role in ("chief_judge", "secretary")]
    return {
        "language": say.language,
        "heading": _each(heading, renderer),
        "contest": _each(protocol.title, renderer),
        "date": _each(protocol.date, renderer),
        "officials": [(say(one.role), say(one.name)) for one in protocol.officials] or blank,
    }


def _sheet(
    protocol: Protocol,
    heading: Text,
    tables: list[tuple[object, Grid]],
    renderer: Renderer,
    seal: bool = False,
) -> bytes:
    say = renderer.voices[0]

    def cell(value: object) -> str:
        return renderer.in_all_languages(value) if isinstance(value, Text) else say(value)

    data = {
        **_common(protocol, heading, renderer),
        "stage": _each(Text(f"stage.{protocol.stage}"), renderer),
        "published": say(protocol.published),
        "seal": renderer.in_all_languages(Text("pdf.seal")) if seal else "",
        "tables": [
            {
                "title": _each(title, renderer),
                "head": [_each(label, renderer) for label in grid.head],
                "align": list(grid.align),
                "rows": [[cell(value) for value in row] for row in grid.rows],
            }
            for title, grid in tables
        ],
    }
    return _compile("protocol.typ", data, renderer)


def _compile(template: str, data: dict[str, object], renderer: Renderer) -> bytes:
    with TemporaryDirectory() as nothing:  # a template has no files within its reach
        inputs = {"data": json.dumps(data)}
        compile_typst: Callable[..., object] = typst.compile
        pdf = compile_typst(
            renderer.source(template), root=nothing, sys_inputs=inputs, ignore_system_fonts=True
        )
    assert isinstance(pdf, bytes)
    return pdf
