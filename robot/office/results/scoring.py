"""Scores a contest from its stored logs and decisions."""

import hashlib
from copy import copy
from datetime import datetime
from functools import cached_property

import msgspec

from robot.garbage import collector_paused
from robot.judging import Entrant, Results, judge
from robot.judging.reading import read_logs
from robot.judging.signs import Signs
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.entries.assessment import QUICK_QSOS
from robot.office.entries.history import count_qsos
from robot.office.office import Office
from robot.office.results.names import protocol_with_names
from robot.office.state import ContestState, scoring_key
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.protocol import Protocol, Stage, decode_protocol
from robot.reports.documents.protocol_builder import make_protocol, title_table
from robot.store.tables import Run


class Scoring:
    def __init__(self, results: Results, protocol: Protocol) -> None:
        self.results = results
        self.protocol = protocol

    @cached_property
    def reports(self) -> CheckReports:
        return CheckReports(self.results)

    @cached_property
    def signs(self) -> Signs:
        return Signs(self.results)


_SCORINGS: Shelf[Scoring] = Shelf(2)  # as the contest stands, and as a previewed decision would leave it


def scoring_stamp(state: ContestState) -> str:
    """Changes with each log, each decision that bears on results, and the rules. It is quick to make."""
    bearing = (made.id for made in reversed(state.all_decisions) if command_of(made).bears_on_results)
    return f"{state.cutoff.submission} {next(bearing, 0)} {state.contest.look}"


def results_key(state: ContestState) -> str:
    """Changes only when what the cross-check is given does."""
    keys = [scoring_key(history) for history in state.histories.values() if history.files]
    return hashlib.sha256("\n".join(keys).encode()).hexdigest()


def protocol_of(run: Run) -> Protocol:
    return decode_protocol(run.protocol)


def is_quick(state: ContestState) -> bool:
    return sum(count_qsos(history.files) for history in state.histories.values()) <= QUICK_QSOS


def _entrants(state: ContestState) -> list[Entrant]:
    histories = [history for history in state.histories.values() if history.files]
    if is_quick(state):
        return [state.entrant(history) for history in histories]
    files = [file.submission for history in histories for file in history.files]
    read = read_logs((file.content for file in files), state.contest.rules, large=True)
    logs = dict(zip(files, read, strict=True))
    return [history.entrant(logs.__getitem__) for history in histories]


def _score(state: ContestState) -> Scoring:
    with collector_paused():
        results = judge(_entrants(state), state.contest.rules)
    return Scoring(results, make_protocol(results))


def standings(office: Office, state: ContestState, stage: str = Stage.UNOFFICIAL) -> Scoring:
    """The results as the contest stands, with any decisions that are only supposed."""
    contest = state.contest
    if is_quick(state):
        scoring = copy(contest.cache.get(_SCORINGS, results_key(state), lambda: _score(state)))
    else:
        scoring = _score(state)
    scoring.protocol = msgspec.structs.replace(
        scoring.protocol, stage=stage, officials=contest.settings.officials
    )
    _add_title(office, state, scoring.protocol)
    return scoring


def quick_protocol(office: Office, state: ContestState) -> Protocol | None:
    """None for a contest that is too large to keep anybody waiting."""
    return standings(office, state).protocol if is_quick(state) else None


def _add_title(office: Office, state: ContestState, protocol: Protocol) -> None:
    """The table of a title that is won over several contests."""
    if not state.contest.rules.combined:
        return
    parts = [(state.contest.rules.combined, protocol)]
    for other in office.parts_of_title(state.contest):
        there = ContestState(state.db, other)
        run = there.last_run() if protocol.stage == "unofficial" else there.published
        if run and other.rules.combined:
            parts.append((other.rules.combined, protocol_with_names(there, run)))
    protocol.combined = title_table(parts)


def new_run(state: ContestState, protocol: Protocol, now: datetime) -> Run:
    scored: dict[str, int | list[int]] = {}
    for call, history in state.histories.items():
        numbers = [file.number for file in history.files]
        if numbers:
            scored[call] = numbers if len(numbers) > 1 else numbers[0]
    return Run(
        contest=state.contest.id,
        stage=protocol.stage,
        at=now,
        basis=scoring_stamp(state),
        submissions=scored,
        rules=state.contest.rules_json,
        protocol=msgspec.json.encode(protocol),
    )


def score(office: Office, contest: Contest, now: datetime) -> None:
    """Stores the unofficial results, for the digest."""
    with office.database.reading() as db:
        state = ContestState(db, contest)
        run = new_run(state, standings(office, state).protocol, now)
    with office.database.writing() as db:
        db.add(run)
