"""Nothing that was typed is lost: a refused form comes back filled, and a script keeps a draft of it."""

import logging
import secrets
from collections.abc import Callable
from typing import NamedTuple

from flask import Blueprint, Response, g, request, session
from werkzeug.exceptions import HTTPException

from robot.errors import ServiceError
from robot.reports.i18n.voice import Text
from robot.web.context import POLICY

logger = logging.getLogger(__name__)
pages = Blueprint("keeping", __name__, url_prefix="/<contest>")

FormAgain = Callable[..., str]  # is given why it was refused, and the values in the page's address
_FORMS: dict[str, FormAgain] = {}


class Draft(NamedTuple):
    name: str  # under which the browser keeps it
    id: str
    sent: str  # the id of the last one that was sent, which the browser is to forget
    fresh: bool  # the form holds nothing typed, so the browser may fill it


def gives_back(endpoint: str) -> Callable[[FormAgain], FormAgain]:
    """Marks the function that shows a view's form again, with what the request holds."""
    return lambda form: _FORMS.setdefault(endpoint, form)


def form_again(why: Text) -> str | None:
    """None if the request came from no such form, or its page may not be shown either."""
    form = _FORMS.get(request.endpoint or "")
    if not form or request.method != "POST" or "contest" not in g:
        return None
    try:
        return form(why, **request.view_args or {})
    except HTTPException:
        return None
    except (ServiceError, OSError) as failure:
        logger.warning("%s", failure)
        return None


def allow(*directives: str) -> None:
    """Widens the content security policy for this one page."""
    rules = [*g.get("policy", POLICY).split("; "), *directives]
    g.policy = "; ".join({rule.split()[0]: rule for rule in rules}.values())


def draft(name: str) -> Draft:
    allow("script-src 'self'")
    known = request.form.get("draft", "")[:16] or secrets.token_hex(8)
    return Draft(f"{g.contest.id} {name}", known, session.get("sent", ""), request.method == "GET")


def forget_draft() -> None:
    session["sent"] = request.form.get("draft", "")[:16]


@pages.get("/forms.js")
def script() -> Response:
    return Response(g.contest.renderer.page("web/forms.js"), mimetype="text/javascript")
