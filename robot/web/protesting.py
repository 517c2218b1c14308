"""An entrant's protest: the lines that he lost, and the form to dispute one."""

from flask import abort, g, request, url_for

from robot import office
from robot.office import Origin, PublishedEntry, published_entry
from robot.reports.i18n.voice import Text
from robot.store.kinds import Proof
from robot.web.context import PageError, page, services, voice
from robot.web.keeping import draft, forget_draft, gives_back
from robot.web.public import protests_until
from robot.web.visit import Visit, visiting


def as_published(visit: Visit) -> PublishedEntry:
    """Without the lines of another sender's file for another band."""
    assert visit.history
    entry = published_entry(services().office, visit.state, visit.history, services().scoring)
    his = visit.quotes(visit.state.entrant(visit.history).log)
    return entry._replace(lost=entry.lost and [lost for lost in entry.lost if lost.lines[0] in his])


def _disputable(visit: Visit) -> tuple[str, dict[int, str]]:
    """His call, and his lines."""
    if not visit.history or not visit.counting or not visit.state.published:
        abort(403)
    return visit.history.callsign, visit.quotes(visit.state.entrant(visit.history).log)


def protest_form(key: str) -> str:
    return _form(None, key)


@gives_back("entrant.protest")
def _form(refusal: Text | None, key: str) -> str:
    """A line that he comes with is the only one offered. Otherwise the lost ones come first."""
    with visiting(key) as visit:
        call, quotes = _disputable(visit)
        lost = {line: one.card for one in as_published(visit).lost or [] for line in one.lines}
        chosen = request.values.get("line", type=int)
        return page(
            "protest_form",
            Text("web.send_protest"),
            key=key,
            refusal=refusal,
            quotes=quotes,
            lost=lost,
            chosen=chosen if chosen in quotes else None,
            text=request.form.get("text", ""),
            open_until=protests_until(visit.state),
            draft=draft(f"protest {call} {chosen or 0}"),
        )


def send_protest(key: str) -> str:
    text, line = request.form.get("text", "").strip(), request.form.get("line", type=int)
    with visiting(key) as visit:
        call, quotes = _disputable(visit)
    if not text:
        raise PageError(400, Text("web.no_text"))
    if line:
        if line not in quotes:
            abort(400)
        label = g.contest.renderer.in_all_languages(Text("receipt.line", line=line))
        text = f"{label}: {quotes[line]}\n{text}"
    with visiting(key, writing=True) as visit:
        origin = Origin(
            visit.sender, g.now, Proof.PROVEN if visit.mailed else Proof.TYPED, language=voice().language
        )
        answer = office.protest(visit.state.db, g.contest, origin, call, text, g.now)
    forget_draft()
    return page("answer", Text("web.protest"), blocks=answer.blocks, back=url_for("entrant.log", key=key))
