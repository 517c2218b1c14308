"""Public pages that belong to no one contest: the seasons as they stand, and each call's results."""

import io
from itertools import groupby

from flask import Blueprint, Response, abort, g, redirect, send_file, url_for
from werkzeug import Response as Redirection

from robot.logs.callsigns import file_stem, home_call, latin
from robot.office import current_season, list_seasons, results_of_call
from robot.reports.documents.protocol import Protocol
from robot.reports.i18n.voice import Text
from robot.reports.output.pdfs import season_diploma_pdf
from robot.reports.output.season_pages import season_values
from robot.reports.output.site import report_names
from robot.web.context import page, searched, services

pages = Blueprint("seasons", __name__)


def _season(year: int, key: str) -> Protocol:
    office = services().office
    with office.database.reading() as db:
        return current_season(office, db, year, key, g.now) or abort(404)


@pages.get("/seasons/<int:year>/<key>")
def season(year: int, key: str) -> str:
    results = _season(year, key).season
    assert results
    return page("season", results.title, public=True, year=year, key=key, **season_values(results))


@pages.get("/seasons/<int:year>/<key>/diplomas/<name>")
def diploma(year: int, key: str, name: str) -> Response:
    """It is made on demand, since a season may close with its year, when nothing is published."""
    office, protocol = services().office, _season(year, key)
    assert protocol.season
    contest = office.find(protocol.season.rounds[-1].contest) or office.contests[0]
    pdf = season_diploma_pdf(protocol, f"diplomas/{name}", contest.public_renderer) or abort(404)
    return send_file(io.BytesIO(pdf), "application/pdf", download_name=name)


@pages.get("/<contest>/season")
def of_contest() -> Redirection:
    """The site of a round links here."""
    office = services().office
    with office.database.reading() as db:
        seasons = list_seasons(office, db)
    found = [one for one in seasons if g.contest.id in one.contests]
    if series := g.contest.series:  # a round that is not published yet leads to the latest
        found += [one for one in seasons if one.is_of(series)]
    listed = next(iter(found), None)
    return redirect(url_for("seasons.season", year=listed.year, key=listed.key)) if listed else abort(404)


@pages.get("/calls")
def search() -> Redirection | str:
    if wanted := "".join(char for char in latin(searched()) if char.isalnum() or char in "/-").strip("/"):
        return redirect(url_for("seasons.call", call=file_stem(home_call(wanted))))
    return page("call", Text("season.by_call"), public=True, call="", years=[])


@pages.get("/calls/<call>")
def call(call: str) -> tuple[str, int]:
    office, home = services().office, home_call(latin(call).replace("_", "/"))
    with office.database.reading() as db:
        results = results_of_call(office, db, home)
    shown = page(
        "call",
        home if results else Text("season.by_call"),
        public=True,
        call=home,
        years=[(year, list(some)) for year, some in groupby(results, lambda result: result.date.year)],
        served={result.contest for result in results if office.find(result.contest)},
        report_name=lambda callsign: report_names(callsign)[0],
    )
    return shown, 200 if results else 404
