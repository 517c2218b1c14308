"""Tries everything that the config names, as `run` would, and says how to mend what fails."""

import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from babel.dates import format_datetime
from sqlalchemy import text

from robot.errors import Message, ServiceError, UsageError
from robot.mail.account import Mailbox
from robot.mail.authentication import believed_header, sample_forgery
from robot.mail.headers import Envelope, read_envelope
from robot.mail.imap import Inbox, open_inbox
from robot.mail.smtp import SendError
from robot.office import Contest, ContestState, Office, changes_of, protocol_of, quick_protocol, review_is_due
from robot.office.contest_ids import is_reused
from robot.office.health.faults import failures, unread_mailboxes
from robot.office.letters.outbox import letter
from robot.reports.documents.blocks import Document, Para, first_few
from robot.reports.documents.tables import moves
from robot.reports.i18n.voice import Text, last_minute
from robot.service.disk import data_faults, try_file
from robot.service.pulse import stalled_jobs
from robot.service.sender import courier_of, paused_until
from robot.store.kinds import LetterKind

_NEWEST_MAILS = 20
_TEST_SECONDS = 120


class Finding(NamedTuple):
    subject: Text
    lines: list[Text | Message | str]
    failure: type[Exception] | None = None


class _Unwell(Exception):
    """Ends a check whose lines have already said what is wrong."""


def examine(office: Office, now: datetime, language: str, send_test: bool) -> Iterator[Finding]:
    """It stores nothing, and sends mail only with `send_test`."""
    checks: list[tuple[Text, Callable[[], Iterator[Text]]]] = [
        *(
            (Text("doctor.contest", id=one.id), partial(_contest, one, office, now, language))
            for one in office.contests
        ),
        (Text("doctor.database"), partial(_database, office)),
        (Text("doctor.site"), partial(_site, Path(office.config.site_dir))),
        *(
            (Text("doctor.mailbox", box=box.name), partial(_mailbox, office, box))
            for box in office.config.mailbox
        ),
        (Text("doctor.smtp"), partial(_smtp, office, now)),
        (Text("doctor.state"), partial(_known_faults, office, now)),
    ]
    for contest in {one.address: one for one in office.contests}.values() if send_test else ():
        checks.append((Text("doctor.test", address=contest.address), partial(_test, office, contest, now)))
    for subject, check in checks:
        lines: list[Text | Message | str] = []
        failed: type[Exception] | None = None
        try:
            lines.extend(check())
        except _Unwell:
            failed = ServiceError
        except (ServiceError, UsageError) as failure:
            lines.append(
                failure.message.values["cause"] if "box" in failure.message.values else failure.message
            )
            failed = type(failure)
        yield Finding(subject, lines, failed)


def _contest(contest: Contest, office: Office, now: datetime, language: str) -> Iterator[Text]:
    times = contest.timetable
    yield Text("doctor.times", title=contest.rules.title, address=contest.address, zone=str(times.zone))
    moments = {
        "doctor.opens": contest.opens,
        "doctor.first_minute": times.start,
        "doctor.last_minute": last_minute(times.end),
        "doctor.window": times.window and last_minute(times.window),
        "doctor.deadline": last_minute(times.deadline),
    }
    for key, moment in moments.items():
        if moment:
            local = moment.astimezone(times.zone)
            yield Text(key, at=format_datetime(local, "EEE yyyy-MM-dd HH:mm", locale=language))
    yield from _changes(office, contest)
    if times.deadline < now:
        yield Text("doctor.past")
    if all(box.username.lower() not in contest.addresses for box in office.config.mailbox):
        yield Text("doctor.alias", address=contest.address)


def _changes(office: Office, contest: Contest) -> Iterator[Text]:
    """What the rules, as they now stand, will do to the stored logs once the robot runs."""
    with office.database.reading() as db:
        state = ContestState(db, contest)
        if not state.cutoff.submission or not review_is_due(state) or state.final or is_reused(state):
            return
        found = {key: [one.callsign for one, _ in logs] for key, logs in changes_of(state)._asdict().items()}
        run = state.last_run()
        protocol = quick_protocol(office, state) if run else None
        moved = moves(protocol_of(run), protocol) if run and protocol else []
    yield Text("doctor.changed" if moved or any(found.values()) else "doctor.changed_nothing")
    yield from (
        Text(f"doctor.will_{key}", count=len(calls), calls=first_few(calls, 30))
        for key, calls in found.items()
        if calls
    )
    yield from moved[:20]


def _database(office: Office) -> Iterator[Text]:
    with office.database.reading() as db:
        verdict = db.scalar(text("PRAGMA quick_check"))
    if verdict != "ok":
        yield Text("doctor.damaged", path=office.database.path, verdict=verdict)
        raise _Unwell
    if found := data_faults(office):
        yield from found
        raise _Unwell
    yield Text("doctor.sound", path=office.database.path)


def _site(folder: Path) -> Iterator[Text]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try_file(folder)
    except OSError as failure:
        yield Text("doctor.unwritable", path=folder, error=failure.strerror)
        raise _Unwell from None
    yield Text("doctor.writable", path=folder)


def _mailbox(office: Office, mailbox: Mailbox) -> Iterator[Text]:
    login = office.login(mailbox)
    login.verify_settings()
    withheld = []
    with open_inbox(mailbox, login) as inbox:
        names = inbox.folders()
        for name in names:
            inbox.examine(name)
            newest = inbox.search(0, office.opens)[-_NEWEST_MAILS:]
            withheld += [
                Text("transport.withheld", box=mailbox.name, folder=name, uid=uid, error=error)
                for batch in inbox.fetch(newest, office.opens, office.config.max_mail_mib * 2**20)
                for uid, error in batch.withheld.items()
            ]
        pace = Text("doctor.idle") if inbox.has_idle else Text("doctor.polled", seconds=mailbox.poll_seconds)
    yield Text("doctor.login_works", folders=names, pace=pace)
    if mailbox.spam and len(names) == len(mailbox.folders):
        yield Text("doctor.no_spam_folder")
    if withheld:
        yield from withheld
        raise _Unwell


def _smtp(office: Office, now: datetime) -> Iterator[Text]:
    server = office.config.smtp
    office.login(server).verify_settings()
    yield from _unless_paused(office, now)
    refused = False
    with closing(courier_of(office)) as courier:
        courier.connect()
        where = f"{server.host}:{server.port}"
        yield Text("doctor.smtp_login" if server.username else "doctor.smtp_answers", server=where)
        for address in dict.fromkeys(contest.address for contest in office.contests):
            try:
                courier.try_sender(address)
                yield Text("doctor.sender_taken", address=address)
            except SendError as failure:
                refused = True
                yield Text("doctor.sender_refused", address=address, error=failure)
    if refused:
        raise _Unwell


def _unless_paused(office: Office, now: datetime) -> Iterator[Text]:
    """Trying during a block can make it longer."""
    with office.database.reading() as db:
        until = paused_until(office, db, now)
    if until:
        yield Text("doctor.paused", until=until)
        raise _Unwell


def _known_faults(office: Office, now: datetime) -> Iterator[Text]:
    """A mailbox that nobody has read is no fault here: `doctor` comes before `run`."""
    with office.database.reading() as db:
        found = failures(office, db, now) + stalled_jobs(office, db, now)
        unread = unread_mailboxes(office, db, now)
    yield from (*found, *unread)
    yield Text("doctor.from_last_run" if found else "doctor.no_faults")
    if found:
        raise _Unwell


@dataclass
class _Place:
    """A folder in which the test letter may arrive."""

    box: Mailbox
    inbox: Inbox
    folder: str
    last_uid: int

    def new_mail_with(self, token: str, since: datetime) -> Envelope | None:
        self.inbox.examine(self.folder)
        for batch in self.inbox.fetch(self.inbox.search(self.last_uid, since), since, limit=0):
            self.last_uid = batch.uids[-1]
            for mail in batch.mails:
                envelope = read_envelope(mail.raw)
                if token in envelope.subject:
                    return envelope
        return None


def _test(office: Office, contest: Contest, now: datetime) -> Iterator[Text]:
    """The letter is known by its subject, since some providers replace the Message-ID.

    It vouches for itself as a forger's would, to show whether the robot would believe that.
    """
    yield from _unless_paused(office, now)
    token, since = secrets.token_hex(8), now - timedelta(days=1)
    document = Document(Text("doctor.test_subject", token=token), [Para(Text("doctor.test_text"))])
    with ExitStack() as stack:
        places = []
        for box in office.config.mailbox:
            inbox = stack.enter_context(open_inbox(box, office.login(box)))
            places += [
                _Place(box, inbox, name, inbox.examine(name).last_uid or 0) for name in inbox.folders()
            ]
        forgeries = dict.fromkeys(
            sample_forgery(box.authserv_id, contest.address, token) for box in office.config.mailbox
        )
        raw = (
            "".join(forgeries).encode()
            + letter(contest, LetterKind.TEST, contest.address, document, now, contest.judges_language).raw
        )
        try:
            with closing(courier_of(office)) as courier:
                courier.send(contest.address, contest.address, raw)
        except SendError as failure:
            yield Text("doctor.sender_refused", address=contest.address, error=failure)
            raise _Unwell from None
        until = time.monotonic() + _TEST_SECONDS
        while time.monotonic() < until:
            for place in places:
                if arrived := place.new_mail_with(token, since):
                    yield Text("doctor.test_arrived", box=place.box.name, folder=place.folder)
                    if token in believed_header(arrived.verdicts, place.box.authserv_id):
                        yield Text("doctor.test_forgeable", box=place.box.name)
                    return
            time.sleep(2)
    yield Text("doctor.test_lost", address=contest.address, seconds=_TEST_SECONDS)
    raise _Unwell
