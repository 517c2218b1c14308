"""An entrant's private page. Its key is in its address."""

from typing import Any

from flask import Blueprint, abort, flash, g, redirect, request, url_for
from werkzeug import Response

from robot import office
from robot.judging.hints import contest_hints
from robot.logs.archives import File
from robot.logs.callsigns import file_stem
from robot.logs.documents import is_document
from robot.office import CommandRefused, FromPage, Version, receipt_of
from robot.reports.documents.certificates import certificate_name
from robot.reports.documents.receipts import operators_text
from robot.reports.i18n.voice import Text, problem_text
from robot.reports.output.pdfs import diplomas_by_call
from robot.reports.output.site import report_names
from robot.web.context import PageError, page, services, voice
from robot.web.keeping import draft, forget_draft, gives_back
from robot.web.line_fields import LineFields, fields_of
from robot.web.listing import checked_now, faults_in_place, lines_of, mended
from robot.web.protesting import as_published, protest_form, send_protest
from robot.web.public import protests_until, published_protocol
from robot.web.upload import chosen_file, require_uploads, take_in, time_left, typed_sender
from robot.web.visit import Visit, visiting

pages = Blueprint("entrant", __name__, url_prefix="/<contest>/log/<key>")
pages.add_url_rule("/protest", "protest", send_protest, methods=["POST"])
pages.add_url_rule("/protest", "protest_form", protest_form)

_MOST_EDITED = 2**19  # bytes


@pages.get("")
def log(key: str) -> str:
    return _log_page(key)


@gives_back("entrant.mend")
def _log_again(why: Text, key: str) -> str:
    require_uploads()
    return _log_page(key, why)


def _log_page(key: str, refusal: Text | None = None) -> str:
    """After a refusal, its forms hold what was typed into them."""
    with visiting(key) as visit:
        version = visit.chosen(request.values.get("version", type=int))
        submission, receipt, lines, faults = version.submission, None, [], []
        fields: dict[int, LineFields] = {}
        if checked := checked_now(version):
            hints = contest_hints(checked, (contest.rules for contest in services().office.contests))
            receipt = receipt_of(visit.state, visit.history, version, checked, hints, linked=False)[1]
            if checked.log.format and len(checked.log.document_text or submission.content) <= _MOST_EDITED:
                lines = lines_of(submission.content)
                faults = faults_in_place(lines, checked)
                fields = fields_of(faults, lines, checked)
        for line in fields.values():
            line.take(request.form)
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
            fields=fields,
            refusal=refusal,
            posted=request.form,
            draft=draft(f"mend {version.number}") if fields else None,
            problem_text=problem_text,
            may_send=g.contest.settings.upload and not visit.state.final and not moved,
            entry=_after_decisions(visit),
            results=_results(visit),
        )


def _title_of(contest_id: str) -> object:
    contest = services().office.find(contest_id)
    return contest.rules.title if contest else contest_id


def _after_decisions(visit: Visit) -> list[tuple[str, object]] | None:
    """The entry's name, category and status, if a judge has changed any of them."""
    history = visit.history
    if not history or not visit.counting or len(visit.counting) < len(history.files):
        return None
    ruled = history.rulings
    if not (ruled.operator_changes or ruled.hidden or ruled.category or ruled.check_log):
        return None
    return [
        ("fact.name", operators_text(visit.state.entrant(history).log)),
        ("fact.category", history.category),
        ("column.status", Text(f"status.{history.status}")),
    ]


def _results(visit: Visit) -> dict[str, Any] | None:
    """What is published of the entry, and its protests."""
    history, state = visit.history, visit.state
    protocol = published_protocol(state)
    if not history or not visit.counting or not protocol:
        return None
    call = history.callsign
    page_name, _ = report_names(call)
    if not (g.contest.site / page_name).exists():
        return None
    answers = {number: answer.reason for number, answer in state.answers.items()}
    his = [lodged for lodged in state.protests if (lodged.callsign, lodged.sender) == (call, visit.sender)]
    published = as_published(visit)
    return {
        "lost": published.lost,
        "outdated": published.outdated,
        "stage": protocol.stage,
        "places": protocol.places_of(call),
        "call": call,
        "report": page_name,
        "diplomas": diplomas_by_call(protocol).get(call, ()),
        "certificate": certificate_name(protocol, call),
        "lines": visit.quotes(state.entrant(history).log).items(),
        "open_until": protests_until(state),
        "protests": [(lodged, answers.get(lodged.number)) for lodged in his] if visit.mailed else [],
    }


@pages.post("/mend")
def mend(key: str) -> Response:
    """A new version from this page: with its text changed, another file, or only with another address."""
    require_uploads()
    with visiting(key) as visit:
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
    file = _new_text(stored, old) or chosen_file("log")
    if not file or not file.data.strip():
        raise PageError(400, Text("web.no_file"))
    answer = take_in(file, visit.sender, sent_from)
    forget_draft()
    return answer


def _new_text(stored: File, version: Version) -> File | None:
    name = f"{stored.name.rsplit('.', 1)[0]}.txt" if is_document(stored.data) else stored.name
    if "text" in request.form:
        return File(name, request.form["text"].encode())
    if any(field.startswith(("line-", "field-")) for field in request.form):
        return File(name, mended(stored.data, {**request.form.to_dict(), **_from_fields(version)}))
    return None


def _from_fields(version: Version) -> dict[str, str]:
    """The lines that were mended by their fields, named as whole lines are."""
    form, new = request.form, {}
    by_fields = any(name.startswith("field-") for name in form)
    if not by_fields or not (checked := checked_now(version)):
        return {}
    lines = lines_of(version.submission.content)
    for number, line in fields_of(faults_in_place(lines, checked), lines, checked).items():
        name, changed = f"line-{number}", line.take(form)
        retyped = form.get(name, line.shown.text).split() != line.shown.text.split()
        if f"remove-{number}" in form:
            new[name] = ""
        elif changed and retyped:
            raise PageError(400, Text("entrant.mended_twice", line=number))
        elif changed:
            new[name] = line.line
    return new


@pages.post("/vouch")
def vouch(key: str) -> Response:
    number, his = request.form.get("version", 0, type=int), request.form.get("his") == "yes"
    try:
        with visiting(key, writing=True) as visit:
            history = visit.history if visit.mailed else None
            if not history or not history.is_holder(visit.sender) or number not in history.rulings.versions:
                abort(403)
            office.vouch(services().office, visit.state.db, g.contest, number, visit.sender, his, g.now)
    except CommandRefused as refusal:
        raise PageError(409, refusal.text) from None
    flash(voice().phrase("web.answered_yes" if his else "news.judges_decide"))
    return redirect(url_for("entrant.log", key=key), 303)
