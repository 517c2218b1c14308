"""One call's published results, over all contests and years."""

from datetime import date
from typing import NamedTuple

from sqlalchemy.orm import Session

from robot.logs.callsigns import home_call
from robot.office.office import Office
from robot.office.results.people import People
from robot.office.results.stored_rounds import results_of, standing_runs
from robot.rulebook import Title


class CallPlace(NamedTuple):
    callsign: str
    standing: Title
    place: int
    entries: int
    score: float


class CallResult(NamedTuple):
    """In one contest."""

    contest: str
    title: Title
    date: date
    stage: str
    names: str
    places: list[CallPlace]
    check_logs: list[tuple[str, str]]  # the call, and the reason


def results_of_call(office: Office, db: Session, call: str) -> list[CallResult]:
    """The latest first. EW1AA/P is listed with EW1AA."""
    home, people, found = home_call(call), People(db), []
    for run in standing_runs(db):
        results, places, check_logs = results_of(office, db, run)
        rows, logs = places.get(home, []), check_logs.get(home, [])
        if not rows and not logs:
            continue
        found.append(
            CallResult(
                contest=run.contest,
                title=results.title.without_day(results.date),
                date=results.date,
                stage=results.stage,
                names=people.names(run, rows[0][1]) if rows else "",
                places=[
                    CallPlace(row.callsign, ranking.title, row.place, len(ranking.rows), row.score)
                    for ranking, row in rows
                ],
                check_logs=[(log.callsign, log.reason) for log in logs],
            )
        )
    return sorted(found, key=lambda result: (result.date, result.contest), reverse=True)
