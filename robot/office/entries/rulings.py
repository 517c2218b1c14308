"""What the decisions in force say about one entry. Each command writes its own effect here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from msgspec.structs import replace

from robot.judging.status import CheckLogReason
from robot.logs import Category, Operator
from robot.store.tables import Decision, Submission


@dataclass
class VersionRulings:
    entered: bool = False  # a judge typed it in, or moved it here
    offered: bool = False  # moved here by somebody who judges only the other contest
    refusal: Decision | None = None
    move: Decision | None = None  # to another contest
    disowned: bool = False  # the holder says that it is not his
    released: bool = False  # a judge has ruled for its sender
    forgiven: bool = False  # it is ranked in spite of its faults or its lateness
    read_rightly: bool = False
    distinct: bool = False  # it is another station's than the log with the same QSOs
    preferred: bool = False  # a judge wants it, though it is shorter or later than the one before
    time: datetime | None = None


class JudgeForSender(NamedTuple):
    number: int
    last_seen: int  # the newest receipt number at that moment


class HoldersYes(NamedTuple):
    number: int
    address: str | None  # of him who said it; releases 0.1 and 0.2 did not store it


class LineVerdict(NamedTuple):
    number: int
    line: int
    verdict: str


class OperatorChange(NamedTuple):
    operator: int  # counted from 1
    field: Literal["name", "rank"]
    value: str


class Rulings:
    def __init__(self, submissions: Iterable[Submission]) -> None:
        self.submissions = {submission.id: submission for submission in submissions}
        self.versions = {number: VersionRulings() for number in self.submissions}
        self.on_senders: list[JudgeForSender | HoldersYes] = []
        self.choices: list[int] = []
        self.verdicts: list[LineVerdict] = []
        self.operator_changes: list[OperatorChange] = []
        self.check_log: CheckLogReason | None = None
        self.category: Category | None = None
        self.hidden = False
        self.inspector = False
        self.roster = False
        self.known_unmet = False  # a judge has said that it had no inspector or roster
        self.awarded = False
        self.incomplete = False
        self.bonus = 0.0

    def version(self, decision: Decision) -> VersionRulings:
        """Of the version that a decision names."""
        return self.versions[decision.details["submission"]]

    def rule_for_sender(self, decision: Decision) -> None:
        last_seen = decision.details.get("last_submission")
        if last_seen is None:  # releases 0.1 and 0.2 did not store it
            stored = (number for number, log in self.submissions.items() if log.stored_at <= decision.at)
            last_seen = max(stored, default=0)
        self.version(decision).released = True
        self.on_senders.append(JudgeForSender(decision.details["submission"], last_seen))

    def operators(self, as_read: list[Operator]) -> list[Operator]:
        """A log's operators with the judges' corrections, and with no names if those are hidden."""
        people = list(as_read)
        for change in self.operator_changes:
            while len(people) < change.operator:
                people.append(Operator())
            at = change.operator - 1
            people[at] = replace(people[at], **{change.field: change.value})
        if self.hidden:
            return [replace(person, name="") for person in people]
        return people
