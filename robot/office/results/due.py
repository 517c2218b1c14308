"""What is due, worked out from the database alone, so that a robot that was off catches up."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial

from filelock import FileLock, Timeout

from robot.errors import ServiceError, located, together
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.entries.review import review, review_is_due
from robot.office.health.alerts import send_alerts
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.office.health.troubles import record_success, record_trouble
from robot.office.letters.replies import release_deferred
from robot.office.office import Office
from robot.office.results.digest import send_digest
from robot.office.results.digest_schedule import digest_is_due
from robot.office.results.documents import document_key, send_document
from robot.office.results.publication import publish, withdraw
from robot.office.results.reminders import send_reminders
from robot.office.results.scoring import score, scoring_stamp
from robot.office.results.site_folder import site_is_due, update_list_of_logs, write_site
from robot.office.state import ContestState
from robot.store.queries import mark_value, was_queued

logger = logging.getLogger(__name__)


def quick_jobs(office: Office, now: datetime) -> None:
    """Alerts, reminders and the list of logs. They are quick enough to run beside the intake."""
    send_alerts(office, now)
    release_deferred(office, now)
    for contest in office.contests:
        send_reminders(office, contest, now)
    with (
        suppress(Timeout),
        FileLock(office.data_dir / "chores.lock", timeout=0),
    ):  # not while the site is replaced
        for contest in office.contests:
            update_list_of_logs(office, contest, now)


def long_jobs_are_due(office: Office, now: datetime) -> bool:
    with office.database.reading() as db:
        return any(next(_due(office, ContestState(db, contest), now), None) for contest in office.contests)


def long_jobs(office: Office, now: datetime) -> None:
    """Reviewing, scoring, publishing and digests. One contest's failure does not hold up another."""
    failures = []
    with FileLock(office.data_dir / "chores.lock"):
        for contest in office.contests:
            try:
                _work_off(office, contest, now)
            except Exception as failure:
                if not isinstance(failure, ServiceError | OSError):
                    logger.exception("%s: unexpected failure", contest.id)
                failures.append(located(contest.id, failure))
                with office.database.writing() as db:
                    record_trouble(db, contest.id, failures[-1], now)
    if failures:
        raise ServiceError(together(failures))


def review_stored_logs(office: Office, now: datetime) -> None:
    """Applies changed rules before any new mail is read, so each log meets the others as they now stand."""
    with FileLock(office.data_dir / "chores.lock"):
        for contest in office.contests:
            with office.database.reading() as db:
                due = review_is_due(ContestState(db, contest))
            if due:
                review(office, contest, now)


def _work_off(office: Office, contest: Contest, now: datetime) -> None:
    """Does a contest's due jobs. Each may make another due, but a scoring runs only once."""
    scored = False
    while True:
        with office.database.reading() as db:
            job = next(_due(office, ContestState(db, contest), now, may_score=not scored), None)
        if not job:
            break
        job(office, contest, now=now)
        logger.info("%s: %s", contest.id, job.func.__name__.replace("_", " "))
        scored = scored or job.func is score
    with office.database.writing() as db:
        record_success(db, contest.id)


def _due(
    office: Office, state: ContestState, now: datetime, may_score: bool = True
) -> Iterator[partial[None]]:
    db, contest = state.db, state.contest
    if now < contest.opens:
        return
    if review_is_due(state):
        yield partial(review)
    if site_is_due(office, state):
        yield partial(write_site)  # first, so that no publication is made over one that is not yet shown
    run = state.last_run(published=True)
    published = run.decision_id if run and run.decision_id else 0
    withdrawn = mark_value(db, f"withdrawn {contest.id}").get("decision", 0)
    for decision in state.publications:
        if decision.id > max(published, withdrawn):
            yield partial(publish if decision.action == "publish" else withdraw, decision=decision)
    for decision in state.all_decisions:
        if command_of(decision).makes_document and not was_queued(db, document_key(decision)):
            yield partial(send_document, decision=decision)
    deadline = contest.timetable.deadline
    if may_score and not state.final and mail_is_read(db, mailboxes_of(office, contest), deadline, now):
        run = state.last_run()
        if not run or run.basis != scoring_stamp(state):
            yield partial(score)
    if digest_is_due(office, state, now):
        yield partial(send_digest)
