"""The protocol, diplomas and extracts. Typst gets them as JSON data, never as markup."""

import json
from collections.abc import Callable, Iterator
from tempfile import TemporaryDirectory
from typing import NamedTuple

import typst

from robot.errors import UsageError
from robot.logs.callsigns import file_stem
from robot.reports.documents.blocks import Grid
from robot.reports.documents.protocol import Protocol, Ranking
from robot.reports.documents.tables import full_grid, protocol_grids
from robot.reports.i18n.voice import Text
from robot.reports.output.rendering import Renderer
from robot.rulebook import Title

# Rows. The tags for screen readers make a table twenty times larger, and the site has the same rows.
_MOST_TAGGED = 500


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
        raise UsageError("{call} has no place in the protocol.", call=call)
    return _sheet(protocol, Text("pdf.extract"), tables, renderer, seal=True)


class _Award(NamedTuple):
    name: str  # of the file
    call: str
    names: str
    place: int
    standing: Title
    result: Text
    winner: Title | None = None  # the title that first place carries


def _awards(protocol: Protocol) -> Iterator[_Award]:
    """A team has one diploma, and so has each of its operators."""
    for ranking in protocol.rankings:
        for row in (row for row in ranking.rows if row.diploma):
            people = [person.name for person in row.operators if person.name]
            rest = (
                row.place,
                ranking.title,
                Text("pdf.with_score", score=row.score),
                ranking.winner if row.place == 1 else None,
            )
            yield _Award(diploma_name(ranking.id, row.callsign), row.callsign, row.names, *rest)
            for number, name in enumerate(people[:10] if people[1:] else (), 1):
                yield _Award(diploma_name(ranking.id, f"{row.callsign}--{number}"), row.callsign, name, *rest)
    for teams in protocol.teams:
        for number, team in enumerate(teams.rows, 1):
            if team.place <= teams.diplomas and team.score > 0:
                calls, result = (
                    ", ".join(call for call, _ in team.members[:20]),
                    Text("pdf.with_score", score=team.score),
                )
                yield _Award(
                    diploma_name(teams.id, str(number)), team.name, calls, team.place, teams.title, result
                )
    if (table := protocol.combined) and table.final:
        for one in (one for one in table.rows if one.place == 1 and one.has_points):
            result = Text("pdf.with_places", places=one.places)
            yield _Award(
                diploma_name(table.id, one.callsign), one.callsign, one.names, 1, table.title, result
            )


def diplomas_by_call(protocol: Protocol) -> dict[str, list[str]]:
    """The names of their files."""
    names: dict[str, list[str]] = {}
    for award in _awards(protocol) if protocol.stage != "preliminary" else ():
        names.setdefault(award.call, []).append(award.name)
    return names


def diplomas(protocol: Protocol, renderer: Renderer) -> Iterator[tuple[str, bytes]]:
    for award in _awards(protocol):
        data = {
            **_common(protocol, Text("pdf.diploma"), renderer),
            "awarded": _each(Text("pdf.awarded"), renderer),
            "call": renderer.voices[0](award.call),
            "names": renderer.voices[0](award.names),
            "place": award.place,
            "for_place": _each(Text("pdf.for_place", place=award.place), renderer),
            "winner": _each(award.winner, renderer) if award.winner else [],
            "standing": _each(award.standing, renderer),
            "result": _each(award.result, renderer),
        }
        yield award.name, _compile("diploma.typ", data, renderer)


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
    data = {
        **_common(protocol, heading, renderer),
        "stage": _each(Text(f"stage.{protocol.stage}"), renderer),
        "published": renderer.voices[0](protocol.published),
        "note": _each(Text("report.country_file", version=protocol.country_file), renderer)
        * bool(protocol.country_file),
        "seal": renderer.in_all_languages(Text("pdf.seal")) if seal else "",
        "tables": [_table(title, grid, renderer) for title, grid in tables],
    }
    return _compile("protocol.typ", data, renderer, sum(len(grid.rows) for _, grid in tables) <= _MOST_TAGGED)


def _table(title: object, grid: Grid, renderer: Renderer) -> dict[str, object]:
    """`columns` has them all, by name. Organizers' templates count those of `rows`, so these never change."""

    def cell(value: object) -> str:
        return renderer.in_all_languages(value) if isinstance(value, Text) else renderer.voices[0](value)

    keys = [label.key.removeprefix("column.") if isinstance(label, Text) else "" for label in grid.head]
    head, rows = [_each(label, renderer) for label in grid.head], [list(map(cell, row)) for row in grid.rows]
    counted = [at for at, key in enumerate(keys) if key != "share"]
    return {
        "title": _each(title, renderer),
        "columns": [
            {"key": key, "head": head[at], "align": grid.align[at], "cells": [row[at] for row in rows]}
            for at, key in enumerate(keys)
        ],
        "head": [head[at] for at in counted],
        "align": [grid.align[at] for at in counted],
        "rows": [[row[at] for at in counted] for row in rows],
    }


def _compile(template: str, data: dict[str, object], renderer: Renderer, tagged: bool = True) -> bytes:
    with TemporaryDirectory() as nothing:  # a template has no files within its reach
        inputs = {"data": json.dumps(data)}
        compile_typst: Callable[..., object] = typst.compile
        pdf = compile_typst(
            renderer.source(template),
            root=nothing,
            sys_inputs=inputs,
            ignore_system_fonts=True,
            pdf_tags=tagged,
        )
    assert isinstance(pdf, bytes)
    return pdf
