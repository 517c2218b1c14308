"""What a judge looks at. Nothing is changed here."""

import io
from typing import NamedTuple

from flask import Blueprint, abort, g, redirect, request, send_file, url_for
from werkzeug import Response

from robot.judging import CheckedLog
from robot.logs.callsigns import latin
from robot.office import (
    ContestState,
    LogHistory,
    Version,
    all_logs,
    audit_line,
    command_of,
    competing_judges,
    fault_cards,
    file_name_of,
    list_open_items,
    log_counts,
    next_step,
    note_item,
    notes_of,
    origin_of,
    previewed_file,
    public_lines,
    sending_problems,
    standings,
    words_beside,
)
from robot.reports.documents.blocks import Block, Facts
from robot.reports.documents.problem_cards import problem_cards
from robot.reports.documents.receipts import understood
from robot.reports.documents.suspicions import signs_grids, suspicion_text
from robot.reports.documents.tables import findings_grids
from robot.reports.i18n.voice import Text, last_minute
from robot.reports.output.pdfs import protocol_pdf
from robot.reports.output.site import report_names
from robot.reports.output.spreadsheets import judges_sheets, workbook
from robot.store.tables import Decision
from robot.web.console_tables import add_tables
from robot.web.context import PageError, page, services
from robot.web.first_page import missing_logs, open_questions
from robot.web.judging import judging, open_commands, page_span, shown_results
from robot.web.listing import checked_now, differences, lines_of
from robot.web.public import MOST_ROWS, results_values, site_file
from robot.web.signin import require_judge

pages = Blueprint("console", __name__, url_prefix="/<contest>/judge")
pages.before_request(require_judge)
add_tables(pages)


class AuditRow(NamedTuple):
    number: int
    line: Text
    undone: bool
    undoable: bool


@pages.get("")
def waiting() -> str:
    with judging() as state:
        office = services().office
        protocol, scoring = shown_results(state)
        waits = list_open_items(office, state, protocol)
        return page(
            "waiting",
            Text("digest.waiting", count=len(waits)),
            stage=Text(f"web.stage_{state.phase(g.now)}"),
            faults=fault_cards(office, state, g.now),
            matters=waits,
            span=page_span(),
            steps=next_step(state, g.now),
            publishing=state.is_being_published,
            questions=open_questions(state),
            open_commands=open_commands(state),
            missing=missing_logs(state, protocol) if scoring else [],
            suspects=[(one, suspicion_text(one)) for one in protocol.findings.signs] if scoring else [],
            facts=[
                (Text("cli.stage"), Text(f"web.stage_{state.phase(g.now)}")),
                (Text("digest.deadline"), last_minute(g.contest.timetable.deadline)),
                *log_counts(state),
            ],
            competing=competing_judges(state),
        )


@pages.get("/download/<name>")
def download(name: str) -> Response:
    renderer = g.contest.renderer
    with judging() as state:
        if name == "logs.zip":
            return send_file(all_logs(state), "application/zip", True, f"{g.contest.id}-{name}")
        protocol, _ = shown_results(state)
    if name not in ("results.xlsx", "protocol.pdf"):
        abort(404)
    if name == "protocol.pdf":
        content = protocol_pdf(protocol, g.contest.public_renderer)
    else:
        content = workbook(protocol.title, judges_sheets(protocol), renderer)
    return send_file(io.BytesIO(content), as_attachment=True, download_name=f"{g.contest.id}-{name}")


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
            open_commands=open_commands(state),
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
        _, shown = state.find(number) or abort(404)
        content = io.BytesIO(shown.submission.content)
        return send_file(content, "application/octet-stream", True, file_name_of(shown))


@pages.get("/standings")
def places() -> str:
    with judging() as state:
        protocol, _ = shown_results(state)
    findings = signs_grids(protocol.findings) + findings_grids(protocol.findings)
    for _, grid in findings:
        grid.rows = grid.rows[:MOST_ROWS]
    return page("standings", Text("web.standings"), findings=findings, **results_values(protocol))


def _history(state: ContestState) -> LogHistory:
    call = latin(request.args.get("call", ""))
    history = state.history(call)
    if not history or not history.chosen:
        raise PageError(404, Text("refused.no_log", call=call[:40]))
    return history


@pages.get("/report")
def report() -> Response | str:
    with judging() as state:
        call = _history(state).callsign
        if state.final:
            return redirect(url_for("public.result", name=report_names(call)[0]))
        document = standings(services().office, state).reports.document(call, public_lines(state, call))
    return page("answer", document.subject, blocks=document.blocks[1:], back=None)


@pages.get("/preview/<any(preliminary, final):stage>/<path:name>")
def site(stage: str, name: str) -> Response:
    with judging() as state:
        content = previewed_file(services().office, state, stage, name, g.now)
    return site_file(name, content or abort(404))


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
            notes=[(note_item(g.contest, note), replies.get(note.mail_id)) for note in notes[page_span()]],
            open_commands=open_commands(state),
            total=len(notes),
            span=page_span(),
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
                undoable=decision.id in in_force and _can_be_undone(state, decision),
            )
            for decision in decisions[page_span()]
        ]
        return page("audit", Text("web.audit"), rows=rows, total=len(decisions), span=page_span())


def _can_be_undone(state: ContestState, decision: Decision) -> bool:
    command = command_of(decision)
    return command.can_be_undone and (command.changes_names or not state.final)
