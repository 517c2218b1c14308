"""An entrant who has lost the link to his page asks for it by his call."""

from flask import Blueprint, g, request

from robot.logs.callsigns import latin
from robot.office import mail_page_link
from robot.reports.i18n.voice import Text
from robot.web.context import PageError, page, services
from robot.web.keeping import gives_back

pages = Blueprint("lost_link", __name__, url_prefix="/<contest>")


@pages.route("/link", methods=["GET", "POST"])
def ask() -> str:
    """The answer is the same whether or not the call has a log, and whether or not a letter goes."""
    if request.method != "POST":
        return _form(None)
    call = latin("".join(request.form.get("call", "")[:40].split()))
    if not call:
        raise PageError(400, Text("entrant.fill_in"))
    with services().office.database.writing() as db:
        mail_page_link(db, g.contest, call, g.now)
    services().wake()
    said = Text("entrant.link_sent", address=g.contest.address)
    return page("message", Text("entrant.my_page"), text=said, tone="good")


@gives_back("lost_link.ask")
def _form(refusal: Text | None) -> str:
    return page("lost_link", Text("entrant.my_page"), refusal=refusal, call=request.form.get("call", "")[:40])
