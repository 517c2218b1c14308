"""An entrant's private page. Its key is in its address."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Blueprint, abort, flash, g, redirect, request, url_for
from werkzeug import Response

from robot import office
from robot.judging.hints import contest_hints
from robot.logs.archives import File
from robot.logs.callsigns import file_stem
from robot.office import CommandRefused, FromPage, Origin, receipt_of
from robot.reports.documents.receipts import operators_text
from robot.reports.i18n.voice import Text, problem_text
from robot.reports.output.pdfs import diplomas_by_call
from robot.reports.output.site import report_names
from robot.store.kinds import Proof
from robot.web.context import PageError, page, services, voice
from robot.web.listing import checked_now, faults_in_place, lines_of, mended
from robot.web.public import protests_until, published_protocol
from robot.web.upload import chosen_file, require_uploads, take_in, time_left, typed_sender
from robot.web.visit import Visit

pages = Blueprint("entrant", __name__, url_prefix="/<contest>/log/<key>")

_MOST_EDITED = 2**19  # bytes


@contextmanager
def _visit(key: str, writing: bool = False) -> Iterator[Visit]:
    database = services().office.database
    with database.writing() if writing else database.reading() as db:
        yield Visit(db, key)
    if writing:
        services().wake()


@pages.get("")
def log(key: str) -> str:
    with _visit(key) as visit:
        version = visit.chosen(request.args.get("version", type=int))
        submission, receipt, lines, faults = version.submission, None, [], []
        if checked := checked_now(version):
            hints = contest_hints(checked, (one.rules for one in services().office.contests))
            receipt = receipt_of(visit.state, visit.history, version, checked, hints, linked=False)[1]
            if checked.log.format and len(submission.content) <= _MOST_EDITED:
                lines = lines_of(submission.content)
                faults = faults_in_place(lines, checked)
        ruling = visit.ruling_out(version)
        moved = version.ruled.move is not None
        return page(
            "log",
            Text("web.your_log", call=submission.callsign) if submission.callsign else Text("web.stored"),
            ruling=ruling,
            moved_to=_title_of(ruling.details["contest"]) if ruling and moved else None,
            late=time_left(visit.state) if g.now >= g.contest.timetable.deadline else None,
            key=key,
            visit=visit,
            version=version,
            receipt=receipt,
            text="\n".join(lines),
            faults=faults,
            problem_text=problem_text,
            may_send=g.contest.settings.upload and not visit.state.final and not moved,
            **_entry(visit),
        )


def _title_of(contest_id: str) -> object:
    contest = services().office.find(contest_id)
    return contest.rules.title if contest else contest_id


def _entry(visit: Visit) -> dict[str, Any]:
    """What stands for the call now, with the judges' corrections, and what is published of it."""
    history, state = visit.history, visit.state
    protocol = published_protocol(state)
    if not history or not visit.counting:
        return {"entry": None, "results": None}
    ruled = history.rulings
    decided = ruled.operator_changes or ruled.hidden or ruled.category or ruled.check_log
    scored = visit.state.entrant(history).log if decided or protocol else None
    call, entry, results = history.callsign, None, None
    if scored and decided and len(visit.counting) == len(history.files):
        row = history.received()
        status = Text(f"status.{row.status}")
        entry = [
            ("fact.name", operators_text(scored)),
            ("fact.category", row.category),
            ("column.status", status),
        ]
    if scored and protocol and (g.contest.site / report_names(call)[0]).exists():
        answers = {number: answer.reason for number, answer in state.answers.items()}
        results = {
            "stage": protocol.stage,
            "places": protocol.places_of(call),
            "report": report_names(call)[0],
            "diplomas": diplomas_by_call(protocol).get(call, ()),
            "lines": visit.quotes(scored).items(),
            "open_until": protests_until(state),
            "protests": [
                (one, answers.get(one.number))
                for one in state.protests
                if visit.mailed and (one.callsign, one.sender) == (call, visit.sender)
            ],
        }
    return {"entry": entry, "results": results}


@pages.post("/mend")
def mend(key: str) -> Response:
    """A new version from this page: with its text changed, another file, or only with another address."""
    require_uploads()
    with _visit(key) as visit:
        old = visit.chosen(request.form.get("version", type=int))
        stored = File(
            old.submission.file_name or f"{file_stem(old.submission.callsign)}.log", old.submission.content
        )
    if "@" not in visit.sender:
        abort(403)
    sent_from = FromPage(old.submission, visit.mailed)
    if "email" in request.form:
        if visit.mailed or old.refused:
            abort(403)
        faults: list[Text] = []
        if not (sender := typed_sender(faults)):
            raise PageError(400, faults[0])
        return take_in(stored, sender, sent_from)
    file = _new_text(stored) or chosen_file("log")
    if not file or not file.data.strip():
        raise PageError(400, Text("web.no_file"))
    return take_in(file, visit.sender, sent_from)


def _new_text(stored: File) -> File | None:
    if "text" in request.form:
        return File(stored.name, request.form["text"].encode())
    if any(field.startswith("line-") for field in request.form):
        return File(stored.name, mended(stored.data, request.form))
    return None


@pages.post("/protest")
def protest(key: str) -> str:
    text, line = request.form.get("text", "").strip(), request.form.get("line", type=int)
    with _visit(key) as visit:
        history = visit.history if visit.counting and visit.state.published else None
        quotes, call = (
            (visit.quotes(visit.state.entrant(history).log), history.callsign) if history else abort(403)
        )
    if not text:
        raise PageError(400, Text("web.no_text"))
    if line:
        if line not in quotes:
            abort(400)
        label = g.contest.renderer.in_all_languages(Text("receipt.line", line=line))
        text = f"{label}: {quotes[line]}\n{text}"
    with _visit(key, writing=True) as visit:
        origin = Origin(visit.sender, g.now, Proof.PROVEN if visit.mailed else Proof.TYPED)
        answer = office.protest(visit.state.db, g.contest, origin, call, text, g.now)
    return page("answer", Text("web.protest"), blocks=answer.blocks, back=url_for("entrant.log", key=key))


@pages.post("/vouch")
def vouch(key: str) -> Response:
    number, his = request.form.get("version", 0, type=int), request.form.get("his") == "yes"
    try:
        with _visit(key, writing=True) as visit:
            history = visit.history if visit.mailed else None
            if not history or not history.is_holder(visit.sender) or number not in history.rulings.versions:
                abort(403)
            office.vouch(services().office, visit.state.db, g.contest, number, visit.sender, his, g.now)
    except CommandRefused as refusal:
        raise PageError(409, refusal.text) from None
    flash(voice().phrase("web.answered_yes" if his else "news.judges_decide"))
    return redirect(url_for("entrant.log", key=key), 303)
