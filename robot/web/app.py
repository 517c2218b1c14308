"""The Flask application: its parts, its guards and its refusals."""

import base64
import logging
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, abort, g, request, session
from flask_limiter import Limiter, RateLimitExceeded
from flask_limiter.util import get_remote_address
from flask_wtf.csrf import CSRFError, CSRFProtect
from werkzeug.exceptions import HTTPException

from robot.config import Web
from robot.errors import ServiceError
from robot.office import Office, StillJudging, secret_key
from robot.reports.i18n.voice import Text
from robot.web import (
    console,
    deciding,
    entrant,
    hearing,
    keeping,
    lost_link,
    photos,
    public,
    seasons,
    signin,
    upload,
)
from robot.web.context import POLICY, PageError, Services, page, services
from robot.web.series import lead_to_round

logger = logging.getLogger(__name__)

_UPLOADING = ("upload.send", "upload.paper", "entrant.mend")
_OF_NO_CONTEST = ("public.contests", "public.style", "seasons.season", "seasons.search", "seasons.call")
_RATES = {"signin.ask": "20/minute", "entrant.protest": "30/hour", "lost_link.ask": "10/hour"}


def make_app(office: Office, clock: Callable[[], datetime], wake: Callable[[], None]) -> Flask:
    web = office.config.web
    assert web
    address = urlsplit(web.public_url)
    app = Flask(__name__, static_folder=None)
    most = web.max_upload_mib * 2**20 + 2**16
    with office.database.reading() as db:
        app.secret_key = secret_key(db)
    app.config.update(
        MAX_CONTENT_LENGTH=most,
        MAX_FORM_MEMORY_SIZE=most,
        SESSION_COOKIE_NAME="logrobot",
        SESSION_COOKIE_PATH=address.path or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=address.scheme == "https",
        WTF_CSRF_TIME_LIMIT=None,  # typing a paper log takes hours
        WTF_CSRF_SSL_STRICT=False,  # some browsers send no Referer; the token is the guard
    )
    app.extensions["logrobot"] = Services(office, clock, wake)
    app.url_value_preprocessor(_take_contest)
    app.url_defaults(_give_contest)
    app.before_request(_prepare)
    for_entrants = (upload, entrant, lost_link, keeping)
    for part in (public, seasons, *for_entrants, signin, console, deciding, hearing, photos):
        app.register_blueprint(part.pages)
    _limit_rates(app, web)
    CSRFProtect(app)
    app.before_request(lead_to_round)
    app.after_request(_add_headers)
    app.register_error_handler(HTTPException, _refuse)
    app.register_error_handler(StillJudging, _show_progress)
    app.register_error_handler(ServiceError, _unavailable)
    app.register_error_handler(OSError, _unavailable)
    inner = app.wsgi_app

    def at_public_url(environ: dict[str, Any], start: Callable[..., Any]) -> Iterable[bytes]:
        """No link or redirect is built from the Host that a request names."""
        return inner(environ | {"HTTP_HOST": address.netloc, "wsgi.url_scheme": address.scheme}, start)

    app.wsgi_app = at_public_url  # type: ignore[method-assign, assignment]
    return app


def _take_contest(_: str | None, values: dict[str, Any] | None) -> None:
    if values and "contest" in values:
        office, name = services().office, values.pop("contest")
        g.series = office.find_series(name)
        g.contest = g.series.current(services().clock()) if g.series else office.find(name) or abort(404)


def _give_contest(endpoint: str, values: dict[str, Any]) -> None:
    if "contest" in g and endpoint not in _OF_NO_CONTEST:
        values.setdefault("contest", g.contest.id)


def _prepare() -> None:
    g.now = services().clock()
    if request.args.get("lang") in services().office.config.languages:
        session["lang"] = request.args["lang"]


def _limit_rates(app: Flask, web: Web) -> None:
    """For each client. The letters that requests cause have budgets of their own, in the office."""
    limiter = Limiter(
        get_remote_address, app=app, application_limits=["1200/minute"], storage_uri="memory://"
    )
    app.extensions["rates"] = limiter  # its decorators hold it only weakly
    posts: dict[str, Any] = {"methods": ["POST"], "override_defaults": False}
    count = limiter.shared_limit(
        f"{web.uploads_per_minute}/minute", "uploads", exempt_when=_only_adds_rows, **posts
    )
    kibs = limiter.shared_limit(
        f"{40 * web.max_upload_mib * 1024}/hour",
        "bytes",
        cost=lambda: 1 + (request.content_length or 0) // 1024,
        **posts,
    )
    views: dict[str, Any] = app.view_functions
    for endpoint in _UPLOADING:
        views[endpoint] = count(kibs(views[endpoint]))
    for endpoint, rate in _RATES.items():
        views[endpoint] = limiter.limit(rate, **posts)(views[endpoint])
    for endpoint in ("public.certificate", "seasons.diploma"):
        views[endpoint] = limiter.limit("30/minute")(views[endpoint])


def _only_adds_rows() -> bool:
    return request.endpoint == "upload.paper" and "more" in request.form


def _add_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", g.get("policy", POLICY))
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"  # a private page's address is its key
    if request.endpoint != "public.style":
        response.headers["Cache-Control"] = (
            "private, no-cache" if request.blueprint == "public" else "no-store"
        )
    return response


def _refuse(refusal: HTTPException) -> tuple[str, int]:
    status, web = refusal.code or 500, services().office.config.web
    assert web
    if isinstance(refusal, PageError):
        why = refusal.why
    elif isinstance(refusal, CSRFError):
        why = Text("web.stale_form")
    else:
        known = status if status in (403, 404, 413, 429, 500, 503) else 400
        why = Text(f"web.error_{known}", mib=web.max_upload_mib)
    flooded = isinstance(refusal, RateLimitExceeded) and refusal.limit.scope == "global"
    told = Text("entrant.stale") if isinstance(refusal, CSRFError) else why
    if status != 413 and not flooded and (form := keeping.form_again(told)):
        return form, status
    return page("message", Text("web.refused"), text=why, tone="bad"), status


def _show_progress(work: StillJudging) -> tuple[str, int]:
    """A page reloads itself. A form comes back with all that it held, to be sent again."""
    fields = [(name, value) for name, value in request.form.items(multi=True) if name != "seen"]
    for file in request.files.values():
        file.seek(0)
        fields += [("file", base64.b64encode(file.read()).decode()), ("file_name", file.filename or "")]
    return page("progress", Text("console.still_judging"), percent=work.percent, fields=fields), 202


def _unavailable(failure: ServiceError | OSError) -> tuple[str, int]:
    logger.warning("%s", failure)
    return _refuse(PageError(503, Text("web.error_503")))
