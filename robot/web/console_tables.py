"""The console's two tables: all entries, and the QSOs of one call."""

from flask import Blueprint, g, request

from robot.judging import Line
from robot.judging.model import Sign
from robot.judging.status import Status
from robot.logs.callsigns import could_be_call, latin
from robot.office import ContestState, EntryRow, Figure, LiveScoring, entry_rows, verdict_choices
from robot.reports.i18n.voice import Text
from robot.web.context import PageError, page, searched
from robot.web.judging import judging, live_scoring, open_commands, page_span, shown_results
from robot.web.pairs import raw_pairs
from robot.web.qso_table import ORDERS, qso_rows

_ROWS = 300
_COLUMNS: list[Figure | Sign] = [
    *Figure,
    *(sign for sign in Sign if sign not in (Sign.MOVED, Sign.CORRECTED)),
]
_FOR_TICKED = (
    "inspector",
    "roster",
    "checklog",
    "disqualify",
    "incomplete",
    "hide",
    "report",
    "extract",
    "reply",
)


def add_tables(pages: Blueprint) -> None:
    pages.get("/logs")(logs)
    pages.get("/qsos")(qsos)


def logs() -> str:
    status, sort, span = request.args.get("status", ""), request.args.get("sort", ""), page_span(_ROWS)
    wanted = latin(searched())
    with judging() as state:
        everyone = entry_rows(state, *shown_results(state))
        rows = [
            row for row in everyone if wanted in row.history.callsign and status in ("", row.history.status)
        ]
        _sort_entries(rows, sort)
        return page(
            "logs",
            Text("web.logs"),
            rows=rows,
            histories=[row.history for row in rows],
            columns=[column for column in _COLUMNS if any(column in row.figures for row in everyone)],
            statuses=[known for known in Status if any(row.history.status is known for row in everyone)],
            status=status,
            sort=sort,
            lookup=wanted if could_be_call(wanted) and wanted not in state.histories else "",
            actions=_actions(state),
            span=span,
            searched=searched(),
        )


def _actions(state: ContestState) -> list[str]:
    """The commands for ticked rows that make sense in this contest, now."""
    prizes = state.contest.rules.prizes
    needless = {"inspector": not prizes.inspector_below_rank, "roster": not prizes.roster}
    return [action for action in _FOR_TICKED if action in open_commands(state) and not needless.get(action)]


def _sort_entries(rows: list[EntryRow], sort: str) -> None:
    """A figure sorts the largest first, and with a minus the smallest. Equal rows stay in their order."""
    name = sort.removeprefix("-")
    if column := next((column for column in _COLUMNS if column == name), None):
        rows.sort(key=lambda row: abs(row.figures.get(column, 0)), reverse=name == sort)
        rows.sort(key=lambda row: column not in row.figures)
    elif name == "status":
        rows.sort(key=lambda row: row.history.status, reverse=name == sort)


def qsos() -> str:
    call, span = latin(request.args.get("call", "").strip())[:40], page_span(_ROWS)
    show = Sign.LOST if "lost" in request.args else request.args.get("show", "")
    sign = next((known for known in Sign if known == show), None)
    sort = request.args.get("sort", "")
    with judging() as state:
        history, scoring = state.history(call), live_scoring(state)
        history = history if history and history.chosen else None
        call = history.callsign if history else call
        if scoring and (history or could_be_call(call)):
            lines = _lines_of(scoring, call, sign) if history else scoring.lines_naming(call)
            lines = sorted(lines, key=ORDERS.get(sort, ORDERS["line"]))
            total, pairs = len(lines), list[object](qso_rows(scoring, g.contest.timetable, lines[span]))
        elif history:
            total, raw = raw_pairs(state, history, span)
            pairs = list(raw)
        else:
            raise PageError(404, Text("refused.no_log", call=call))
        return page(
            "qsos" if history else "lookup",
            Text("web.qsos", call=call),
            call=call,
            history=history,
            pairs=pairs,
            total=total,
            span=span,
            live=bool(scoring),
            final=state.final,
            lost_only=sign is Sign.LOST,
            sign=sign,
            verdicts=verdict_choices(),
            sort=sort,
            counts=scoring.counts(call) if scoring and history else {},
        )


def _lines_of(scoring: LiveScoring, call: str, sign: Sign | None) -> list[Line]:
    return scoring.lines(call, sign) if sign else scoring.entries[call].lines
