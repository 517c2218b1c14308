"""What is due, worked out from the database alone, so that a robot that was off catches up."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from filelock import FileLock, Timeout
from sqlalchemy import select

from robot.errors import ServiceError, located, together
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.entries.review import review, review_is_due
from robot.office.health.alerts import send_alerts
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.office.health.troubles import record_success, record_trouble
from robot.office.letters.replies import release_deferred
from robot.office.office import Office
from robot.office.open_rounds import awake_rounds, contests_with_jobs, let_rounds_rest
from robot.office.results.automatic import publish_automatically, stage_to_publish
from robot.office.results.digest import send_digest
from robot.office.results.digest_schedule import digest_is_due, has_untold_news
from robot.office.results.documents import document_key, send_document
from robot.office.results.list_of_rounds import update_list_of_rounds
from robot.office.results.publication import publish, withdraw
from robot.office.results.reminders import send_reminders
from robot.office.results.scoring import score, scoring_stamp
from robot.office.results.seasons import season_winners
from robot.office.results.site_folder import site_is_due, update_list_of_logs, write_site
from robot.office.series import Series
from robot.office.state import ContestState
from robot.store.kinds import LetterState
from robot.store.queries import mark_value, set_mark, was_queued
from robot.store.tables import Letter

logger = logging.getLogger(__name__)

_WAIT_FOR_FINAL = timedelta(days=60)  # some series never publish final results


def quick_jobs(office: Office, now: datetime) -> None:
    """Alerts, reminders and the list of logs. They are quick enough to run beside the intake."""
    send_alerts(office, now)
    release_deferred(office, now)
    contests = _contests(office, now)
    for contest in contests:
        send_reminders(office, contest, now)
    with (
        suppress(Timeout),
        FileLock(office.data_dir / "chores.lock", timeout=0),
    ):  # not while the site is replaced
        for contest in contests:
            update_list_of_logs(office, contest, now)
        for series in office.series:
            update_list_of_rounds(office, series, now)
            let_rounds_rest(office, series, partial(_may_rest, office, now=now), now)


def _contests(office: Office, now: datetime) -> list[Contest]:
    with office.database.reading() as db:
        return contests_with_jobs(office, db, now)


def _may_rest(office: Office, state: ContestState, now: datetime) -> bool:
    """Whether a round has no job now, and will have none unless something more is stored for it."""
    db, contest = state.db, state.contest
    if state.cutoff.submission and not state.final:
        protests_close = [state.protests_close(decision) for decision in state.publications]
        given_up = max([contest.timetable.deadline, *protests_close]) + _WAIT_FOR_FINAL
        if now < given_up or not mail_is_read(db, mailboxes_of(office, contest), given_up, now):
            return False
    published = state.last_run(published=True)
    if published and season_winners(office, db, published):
        return False  # a decision in any other round may change a name on these diplomas
    untold = contest.settings.digest_at and has_untold_news(state)
    unsent = select(Letter.id).filter_by(state=LetterState.WAITING, contest=contest.id).limit(1)
    failing = mark_value(db, f"trouble {contest.id}")
    return not (untold or failing or db.scalar(unsent) or next(_due(office, state, now), None))


def long_jobs_are_due(office: Office, now: datetime) -> bool:
    with office.database.reading() as db:
        states = (ContestState(db, contest) for contest in contests_with_jobs(office, db, now))
        return any(next(_due(office, state, now), None) for state in states)


def long_jobs(office: Office, now: datetime) -> None:
    """Reviewing, scoring, publishing and digests. One contest's failure does not hold up another."""
    failures = []
    with FileLock(office.data_dir / "chores.lock"):
        for contest in _contests(office, now):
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
            if contest.series:
                _review_rounds(office, contest.series, now)
            else:
                _review_if_due(office, contest, now)


def _review_rounds(office: Office, series: Series, now: datetime) -> None:
    """With unchanged rules, a start looks at no round."""
    key = f"rounds reviewed {series.id}"
    with office.database.reading() as db:
        if mark_value(db, key).get("basis") == series.basis:
            return
        rounds = awake_rounds(db, series)
    for contest in (*rounds, series.current(now)):
        _review_if_due(office, contest, now)
    with office.database.writing() as db:
        set_mark(db, key, now, basis=series.basis)


def _review_if_due(office: Office, contest: Contest, now: datetime) -> None:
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
    is_empty_round = contest.series and not state.cutoff.submission
    may_score = may_score and not is_empty_round
    if may_score and not state.final and mail_is_read(db, mailboxes_of(office, contest), deadline, now):
        run = state.last_run()
        if not run or run.basis != scoring_stamp(state):
            yield partial(score)
    if stage_to_publish(office, state, now):
        yield partial(publish_automatically)
    if digest_is_due(office, state, now) and (not is_empty_round or has_untold_news(state)):
        yield partial(send_digest)
