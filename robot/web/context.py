"""What every page needs: the office, the reader's language, and the way to render and to refuse."""

import threading
from collections.abc import Callable
from datetime import datetime
from typing import Any, cast
from urllib.parse import urlencode

from flask import current_app, g, get_flashed_messages, request, session, url_for
from flask_wtf.csrf import generate_csrf
from werkzeug.exceptions import HTTPException

from robot.office import Contest, EntryMemory, Office
from robot.reports.i18n.voice import Text, Voice

POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'"
)


class Services:
    """Reading and scoring each take one thread at a time, so that pages never crowd the mail out."""

    def __init__(self, office: Office, clock: Callable[[], datetime], wake: Callable[[], None]) -> None:
        self.office = office
        self.clock = clock
        self.wake = wake
        self.reading = threading.Lock()
        self.scoring = threading.RLock()
        self.entries = EntryMemory(office.database)  # for the thread that holds `scoring`


class PageError(HTTPException):
    def __init__(self, code: int, why: Text) -> None:
        super().__init__()
        self.code, self.why = code, why


def services() -> Services:
    return cast(Services, current_app.extensions["logrobot"])


def _any_contest() -> Contest:
    return cast(Contest, g.get("contest") or services().office.contests[0])


def voice(public: bool = False) -> Voice:
    contest = _any_contest()
    voices = {say.language: say for say in (contest.public_renderer if public else contest.renderer).voices}
    wanted = session.get("lang") or request.accept_languages.best_match(list(voices))
    return voices.get(wanted or "") or next(iter(voices.values()))


def page(template: str, title: object, public: bool = False, **values: Any) -> str:
    """On a `public` page every e-mail address in users' text is blanked."""
    query = [(key, value) for key, value in request.args.items(multi=True) if key != "lang"]
    return _any_contest().renderer.page(
        f"web/{template}.html",
        say=voice(public),
        title=title,
        contest=g.get("contest"),
        judge=g.get("judge"),
        here=request.endpoint,
        now=g.get("now"),
        url=url_for,
        in_language=lambda language: "?" + urlencode([*query, ("lang", language)]),
        reloadable=request.method != "POST",  # else a change of language would lose what was typed
        csrf_token=generate_csrf,
        flashed=get_flashed_messages(),
        Text=Text,
        **values,
    )


def searched() -> str:
    return request.args.get("q", "").strip()[:40]
