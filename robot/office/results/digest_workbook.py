"""The workbook that goes with a digest. It has all that the digest is too short for."""

from robot.office.decisions.audit import audit_line
from robot.office.open_items.item import OpenItem
from robot.office.results.digest_schedule import Progress
from robot.office.state import ContestState
from robot.reports.documents.blocks import Grid
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.tables import columns, moves
from robot.reports.i18n.voice import Text
from robot.reports.output.spreadsheets import Sheet, judges_sheets, workbook


def digest_workbook(
    state: ContestState,
    seen: Progress,
    waiting: list[OpenItem],
    remarks: list[OpenItem],
    protocol: Protocol | None,
    earlier: Protocol | None,
) -> bytes:
    contest = state.contest
    decisions = [
        audit_line(contest, decision) for decision in state.all_decisions if decision.id > seen.decisions
    ]
    moved = moves(earlier, protocol) if earlier and protocol else []
    news: list[Sheet] = [
        ("open-items", Text("digest.waiting", count=len(waiting)), _items(waiting)),
        ("remarks", Text("digest.comments"), _items(remarks)),
        ("new-logs", Text("digest.new_logs_title"), _new_logs(state, seen)),
        ("decisions", Text("report.decisions"), _lines(decisions)),
        ("changes", Text("digest.changes"), _lines(moved)),
    ]
    sheets = [(name, title, grid) for name, title, grid in news if grid.rows]
    sheets += judges_sheets(protocol) if protocol else []
    sheets.append(("logs", Text("site.logs"), _all_logs(state)))
    return workbook(contest.rules.title, sheets, contest.renderer_in(contest.judges_language))


def _items(items: list[OpenItem]) -> Grid:
    rows = []
    for card, actions in items:
        commands = [(action.label, "—", action.command.replace("\n", "; ")) for action in actions]
        rows.append((card.title, card.text, tuple(text for _, text in card.quotes), commands))
    return Grid(columns("what", "details", "text", "commands"), rows, "llll")


def _lines(lines: list[Text]) -> Grid:
    return Grid(columns("what"), [(line,) for line in lines], "l")


def _new_logs(state: ContestState, seen: Progress) -> Grid:
    rows = [
        (version.number, call, version.assessment.qsos, Text(f"status.{version.status}"))
        for call, history in state.histories.items()
        for version in history.versions
        if version.number > seen.submissions
    ]
    return Grid(columns("number", "call", "qsos", "status"), sorted(rows, key=lambda row: row[0]), "rlrl")


def _all_logs(state: ContestState) -> Grid:
    rows = [
        (log.callsign, log.category, log.qsos, Text(f"status.{log.status}"), log.at)
        for log in state.received()
    ]
    return Grid(columns("call", "standing", "qsos", "status", "received"), rows, "llrll")
