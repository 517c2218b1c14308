"""A stored contest, and publishing it again after a decision."""

import time
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from sqlalchemy import func, select

from benchmarks import simulator
from benchmarks.figure import Figure
from robot.demo.simulation import Station
from robot.logs.archives import File
from robot.office import (
    ContestState,
    Office,
    Order,
    Origin,
    check_for,
    decide,
    long_jobs,
    public_files,
    review_stored_logs,
)
from robot.office.entries.assessment import assess, keep_assessment
from robot.office.entries.submit import new_submission
from robot.store.kinds import Channel
from robot.store.queries import set_mark
from robot.store.tables import Letter
from tests.support.mails import JUDGE, address
from tests.support.world import toml

CONTEST = "large"


def settings(day: date) -> dict[str, object]:
    return {
        "id": CONTEST,
        "rules": simulator.RULES,
        "date": day,
        "address": "ww@example.org",
        "judges": [JUDGE],
    }


def store_logs(office: Office, logs: int, lines: int) -> list[Station]:
    """Stores simulated logs as if each had come in time, and been answered long ago."""
    contest = office.contest(CONTEST)
    review_stored_logs(office, datetime.now(UTC))  # first, or it would write to each entrant
    stations = simulator.simulate(logs, lines, day=contest.rules.period.date)
    with office.database.writing() as db:
        for station in stations:
            routed = check_for(
                contest, File(f"{station.call}.cbr", station.cabrillo(*simulator.HEADER).encode())
            )
            submission = new_submission(routed, Origin(f"ww-{address(station.call)}", contest.timetable.end))
            submission.channel, submission.stored_at = Channel.MAIL, contest.timetable.end
            db.add(submission)
            db.flush()
            keep_assessment(db, contest, submission.id, assess(submission, routed.checked))
    return stations


def order(office: Office, words: str) -> None:
    with office.database.writing() as db:
        decide(
            office, db, office.contest(CONTEST), [Order(words.split(), "Checked")], JUDGE, datetime.now(UTC)
        )


def stored_contest(folder: Path, logs: int, lines: int) -> tuple[Office, list[Station]]:
    """No server is reached: letters stay in the outbox."""
    server = {"host": "127.0.0.1", "security": "none"}
    mailbox = {**server, "username": "ww@example.org", "password_file": "password"}
    contest = settings(datetime.now(UTC).date() - timedelta(days=20))
    (folder / "password").write_text("unused")
    path = folder / "config.toml"
    web = toml("[web]", {"public_url": "http://localhost"})
    path.write_text(
        web + toml("[smtp]", server) + toml("[[mailbox]]", mailbox) + toml("[[contest]]", contest)
    )
    office = Office(path)
    stations = store_logs(office, logs, lines)
    with office.database.writing() as db:
        set_mark(db, f"read {office.config.mailbox[0].name}", datetime.now(UTC))
    return office, stations


def credit_a_lost_qso(office: Office, station: Station) -> None:
    order(office, credit_order(station))


def credit_order(station: Station) -> str:
    first_line = station.cabrillo(*simulator.HEADER).splitlines().index(station.lines[0]) + 1
    return f"verdict {station.call} {first_line + station.verdicts.index('not_in_log')} confirmed"


def with_a_lost_qso(stations: list[Station]) -> list[Station]:
    return [station for station in stations if "not_in_log" in station.verdicts]


def republish(folder: Path) -> Iterator[Figure]:
    office, stations = stored_contest(folder, 300, 90_000)

    def publish() -> tuple[float, int, dict[str, bytes]]:
        """Gives the seconds, the number of letters with results so far, and the reports."""
        order(office, "publish preliminary")
        began = time.perf_counter()
        long_jobs(office, datetime.now(UTC))
        seconds = time.perf_counter() - began
        with office.database.reading() as db:
            state = ContestState(db, office.contest(CONTEST))
            assert state.published
            files = public_files(office, state, state.published)
            reports = {name: text for name, text in files if name.endswith(".txt")}
            return seconds, db.scalar(select(func.count()).where(Letter.kind == "results")) or 0, reports

    first, mailed, before = publish()
    credit_a_lost_qso(office, with_a_lost_qso(stations)[0])
    second, in_all, after = publish()
    changed = sum(before[name] != text for name, text in after.items())
    yield Figure(f"publishing 300 logs of 300 QSOs, with {mailed} letters", first, "s")
    yield Figure(f"again after a decision that changes {changed} reports", second, "s")
    yield Figure("  unchanged reports made and mailed again", in_all - mailed - changed, "", 0)
    office.database.close()
