"""A log comes in through a form. Checking it and submitting it are one step."""

import logging
import re
from typing import Any

from flask import Blueprint, abort, g, redirect, request, url_for
from werkzeug import Response

from robot.errors import ServiceError
from robot.logs.archives import File
from robot.mail.headers import ADDRESS
from robot.office import (
    SMALL_BYTES,
    UPLOADS,
    ContestState,
    FromPage,
    find_upload,
    handle,
    page_key,
    store_upload,
)
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import Proof
from robot.web.context import PageError, page, services, voice
from robot.web.keeping import draft, forget_draft, gives_back
from robot.web.listing import read_now
from robot.web.paper import PaperLog

logger = logging.getLogger(__name__)
pages = Blueprint("upload", __name__, url_prefix="/<contest>")

_PATIENCE_SECONDS = 3


@pages.before_request
def require_uploads() -> None:
    if not g.contest.settings.upload:
        raise PageError(404, Text("web.mail_only", address=g.contest.address))


@pages.route("/upload", methods=["GET", "POST"])
def send() -> Response | tuple[str, int]:
    faults: list[Text] = []
    if request.method == "POST":
        file, sender = chosen_file("log"), typed_sender(faults)
        if file and sender:
            return take_in(file, sender)
        if not file:
            faults.append(Text("web.no_file"))
    return _form("upload", Text("web.upload"), faults)


@pages.route("/paper", methods=["GET", "POST"])
def paper() -> Response | tuple[str, int]:
    typed = _typed_paper()
    faults: list[Text] = []
    if request.method == "POST" and "more" not in request.form:
        faults += typed.faults()
        may_insist = False
        if not faults and typed.by_fields and "as_is" not in request.form:
            faults += typed.take_problems(read_now(typed.file().data, Text("entrant.busy")))
            may_insist = bool(faults or typed.errors or typed.remarked)
        sender = typed_sender(typed.errors["email"] if typed.by_fields else faults)
        if sender and not faults and not may_insist:
            answer = take_in(typed.file(), sender)
            forget_draft()
            return answer
        return _paper_form(typed, [Text("entrant.not_sent"), *faults], may_insist)
    return _paper_form(typed, [])


def _typed_paper() -> PaperLog:
    return PaperLog(g.contest, request.form, "listener" in request.args)


def _paper_form(typed: PaperLog, faults: list[Text], may_insist: bool = False) -> tuple[str, int]:
    return _form(
        "paper",
        Text("web.paper"),
        faults,
        typed=typed,
        may_insist=may_insist,
        draft=draft("listener" if typed.listener else "paper"),
    )


@gives_back("upload.paper")
def _paper_again(why: Text) -> str:
    require_uploads()
    return _paper_form(_typed_paper(), [why])[0]


def _form(template: str, title: Text, faults: list[Text], **values: Any) -> tuple[str, int]:
    with services().office.database.reading() as db:
        when = time_left(ContestState(db, g.contest))
    email = request.form.get("email", "")
    return page(template, title, faults=faults, when=when, email=email, **values), 400 if faults else 200


def time_left(state: ContestState) -> Text:
    deadline = g.contest.timetable.deadline
    if state.final:
        return Text("web.after_final", deadline=last_minute(deadline))
    return Text("web.late" if g.now >= deadline else "web.until", deadline=last_minute(deadline))


def chosen_file(field: str) -> File | None:
    chosen = request.files.get(field)
    data = chosen.read() if chosen else b""
    name = printable(re.split(r"[\\/]", chosen.filename or "")[-1][:200]) if chosen else ""
    return File(name, data) if data else None


def typed_sender(faults: list[Text]) -> str:
    """The address in the form. If it will not do, it is empty and `faults` says why."""
    local, _, domain = request.form.get("email", "").strip().lower()[:300].rpartition("@")
    try:
        address = f"{local}@{domain.encode('idna').decode()}"
    except UnicodeError:
        address = ""
    if any(address in contest.addresses for contest in services().office.contests):
        faults.append(Text("web.our_address"))
    elif not ADDRESS.fullmatch(address) or "." not in domain or ".." in address:
        faults.append(Text("web.bad_address"))
    else:
        return address
    return ""


def take_in(file: File, sender: str, sent_from: FromPage | None = None) -> Response:
    """It is stored first. If it is large, or cannot be read just now, the robot's own queue takes it."""
    using = services()
    upload = store_upload(using.office, g.contest, file, sender, g.now, sent_from, voice().language)
    if len(file.data) <= SMALL_BYTES and using.reading.acquire(timeout=_PATIENCE_SECONDS):
        try:
            handle(using.office, upload.id, UPLOADS, using.clock())
        except ServiceError as failure:
            logger.warning("%s", failure)  # it is stored, so its sender must not be told that it was lost
        finally:
            using.reading.release()
    using.wake()
    return redirect(url_for("upload.answer", token=upload.fingerprint), 303)


@pages.get("/upload/<token>")
def answer(token: str) -> Response | str:
    with services().office.database.reading() as db:
        upload, versions = find_upload(db, g.contest, token) or abort(404)
        mailed = bool(upload.form and upload.form["proof"] == Proof.PROVEN)
        keys = {log: page_key(db, log, mailed) for log in versions}
        if len(versions) == 1:
            return redirect(url_for("entrant.log", contest=versions[0].contest, key=keys[versions[0]]), 303)
        office = services().office
        states = {log.contest: ContestState(db, office.find(log.contest) or abort(404)) for log in versions}
        logs = [(log, key, states[log.contest].version_of(log)[1].status) for log, key in keys.items()]
        return page("stored", Text("web.stored"), upload=upload, logs=logs)
