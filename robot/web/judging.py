"""What the pages of the judges' console share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import g, request

from robot.office import (
    ContestState,
    Scoring,
    final_run,
    is_quick,
    judges_commands,
    protocol_of,
    public_protocol,
    quick_protocol,
    standings,
)
from robot.reports.documents.protocol import Protocol
from robot.reports.i18n.voice import Text
from robot.web.context import services

_PAGE = 100


@contextmanager
def judging() -> Iterator[ContestState]:
    with services().scoring, services().office.database.reading() as db:
        yield ContestState(db, g.contest)


def shown_protocol(state: ContestState) -> tuple[Protocol | None, Text | None]:
    """The standings, and a caveat if they are not live because the contest is too large for that."""
    if run := final_run(state):
        return public_protocol(services().office, state, run), None
    if protocol := quick_protocol(services().office, state):
        return protocol, None
    run = state.last_run()
    return (protocol_of(run), Text("preview.as_of", at=run.at)) if run else (None, Text("web.not_scored"))


def live_scoring(state: ContestState) -> Scoring | None:
    """Final results are not scored again, since a later release may judge otherwise."""
    return standings(services().office, state) if is_quick(state) and not state.final else None


def open_commands(state: ContestState) -> list[str]:
    """The names of those that can still be given."""
    return [
        name for name, command in judges_commands().items() if command.works_after_final or not state.final
    ]


def page_span(rows: int = _PAGE) -> slice:
    start = max(0, min(request.args.get("start", 0, type=int), 10**9))
    return slice(start, start + rows)
