"""What anybody may see: the contests, the logs received and the published results."""

import base64
import hashlib
import io
import mimetypes
import re
from datetime import datetime
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, send_file, url_for
from werkzeug import Response as Redirection
from werkzeug.security import safe_join

from robot.logs.callsigns import latin
from robot.office import ContestState, Phase, Shelf, list_seasons, names_edition, public_protocol, site_is_due
from robot.reports.documents.certificates import FOLDER, certificates
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.tables import charts, remark, team_grid, title_grid
from robot.reports.i18n.voice import Text, last_minute
from robot.reports.output.pdfs import certificate_pdf
from robot.reports.output.site import Received, report_names
from robot.web.context import POLICY, PageError, page, searched, services, voice

pages = Blueprint("public", __name__)

MOST_ROWS = 300
_LISTS: Shelf[list[Received]] = Shelf(1)
_PROTOCOLS: Shelf[Protocol] = Shelf(1)
_TYPES = {
    ".txt": "text/plain",
    ".csv": "text/csv",
    ".html": "text/html",
    ".js": "text/javascript",
}  # Windows' registry may say otherwise


@pages.get("/")
def contests() -> str:
    office = services().office
    by_date = sorted(office.current(g.now), key=lambda contest: contest.timetable.start, reverse=True)
    with office.database.reading() as db:
        listed = [(contest, ContestState(db, contest).phase(g.now)) for contest in by_date]
        seasons = list_seasons(office, db)
    return page("contests", Text("web.contests"), listed=listed, seasons=seasons)


@pages.get("/style.css")
def style() -> Response:
    renderer = services().office.contests[0].renderer
    sheet = "\n".join(renderer.page(f"web/{name}.css") for name in ("style", "entrant", "console"))
    return Response(sheet, mimetype="text/css", headers={"Cache-Control": "max-age=3600"})


@pages.get("/<contest>/")
def front() -> Redirection | str:
    """Leads to the site once it has results. An organizer's own front page may still show them itself."""
    with services().office.database.reading() as db:
        state = ContestState(db, g.contest)
        if state.published and not g.contest.renderer.overrides("web/front.html"):
            return _to_the_site()
        listed = state
        if state.final and state.publication:  # what comes after final results is in none of them
            listed = ContestState(
                db,
                g.contest,
                state.cutoff._replace(submission=state.publication.details["last_submission"]),
            )
        logs = g.contest.cache.get(_LISTS, listed.cutoff, listed.received)
        protocol, stage = published_protocol(state), state.phase(g.now)
        protests_close = protests_until(state)
    return page(
        "front",
        g.contest.rules.title,
        public=True,
        stage=stage,
        end=last_minute(g.contest.timetable.end),
        protests_until=protests_close,
        deadline=last_minute(g.contest.timetable.deadline),
        logs=[log for log in logs if latin(searched()) in log.callsign],
        charts=charts(protocol) if protocol else [],
        report_name=lambda call: report_names(call)[0],
        **results_values(protocol),
    )


def _to_the_site() -> Redirection:
    language = voice().language
    anchor = None if language == g.contest.config.languages[0] else language
    return redirect(url_for("public.result", name="index.html", q=searched() or None, _anchor=anchor))


@pages.get("/<contest>/logo")
def logo() -> Response:
    picture = g.contest.organizer.logo or abort(404)
    return send_file(io.BytesIO(picture.content), f"image/{picture.format}", etag=picture.name)


def protests_until(state: ContestState) -> datetime | None:
    """When the time for protests ends. None unless they are taken just now."""
    shown = state.shown_publication
    return state.protests_close(shown) if shown and state.phase(g.now) is Phase.PROTESTS_OPEN else None


def published_protocol(state: ContestState) -> Protocol | None:
    office, run = services().office, state.published
    if not run:
        return None
    edition = run.id, names_edition(office, state, run)
    return state.contest.cache.get(_PROTOCOLS, edition, lambda: public_protocol(office, state, run))


def results_values(protocol: Protocol | None) -> dict[str, Any]:
    """The values for the template of the standings, narrowed to the call that is searched for."""
    wanted = latin(searched())
    rankings, check_logs, others = [], [], []
    if protocol:
        for ranking in protocol.rankings:
            if rows := [row for row in ranking.rows if wanted in row.callsign]:
                rankings.append((ranking, rows))
        check_logs = [log for log in protocol.check_logs if wanted in log.callsign]
        others = [(table.title, team_grid(table)) for table in protocol.teams]
        if protocol.combined:
            others.append((protocol.combined.title, title_grid(protocol.combined)))
    return {
        "protocol": protocol,
        "rankings": rankings,
        "other_tables": [] if wanted else others,
        "check_logs": check_logs,
        "searched": searched(),
        "most": MOST_ROWS,
        "remark": remark,
    }


@pages.get("/<contest>/results/<path:name>")
def result(name: str) -> Response:
    """The site's folder is served only while it holds just what is published."""
    with services().office.database.reading() as db:
        state = ContestState(db, g.contest)
        if not state.published:
            abort(404)
        if site_is_due(services().office, state) and not state.site_is_swapped:
            raise PageError(503, Text("web.being_made"))
    path = safe_join(str(g.contest.site), name)
    try:
        return site_file(name, Path(path or abort(404)).read_bytes())
    except (OSError, ValueError):
        abort(404)


@pages.get(f"/<contest>/results/{FOLDER}/<name>.pdf")
def certificate(name: str) -> Response:
    """It is made on demand: most entrants never ask for theirs."""
    with services().office.database.reading() as db:
        protocol = published_protocol(ContestState(db, g.contest)) or abort(404)
    earned = certificates(protocol).get(name) or abort(404)
    pdf = certificate_pdf(protocol, earned, g.contest.public_renderer)
    return send_file(io.BytesIO(pdf), "application/pdf", download_name=f"certificate-{name}.pdf")


@pages.get(f"/<contest>/results/{FOLDER}/<name>.html")
def printable_certificate(name: str) -> Redirection:
    """The site links to a page, since a plain web host cannot make a PDF. The robot can."""
    return redirect(url_for("public.certificate", name=name))


def site_file(name: str, content: bytes) -> Response:
    """A page of the static site carries its own style sheet, which the policy allows by its hash.

    Only the front page may run scripts, and only those that are files of the site.
    """
    kind = _TYPES.get(Path(name).suffix) or mimetypes.guess_type(name)[0] or "application/octet-stream"
    policy = POLICY
    if kind == "text/html" and (sheet := re.search(rb"<style>(.*?)</style>", content, re.DOTALL)):
        digest = base64.b64encode(hashlib.sha256(sheet[1]).digest()).decode()
        policy = policy.replace("'self'", f"'sha256-{digest}'", 1)
    if name == "index.html":
        policy += "; script-src 'self'"
    return Response(content, mimetype=kind, headers={"Content-Security-Policy": policy})
