"""Keeps the site's folder in step with what is published, and lets the letters go once it is."""

import logging
from datetime import datetime

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.letters.outbox import queue
from robot.office.office import Office
from robot.office.results.public import names_edition, public_files
from robot.office.state import ContestState
from robot.reports.output.atomic_write import replace_folder, write_files
from robot.reports.output.site import logo_files, received_page
from robot.store.kinds import LetterState
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Letter, Mark, Run

logger = logging.getLogger(__name__)


def _edition(office: Office, state: ContestState, run: Run | None) -> dict[str, int | None]:
    """Changes whenever the files do."""
    return {"run": run.id if run else None, "names": names_edition(office, state, run) if run else 0}


def site_is_due(office: Office, state: ContestState) -> bool:
    site, run = state.contest.site, state.ready
    written = {"run": None, "names": 0} | mark_value(state.db, f"site {site}")
    lost = bool(run) and not (site / "protocol.pdf").exists()
    return lost or written != _edition(office, state, run) or state.db.get(Mark, state.site_mark) is not None


def write_site(office: Office, contest: Contest, now: datetime) -> None:
    """The folder changes in one step, and the pages with it. Then one transaction lets the letters go."""
    with office.database.reading() as db:
        state = ContestState(db, contest)
        run = state.ready
        edition = _edition(office, state, run)
        replace_folder(contest.site, public_files(office, state, run) if run else _list_pages(state))
    with office.database.writing() as db:
        set_mark(db, f"site {contest.site}", now, **edition)
        _unveil(db, ContestState(db, contest))
    logger.info("%s: the site is in %s", contest.id, contest.site)


def _unveil(db: Session, state: ContestState) -> None:
    mark = db.get(Mark, state.site_mark)
    if not mark:
        return
    # If the judges withdrew these results meanwhile, the withdrawal will drop their letters.
    withdrawn = mark.value.get("run") and not state.ready
    if not withdrawn:
        for letter in db.scalars(
            select(Letter).filter_by(contest=state.contest.id, state=LetterState.PREPARED)
        ).all():
            letter.state = LetterState.WAITING
            queue(db, letter, mark.at)
    db.execute(delete(Mark).filter_by(key=state.site_mark))


def _list_pages(state: ContestState) -> list[tuple[str, bytes]]:
    """Until there are results, the list of logs is the site's front page too."""
    contest, published = state.contest, state.ready is not None
    rules = contest.rules
    page = received_page(rules.title, rules.period.date, state.received(), published, contest.public_renderer)
    names = ["logs.html"] if published else ["logs.html", "index.html"]
    return [*logo_files(contest.public_renderer), *((name, page) for name in names)]


def update_list_of_logs(office: Office, contest: Contest, now: datetime) -> None:
    key = f"list {contest.site}"
    with office.database.reading() as db:
        state = ContestState(db, contest)
        stamp = [*state.cutoff, contest.look, mark_value(db, f"site {contest.site}")]
        current = mark_value(db, key).get("state") == stamp and (contest.site / "logs.html").exists()
        if current or now < contest.opens or state.final or site_is_due(office, state):
            return
        pages = _list_pages(state)
    write_files(contest.site, pages)
    with office.database.writing() as db:
        set_mark(db, key, now, state=stamp)
