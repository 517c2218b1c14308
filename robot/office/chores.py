"""What is due, worked out from the database alone, so that a robot that was off catches up."""

import logging
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from filelock import FileLock
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.errors import ServiceError
from robot.office.desk import Contest, Office
from robot.office.digest import digest_is_due, send_digest
from robot.office.dossiers import load_dossiers, received_logs
from robot.office.health import mail_is_read, mailboxes_of, record_success, record_trouble, send_alerts
from robot.office.publishing import extract_key, publish, send_extract, stored_files
from robot.office.reminders import send_reminders
from robot.office.runs import basis, cutoff_now, new_run, score
from robot.reports.site import received_page, write_files
from robot.store.queries import last_run, mark_value, publications, set_mark, was_queued
from robot.store.tables import Decision, Run

logger = logging.getLogger(__name__)


def light_chores(office: Office, now: datetime) -> None:
    """Quick enough to run beside the intake."""
    send_alerts(office, now)
    for contest in office.contests:
        send_reminders(office, contest, now)
    for contest in office.contests:
        _update_list_of_logs(office, contest, now)


def heavy_chores_are_due(office: Office, now: datetime) -> bool:
    with office.database.reading() as db:
        return any(next(_due(office, db, contest, now), None) for contest in office.contests)


def heavy_chores(office: Office, now: datetime) -> None:
    """Scoring, publishing and digests. One contest's failure does not hold up another."""
    failures = []
    with FileLock(office.data_dir / "chores.lock"):
        for contest in office.contests:
            try:
                _work_off(office, contest, now)
            except Exception as failure:
                if not isinstance(failure, ServiceError | OSError):
                    logger.exception("%s: unexpected failure", contest.id)
                failures.append(f"{contest.id}: {failure}")
                with office.database.writing() as db:
                    record_trouble(db, contest.id, failures[-1], now)
    if failures:
        raise ServiceError("; ".join(failures))


def _work_off(office: Office, contest: Contest, now: datetime) -> None:
    """Each chore may make another due. A scoring runs once, however fast late logs come in."""
    scored = False
    while True:
        with office.database.reading() as db:
            chore = next(_due(office, db, contest, now, may_score=not scored), None)
        if not chore:
            break
        chore(office, contest)
        scored = scored or chore.func is _score
    with office.database.writing() as db:
        record_success(db, contest.id)


def _due(
    office: Office, db: Session, contest: Contest, now: datetime, may_score: bool = True
) -> Iterator[partial[None]]:
    if now < contest.opens:
        return
    decided = publications(db, contest.id)
    published = last_run(db, contest.id, published=True)
    for decision in decided:
        if not published or decision.id > (published.decision_id or 0):
            yield partial(publish, decision=decision, now=now)
    if published and mark_value(db, f"site {contest.site}").get("run") != published.id:
        yield partial(_write_site, run_id=published.id, now=now)
    for decision in db.scalars(
        select(Decision).where(Decision.contest == contest.id, Decision.action == "extract")
    ).all():
        if not was_queued(db, extract_key(decision)):
            yield partial(send_extract, decision=decision, now=now)
    frozen = any(decision.details["stage"] == "final" for decision in decided)
    if (
        may_score
        and not frozen
        and mail_is_read(db, mailboxes_of(office, contest), contest.timetable.deadline)
    ):
        run = last_run(db, contest.id)
        if not run or run.basis != basis(contest, cutoff_now(db, contest)):
            yield partial(_score, now=now)
    if digest_is_due(office, db, contest, now):
        yield partial(send_digest, now=now)


def _score(office: Office, contest: Contest, now: datetime) -> None:
    with office.database.reading() as db:
        scoring = score(office, db, contest, cutoff_now(db, contest), "unofficial")
    with office.database.writing() as db:
        db.add(new_run(contest, scoring, now))
    logger.info("%s: scored %d logs", contest.id, len(scoring.results.entries))


def _write_site(office: Office, contest: Contest, run_id: int, now: datetime) -> None:
    with office.database.reading() as db:
        write_files(contest.site, stored_files(db.get_one(Run, run_id)))
    with office.database.writing() as db:
        set_mark(db, f"site {contest.site}", now, run=run_id)
    logger.info("%s: published in %s", contest.id, contest.site)


def _update_list_of_logs(office: Office, contest: Contest, now: datetime) -> None:
    """Until there are results, the list is the site's front page too."""
    key = f"list {contest.site}"
    with office.database.reading() as db:
        state = [*cutoff_now(db, contest), mark_value(db, f"site {contest.site}").get("run")]
        current = mark_value(db, key).get("state") == state and (contest.site / "logs.html").exists()
        if current or now < contest.opens or contest.stage(db, now) == "final":
            return
        logs = received_logs(load_dossiers(db, contest))
        published = contest.last_publication(db) is not None
    page = received_page(
        contest.rules.title, contest.rules.period.date, logs, published, contest.public_renderer
    )
    write_files(contest.site, [("logs.html", page), *([] if published else [("index.html", page)])])
    with office.database.writing() as db:
        set_mark(db, key, now, state=state)
