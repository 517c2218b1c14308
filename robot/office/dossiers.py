"""Which version of each log counts, and how. Always derived from the submissions and decisions."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import msgspec
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.judging import Entrant
from robot.logs import Category, read_log
from robot.logs.category import merge, read_category
from robot.office.desk import Contest
from robot.reports.site import Received
from robot.rulebook import Timetable
from robot.store.queries import decisions_in_force
from robot.store.tables import Decision, Submission

_GRADES = ("unusable", "irregular", "faulty", "sound")


class Cutoff(NamedTuple):
    """The last submission and decision that a scoring takes in."""

    submission: int
    decision: int


def sending_time(arrived: datetime, dated: datetime | None) -> datetime:
    """A mail's own Date is believed if it is at most an hour before its arrival."""
    return dated if dated and timedelta() <= arrived - dated <= timedelta(hours=1) else arrived


class Version:
    def __init__(self, submission: Submission, decisions: list[Decision], timetable: Timetable) -> None:
        self.submission = submission
        self.number = submission.id
        about = [one for one in decisions if one.details.get("submission") == submission.id]
        ruled = next(
            (one.action for one in reversed(about) if one.action in ("accept", "refuse", "choose")), ""
        )
        set_time = next((one.details["time"] for one in reversed(about) if one.action == "time"), None)
        self.arrived = datetime.fromisoformat(set_time) if set_time else submission.arrived_at
        dated = None if set_time else submission.dated_at
        sent = sending_time(self.arrived, dated)
        self.late = sent >= timetable.deadline
        self.counts_at = sent if self.arrived >= timetable.deadline else self.arrived
        # The first accept of a held log only lifts the hold; any other also forgives its faults.
        self.admitted = ruled != "refuse" and sum(one.action == "accept" for one in about) > bool(
            submission.hold
        )

        withdrawn = submission.mail_id is None and not any(one.action == "paper" for one in about)
        if ruled == "refuse" or withdrawn:
            self.status = "refused"
        elif submission.hold and not ruled:
            self.status = "held"
        elif submission.grade != "sound" and not self.admitted:
            self.status = "correction"
        else:
            self.status = (
                "checklog" if (self.late or submission.check_only) and not self.admitted else "accepted"
            )

        limits = (("window", timetable.window), ("deadline", timetable.deadline))
        # The limit on which Date and arrival disagree, if it matters for this log.
        self.doubt = next(
            (name for name, limit in limits if limit and dated and (dated < limit) != (self.arrived < limit)),
            "",
        )
        if submission.grade != "sound" or submission.check_only or self.status == "refused":
            self.doubt = ""


class Dossier:
    """All that is known of one callsign in one contest."""

    def __init__(self, contest: Contest, submissions: list[Submission], decisions: list[Decision]) -> None:
        self.callsign = submissions[0].callsign
        self._timetable = contest.timetable
        self._decisions = decisions
        versions = (Version(submission, decisions, contest.timetable) for submission in submissions)
        self.versions = sorted(versions, key=lambda version: (version.arrived, version.number))
        self.accepted = [version for version in self.versions if version.status == "accepted"]

    def version(self, number: int) -> Version:
        return next(version for version in self.versions if version.number == number)

    def decided(self, action: str) -> Decision | None:
        return next((one for one in reversed(self._decisions) if one.action == action), None)

    @cached_property
    def chosen(self) -> Version | None:
        """The version that is scored, or failing that, used as a check log."""
        usable = [
            version
            for version in self.versions
            if version.status not in ("refused", "held") and version.submission.grade != "unusable"
        ]
        choice = self.decided("choose")
        if choice and (picked := [one for one in usable if one.number == choice.details["submission"]]):
            return picked[0]
        if self.accepted or not usable:
            return self.accepted[-1] if self.accepted else None
        best = max((version.submission.grade for version in usable), key=_GRADES.index)
        alike = [version for version in usable if version.submission.grade == best]
        # A stranger cannot replace a check log either.
        return [version for version in alike if version.submission.sender == alike[0].submission.sender][-1]

    def in_window(self, version: Version) -> bool:
        """A version whose QSOs equal an earlier accepted one's keeps that one's time."""
        same = [one for one in self.accepted if one.submission.qso_digest == version.submission.qso_digest]
        window = self._timetable.window
        return window is None or min(one.arrived for one in (version, *same)) < window

    @property
    def check_log(self) -> str:
        """Why the entry is unranked, or nothing."""
        if self.decided("disqualify") or self.decided("checklog"):
            return "disqualified" if self.decided("disqualify") else "judges"
        version = self.chosen
        if not version or version.status == "correction":
            return "faulty"
        if version.status == "accepted":
            return ""
        if version.late:
            return "late"
        return (
            ""
            if version.submission.check_only == "declared" and self.category
            else version.submission.check_only
        )

    @property
    def status(self) -> str:
        if self.chosen and self.chosen.status != "correction":
            return "checklog" if self.check_log else "accepted"
        statuses = {version.status for version in self.versions}
        return next(status for status in ("held", "correction", "refused", *statuses) if status in statuses)

    @property
    def category(self) -> Category | None:
        decision = self.decided("category")
        return read_category(decision.details["category"]) if decision else None

    def entrant(self) -> Entrant:
        """The chosen version, read afresh from its bytes."""
        version = self.chosen
        assert version
        log = read_log(version.submission.content, self._timetable.shape)
        log.callsign = self.callsign
        verdicts = {
            one.details["line"]: one.details["verdict"]
            for one in self._decisions
            if one.action == "verdict"
            and self.version(one.details["submission"]).submission.content == version.submission.content
        }
        inspector, roster = bool(self.decided("inspector")), bool(self.decided("roster"))
        # A log that was accepted stays ranked, even if a later release reads logs more strictly.
        admitted = version.status == "accepted"
        return Entrant(
            log, self.check_log, admitted, self.category, self.in_window(version), inspector, roster, verdicts
        )

    def received(self) -> Received:
        version = self.chosen or self.versions[-1]
        category = merge(self.category or Category(), msgspec.convert(version.submission.category, Category))
        return Received(self.callsign, category, version.submission.qsos, self.status, version.counts_at)


def load_dossiers(
    db: Session, contest: Contest, call: str | None = None, upto: Cutoff | None = None
) -> dict[str, Dossier]:
    query = (
        select(Submission)
        .where(Submission.contest == contest.id)
        .order_by(Submission.callsign, Submission.id)
    )
    if call is not None:
        query = query.where(Submission.callsign == call)
    if upto:
        query = query.where(Submission.id <= upto.submission)
    submissions: dict[str, list[Submission]] = defaultdict(list)
    for submission in db.scalars(query):
        submissions[submission.callsign].append(submission)
    decisions: dict[str, list[Decision]] = defaultdict(list)
    for decision in decisions_in_force(db, contest.id, call, upto.decision if upto else None):
        decisions[decision.callsign].append(decision)
    return {sign: Dossier(contest, rows, decisions[sign]) for sign, rows in submissions.items() if sign}


def load_dossier(db: Session, contest: Contest, call: str) -> Dossier | None:
    return load_dossiers(db, contest, call).get(call)


def received_logs(dossiers: dict[str, Dossier]) -> list[Received]:
    return [dossier.received() for dossier in dossiers.values() if dossier.status != "refused"]
