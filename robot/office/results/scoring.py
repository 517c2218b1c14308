"""Scores a contest from its stored logs and decisions."""

import hashlib
from collections import Counter
from datetime import datetime
from functools import cached_property

import msgspec

from robot.judging import Line, Results
from robot.judging.findings import cost_to_partners, is_spoilt
from robot.judging.model import Sign
from robot.judging.signs import lines_with
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.office import Office
from robot.office.results.kept.cross_check import judge_afresh
from robot.office.results.kept.results import KeptResults
from robot.office.results.names import protocol_with_names
from robot.office.state import ContestState
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.protocol import Protocol, Stage, decode_protocol
from robot.reports.documents.protocol_builder import make_protocol, title_table
from robot.store.keep import KeepFailure
from robot.store.tables import Run

_PROTOCOLS: Shelf[Protocol] = Shelf(3)  # as the contest stands, and as previewed decisions would leave it


class Scoring:
    """Results with every QSO at hand."""

    def __init__(self, results: Results, protocol: Protocol) -> None:
        self.results = results
        self.protocol = protocol

    @cached_property
    def reports(self) -> CheckReports:
        return CheckReports(self.results)


class LiveScoring:
    """Results that are quick to get. An entry's QSOs are loaded when somebody asks for them."""

    def __init__(self, kept: KeptResults, protocol: Protocol) -> None:
        self.protocol = protocol
        self.rules = kept.rules
        self.entries = kept.entries
        self.summaries = kept.summaries
        self.lines_naming = kept.lines_naming
        self._kept = kept

    @property
    def results(self) -> Results:
        return self._kept.results

    @cached_property
    def reports(self) -> CheckReports:
        return CheckReports(self.results)

    @cached_property
    def _costs(self) -> Counter[str]:
        return cost_to_partners(summary.outcome for summary in self.summaries.values())

    def counts(self, call: str) -> dict[Sign, int]:
        return self.summaries[call].outcome.signs.counts | {Sign.COST: self._costs[call]}

    def lines(self, call: str, sign: Sign) -> list[Line]:
        if sign is Sign.COST:
            return [
                line for line in self.lines_naming(call) if is_spoilt(line) and line.other_station == call
            ]
        return lines_with(sign, self.entries[call], self._kept.census)

    def partner_of(self, line: Line) -> Line | None:
        """With its own verdict, which `line.partner` lacks."""
        if not line.partner:
            return None
        theirs = self.entries[line.partner.owner].evidence
        return next(other for other in theirs if other.qso.line == line.partner.qso.line)


def scoring_stamp(state: ContestState) -> str:
    """Changes with each log, each decision that bears on results, and the rules. It is quick to make."""
    bearing = (made.id for made in reversed(state.all_decisions) if command_of(made).bears_on_results)
    return f"{state.cutoff.submission} {next(bearing, 0)} {state.contest.look}"


def results_key(state: ContestState) -> str:
    """Changes only when what the cross-check is given does."""
    keys = [history.scoring_key for history in state.histories.values() if history.files]
    return hashlib.sha256("\n".join(keys).encode()).hexdigest()


def protocol_of(run: Run) -> Protocol:
    return decode_protocol(run.protocol)


def standings(office: Office, state: ContestState, stage: str = Stage.UNOFFICIAL) -> LiveScoring:
    """The results as the contest stands, with any decisions that are only supposed."""
    try:
        kept = KeptResults(office, state)
    except KeepFailure:  # the damaged file is gone by now
        kept = KeptResults(office, state)

    def make() -> Protocol:
        contributions = {call: summary.contribution for call, summary in kept.summaries.items()}
        return make_protocol(kept.results, contributions=contributions)

    protocol = state.contest.cache.get(_PROTOCOLS, results_key(state), make)
    return LiveScoring(kept, _headed(office, state, protocol, stage))


def fresh_standings(office: Office, state: ContestState, stage: str = Stage.UNOFFICIAL) -> Scoring:
    """The same results from a new cross-check. It is for publishing, which goes through every QSO anyway."""
    results = judge_afresh(office, state)
    return Scoring(results, _headed(office, state, make_protocol(results), stage))


def _headed(office: Office, state: ContestState, protocol: Protocol, stage: str) -> Protocol:
    protocol = msgspec.structs.replace(protocol, stage=stage, officials=state.contest.settings.officials)
    if web := office.config.web:
        protocol.pages_url, protocol.contest = web.public_url, state.contest.id
    _add_title(office, state, protocol)
    return protocol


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
