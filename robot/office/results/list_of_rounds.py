"""The page of a series, whose address stays: it leads to the current round and lists the others."""

from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.office.office import Office
from robot.office.open_rounds import rounds_with_logs
from robot.office.series import Series
from robot.reports.output.atomic_write import write_files
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Submission


class ListedRound(NamedTuple):
    id: str
    day: date


def list_of_rounds(db: Session, series: Series, now: datetime) -> list[ListedRound]:
    """The rounds before the current one that have logs, the latest first."""
    current = series.current(now).rules.period.date
    rounds = filter(None, map(series.round_with_id, rounds_with_logs(db, series)))
    return [ListedRound(series.id_of(held), held.day) for held in rounds if held.day < current]


def update_list_of_rounds(office: Office, series: Series, now: datetime) -> None:
    folder, current = series.site_dir / series.id, series.current(now)
    if now < current.opens or (folder / "protocol.pdf").exists():  # results of a single contest with this id
        return
    key = f"list {folder}"
    with office.database.reading() as db:
        stamp = [current.id, current.look, series.basis, db.scalar(select(func.max(Submission.id)))]
        if mark_value(db, key).get("state") == stamp and (folder / "index.html").exists():
            return
        earlier = list_of_rounds(db, series, now)
    page = current.public_renderer.page(
        "site/rounds.html",
        title=series.rules.title,
        date=current.rules.period.date,
        current=current.id,
        earlier=earlier,
        published=False,
    )
    write_files(folder, [("index.html", page.encode())])
    with office.database.writing() as db:
        set_mark(db, key, now, state=stamp)
