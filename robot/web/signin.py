"""A judge signs in by a mailed link. Opening it only shows a button, since mail scanners open links."""

import secrets

from flask import Blueprint, g, redirect, request, session, url_for
from werkzeug import Response

from robot.office import link_is_good, mail_sign_in, sign_in, sign_out, signed_in
from robot.reports.i18n.voice import Text
from robot.web.context import page, services

pages = Blueprint("signin", __name__, url_prefix="/<contest>/judge")


def _cookie() -> str:
    return f"judge {g.contest.configured_id}"


def _browser() -> str:
    """It is set when a form is shown, so both requests of a double click carry it."""
    return str(session.setdefault("browser", secrets.token_hex(16)))


def require_judge() -> tuple[str, int] | None:
    """Runs before every page of the console. Anybody else gets the form to sign in."""
    with services().office.database.reading() as db:
        g.judge = signed_in(db, g.contest, session.get(_cookie(), ""), g.now)
    if g.judge:
        return None
    return _form(None), 200 if request.endpoint == "console.waiting" else 403


def _form(remark: Text | None) -> str:
    _browser()
    return page("signin", Text("web.console"), remark=remark)


@pages.post("")
def ask() -> str:
    """The answer is the same whoever asks."""
    with services().office.database.writing() as db:
        mail_sign_in(db, g.contest, request.form.get("email", "").strip().lower(), _browser(), g.now)
    services().wake()
    return page("message", Text("web.console"), text=Text("web.link_sent"), tone="good")


@pages.route("/enter/<code>", methods=["GET", "POST"])
def enter(code: str) -> Response | str | tuple[str, int]:
    database = services().office.database
    if request.method == "POST":
        with database.writing() as db:
            granted = sign_in(db, g.contest, code, _browser(), g.now)
        if granted:
            session[_cookie()] = granted
            return redirect(url_for("console.waiting"), 303)
    else:
        with database.reading() as db:
            if link_is_good(db, g.contest, code, _browser(), g.now):
                return page("enter", Text("web.console"))
    return _form(Text("web.link_dead")), 403


@pages.post("/leave")
def leave() -> Response:
    with services().office.database.writing() as db:
        sign_out(db, g.contest, session.pop(_cookie(), ""), g.now)
    return redirect(url_for("public.front"), 303)
