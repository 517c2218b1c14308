"""A protest on one page, and the orders that follow from QSOs which a judge has ticked."""

import re
from enum import StrEnum

from flask import Blueprint, abort, g, request

from robot.judging import Line, Verdict
from robot.office import ContestState, LiveScoring, audit_line, origin_of, verdict_choices
from robot.reports.i18n.voice import Text
from robot.store.tables import Protest
from robot.web.context import PageError, page
from robot.web.deciding import show_preview
from robot.web.judging import judging, live_scoring
from robot.web.qso_table import qso_rows
from robot.web.signin import require_judge

pages = Blueprint("deciding_qsos", __name__, url_prefix="/<contest>/judge")
pages.before_request(require_judge)

_MOST_ROWS = 200
# "Строка 12", "строки 12, 15 и 17", "lines #12 and 15"
_LINE_NUMBERS = re.compile(
    r"\b(?:строк\w*|стр\.|lines?)\s*((?:[№#]?\s*[0-9]{1,6}\b(?:\s*(?:,|и\b|and\b)\s*)?)+)", re.IGNORECASE
)


class Outcome(StrEnum):
    """The phrase console.<value> labels its button."""

    UPHOLD_BOTH = "uphold_both"
    UPHOLD_ONE = "uphold_one"
    REJECT = "reject"


@pages.route("/protests/<int(max=999999999):number>", methods=["GET", "POST"])
def protest(number: int) -> tuple[str, int]:
    """Nothing is decided here. A POST leads to the usual preview."""
    with judging() as state:
        heard = next((lodged for lodged in state.protests if lodged.number == number), None) or abort(404)
        scoring = live_scoring(state)
        if request.method == "GET":
            return _protest_page(state, scoring, heard, _lines_named(heard), None), 200
        outcome = next((known for known in Outcome if known == request.form.get("outcome")), None) or abort(
            400
        )
        ticked = _ticked(scoring) if scoring and outcome is not Outcome.REJECT else []
        if outcome is not Outcome.REJECT and not ticked:
            return _protest_page(state, scoring, heard, set(), Text("console.tick_a_line")), 400
        if scoring and outcome is Outcome.UPHOLD_BOTH:
            ticked += _partners(scoring, ticked)
        orders = _verdict_orders(ticked, Verdict.CONFIRMED)
    return show_preview("\n".join([*orders, f"answer {number}"]), request.form.get("reason", "").strip())


def _lines_named(heard: Protest) -> set[int]:
    lists = " ".join(_LINE_NUMBERS.findall(heard.text))
    return set(map(int, re.findall("[0-9]+", lists)))


def _protest_page(
    state: ContestState, scoring: LiveScoring | None, heard: Protest, named: set[int], warning: Text | None
) -> str:
    history, answer = state.history(heard.callsign), state.answers.get(heard.number)
    entry = scoring.entries.get(history.callsign) if scoring and history else None
    lines = sorted(entry.lines, key=lambda line: line.qso.line) if entry else []
    disputed = [line for line in lines if line.qso.line in named]
    others = [line for line in lines if line.qso.line not in named and line.share != 1]
    times = g.contest.timetable
    return page(
        "protest",
        Text("agenda.protest", number=heard.number, call=heard.callsign),
        protest=heard,
        origin=origin_of(heard),
        from_stranger=not (history and history.is_holder(heard.sender)),
        history=history,
        answer=audit_line(g.contest, answer) if answer else None,
        disputed=qso_rows(scoring, times, disputed[:_MOST_ROWS]) if scoring else [],
        others=qso_rows(scoring, times, others[:_MOST_ROWS]) if scoring else [],
        outcomes=list(Outcome) if entry else [Outcome.REJECT],
        warning=warning,
        reason=request.form.get("reason", ""),
    )


@pages.post("/overrule")
def overrule() -> tuple[str, int]:
    verdict = request.form.get("verdict", "")
    if verdict not in verdict_choices():
        abort(400)
    with judging() as state:
        scoring = live_scoring(state)
        ticked = _ticked(scoring) if scoring else []
        if scoring and "both" in request.form:
            ticked += _partners(scoring, ticked)
    if not ticked:
        raise PageError(400, Text("console.tick_a_line"))
    return show_preview("\n".join(_verdict_orders(ticked, verdict)))


def _ticked(scoring: LiveScoring) -> list[Line]:
    """A box's value is a call and the number of a line in its log."""
    wanted = set(request.form.getlist("qso"))
    calls = sorted({box.partition(" ")[0] for box in wanted} & scoring.entries.keys())
    lines = (line for call in calls for line in scoring.entries[call].lines)
    return [line for line in lines if f"{line.owner} {line.qso.line}" in wanted]


def _partners(scoring: LiveScoring, lines: list[Line]) -> list[Line]:
    return [partner for line in lines if (partner := scoring.partner_of(line))]


def _verdict_orders(lines: list[Line], verdict: str) -> list[str]:
    """A line that has this verdict already needs no order."""
    changed = [line for line in lines if line.verdict != verdict]
    return list(dict.fromkeys(f"verdict {line.owner} {line.qso.line} {verdict}" for line in changed))
