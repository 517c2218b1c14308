"""Shows a page of questions, and takes its answers into the draft."""

from flask import Blueprint, abort, flash, request
from werkzeug import Response

from robot.setup.filling import Form, Group
from robot.setup.forms import Control
from robot.setup.pages.mailbox import provider_of
from robot.setup.sample import sample_blocks
from robot.setup.session import PAGES, go_to, render, setup, step_after, voice

pages = Blueprint("questions", __name__)

_WITH_SAMPLE = ("bands", "exchange", "points", "extras")


@pages.route("/ask/<name>", methods=["GET", "POST"])
def ask(name: str) -> Response | tuple[str, int]:
    state, page = setup(), PAGES.get(name) or abort(404)
    provider = provider_of(state.draft)
    if name == "login" and not provider:
        return go_to("provider")
    form = Form(page, state.draft)
    if request.method == "POST":
        if request.form.get("edition") != form.edition:
            flash(voice().phrase("setup.stale"))
            return go_to(name)
        files = {
            part.id: request.files[part.id].read() if part.id in request.files else b""
            for part in form.parts
            if not isinstance(part, Group) and part.question.control is Control.FILE
        }
        if answered := form.answer(request.form, files):
            state.draft = answered
            return go_to(name if "stay" in request.form else step_after(name))
    has_sample = name in _WITH_SAMPLE and "segment" not in state.draft.unanswered
    shown = render(
        "questions",
        name,
        form=form,
        advice=f"advice.{provider}" if name == "login" else "",
        with_sample=name in _WITH_SAMPLE,
        sample=sample_blocks(state.draft.load()) if has_sample else [],
    )
    return shown, 422 if request.method == "POST" else 200
