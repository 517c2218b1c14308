"""After a change of rules or release: what it does to the stored logs, and telling their senders."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import update

from robot.judging.status import Status
from robot.office.contest import Contest
from robot.office.entries.history import LogHistory
from robot.office.entries.holds import ask_holder, asked_about
from robot.office.entries.news import News, tell_judges
from robot.office.entries.submit import keep_findings
from robot.office.entries.version import Version
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import BULK
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.kinds import GrantKind, MailOutcome, MailState
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Mail

Found = list[tuple[LogHistory, Version]]


class Changes(NamedTuple):
    accepted: Found  # returned, late or a trial before, and now ranked
    held: Found  # now good, but from another address
    lapsed: Found  # accepted before, and now they would not be
    trials: Found  # accepted before, but the contest now begins after they came


def review_is_due(state: ContestState) -> bool:
    return mark_value(state.db, f"reviewed {state.contest.id}").get("basis") != state.contest.basis


def changes_of(state: ContestState) -> Changes:
    changes = Changes([], [], [], [])
    if state.final:
        return changes
    for history in state.histories.values():
        for version in history.versions:
            counts = version in history.files
            ruled_on = version.ruled.preferred or version.ruled.forgiven
            newly_good = GrantKind.IN_TIME in version.earned_now - version.grants and not ruled_on
            if newly_good and counts and version.own_status is Status.ACCEPTED:
                changes.accepted.append((history, version))
            elif newly_good and version.held and GrantKind.VALID not in version.grants:
                changes.held.append((history, version))
            elif version.kept_by_grant and counts and not history.rulings.check_log:
                changes.lapsed.append((history, version))
            elif version.was_accepted_before_start:
                changes.trials.append((history, version))
    return changes


def review(office: Office, contest: Contest, now: datetime) -> None:
    with office.database.reading() as db:
        # Reading every log again is the slow part. The contest's cache keeps that out of the write lock.
        ContestState(db, contest).read_all_logs()
    with office.database.writing() as db:
        state = ContestState(db, contest)
        if not state.final:
            _tell_of_changes(state, now)
        for history in state.histories.values():
            for version in history.versions:
                keep_findings(state, version, now)
        # Mail that was too early for the old date may not be for the new one.
        opens = contest.series.first.opens if contest.series else contest.opens
        early = (Mail.outcome == MailOutcome.TOO_EARLY, Mail.arrived_at >= opens)
        db.execute(update(Mail).where(*early).values(state=MailState.NEW, attempts=0))
        set_mark(db, f"reviewed {contest.id}", now, basis=contest.basis)


def _tell_of_changes(state: ContestState, now: datetime) -> None:
    changes, news = changes_of(state), News(state.db, now)
    for _, version in changes.accepted:
        news.send_receipt(state, version.number, Text("remark.reviewed"))
    for history in state.histories.values():
        tell_judges(state, history, news.tell_of_changes(state, history))
    news.post()
    for letter in news.letters:
        letter.priority = BULK  # nobody waits for these, and there may be hundreds
    asked = asked_about(state)
    for history, version in changes.held:
        if version.number not in asked:
            log = version.submission
            ask_holder(state, history, version, Origin(log.sender, now, log.proof), now)
