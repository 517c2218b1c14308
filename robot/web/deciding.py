"""A judge's commands on the web: the forms, what they would change, and the one button that decides."""

import base64
from typing import NamedTuple

from flask import Blueprint, abort, flash, g, redirect, request, url_for
from werkzeug import Response

from robot.logs.archives import File
from robot.office import (
    CommandRefused,
    ContestState,
    LogHistory,
    Order,
    best_places,
    command_of,
    confirm_by_form,
    decide,
    form_seal,
    judges_commands,
    preview,
    propose,
)
from robot.reports.documents.blocks import Block, Para
from robot.reports.documents.protocol import Place
from robot.reports.i18n.voice import Text
from robot.web.context import PageError, page, services, voice
from robot.web.judging import judging, open_commands, shown_results
from robot.web.signin import require_judge
from robot.web.upload import chosen_file

pages = Blueprint("deciding", __name__, url_prefix="/<contest>/judge")
pages.before_request(require_judge)

_CONDITIONS = ("inspector", "roster")


class Blank(NamedTuple):
    label: Text
    required: bool
    value: str
    options: list[tuple[str, object]]


@pages.get("/commands")
def commands() -> str:
    with judging() as state:
        return page("commands", Text("web.commands"), actions=open_commands(state))


@pages.get("/commands/<action>")
def command(action: str) -> str:
    """The form has a blank for each of the command's arguments. The query's `word`s fill the first ones."""
    wanted = judges_commands().get(action) or abort(404)
    options = wanted.options(services().office, g.contest)
    given = iter(request.args.getlist("word"))
    blanks = [
        Blank(
            Text(f"blank.{argument.label}"),
            not argument.optional,
            next(given, ""),
            options.get(argument.label, []),
        )
        for argument in wanted.arguments
    ]
    title = Text(f"command_help.{action}")
    return page("command", title, action=action, blanks=blanks, takes_file=wanted.takes_file)


def _typed_log() -> File | None:
    """Chosen just now, or carried over from the preview."""
    try:
        carried = base64.b64decode(request.form.get("file", ""))
    except ValueError:
        abort(400)
    return chosen_file("log") or (File(request.form.get("file_name", "")[:200], carried) if carried else None)


@pages.route("/decide", methods=["GET", "POST"])
def decision() -> Response | tuple[str, int]:
    """Only a POST that names what the judge saw decides. If that has changed since, he sees it anew."""
    text, reason, file = _orders_asked(), request.values.get("reason", "").strip(), _typed_log()
    seen = request.form.get("seen")
    if not seen:
        return show_preview(text, reason, file)
    office, orders = services().office, [Order(words, reason, file) for words in _lines(text)]
    try:
        with office.database.writing() as db:
            made = confirm_by_form(office, db, g.contest, orders, g.judge, seen, g.now)
    except CommandRefused as refusal:
        return show_preview(text, reason, file, refusal.text)
    return _done(len(made))


def _orders_asked() -> str:
    """One on each line. They come as a text, as ticked orders, as an action on ticked calls, or as words."""
    asked = request.values
    if action := asked.get("action"):
        if not asked.getlist("call"):
            raise PageError(400, Text("console.tick_an_entry"))
        return "\n".join(f"{action} {call}" for call in asked.getlist("call"))
    return "\n".join(asked.getlist("orders")) or " ".join(asked.getlist("word"))


def _lines(text: str) -> list[list[str]]:
    return [line.split() for line in text.splitlines() if line.strip()] or [["help"]]


def show_preview(
    text: str, reason: str = "", file: File | None = None, warning: Text | None = None
) -> tuple[str, int]:
    lines = _lines(text)
    orders = [Order(words, "…", file) for words in lines]  # the reason is typed below the preview
    with judging() as state:
        try:
            proposal = propose(services().office, state.db, g.contest, orders, g.judge, g.now)
        except CommandRefused as refusal:
            refused: list[Block] = [Para(refusal.text, "bad"), *refusal.details]
            return page("answer", Text("web.refused"), blocks=refused, back=url_for(".commands")), 409
        decisions = proposal.decisions()
        stage = next((made.details["stage"] for made in decisions if "stage" in made.details), None)
        return page(
            "decide",
            Text("web.decide"),
            blocks=preview(proposal, with_reasons=False),
            warning=warning,
            orders=text,
            removable=[" ".join(words) for words in lines] if len(lines) > 1 and not file else [],
            reason=reason,
            needs_reason=any(command_of(made).needs_reason for made in decisions),
            is_letter=all(command_of(made).reason_is_letter for made in decisions),
            file=file and (file.name, base64.b64encode(file.data).decode()),
            seen=form_seal(proposal),
            site_stage=stage,
        ), 409 if warning else 200


def _done(count: int, then: str = "console.waiting") -> Response:
    services().wake()
    flash(voice().phrase("web.saved", count=count))
    return redirect(url_for(then), 303)


@pages.get("/conditions")
def conditions() -> str:
    with judging() as state:
        ticked = {f"{made.action} {made.callsign}" for made in state.decisions}
        places = best_places(shown_results(state)[0])
        ranked = [history for history in state.histories.values() if not history.check_log]
        ranked.sort(key=lambda history: -places[history.callsign].score if history.callsign in places else 0)
        rows = []
        for history in ranked:
            if boxes := _boxes(history, places.get(history.callsign)):
                rows.append((history.callsign, history.category, boxes))
        return page("conditions", Text("web.conditions"), rows=rows, ticked=ticked, places=places)


def _boxes(history: LogHistory, place: Place | None) -> dict[str, str]:
    """The order for each condition that the entry needs, or that is recorded for it."""
    prizes = g.contest.rules.prizes
    if place:
        needed = set(place.unmet)
    elif history.category.operator == "multi":
        needed = {"roster"} if prizes.roster else set()
    else:
        needed = {"inspector"} if prizes.inspector_below_rank else set()
    # One that was recorded under the entry's other call is unticked under that call.
    recorded = {made.action: made.callsign for made in history.decisions}
    kinds = [kind for kind in _CONDITIONS if kind in needed or kind in recorded]
    return {kind: f"{kind} {recorded.get(kind, history.callsign)}" for kind in kinds}


@pages.post("/conditions")
def tick() -> Response:
    """Only what this judge changed is saved, so two judges do not undo each other."""
    was, now = (set(request.form.getlist(name)) for name in ("was", "tick"))
    for words in map(str.split, was | now):
        if len(words) != 2 or words[0] not in _CONDITIONS:
            abort(400)
    why = g.contest.renderer.in_all_languages(Text("web.unticked"))
    try:
        with services().office.database.writing() as db:
            in_force = [
                (f"{made.action} {made.callsign}", made.id) for made in ContestState(db, g.contest).decisions
            ]
            orders = [Order(box.split()) for box in sorted(now - was - dict(in_force).keys())]
            orders += [Order(["undo", str(number)], why) for box, number in in_force if box in was - now]
            decide(services().office, db, g.contest, orders, g.judge, g.now)
    except CommandRefused as refusal:
        raise PageError(409, refusal.text) from None
    return _done(len(was ^ now), "deciding.conditions")
