"""The results for the judges' eyes: the frozen final ones, or else a fresh scoring."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from robot.office.cache import Shelf
from robot.office.decisions.audit import public_lines
from robot.office.office import Office
from robot.office.results.public import public_files, public_protocol
from robot.office.results.scoring import Scoring, fresh_standings, results_key, standings
from robot.office.results.seasons import season_with
from robot.office.state import ContestState
from robot.reports.documents.protocol import Protocol, Stage
from robot.reports.output.atomic_write import File
from robot.reports.output.results_json import results_json
from robot.reports.output.site import all_report_files, report_files, report_names, site_pages, summary_files
from robot.store.tables import Run

_PREVIEWED_PAGES: Shelf[list[File]] = Shelf(1)


def final_run(state: ContestState) -> Run | None:
    run = state.ready
    return run if run and run.stage == Stage.FINAL else None


def current_protocol(office: Office, state: ContestState) -> Protocol:
    run = final_run(state)
    return public_protocol(office, state, run) if run else standings(office, state).protocol


def current_files(office: Office, state: ContestState) -> Iterator[File]:
    run = final_run(state)
    return public_files(office, state, run) if run else _site_of(state, fresh_standings(office, state))


def previewed_file(office: Office, state: ContestState, stage: str, name: str, now: datetime) -> bytes | None:
    """One of the files that publishing now would make. Only as much is made as that file needs."""
    scoring, renderer = standings(office, state, stage), state.contest.public_renderer
    protocol = scoring.protocol
    protocol.season = season_with(office, state, protocol, now)
    files: Iterable[File]
    if call := next((call for call in scoring.entries if name in report_names(call)), None):
        document = scoring.reports.document(call, public_lines(state, call))
        files = report_files(protocol, renderer, (call, document))
    elif name == "results.json":
        files = summary_of(state, fresh_standings(office, state, stage))
    elif name.endswith((".html", ".js")):
        shown = (
            results_key(state),
            stage,
            repr((protocol.combined, protocol.season)),
            state.cutoff.submission,
        )
        files = state.contest.cache.get(
            _PREVIEWED_PAGES, shown, lambda: list(site_pages(protocol, state.received(), renderer))
        )
    else:
        files = summary_files(protocol, state.received(), renderer)
    return next((content for made, content in files if made == name), None)


def _site_of(state: ContestState, scoring: Scoring) -> Iterator[File]:
    calls = scoring.results.entries
    documents = ((call, scoring.reports.document(call, public_lines(state, call))) for call in calls)
    yield from all_report_files(scoring.protocol, documents, len(calls), state.contest.public_renderer)
    yield from summary_of(state, scoring)


def summary_of(state: ContestState, scoring: Scoring) -> Iterator[File]:
    """All the site but the check reports."""
    yield "results.json", b"".join(results_json(scoring.results, {}))
    yield from summary_files(scoring.protocol, state.received(), state.contest.public_renderer)
