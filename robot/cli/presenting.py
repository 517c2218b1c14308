"""The tables and files of `logrobot score`."""

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from robot.cli.progress import tracked
from robot.cli.terminal import show
from robot.errors import UsageError
from robot.judging import Results
from robot.judging.status import CheckLogReason, Status
from robot.reports.documents.blocks import Banner, Block, Heading, Para
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.protocol import Protocol, TitleTable
from robot.reports.documents.protocol_builder import make_protocol, title_table
from robot.reports.documents.suspicions import signs_grids
from robot.reports.documents.tables import cut, findings_grids, protocol_grids
from robot.reports.i18n.voice import Text, Voice
from robot.reports.output.atomic_write import File, write_files
from robot.reports.output.rendering import Renderer
from robot.reports.output.site import Received, all_report_files, summary_files
from robot.rulebook import Timetable

_MOST_FINDINGS = 15  # rows of each kind


def present(
    results: Results, other: Results | None, tables: bool, out: Path | None, language: str
) -> dict[str, object]:
    """Shows the tables and writes the site, as far as asked. Returns the keys that the JSON gains."""
    protocol = make_protocol(results, with_claims=out is not None)
    more: dict[str, object] = {}
    if other:
        protocol.combined = _combined_title(results, protocol, other)
        rows = [
            {"place": row.place, "callsign": row.callsign, "places": row.places}
            for row in protocol.combined.rows
        ]
        more["combined"] = {"id": protocol.combined.id, "rows": rows}
    if out:  # first, since a pager that is closed ends the command
        _write_site(results, protocol, out)
    if tables:
        show(protocol_blocks(protocol), Voice(language))
    if out:
        print(
            Voice(language)("cli.written", path=str(out / "index.html")),
            file=sys.stdout if tables else sys.stderr,
        )
    return more


def _combined_title(results: Results, protocol: Protocol, other: Results) -> TitleTable:
    mine, theirs = results.rules.combined, other.rules.combined
    table = None
    if mine and theirs and mine.id == theirs.id:
        table = title_table([(mine, protocol), (theirs, make_protocol(other, with_claims=False))])
    if not table:
        raise UsageError("--with: the two rules files are not the parts of one [combined] title.")
    return table


def protocol_blocks(protocol: Protocol) -> Iterator[Block]:
    yield Banner(protocol.title, (protocol.date, "·", Text(f"stage.{protocol.stage}")))
    for _, title, grid in protocol_grids(protocol):
        yield from (Heading(title), grid)
    for title, grid in findings_grids(protocol.findings) + signs_grids(protocol.findings):
        yield from (Heading(title), *cut(grid, _MOST_FINDINGS, "cli.rest"))
    if any(log.reason == CheckLogReason.FAULTY for log in protocol.check_logs):
        yield Para(Text("cli.faulty"), "wait")


def _write_site(results: Results, protocol: Protocol, out: Path) -> None:
    reports, renderer = CheckReports(results), Renderer(Timetable(results.rules).zone, public=True)
    logs = [
        Received(
            call, entry.category, len(entry.lines), Status.CHECK_LOG if entry.check_log else Status.ACCEPTED
        )
        for call, entry in results.entries.items()
    ]
    calls = tracked(list(results.entries), "Writing reports")

    def files() -> Iterator[File]:
        # Typst sets the PDFs outside Python's lock, so a thread does that while the reports are made.
        with ThreadPoolExecutor(1) as thread:
            summary = thread.submit(lambda: list(summary_files(protocol, logs, renderer)))
            documents = ((call, reports.document(call)) for call in calls)
            yield from all_report_files(protocol, documents, len(logs), renderer)
            yield from summary.result()

    write_files(out, files())
