"""The judges, the organizer as the public sees him, and the web pages."""

from pathlib import Path

from babel import Locale

from robot.config import check_organizer
from robot.errors import UsageError
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.i18n.voice import Text
from robot.reports.output.organizer import read_logo
from robot.setup import answers
from robot.setup.documents import put
from robot.setup.draft import Draft
from robot.setup.forms import Answers, Control, Layout, Page, Question, Refused, Rows, yes_or_no
from robot.tomlfile import Invalid


def _judges(draft: Draft) -> list[Question | Rows]:
    official = [Question("role", "role", required=True), Question("person", "name", required=True)]
    return [
        Question("judges", "contest.judges", answers.judges, Control.LINES, required=True, show="\n".join),
        Question("alerts", "config.organizer", answers.address),
        Rows("officials", "contest.officials", official, layout=Layout.INLINE),
    ]


def _public_name(text: str) -> str:
    try:
        check_organizer(text, None)
    except Invalid:
        raise answers.WrongAnswer("wrong.public_name") from None
    return text


def _link(text: str) -> str:
    try:
        check_organizer(None, text)
    except Invalid:
        raise answers.WrongAnswer("wrong.url") from None
    return text


def _root(draft: Draft, key: str) -> str:
    """A contest's own value hides the one at the top."""
    return "contest" if key in draft.contest else "config"


def _organizer(draft: Draft) -> list[Question]:
    orders = [LANGUAGES, LANGUAGES[::-1], *((language,) for language in LANGUAGES)]
    offered = [(", ".join(order), [Locale(code).get_display_name() for code in order]) for order in orders]
    asked = [
        Question("organizer_name", f"{_root(draft, 'organizer_name')}.organizer_name", _public_name),
        Question("regulations", f"{_root(draft, 'regulations_url')}.regulations_url", _link),
        Question("languages", "config.languages", answers.words, Control.RADIO, offered, True, offered[0][0]),
        Question("logo", control=Control.FILE),
    ]
    if draft.roots()[_root(draft, "logo_file")].get("logo_file"):
        asked.append(yes_or_no("keep_logo", "", "yes"))
    return asked


def _take_logo(draft: Draft, given: Answers) -> None:
    table = draft.roots()[_root(draft, "logo_file")]
    if given["logo"]:
        file = Path(draft.scratch, "logo")
        file.write_bytes(given["logo"])
        try:
            logo = read_logo(file)
        except UsageError:
            raise Refused("logo", Text("wrong.logo")) from None
        draft.pictures = {logo.name: logo.content}
        table["logo_file"] = logo.name
    elif given.get("keep_logo") is False:
        draft.pictures = {}
        put(table, "logo_file", None)


def _web(draft: Draft) -> list[Question]:
    return [
        Question("public_url", "config.web.public_url", answers.site_address),
        Question("port", "config.web.port", answers.port, default="8080"),
        yes_or_no("upload", "contest.upload"),
    ]


def _settle_web(draft: Draft, given: Answers) -> None:
    if "public_url" not in draft.config.get("web", {}):
        if draft.contest.get("upload"):
            raise Refused("public_url", Text("wrong.upload"))
        draft.config.pop("web", None)


JUDGES = Page("judges", _judges)
ORGANIZER = Page("organizer", _organizer, _take_logo)
WEB = Page("web", _web, _settle_web)
