"""A weekly series after five years, compared with its first week."""

import secrets
import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from email import policy
from pathlib import Path
from statistics import median

from benchmarks.figure import Figure
from robot.inbox import MAILS
from robot.office import Office, long_jobs, long_jobs_are_due, quick_jobs, review_stored_logs
from robot.office.contest_ids import reused_ids
from robot.office.letters.arrivals import handle
from robot.store.kinds import LetterState, MailState
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mail
from tests.support.mails import log, log_mail

_ROUNDS = 260
_CALLS = ("EW1AA", "EW2BB", "EW3CC", "EW4DD", "EW6EE")
_TRIES = 25
_AT_MOST = 1.5
_AFTER_FIRST = datetime(2013, 10, 6, 9, tzinfo=UTC)
_RULES = 'extends = "by-championship-2013-cw"\n[period]\nevery = "sunday"\n'
_CONFIG = """
smtp = { host = "127.0.0.1", security = "none" }
mailbox = [{ host = "127.0.0.1", security = "none", username = "cw@example.org", password_file = "password" }]
contest = [{ rules = "weekly.toml", address = "cw@example.org", judges = ["judge@example.org"] }]
"""


class _Club:
    """No round is made final. That is the worst case, since each then stays awake for two months."""

    def __init__(self, folder: Path, rounds: int) -> None:
        folder.mkdir()
        for name, text in (("weekly.toml", _RULES), ("config.toml", _CONFIG), ("password", "unused")):
            (folder / name).write_text(text, "utf-8")
        self._office = Office(folder / "config.toml")
        for week in range(rounds):
            self._now = _AFTER_FIRST + timedelta(weeks=week)
            for call in _CALLS:
                self.receipt(call)
        with self._office.database.writing() as db:
            set_mark(db, f"read {self._office.config.mailbox[0].name}", self._now)
        long_jobs(self._office, self._now)
        with self._office.database.writing() as db:
            db.query(Letter).update({"state": LetterState.SENT, "sent_at": Letter.queued_at})
        quick_jobs(self._office, self._now)

    def receipt(self, call: str) -> None:
        content = log(call, [other for other in _CALLS if other != call], day=str(self._now.date()))
        raw = log_mail(call, content).as_bytes(policy=policy.SMTP)
        mail = Mail(fingerprint=secrets.token_hex(32), mailbox="", raw=raw, size=len(raw), whole=True)
        mail.arrived_at, mail.state = self._now, MailState.NEW
        with self._office.database.writing() as db:
            db.add(mail)
        handle(self._office, mail.id, MAILS, self._now, most_bytes=None)

    def start(self) -> None:
        """What a robot does before it reads mail. Loading Python would hide that, and is left out."""
        office = Office(self._office.path)
        with office.database.reading() as db:
            reused_ids(office, db)
        review_stored_logs(office, self._now)
        office.database.close()

    def look_for_jobs(self) -> None:
        quick_jobs(self._office, self._now)
        long_jobs_are_due(self._office, self._now)


def five_years(folder: Path) -> Iterator[Figure]:
    clubs = _Club(folder / "young", 1), _Club(folder / "old", _ROUNDS)
    steps: dict[str, tuple[Callable[[_Club, int], None], float | None]] = {
        "a start": (lambda club, _: club.start(), _AT_MOST),
        "a look for due jobs": (lambda club, _: club.look_for_jobs(), None),
        "a receipt": (lambda club, number: club.receipt(f"EU1A{chr(ord('A') + number)}"), _AT_MOST),
    }
    for name, (step, at_most) in steps.items():
        seconds: dict[_Club, list[float]] = {club: [] for club in clubs}
        for number in range(_TRIES):
            for club in clubs:  # in turn, so that both meet the same load
                began = time.perf_counter()
                step(club, number)
                seconds[club].append(time.perf_counter() - began)
        young, old = (median(seconds[club]) for club in clubs)
        yield Figure(f"{name}, with {_ROUNDS} rounds stored", 1000 * old, "ms")
        yield Figure(f"{name}, compared with one round", old / young, "x", at_most)
