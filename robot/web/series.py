"""The addresses of a series. Its front page lists the rounds, and each other address leads to a round."""

from flask import g, redirect, request, url_for
from werkzeug import Response

from robot.office import (
    ContestState,
    Series,
    list_of_rounds,
    list_seasons,
    rounds_being_judged,
    unfinished_rounds,
)
from robot.reports.i18n.voice import last_minute
from robot.web.context import page, services


def lead_to_round() -> Response | str | None:
    """Runs before each request. The round's id is put into the address, so no open page changes its round."""
    series: Series | None = g.get("series")
    if not series:
        return None
    if request.endpoint == "public.front":
        return _front(series)
    contest, rest = g.contest, request.path.removeprefix(f"/{series.id}/")
    if rest.partition("/")[0] == "judge":
        with services().office.database.reading() as db:
            contest, *others = rounds_being_judged(db, series, g.now)
        if others:
            return redirect(url_for("public.front", contest=series.id), 303)
    address = url_for(request.endpoint or "public.front", contest=contest.id, **(request.view_args or {}))
    query = request.query_string.decode("latin-1")
    return redirect(f"{address}?{query}" if query else address, 307 if request.method == "POST" else 302)


def _front(series: Series) -> str:
    with services().office.database.reading() as db:
        unfinished = [(one, ContestState(db, one).phase(g.now)) for one in unfinished_rounds(db, series)]
        stage, earlier = ContestState(db, g.contest).phase(g.now), list_of_rounds(db, series, g.now)
        seasons = list_seasons(services().office, db)
    listed = {one.id for one, _ in unfinished}
    return page(
        "series",
        series.rules.title,
        public=True,
        stage=stage,
        deadline=last_minute(g.contest.timetable.deadline),
        upcoming=series.upcoming(g.now),
        unfinished=unfinished[::-1],
        earlier=[one for one in earlier if one.id not in listed],
        seasons=[one for one in seasons if one.is_of(series)],
        series=series,
    )
