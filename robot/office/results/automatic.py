"""Results that go out by themselves, where the config allows it and nothing waits for a judge."""

from datetime import datetime

from sqlalchemy import select

from robot.config import AutoPublish
from robot.office.contest import Contest
from robot.office.decisions.audit import ROBOT
from robot.office.decisions.command import CommandRefused, Order
from robot.office.decisions.deciding import decide, propose
from robot.office.office import Office
from robot.office.open_items import unsettled_items
from robot.office.results.scoring import protocol_of, scoring_stamp
from robot.office.state import ContestState
from robot.reports.documents.protocol import Protocol, Stage
from robot.store.kinds import MailState
from robot.store.tables import Mail


def stage_to_publish(office: Office, state: ContestState, now: datetime) -> Stage | None:
    if not _may_publish(state, now):
        return None
    run = state.last_run()
    if not run or run.basis != scoring_stamp(state):
        return None
    protocol = protocol_of(run)
    stage = _next_stage(state, protocol)
    if not stage or not _places(protocol) or unsettled_items(office, state, protocol):
        return None
    try:  # the robot is refused whatever a judge would be
        propose(office, state.db, state.contest, _orders(stage), ROBOT, now)
    except CommandRefused:
        return None
    return stage


def _may_publish(state: ContestState, now: datetime) -> bool:
    contest = state.contest
    if contest.settings.auto_publish is AutoPublish.OFF or now < contest.timetable.deadline:
        return False
    if state.final or state.is_being_published:
        return False
    if any(decision.action == "withdraw" for decision in state.publications):
        return False
    if state.publication and now < state.protests_close(state.publication):
        return False
    unread = select(Mail.id).where(Mail.state.in_((MailState.NEW, MailState.PARKED))).limit(1)
    return state.db.scalar(unread) is None


def _next_stage(state: ContestState, protocol: Protocol) -> Stage | None:
    """Only places and scores that were open to protests become final."""
    if not state.published or _places(protocol_of(state.published)) != _places(protocol):
        return Stage.PRELIMINARY
    return Stage.FINAL if state.contest.settings.auto_publish is AutoPublish.FINAL else None


def _places(protocol: Protocol) -> set[tuple[object, ...]]:
    return {
        (ranking.id, row.callsign, row.place, row.prize_place, row.score)
        for ranking in protocol.rankings
        for row in ranking.rows
    }


def _orders(stage: Stage) -> list[Order]:
    return [Order(["publish", stage.value], "")]


def publish_automatically(office: Office, contest: Contest, now: datetime) -> None:
    """Records the decision. It looks again under the write lock, since a protest may just have come."""
    with office.database.writing() as db:
        if stage := stage_to_publish(office, ContestState(db, contest), now):
            decide(office, db, contest, _orders(stage), ROBOT, now)
