"""What the setup's pages share: the draft, the reader's language, the list of steps and the way to render."""

import secrets
import threading
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Any, cast

from flask import current_app, get_flashed_messages, redirect, request, session, url_for
from flask_wtf.csrf import generate_csrf
from werkzeug import Response

from robot.comparison.settings import Change
from robot.reports.i18n.languages import FALLBACK, LANGUAGES, load_phrases
from robot.reports.i18n.voice import Text, Voice
from robot.reports.output.rendering import environment_of
from robot.setup.draft import Draft
from robot.setup.last_year import LogReader
from robot.setup.pages import clauses, mailbox, people

PAGES = {
    page.name: page
    for page in (
        mailbox.PROVIDER,
        mailbox.LOGIN,
        people.JUDGES,
        people.ORGANIZER,
        people.WEB,
        *clauses.CLAUSES,
    )
}
SECTIONS = {
    "mail": ("provider", "login", "test"),
    "rules": ("contest", *(page.name for page in clauses.CLAUSES)),
    "people": ("judges", "organizer", "web"),
    "trial": ("review", "compare", "rehearsal", "announcement", "save"),
}
STEPS = [step for steps in SECTIONS.values() for step in steps]


class Setup:
    """One run of the command. It serves one request at a time."""

    def __init__(
        self, config: Path, scratch: Path, language: str, clock: Callable[[], datetime], read_logs: LogReader
    ) -> None:
        self.draft = Draft(config, scratch, Voice(language))
        self.language = language
        self.clock = clock
        self.read_logs = read_logs
        self.key: str | None = secrets.token_urlsafe(32)  # of the link; None once it is used
        self.suggested: Sequence[Change] = ()  # by the last comparison
        self.finished = threading.Event()


def setup() -> Setup:
    return cast(Setup, current_app.extensions["setup"])


def voice(zone: tzinfo = UTC) -> Voice:
    return Voice(session.get("lang") or setup().language, zone)


def step_url(step: str) -> str:
    return url_for("questions.ask", name=step) if step in PAGES else url_for(f"steps.{step}")


def go_to(step: str) -> Response:
    return redirect(step_url(step), 303)


def step_after(step: str) -> str:
    return STEPS[STEPS.index(step) + 1]


def without_scratch(said: str) -> str:
    """A message names a file as the organizer knows it, and not its copy in the scratch folder."""
    scratch = setup().draft.scratch
    for folder in (scratch / "rules", scratch):
        said = said.replace(str(folder / "_")[:-1], "")
    return said


def render(template: str, step: str, zone: tzinfo = UTC, **values: Any) -> str:
    say = voice(zone)

    def optional(key: str) -> str:
        return say.phrase(key) if key in load_phrases(FALLBACK) else ""

    return (
        environment_of(None)
        .get_template(f"setup/{template}.html")
        .render(
            say=say,
            explain=lambda why: without_scratch(say(why)),
            optional=optional,
            step=step,
            steps=STEPS,
            sections=SECTIONS if session.get("entered") else {},
            step_url=step_url,
            url=url_for,
            languages=[] if request.method == "POST" else [Voice(language) for language in LANGUAGES],
            csrf_token=generate_csrf,
            flashed=get_flashed_messages(),
            Text=Text,
            **values,
        )
    )
