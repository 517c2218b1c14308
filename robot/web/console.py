"""What a judge looks at. Nothing is changed here."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from flask import Blueprint, abort, g, redirect, request, send_file, url_for
from werkzeug import Response

from robot.judging import CheckedLog
from robot.logs.callsigns import file_stem, latin
from robot.office import (
    ContestState,
    LogHistory,
    Shelf,
    Version,
    audit_line,
    command_of,
    competing_judges,
    fault_cards,
    final_run,
    is_quick,
    list_open_items,
    log_counts,
    next_step,
    note_item,
    notes_of,
    origin_of,
    previewed_site,
    protocol_of,
    public_lines,
    public_protocol,
    quick_protocol,
    sending_problems,
    standings,
    words_beside,
)
from robot.reports.documents.blocks import Block, Facts
from robot.reports.documents.problem_cards import problem_cards
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.receipts import understood
from robot.reports.documents.tables import findings_grids
from robot.reports.i18n.voice import Text, last_minute
from robot.reports.output.site import report_names
from robot.web.context import PageError, page, searched, services
from robot.web.listing import checked_now, differences, lines_of
from robot.web.pairs import judged_pairs, raw_pairs
from robot.web.public import MOST_ROWS, results_values, site_file
from robot.web.signin import require_judge

pages = Blueprint("console", __name__, url_prefix="/<contest>/judge")
pages.before_request(require_judge)

_PAGE = 100
_PREVIEWED_SITES: Shelf[dict[str, bytes]] = Shelf(1)


class AuditRow(NamedTuple):
    number: int
    line: Text
    undone: bool
    undoable: bool


@contextmanager
def judging() -> Iterator[ContestState]:
    with services().scoring, services().office.database.reading() as db:
        yield ContestState(db, g.contest)


def _protocol(state: ContestState) -> tuple[Protocol | None, Text | None]:
    """The standings, and a caveat if they are not live because the contest is too large for that."""
    if run := final_run(state):
        return public_protocol(services().office, state, run), None
    if protocol := quick_protocol(services().office, state):
        return protocol, None
    run = state.last_run()
    return (protocol_of(run), Text("preview.as_of", at=run.at)) if run else (None, Text("web.not_scored"))


def _span() -> slice:
    start = max(0, min(request.args.get("start", 0, type=int), 10**9))
    return slice(start, start + _PAGE)


@pages.get("")
def waiting() -> str:
    with judging() as state:
        office = services().office
        waits = list_open_items(office, state, None if state.final else _protocol(state)[0])
        return page(
            "waiting",
            Text("digest.waiting", count=len(waits)),
            faults=fault_cards(office, state, g.now),
            matters=waits,
            span=_span(),
            steps=next_step(state, g.now),
            publishing=state.is_being_published,
            facts=[
                (Text("cli.stage"), Text(f"web.stage_{state.phase(g.now)}")),
                (Text("digest.deadline"), last_minute(g.contest.timetable.deadline)),
                *log_counts(state),
            ],
            competing=competing_judges(state),
        )


@pages.get("/logs")
def logs() -> str:
    with judging() as state:
        found = [history for call, history in state.histories.items() if latin(searched()) in call]
        return page("logs", Text("web.logs"), histories=found, span=_span(), searched=searched())


@pages.get("/logs/<int(max=999999999):number>")
def version(number: int) -> str:
    with judging() as state:
        history, shown = state.find(number) or abort(404)
        earlier = history.versions[: history.versions.index(shown)]
        default = next(
            (old.number for old in reversed(earlier) if old.assessment.band == shown.assessment.band), 0
        )
        against = request.args.get("against", default, type=int)
        other = next((old for old in history.versions if old.number == against), None)
        checked, content = checked_now(shown), shown.submission.content
        return page(
            "version",
            Text("web.version", call=history.callsign, number=number),
            history=history,
            version=shown,
            words_beside=words_beside(state.db, shown.submission),
            reading=_reading(shown, checked) if checked else None,
            other=other,
            differences=differences(other.submission.content, content) if other else None,
            lines=lines_of(content)[:20_000] if checked and checked.log.format else [],
            decisions=[audit_line(g.contest, decision) for decision in history.decisions],
        )


def _reading(shown: Version, checked: CheckedLog) -> list[Block]:
    problems = [*sending_problems(shown.submission, checked), *checked.problems]
    facts = [(Text(f"fact.{key}"), value) for key, value in understood(checked.log, checked)]
    return [*problem_cards(problems, checked.log, checked), Facts(facts)]


@pages.get("/logs/<int(max=999999999):number>/file")
def original(number: int) -> Response:
    with judging() as state:
        submission = (state.find(number) or abort(404))[1].submission
        name = f"{file_stem(submission.callsign)}-{number}.log"
        return send_file(io.BytesIO(submission.content), "application/octet-stream", True, name)


@pages.get("/standings")
def places() -> str:
    with judging() as state:
        protocol, caveat = _protocol(state)
    findings = findings_grids(protocol.findings) if protocol else []
    for _, grid in findings:
        grid.rows = grid.rows[:MOST_ROWS]
    return page(
        "standings", Text("web.standings"), caveat=caveat, findings=findings, **results_values(protocol)
    )


def _history(state: ContestState) -> LogHistory:
    call = latin(request.args.get("call", ""))
    history = state.history(call)
    if not history or not history.chosen:
        raise PageError(404, Text("refused.no_log", call=call[:40]))
    return history


@pages.get("/qsos")
def qsos() -> str:
    with judging() as state:
        history, lost_only = _history(state), "lost" in request.args
        if live := is_quick(state) and not state.final:  # a later release may judge otherwise
            total, pairs = judged_pairs(
                standings(services().office, state), history.callsign, lost_only, _span()
            )
        else:
            total, pairs = raw_pairs(state, history, _span())
        return page(
            "qsos",
            Text("web.qsos", call=history.callsign),
            history=history,
            pairs=pairs,
            total=total,
            span=_span(),
            live=live,
            final=state.final,
            lost_only=lost_only,
        )


def _require_quick(state: ContestState) -> None:
    if not is_quick(state):
        raise PageError(409, Text("web.too_large"))


@pages.get("/report")
def report() -> Response | str:
    with judging() as state:
        call = _history(state).callsign
        if state.final:
            return redirect(url_for("public.result", name=report_names(call)[0]))
        _require_quick(state)
        document = standings(services().office, state).reports.document(call, public_lines(state, call))
    return page("answer", document.subject, blocks=document.blocks[1:], back=None)


@pages.get("/preview/<any(preliminary, final):stage>/<path:name>")
def site(stage: str, name: str) -> Response:
    with judging() as state:
        _require_quick(state)
        office = services().office
        others = [ContestState(state.db, other).cutoff for other in office.parts_of_title(g.contest)]
        shown = (stage, state.cutoff, *others)
        files = g.contest.cache.get(_PREVIEWED_SITES, shown, lambda: previewed_site(office, state, stage))
    return site_file(name, files.get(name) or abort(404))


@pages.get("/protests")
def protests() -> str:
    with judging() as state:
        notes = notes_of(state.db, g.contest)[::-1]
        answers = state.answers
        replies = {made.details["mail"]: made for made in state.decisions if "mail" in made.details}
        return page(
            "protests",
            Text("web.protests"),
            protests=[(protest, answers.get(protest.number)) for protest in reversed(state.protests)],
            notes=[(note_item(g.contest, note), replies.get(note.mail_id)) for note in notes[_span()]],
            total=len(notes),
            span=_span(),
            audit_line=audit_line,
            origin_of=origin_of,
        )


@pages.get("/audit")
def audit() -> str:
    with judging() as state:
        in_force, decisions = {decision.id for decision in state.decisions}, state.all_decisions[::-1]
        rows = [
            AuditRow(
                decision.id,
                audit_line(g.contest, decision),
                undone=decision.id not in in_force and decision.action != "undo",
                undoable=decision.id in in_force and command_of(decision).can_be_undone,
            )
            for decision in decisions[_span()]
        ]
        return page("audit", Text("web.audit"), rows=rows, total=len(decisions), span=_span())
