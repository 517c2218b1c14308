"""The protocol, diplomas, certificates and extracts. Typst gets them as JSON data, never as markup."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import typst

from robot.errors import UsageError
from robot.judging.model import TeamTable
from robot.logs.callsigns import file_stem
from robot.reports.documents.blocks import Grid
from robot.reports.documents.certificates import Certificate
from robot.reports.documents.protocol import Place, Protocol, Ranking, Stage, TitleTable
from robot.reports.documents.season import SeasonResults, SeasonTable
from robot.reports.documents.season_tables import cautions, notes, season_grids, season_name
from robot.reports.documents.tables import column_names, full_grid, protocol_grids
from robot.reports.i18n.voice import Text
from robot.reports.output.rendering import Renderer
from robot.rulebook import Title

# Rows. The tags for screen readers make a table twenty times larger, and the site has the same rows.
_MOST_TAGGED = 500
_MOST_PERSONAL_DIPLOMAS = 10  # for the operators of one station
_MOST_MEMBERS_NAMED = 20  # on a team's diploma
_ADDED_LATER = {"share"}  # columns; see _table


def protocol_pdf(protocol: Protocol, renderer: Renderer) -> bytes:
    grids, remarks = protocol_grids(protocol), []
    if season := protocol.season:
        grids += season_grids(season)
        remarks = [(season_name(season), "·", *notes(season)), *((caution,) for caution in cautions(season))]
    tables = [(title, grid) for _, title, grid in grids]
    return _sheet(protocol, Text("pdf.protocol"), tables, renderer, remarks=remarks)


def extract_pdf(protocol: Protocol, call: str, renderer: Renderer) -> bytes:
    """Prints one entrant's rows of the protocol, with the size of each standing, as a rank claim needs."""
    tables: list[tuple[object, Grid]] = [
        (
            (
                Text("pdf.among", title=ranking.title, count=len(ranking.rows)),
                None if ranking.sport_ranks else Text("pdf.no_sport_ranks"),
            ),
            full_grid(Ranking("", ranking.title, [row])),
        )
        for ranking, row in protocol.places_of(call)
    ]
    if not tables:
        raise UsageError("{call} has no place in the protocol.", call=call)
    return _sheet(protocol, Text("pdf.extract"), tables, renderer, seal=True)


class _Diploma(NamedTuple):
    file: str
    call: str
    names: str
    place: int
    standing: Title
    result: Text
    winner: Title | None = None  # the title that first place carries
    season: SeasonResults | None = None  # if it is for one


def _earned_diplomas(protocol: Protocol) -> Iterator[_Diploma]:
    for ranking in protocol.rankings:
        for row in ranking.rows:
            if row.diploma:
                yield from _station_diplomas(ranking, row)
    for table in protocol.teams:
        yield from _team_diplomas(table)
    if protocol.combined and protocol.combined.final:
        yield from _title_diplomas(protocol.combined)
    if protocol.season:
        yield from _season_diplomas(protocol.season)


def _station_diplomas(ranking: Ranking, row: Place) -> Iterator[_Diploma]:
    """A station with several operators has one diploma, and so has each of them."""
    diploma = _Diploma(
        file=diploma_name(ranking.id, row.callsign),
        call=row.callsign,
        names=row.names,
        place=row.place,
        standing=ranking.title,
        result=Text("pdf.with_score", score=row.score),
        winner=ranking.winner if row.place == 1 else None,
    )
    yield diploma
    people = [person.name for person in row.operators if person.name]
    if len(people) > 1:
        for number, name in enumerate(people[:_MOST_PERSONAL_DIPLOMAS], 1):
            yield diploma._replace(file=diploma_name(ranking.id, f"{row.callsign}--{number}"), names=name)


def _team_diplomas(table: TeamTable) -> Iterator[_Diploma]:
    for number, team in enumerate(table.rows, 1):
        if team.place <= table.diplomas and team.score > 0:
            calls = ", ".join(call for call, _ in team.members[:_MOST_MEMBERS_NAMED])
            result = Text("pdf.with_score", score=team.score)
            yield _Diploma(
                diploma_name(table.id, str(number)), team.name, calls, team.place, table.title, result
            )


def _title_diplomas(table: TitleTable) -> Iterator[_Diploma]:
    for row in table.rows:
        if row.place == 1 and row.has_points:
            file, result = diploma_name(table.id, row.callsign), Text("pdf.with_places", places=row.places)
            yield _Diploma(file, row.callsign, row.names, row.place, table.title, result)


def _season_diplomas(season: SeasonResults) -> Iterator[_Diploma]:
    for table in season.tables:
        for number, row in enumerate(table.rows, 1):
            if row.diploma:
                file, result = season_diploma_name(table, number), Text("pdf.with_score", score=row.score)
                yield _Diploma(file, row.entrant, row.names, row.place, table.title, result, season=season)


def season_diploma_name(table: SeasonTable, number: int) -> str:
    """Of a row, counted from 1. No standing's id has an underscore, so no round's diploma has this name."""
    return diploma_name(
        f"season_{table.id}", str(number) if table.of_teams else table.rows[number - 1].entrant
    )


def season_diploma_pdf(protocol: Protocol, name: str, renderer: Renderer) -> bytes | None:
    earned = _season_diplomas(protocol.season) if protocol.season else ()
    return next((_diploma_pdf(protocol, one, renderer) for one in earned if one.file == name), None)


def diplomas_by_call(protocol: Protocol) -> dict[str, list[str]]:
    """Names the files of each call's diplomas. Preliminary results have none."""
    files: dict[str, list[str]] = {}
    if protocol.stage != Stage.PRELIMINARY:
        for diploma in _earned_diplomas(protocol):
            files.setdefault(diploma.call, []).append(diploma.file)
    return files


def diplomas(protocol: Protocol, renderer: Renderer) -> Iterator[tuple[str, bytes]]:
    for diploma in _earned_diplomas(protocol):
        yield diploma.file, _diploma_pdf(protocol, diploma, renderer)


def _diploma_pdf(protocol: Protocol, diploma: _Diploma, renderer: Renderer) -> bytes:
    data = {
        **_common(protocol, Text("pdf.diploma"), renderer),
        "awarded": _each(Text("pdf.awarded"), renderer),
        "call": renderer.voices[0](diploma.call),
        "names": renderer.voices[0](diploma.names),
        "place": diploma.place,
        "for_place": _each(Text("pdf.for_place", place=diploma.place), renderer),
        "winner": _each(diploma.winner, renderer) if diploma.winner else [],
        "standing": _each(diploma.standing, renderer),
        "result": _each(diploma.result, renderer),
    }
    if season := diploma.season:
        data |= {"contest": _each(season.title, renderer), "date": _each(season_name(season), renderer)}
    return _compile("diploma.typ", data, renderer)


def certificate_pdf(protocol: Protocol, certificate: Certificate, renderer: Renderer) -> bytes:
    """It has a sheet for each standing in which the entrant has a place."""
    data = {
        **_common(protocol, Text("certificate.heading"), renderer),
        "officials": [list(map(renderer.voices[0], (one.role, one.name))) for one in protocol.officials],
        "awarded": _each(Text("certificate.awarded"), renderer),
        "call": renderer.voices[0](certificate.call),
        "names": renderer.voices[0](certificate.names),
        "sheets": [
            {key: _each(value, renderer) for key, value in achievement._asdict().items()}
            for achievement in certificate.achievements
        ],
    }
    return _compile("certificate.typ", data, renderer)


def diploma_name(standing: str, call: str) -> str:
    return f"diplomas/{standing}-{file_stem(call)}.pdf"


def _each(value: object, renderer: Renderer) -> list[str]:
    """Says the value in each language, but the same words only once."""
    return list(dict.fromkeys(say(value) for say in renderer.voices))


def _common(protocol: Protocol, heading: Text, renderer: Renderer) -> dict[str, object]:
    say = renderer.voices[0]
    blank = [(renderer.in_all_languages(Text(f"pdf.{role}")), "") for role in ("chief_judge", "secretary")]
    organizer = renderer.organizer
    return {
        "language": say.language,
        "organizer": say(organizer.name),
        "logo": f"/{organizer.logo.name}" if organizer.logo else "",
        "regulations": renderer.in_all_languages(Text("site.regulations")),
        "regulations_url": organizer.regulations_url,
        "heading": _each(heading, renderer),
        "contest": _each(protocol.title, renderer),
        "date": _each(protocol.date, renderer),
        "officials": [(say(official.role), say(official.name)) for official in protocol.officials] or blank,
    }


def _sheet(
    protocol: Protocol,
    heading: Text,
    tables: list[tuple[object, Grid]],
    renderer: Renderer,
    seal: bool = False,
    remarks: Sequence[object] = (),
) -> bytes:
    if protocol.country_file:
        remarks = [*remarks, Text("report.country_file", version=protocol.country_file)]
    data = {
        **_common(protocol, heading, renderer),
        "stage": _each(Text(f"stage.{protocol.stage}"), renderer),
        "published": renderer.voices[0](protocol.published),
        "note": [line for remark in remarks for line in _each(remark, renderer)],
        "seal": renderer.in_all_languages(Text("pdf.seal")) if seal else "",
        "tables": [_table(title, grid, renderer) for title, grid in tables],
    }
    rows = sum(len(grid.rows) for _, grid in tables)
    return _compile("protocol.typ", data, renderer, tagged=rows <= _MOST_TAGGED)


def _table(title: object, grid: Grid, renderer: Renderer) -> dict[str, object]:
    """Gives a table in two forms: `columns` by name, and `head`, `align` and `rows` by position.

    Organizers' templates count the positions, so a column that was added later is in `columns` only.
    """

    def cell(value: object) -> str:
        return renderer.in_all_languages(value) if isinstance(value, Text) else renderer.voices[0](value)

    names = column_names(grid)
    head = [_each(label, renderer) for label in grid.head]
    rows = [list(map(cell, row)) for row in grid.rows]
    counted = [at for at, name in enumerate(names) if name not in _ADDED_LATER]
    return {
        "title": _each(title, renderer),
        "columns": [
            {"key": name, "head": head[at], "align": grid.align[at], "cells": [row[at] for row in rows]}
            for at, name in enumerate(names)
        ],
        "head": [head[at] for at in counted],
        "align": [grid.align[at] for at in counted],
        "rows": [[row[at] for at in counted] for row in rows],
    }


def _compile(template: str, data: dict[str, object], renderer: Renderer, tagged: bool = True) -> bytes:
    with TemporaryDirectory() as folder:  # a template has no file within its reach but the logo
        if logo := renderer.organizer.logo:
            Path(folder, logo.name).write_bytes(logo.content)
        inputs = {"data": json.dumps(data)}
        compile_typst: Callable[..., object] = typst.compile
        pdf = compile_typst(
            renderer.source(template),
            root=folder,
            sys_inputs=inputs,
            ignore_system_fonts=True,
            pdf_tags=tagged,
        )
    assert isinstance(pdf, bytes)
    return pdf
