"""Orders that are being worked out, and the rows that they would store. Nothing is written here."""

import re
from datetime import datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.judging import CheckedLog
from robot.judging.status import Status
from robot.logs.callsigns import find_calls, latin
from robot.office.contest import Contest
from robot.office.decisions.audit import competes_as
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import CommandRefused, Order
from robot.office.decisions.phrasings import Vocabulary
from robot.office.entries.assessment import assess
from robot.office.entries.history import LogHistory
from robot.office.entries.joining import entry_for
from robot.office.entries.version import Version
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision, Submission


class Proposal:
    """What some orders would store, and how each contest stands before and after them."""

    def __init__(self, office: Office, db: Session, contest: Contest, who: str, now: datetime) -> None:
        self.office = office
        self.db = db
        self.contest = contest
        self.who = who
        self.now = now
        self.rows: list[Decision | Submission] = []
        self.last_stored = {
            table: db.scalar(select(func.max(table.id))) or 0 for table in (Decision, Submission)
        }
        self._last = dict(self.last_stored)
        self._before: dict[str, ContestState] = {}
        self._after: dict[str, ContestState] = {}
        self.vocabulary = Vocabulary(contest)
        self.own_calls = competes_as(self.before(), who)

    def before(self, contest: Contest | None = None) -> ContestState:
        contest = contest or self.contest
        return self._before.setdefault(contest.id, ContestState(self.db, contest))

    def after(self, contest: Contest | None = None) -> ContestState:
        """With the rows so far."""
        contest = contest or self.contest
        return self._after.setdefault(contest.id, ContestState(self.db, contest))

    def add(self, row: Decision | Submission) -> None:
        self._last[type(row)] += 1
        row.id = self._last[type(row)]
        self.rows.append(row)
        if contest := self.office.find(row.contest):
            self.after(contest).suppose(row)

    @property
    def last_submission(self) -> int:
        return self._last[Submission]

    @property
    def contests(self) -> list[Contest]:
        """Those that the rows belong to, the judge's own first."""
        ids = dict.fromkeys([self.contest.id, *(row.contest for row in self.rows)])
        return [contest for contest in map(self.office.find, ids) if contest]

    def decisions(self, contest: Contest | None = None) -> list[Decision]:
        wanted = (contest or self.contest).id
        return [row for row in self.rows if isinstance(row, Decision) and row.contest == wanted]


class Request:
    """One order, as a command's `draft` sees it. `state` holds the effect of the orders before it."""

    def __init__(self, proposal: Proposal, order: Order) -> None:
        self.proposal = proposal
        self.order = order
        self.words = order.words[1:]
        self.office = proposal.office
        self.contest = proposal.contest
        self.state = proposal.after()
        self.now = proposal.now

    def record(self, call: str = "", /, **details: object) -> Decision:
        if call in self.proposal.own_calls:
            details["own"] = True
        return self.record_in(self.contest.id, self.order.words[0], call, **details)

    def record_in(self, contest_id: str, action: str, call: str, /, **details: object) -> Decision:
        decision = Decision(
            contest=contest_id,
            action=action,
            callsign=call,
            details=details,
            who=self.proposal.who,
            at=self.now,
            reason=self.order.reason.strip(),
        )
        self.proposal.add(decision)
        return decision

    def enter(self, contest: Contest, submission: Submission, checked: CheckedLog) -> None:
        """A log that the decision brings in. It joins an entry as any other log would."""
        submission.stored_at = self.now
        state = self.proposal.after(contest)
        submission.entry = entry_for(state, submission, checked, assess(submission, checked))
        self.proposal.add(submission)

    def version(self, receipt: str) -> Version:
        """By its receipt number, or by its call if only one version can be meant."""
        if find_calls(receipt):
            return self._version_of_call(receipt)
        found = self.state.find(int(receipt)) if re.fullmatch(r"[0-9]{1,9}", receipt) else None
        if not found:
            raise CommandRefused("receipt", number=receipt[:20])
        return found[1]

    def _version_of_call(self, call: str) -> Version:
        history = self.any_history(call)
        versions = [version for version in history.versions if not version.refused and not version.is_trial]
        held = [version for version in versions if version.status is Status.HELD]
        if len(held) == 1 and judges_commands()[self.order.words[0]].means_held_log:
            return held[0]
        if len(versions) == 1:
            return versions[0]
        versions = versions or history.versions
        listed = [(f"№{version.number}", "—", Text(f"status.{version.status}")) for version in versions[-5:]]
        name, _, *rest = self.order.words
        likely = [" ".join([name, str(version.number), *rest]) for version in versions[-5:]]
        raise CommandRefused("which_version", likely=likely, call=history.callsign, versions=listed)

    def any_history(self, call: str) -> LogHistory:
        """Also of an entry whose log no longer counts, and which may still be in published results."""
        history = self.state.history(latin(call))
        if not history:
            raise CommandRefused("no_log", call=call[:40])
        return history

    def history(self, call: str) -> LogHistory:
        """Of an entry that has a log to be judged by."""
        history = self.any_history(call)
        if not history.chosen:
            raise CommandRefused("no_log", call=call[:40])
        return history
