"""Tries everything that the config names, and says how to mend what fails. It sends no mail."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from sqlalchemy import text

from robot.errors import ServiceError, UsageError
from robot.mail.account import Mailbox
from robot.mail.imap import open_inbox
from robot.mail.smtp import Courier
from robot.office.desk import Contest, Office
from robot.reports.wording import last_minute


class Finding(NamedTuple):
    subject: str
    text: str
    failure: type[Exception] | None = None


def examine(office: Office, now: datetime) -> Iterator[Finding]:
    checks: list[tuple[str, Callable[[], Iterator[str]]]] = [
        *((f"contest {one.id}", partial(_contest, one, office, now)) for one in office.contests),
        ("database", partial(_database, office)),
        ("site", partial(_site, Path(office.config.site_dir))),
        *((f"mailbox {box.name}", partial(_mailbox, office, box)) for box in office.config.mailbox),
        ("SMTP", partial(_smtp, office)),
    ]
    for subject, check in checks:
        try:
            yield Finding(subject, "\n".join(check()))
        except (ServiceError, UsageError) as failure:
            yield Finding(subject, str(failure).removeprefix(f"{subject}: "), type(failure))


def _contest(contest: Contest, office: Office, now: datetime) -> Iterator[str]:
    times = contest.timetable
    yield f"{contest.rules.title.say('en')}, at {contest.address}. Times in {times.zone}:"
    moments = {
        "mail is taken from": contest.opens,
        "first minute": times.start,
        "last minute": last_minute(times.end),
        "window for prizes until": times.window and last_minute(times.window),
        "logs are due by": last_minute(times.deadline),
    }
    for what, moment in moments.items():
        if moment:
            yield f"  {what:<24} {moment.astimezone(times.zone):%a %Y-%m-%d %H:%M}"
    if times.deadline < now:
        yield "Note: the deadline has passed. For the same rules on another day, set `date` in [[contest]]."
    if all(box.username.lower() not in contest.addresses for box in office.config.mailbox):
        yield f"Note: {contest.address} must be an alias of a mailbox, and SMTP must allow it as a sender."


def _database(office: Office) -> Iterator[str]:
    with office.database.writing() as db:
        verdict = db.scalar(text("PRAGMA quick_check"))
    if verdict != "ok":
        raise ServiceError(f"{office.database.path} is damaged ({verdict}). Run logrobot restore.")
    yield f"{office.database.path} is sound and can be written."


def _site(folder: Path) -> Iterator[str]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as failure:
        raise ServiceError(
            f"{folder}: {failure.strerror}. Mend its permissions, or change site_dir."
        ) from None
    yield f"{folder} can be written."


def _mailbox(office: Office, mailbox: Mailbox) -> Iterator[str]:
    login = office.login(mailbox)
    login.verify_settings()
    with open_inbox(mailbox, login) as inbox:
        names = inbox.folders()
        for name in names:
            inbox.examine(name)
        pace = "at once (IDLE)" if inbox.has_idle else f"every {mailbox.poll_seconds:g} s (no IDLE)"
    yield f"The login works. Folders: {', '.join(names)}. New mail is seen {pace}."
    if mailbox.spam and len(names) == len(mailbox.folders):
        yield "Note: no spam folder was found. If there is one, add it to `folders`."


def _smtp(office: Office) -> Iterator[str]:
    server = office.config.smtp
    login = office.login(server)
    login.verify_settings()
    courier = Courier(server, login)
    courier.connect()
    courier.close()
    yield f"{server.host}:{server.port} answers" + (" and accepts the login." if server.username else ".")
