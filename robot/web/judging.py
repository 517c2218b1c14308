"""What the pages of the judges' console share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import g, request

from robot.office import (
    ContestState,
    LiveScoring,
    final_run,
    judges_commands,
    public_protocol,
    standings,
    without_waiting,
)
from robot.reports.documents.protocol import Protocol
from robot.web.context import services

_PAGE = 100


@contextmanager
def judging() -> Iterator[ContestState]:
    with services().scoring, services().entries.reading() as db, without_waiting():
        yield ContestState(db, g.contest)


def shown_results(state: ContestState) -> tuple[Protocol, LiveScoring | None]:
    """Final results are not scored again, since a later release may judge otherwise."""
    office = services().office
    if run := final_run(state):
        return public_protocol(office, state, run), None
    scoring = standings(office, state)
    return scoring.protocol, None if state.final else scoring


def live_scoring(state: ContestState) -> LiveScoring | None:
    return None if state.final else standings(services().office, state)


def open_commands(state: ContestState) -> list[str]:
    """The names of those that can still be given."""
    return [
        name for name, command in judges_commands().items() if command.works_after_final or not state.final
    ]


def page_span(rows: int = _PAGE) -> slice:
    start = max(0, min(request.args.get("start", 0, type=int), 10**9))
    return slice(start, start + rows)
