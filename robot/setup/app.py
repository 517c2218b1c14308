"""The setup's Flask application and its guards. Whoever gets in can change the config."""

import secrets

from flask import Flask, Response, abort, redirect, request, session, url_for
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug import Response as Redirection
from werkzeug.exceptions import HTTPException

from robot.errors import ServiceError, UsageError
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Text
from robot.reports.output.rendering import Renderer
from robot.setup import questions, steps
from robot.setup.session import Setup, render, setup
from robot.web.context import POLICY

HOST = "127.0.0.1"
MOST_MIB = 64

_OPEN_TO_ALL = ("enter", "style")
_MOST_FORM_PARTS = 5000  # last year's logs may come as single files


def make_app(state: Setup, port: int) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.secret_key = secrets.token_bytes(32)
    app.config.update(
        MAX_CONTENT_LENGTH=MOST_MIB * 2**20,
        MAX_FORM_PARTS=_MOST_FORM_PARTS,
        SESSION_COOKIE_NAME=f"logrobot-setup-{port}",  # a browser shares cookies between ports
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["setup"] = state

    @app.before_request
    def guard() -> None:
        # Another site can point its own name at 127.0.0.1, but the browser then sends that name.
        if request.host.removesuffix(f":{port}") not in (HOST, "localhost"):
            abort(403)
        if request.endpoint not in _OPEN_TO_ALL and not session.get("entered"):
            abort(403)
        if request.args.get("lang") in LANGUAGES:
            session["lang"] = request.args["lang"]

    CSRFProtect(app)
    app.add_url_rule("/enter/<key>", "enter", _enter)
    app.add_url_rule("/style.css", "style", _style)
    app.register_blueprint(questions.pages)
    app.register_blueprint(steps.pages)
    app.after_request(_add_headers)
    app.register_error_handler(HTTPException, _refuse)
    for failure in (UsageError, ServiceError, OSError):
        app.register_error_handler(failure, _explain)
    return app


def _enter(key: str) -> Redirection:
    state = setup()
    if state.key and secrets.compare_digest(key.encode(), state.key.encode()):
        state.key = None
        session["entered"] = True
    if not session.get("entered"):
        abort(403)
    return redirect(url_for("steps.start"), 303)


def _style() -> Response:
    return Response(Renderer().page("setup/style.css"), mimetype="text/css")


def _add_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["Cache-Control"] = "no-store"
    return response


def _refuse(refusal: HTTPException) -> tuple[str, int]:
    status = refusal.code or 500
    if status == 403:
        why = Text("setup.no_entry")
    elif isinstance(refusal, CSRFError):
        why = Text("setup.stale")
    else:
        why = Text(f"web.error_{status if status in (404, 413, 500) else 400}", mib=MOST_MIB)
    return render("message", "refused", why=why), status


def _explain(failure: Exception) -> tuple[str, int]:
    return render("message", "refused", why=failure), 422
