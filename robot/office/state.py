"""A contest's stored facts, and the state that follows from them and the rules in force."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import ColumnElement, select, true
from sqlalchemy.orm import Session

from robot.judging import CheckedLog, Entrant
from robot.judging.placement import Placement, placement_of
from robot.judging.status import Status
from robot.office.cache import Shelf
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.entries.assessment import assessments_of, log_of
from robot.office.entries.derive import EntryFacts, Stored, derive_entry, weigh
from robot.office.entries.history import LogHistory
from robot.office.entries.memory import EntryMemory
from robot.office.entries.rulings import Rulings, VersionRulings
from robot.office.entries.version import Version
from robot.reports.documents.protocol import Stage
from robot.reports.output.site import Received
from robot.store.kinds import GrantKind
from robot.store.queries import among, last_id, mark_value
from robot.store.tables import Decision, Grant, Protest, Run, Submission

_PLACEMENTS: Shelf[Placement] = Shelf(10_000)
_MOST_SINGLY = 200  # with more entries to derive, it is quicker to derive them all together
_PUBLISHING = ("publish", "withdraw")


class Phase(StrEnum):
    RECEIVING = "receiving"
    JUDGING = "judging"
    PROTESTS_OPEN = "preliminary"
    PROTESTS_CLOSED = "protests"
    FINAL = "final"


class Cutoff(NamedTuple):
    """The last submission and decision that are taken in."""

    submission: int
    decision: int


class ContestState:
    """It remembers what it has read, so make a new one after a write."""

    def __init__(
        self,
        db: Session,
        contest: Contest,
        upto: Cutoff | None = None,
        unsaved: Iterable[Decision | Submission] = (),
    ) -> None:
        self.db = db
        self.contest = contest
        self._upto = upto
        self.unsaved: list[Decision | Submission] = []
        self._entry_of: dict[str, str | None] = {}  # a version's call -> its entry
        self._entries: dict[str, LogHistory] = {}
        self._unsaved_logs: dict[str, list[Submission]] = defaultdict(list)  # by entry
        self._unsaved_decisions: dict[str, list[Decision]] = defaultdict(list)  # by call
        for row in unsaved:
            self.suppose(row)

    def suppose(self, row: Decision | Submission) -> None:
        """Takes in a row that is not stored, to see what it would change. Only its entry is derived again."""
        if row.contest != self.contest.id:
            return
        self.unsaved.append(row)
        stale = ["histories"]
        if isinstance(row, Submission):
            self._unsaved_logs[row.entry].append(row)
            self._entry_of[row.callsign] = row.entry
        else:
            self._unsaved_decisions[row.callsign].append(row)
            stale += ["all_decisions", "decisions"]
            if row.action in _PUBLISHING:
                stale += ["publications", "published"]
        self._entries.pop(self._entry_key(row.callsign) or "", None)
        for name in stale:
            vars(self).pop(name, None)

    @cached_property
    def cutoff(self) -> Cutoff:
        """Of what is stored."""
        stored = (last_id(self.db, table, self.contest.id) for table in (Submission, Decision))
        return self._upto or Cutoff(*stored)

    # Decisions

    def _stored_decisions(self, which: ColumnElement[bool]) -> list[Decision]:
        query = select(Decision).where(Decision.contest == self.contest.id, which)
        if self._upto:
            query = query.where(Decision.id <= self._upto.decision)
        return list(self.db.scalars(query.order_by(Decision.id)))

    @cached_property
    def _all_stored_decisions(self) -> list[Decision]:
        return self._stored_decisions(true())

    @cached_property
    def all_decisions(self) -> list[Decision]:
        """With those that undo, and those that are undone."""
        unsaved = (decision for decisions in self._unsaved_decisions.values() for decision in decisions)
        return self._all_stored_decisions + sorted(unsaved, key=lambda decision: decision.id)

    @cached_property
    def decisions(self) -> list[Decision]:
        """Those in force."""
        return _in_force(self.all_decisions)

    # Entries

    @cached_property
    def histories(self) -> dict[str, LogHistory]:
        """Every entry, by the call that it is judged under."""
        memory: EntryMemory | None = None if self._upto else self.db.info.get(EntryMemory)
        if memory:
            self._recall(memory)
        else:
            submissions = self._stored_logs(true())
            for unsaved in self._unsaved_logs.values():
                submissions += unsaved
            self._derive([log for log in submissions if log.entry not in self._entries], self.all_decisions)
        return dict(sorted((history.callsign, history) for history in self._entries.values()))

    def _recall(self, memory: EntryMemory) -> None:
        """Derives only the entries that some row has touched since the memory was last used."""
        stored = ContestState(self.db, self.contest, self.cutoff)
        entries, touched = memory.recall(self.db, self.contest.id, *self.cutoff)
        if not entries or len(touched) > _MOST_SINGLY:
            touched = set(stored.histories)
            entries.clear()
        for call in touched:
            if history := stored.history(call):
                entries[history.versions[0].submission.entry] = history
        memory.settle(self.db, self.contest.id, *self.cutoff)
        supposed = {self._entry_key(row.callsign) for row in self.unsaved}
        self._entries = {entry: entries[entry] for entry in entries.keys() - supposed} | self._entries
        for row in self.unsaved:
            self.history(row.callsign)

    def read_all_logs(self) -> None:
        """Fills the contest's cache, so that a later state is quick to make."""
        assessments_of(self.db, self.contest, self._stored_logs(true()))

    def history(self, call: str) -> LogHistory | None:
        """By the call of any of its versions."""
        entry = self._entry_key(call)
        if not entry:
            return None
        if entry not in self._entries:
            submissions = self._stored_logs(Submission.entry == entry) + self._unsaved_logs[entry]
            calls = {submission.callsign for submission in submissions}
            decisions = self._stored_decisions(Decision.callsign.in_(calls))
            decisions += [decision for call in calls for decision in self._unsaved_decisions[call]]
            self._derive(submissions, sorted(decisions, key=lambda decision: decision.id))
        return self._entries.get(entry)

    def _entry_key(self, call: str) -> str | None:
        if call not in self._entry_of:
            query = select(Submission.entry).filter_by(contest=self.contest.id, callsign=call).limit(1)
            self._entry_of[call] = self.db.scalar(query)
        return self._entry_of[call]

    def _stored_logs(self, which: ColumnElement[bool]) -> list[Submission]:
        query = select(Submission).where(Submission.contest == self.contest.id, Submission.entry != "", which)
        if self._upto:
            query = query.where(Submission.id <= self._upto.submission)
        return list(self.db.scalars(query.order_by(Submission.id)))

    def _derive(self, submissions: list[Submission], decisions: list[Decision]) -> None:
        """Makes the entries that these are all the versions of."""
        versions: dict[str, list[Stored]] = defaultdict(list)
        for stored in self._with_assessments(submissions):
            versions[stored.submission.entry].append(stored)
            self._entry_of[stored.submission.callsign] = stored.submission.entry
        about: dict[str | None, list[Decision]] = defaultdict(list)
        for decision in decisions:
            about[self._entry_of.get(decision.callsign)].append(decision)
        for entry in versions:
            facts = _facts(versions[entry], about[entry])
            self._entries[entry] = derive_entry(facts, self.contest.timetable, self._placement)

    def _with_assessments(self, submissions: list[Submission]) -> list[Stored]:
        assessments = assessments_of(self.db, self.contest, submissions)
        grants: dict[int, dict[GrantKind, datetime]] = defaultdict(dict)
        query = select(Grant.submission_id, Grant.kind, Grant.at)
        wanted = among(Grant.submission_id, [submission.id for submission in submissions])
        for number, kind, at in self.db.execute(query.where(wanted)):
            grants[number][kind] = at
        return [Stored(log, assessments[log.id], grants[log.id]) for log in submissions]

    def _placement(self, history: LogHistory) -> Placement:
        def place() -> Placement:
            entrant = self.entrant(history)
            entrant.check_log = ""
            return placement_of(CheckedLog(entrant.log, self.contest.rules, self.contest.timetable, entrant))

        return self.contest.cache.get(_PLACEMENTS, history.scoring_key, place)

    def entrant(self, history: LogHistory) -> Entrant:
        return history.entrant(lambda submission: log_of(self.contest, submission))

    def find(self, number: int) -> tuple[LogHistory, Version] | None:
        """A stored version, by its receipt number."""
        submission = self.db.get(Submission, number)
        if not submission or submission.contest != self.contest.id:
            return None
        history = self.history(submission.callsign)
        return (history, history.version(number)) if history else None

    def version_of(self, submission: Submission) -> tuple[LogHistory | None, Version]:
        """A file that names no call belongs to no entry."""
        if found := self.find(submission.id):
            return found
        [stored] = self._with_assessments([submission])
        return None, weigh(stored, VersionRulings(), self.contest.timetable)

    @property
    def entered(self) -> list[LogHistory]:
        """All entries but those that have only trials."""
        return [history for history in self.histories.values() if history.status is not Status.TRIAL]

    def received(self) -> list[Received]:
        """The public list of logs."""
        return [history.received() for history in self.entered if history.status is not Status.REFUSED]

    # Publication

    @cached_property
    def publications(self) -> list[Decision]:
        """The decisions to publish and to withdraw, in their order."""
        unsaved = [decision for decision in self._unsaved_decisions[""] if decision.action in _PUBLISHING]
        return self._stored_decisions(Decision.action.in_(_PUBLISHING)) + unsaved

    @property
    def publication(self) -> Decision | None:
        """The decision to publish that stands. It may not be carried out yet."""
        if self.publications and self.publications[-1].action == "publish":
            return self.publications[-1]
        return None

    @property
    def final(self) -> bool:
        """Whether the judges have closed the contest. Nothing that comes later changes a result."""
        return bool(self.publication and self.publication.details["stage"] == Stage.FINAL)

    def last_run(self, published: bool = False) -> Run | None:
        return next(iter(self._last_runs(published, 1)), None)

    def _last_runs(self, published: bool, count: int) -> list[Run]:
        query = select(Run).where(Run.contest == self.contest.id).order_by(Run.id.desc()).limit(count)
        return list(self.db.scalars(query.where(Run.decision_id.is_not(None)) if published else query))

    @property
    def site_mark(self) -> str:
        """Names the mark that stands while the site has yet to show a publication or a withdrawal."""
        return f"unveiling {self.contest.id}"

    @cached_property
    def site_is_swapped(self) -> bool:
        """Whether the folder has the new results though the mark still stands, as it does for a moment."""
        expected = mark_value(self.db, self.site_mark).get("protocol")
        try:
            return bool(expected) and expected == file_hash((self.contest.site / "protocol.pdf").read_bytes())
        except OSError:
            return False

    @property
    def ready(self) -> Run | None:
        """The results that the site is to show."""
        return self._unless_withdrawn(self.last_run(published=True))

    @cached_property
    def published(self) -> Run | None:
        """The results that the public sees. New ones become so only once the site has all their files."""
        unshown = None if self.site_is_swapped else mark_value(self.db, self.site_mark).get("run")
        shown = (run for run in self._last_runs(True, 2) if run.id != unshown)
        return self._unless_withdrawn(next(shown, None))

    def _unless_withdrawn(self, run: Run | None) -> Run | None:
        if not run or not run.decision_id:
            return None
        later = (decision for decision in self.publications if decision.id > run.decision_id)
        return None if any(decision.action == "withdraw" for decision in later) else run

    @property
    def shown_publication(self) -> Decision | None:
        """The decision behind what the public sees."""
        shown = self.published.decision_id if self.published else None
        return next((decision for decision in self.publications if decision.id == shown), None)

    @property
    def is_being_published(self) -> bool:
        return self.publication is not self.shown_publication

    def protests_close(self, publication: Decision) -> datetime:
        return publication.at + timedelta(days=self.contest.rules.deadlines.protest_days)

    def phase(self, now: datetime) -> Phase:
        """As the public sees it, so that no heading runs ahead of the tables under it."""
        shown = self.shown_publication
        if not shown:
            return Phase.RECEIVING if now < self.contest.timetable.deadline else Phase.JUDGING
        if shown.details["stage"] == Stage.FINAL:
            return Phase.FINAL
        return Phase.PROTESTS_OPEN if now < self.protests_close(shown) else Phase.PROTESTS_CLOSED

    # Protests

    @cached_property
    def protests(self) -> list[Protest]:
        query = select(Protest).filter_by(contest=self.contest.id).order_by(Protest.number)
        return list(self.db.scalars(query))

    @property
    def answers(self) -> dict[int, Decision]:
        """By the protest's number."""
        return {made.details["protest"]: made for made in self.decisions if made.action == "answer"}

    @property
    def open_protests(self) -> list[Protest]:
        answers = self.answers
        return [protest for protest in self.protests if protest.number not in answers]


def file_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _in_force(decisions: list[Decision]) -> list[Decision]:
    undone = {decision.details["decision"] for decision in decisions if decision.action == "undo"}
    return [decision for decision in decisions if decision.action != "undo" and decision.id not in undone]


def _facts(versions: list[Stored], decisions: list[Decision]) -> EntryFacts:
    rulings = Rulings(stored.submission for stored in versions)
    in_force = _in_force(decisions)
    for decision in in_force:
        command_of(decision).apply(decision, rulings)
    on_versions = (decision.at for decision in decisions if "submission" in decision.details)
    return EntryFacts(versions, in_force, rulings, min(on_versions, default=None))
