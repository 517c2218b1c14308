"""Logs that the config hides: under an id that it no longer names, or under one that it uses again."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.errors import UsageError
from robot.office.contest import Contest
from robot.office.entries.history import LogHistory
from robot.office.entries.submit import copy_submission
from robot.office.office import Office
from robot.office.open_rounds import awake_contests
from robot.office.series import written_date
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.kinds import Channel, GrantKind
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Grant, Submission


def unnamed_ids(office: Office, db: Session) -> dict[str, int]:
    """The ids that the config no longer names, with the number of logs under each."""
    query = select(Submission.contest, func.count(), func.max(Submission.id)).group_by(Submission.contest)
    return {
        name: count
        for name, count, last in db.execute(query)
        if not office.has(name) and mark_value(db, f"archived {name}").get("last") != last
    }


def is_reused(state: ContestState) -> bool:
    """Whether its id holds an earlier contest: one that was published, or due, before this one begins.

    A trial also comes long before. It is never accepted, and release 0.2 accepted only one that fits.
    """
    contest, start = state.contest, state.contest.timetable.start
    if contest.series:  # a round's id holds its date
        return False
    if any(decision.at < start for decision in state.publications):
        return True
    long_before = start - timedelta(days=contest.rules.deadlines.logs_days + 1)
    accepted = select(Submission).join(Grant, Grant.submission_id == Submission.id)
    early = accepted.where(
        Grant.kind == GrantKind.IN_TIME,
        Submission.contest == contest.id,
        Submission.channel != Channel.JUDGE,
        Submission.arrived_at < long_before,
    )
    versions = (state.version_of(log)[1] for log in state.db.scalars(early).all())
    return any(not version.assessment.fits_contest and not version.refused for version in versions)


def reused_ids(office: Office, db: Session) -> list[Text]:
    reused = (contest for contest in office.contests if is_reused(ContestState(db, contest)))
    return [
        Text("health.reused_id", id=contest.id, year=str(contest.rules.period.date.year))
        for contest in reused
    ]


def unnamed_logs(office: Office, db: Session) -> Iterator[Text]:
    """Says for each id how to get its logs back."""
    for name, count in unnamed_ids(office, db).items():
        series, _, digits = name.rpartition("-")
        if (day := written_date(digits)) and office.find_series(series):
            yield Text("rounds.lost_round", id=name, count=count, date=day)
        elif day and office.series:
            yield Text("rounds.lost_series", id=name, count=count, series=series)
        else:
            yield Text("health.unnamed_id", id=name, count=count)


def hidden_logs(office: Office, db: Session) -> Iterator[Text]:
    yield from unnamed_logs(office, db)
    yield from reused_ids(office, db)
    for contest in awake_contests(office, db):
        state = ContestState(db, contest)
        if state.final or is_reused(state):
            continue
        if idle := [call for call, history in state.histories.items() if _no_longer_fits(history)]:
            yield Text("health.idle_logs", id=contest.id, count=len(idle), calls=idle[:10])


def _no_longer_fits(history: LogHistory) -> bool:
    if history.rulings.check_log:
        return False
    if not history.files:
        return any(
            version.was_accepted_before_start and not version.assessment.fits_contest
            for version in history.versions
        )
    return any(file.kept_by_grant and not file.assessment.fits_contest for file in history.files)


def archive(office: Office, name: str, into: Contest | None, now: datetime) -> int:
    """Puts an id away, and returns its number of logs. With `into`, each is also entered there."""
    with office.database.writing() as db:
        stored = db.scalars(select(Submission).filter_by(contest=name).order_by(Submission.id)).all()
        if office.find(name) or not stored:
            known = ", ".join(unnamed_ids(office, db)) or "none"
            raise UsageError(
                "'{name}' is in the config, or has no logs. These can be archived: {known}.",
                name=name,
                known=known,
            )
        mark = mark_value(db, f"archived {name}")
        if into and (ContestState(db, into).final or "into" in mark):
            raise UsageError(
                "{id} has final results, or the logs of '{name}' were entered already.", id=into.id, name=name
            )
        copies = [
            copy_submission(log, into, now) for log in stored if into and log.channel is not Channel.JUDGE
        ]
        db.add_all(copies)
        mark = mark | {"last": stored[-1].id}
        if into:
            mark["into"] = into.id
            set_mark(
                db, f"reviewed {into.id}", now
            )  # so that the copies are reviewed, and their senders told
        set_mark(db, f"archived {name}", now, **mark)
    return len(copies) if into else len(stored)
