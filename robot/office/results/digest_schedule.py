"""When the judges' digest is due, and whether it has anything new to say."""

import hashlib
from datetime import datetime, timedelta
from enum import StrEnum

from msgspec import Struct, convert, to_builtins
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.config import digest_trigger
from robot.office.contest import Contest
from robot.office.health.mailboxes import CLOCK_SLACK, mail_is_read, mailboxes_of
from robot.office.judge_notes import last_note
from robot.office.office import Office
from robot.office.open_items.correspondence import undelivered
from robot.office.state import ContestState
from robot.store.kinds import MailState
from robot.store.queries import last_id, set_mark
from robot.store.tables import Decision, Mail, Mark, Run, Submission


class Milestone(StrEnum):
    WINDOW = "window"
    DEADLINE = "deadline"


class Progress(Struct):
    """How far each kind of event has got. It is stored with each digest."""

    submissions: int = 0
    decisions: int = 0
    notes: int = 0
    runs: int = 0
    protests: int = 0
    undelivered: list[int] = []
    parked: list[int] = []
    rules: str | None = None  # their hash, while a change of them matters

    def has_news_since(self, seen: "Progress") -> bool:
        """A scoring of no logs is no news."""
        names = [name for name in self.__struct_fields__ if name != "runs" or self.submissions]
        return any(getattr(self, name) and getattr(self, name) != getattr(seen, name) for name in names)


class LastDigest(Struct):
    at: datetime | None = None
    news: Progress | None = None
    milestones: list[Milestone] = []


def progress_of(state: ContestState) -> Progress:
    db, contest = state.db, state.contest
    rules_matter = state.cutoff.submission and not state.final
    parked = select(Mail.id).where(Mail.state == MailState.PARKED)
    return Progress(
        submissions=last_id(db, Submission, contest.id),
        decisions=last_id(db, Decision, contest.id),
        notes=last_note(db, contest),
        runs=last_id(db, Run, contest.id),
        protests=len(state.protests),
        undelivered=[letter.id for letter in undelivered(state)],
        parked=list(db.scalars(parked)) if rules_matter or not contest.series else [],
        rules=hashlib.sha256(contest.rules_json).hexdigest() if rules_matter else None,
    )


def last_digest(state: ContestState) -> LastDigest:
    mark = state.db.get(Mark, f"digest {state.contest.id}")
    return convert({**mark.value, "at": mark.at}, LastDigest) if mark else LastDigest()


def has_untold_news(state: ContestState) -> bool:
    return progress_of(state).has_news_since(last_digest(state).news or Progress())


def record_digest(
    db: Session, contest: Contest, progress: Progress, told: list[Milestone], now: datetime
) -> None:
    set_mark(db, f"digest {contest.id}", now, news=to_builtins(progress), milestones=told)


def digest_is_due(office: Office, state: ContestState, now: datetime) -> bool:
    """True at a milestone or a scheduled time, also one that passed while the robot was off."""
    contest, last = state.contest, last_digest(state)
    since = last.at or contest.opens
    clock_was_ahead = since > now + CLOCK_SLACK
    if clock_was_ahead or new_milestones(office, state, last, now):
        return True
    triggers = (digest_trigger(when, contest.timetable.zone) for when in contest.settings.digest_at)
    return any(trigger.get_next_fire_time(None, since + timedelta(seconds=1)) <= now for trigger in triggers)


def _passed(contest: Contest, now: datetime) -> dict[Milestone, datetime]:
    moments = {Milestone.WINDOW: contest.timetable.window, Milestone.DEADLINE: contest.timetable.deadline}
    return {milestone: at for milestone, at in moments.items() if at and at <= now}


def told_milestones(contest: Contest, last: LastDigest, now: datetime) -> list[Milestone]:
    """One that was moved to after the last digest is told of again."""
    passed = _passed(contest, now).items()
    return [
        milestone for milestone, at in passed if milestone in last.milestones and last.at and last.at >= at
    ]


def new_milestones(office: Office, state: ContestState, last: LastDigest, now: datetime) -> list[Milestone]:
    """Each waits until all earlier mail is read. The deadline also waits for its scoring."""
    contest, run = state.contest, state.last_run()
    told = told_milestones(contest, last, now)
    scored = bool(run and run.at >= contest.timetable.deadline)
    return [
        milestone
        for milestone, at in _passed(contest, now).items()
        if milestone not in told
        and (scored or milestone is Milestone.WINDOW)
        and mail_is_read(state.db, mailboxes_of(office, contest), at)
    ]
