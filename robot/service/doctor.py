"""Tries everything that the config names, as `run` would, and says how to mend what fails."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from babel.dates import format_datetime
from sqlalchemy import text

from robot.config import AutoPublish, Web
from robot.errors import Message, ServiceError, UsageError
from robot.mail.account import Mailbox
from robot.mail.authentication import believed_header, sample_forgery
from robot.mail.imap import MIB, open_inbox
from robot.mail.smtp import SendError
from robot.office import (
    Contest,
    ContestState,
    Office,
    changes_of,
    contests_that_matter,
    protocol_of,
    review_is_due,
    standings,
)
from robot.office.contest_ids import is_reused
from robot.office.health.faults import failures, unread_mailboxes
from robot.office.letters.outbox import letter
from robot.reports.documents.blocks import Document, Para, first_few
from robot.reports.documents.series_explained import explain_series
from robot.reports.documents.slips import slip_line
from robot.reports.documents.tables import moves
from robot.reports.i18n.voice import Text, last_minute
from robot.rulecheck import check_rules
from robot.service.disk import data_faults, try_file
from robot.service.in_force import office_in_force
from robot.service.pulse import stalled_jobs
from robot.service.round_trip import await_arrival, watching_all_folders
from robot.service.send_pause import paused_until
from robot.service.sender import courier_of
from robot.service.web_port import try_port
from robot.store.kinds import LetterKind

_NEWEST_MAILS = 20
_MOST_CALLS_SHOWN = 30
_MOST_MOVES_SHOWN = 20
_TEST_SECONDS = 120


class Finding(NamedTuple):
    """What one check has to say. `failure` is the kind of error, if the check failed."""

    subject: Text
    lines: list[Text | Message | str]
    failure: type[Exception] | None = None


class _Unwell(Exception):
    """Ends a check whose lines have already said what is wrong."""


_Check = Callable[[], Iterator[Text]]


def examine(office: Office, now: datetime, language: str, send_test: bool) -> Iterator[Finding]:
    """Runs the checks one by one. It stores nothing, and sends mail only with `send_test`."""
    for contest in contests_to_examine(office, now):
        yield examine_contest(office, contest, now, language)
    yield _run(Text("doctor.database"), partial(_database, office))
    yield _run(Text("doctor.site"), partial(_site, Path(office.config.site_dir)))
    if office.config.web:
        yield _run(Text("reload.web"), partial(_web, office, office.config.web))
    for box in office.config.mailbox:
        yield _run(Text("doctor.mailbox", box=box.name), partial(_mailbox, office, box))
    yield _run(Text("doctor.smtp"), partial(_smtp, office, now))
    yield _run(Text("doctor.state"), partial(_known_faults, office, now))
    if send_test:
        by_address = {contest.address: contest for contest in office.current(now)}
        for address, contest in by_address.items():
            yield _run(Text("doctor.test", address=address), partial(_test, office, contest, now))


def contests_to_examine(office: Office, now: datetime) -> list[Contest]:
    if office.series:
        with suppress(ServiceError, UsageError), office.database.reading() as db:  # its own check tells of it
            return contests_that_matter(office, db, now)
    return office.current(now)


def examine_contest(office: Office, contest: Contest, now: datetime, language: str) -> Finding:
    return _run(Text("doctor.contest", id=contest.id), partial(_contest, contest, office, now, language))


def _run(subject: Text, check: _Check) -> Finding:
    """Collects what a check says, up to its end or its failure."""
    lines: list[Text | Message | str] = []
    try:
        lines.extend(check())
    except _Unwell:
        return Finding(subject, lines, ServiceError)
    except (ServiceError, UsageError) as failure:
        values = failure.message.values
        # The subject names the mailbox already.
        lines.append(values["cause"] if "box" in values else failure.message)
        return Finding(subject, lines, type(failure))
    return Finding(subject, lines)


def _contest(contest: Contest, office: Office, now: datetime, language: str) -> Iterator[Text]:
    """Shows the contest's times, so that the organizer can compare them with the regulations."""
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
    if contest.settings.auto_publish is not AutoPublish.OFF:
        yield Text(f"rounds.auto_{contest.settings.auto_publish}")
    if contest.series:
        if contest is not contest.series.current(now):  # what holds for all rounds is said once
            yield from _changes(office, contest)
            return
        yield from explain_series(contest.configured_rules.period, now.date())
    own = Path(office.config.rules_dir) if office.config.rules_dir else None
    yield from map(slip_line, check_rules(contest.settings.rules, office.path.parent, own))
    yield from _organizer(contest)
    yield from _changes(office, contest)
    if times.deadline < now:
        yield Text("doctor.past")
    if all(box.username.lower() not in contest.addresses for box in office.config.mailbox):
        yield Text("doctor.alias", address=contest.address)


def _organizer(contest: Contest) -> Iterator[Text]:
    """Shows what the public will see of the organizer. A wrong value has stopped the config from loading."""
    name, logo, url = contest.organizer
    if name:
        yield Text("doctor.organizer", name=name)
    if logo:
        yield Text("doctor.logo", path=contest.settings.logo_file or contest.config.logo_file)
    if url:
        yield Text("doctor.regulations", url=url)


def _changes(office: Office, contest: Contest) -> Iterator[Text]:
    """Tells what the rules, as they now stand, will do to the stored logs once the robot runs."""
    with office.database.reading() as db:
        state = ContestState(db, contest)
        if not state.cutoff.submission or not review_is_due(state) or state.final or is_reused(state):
            return
        changes = changes_of(state)._asdict()
        calls_by_change = {key: [version.callsign for version, _ in logs] for key, logs in changes.items()}
        moved = _moves_in_results(office, state)
    yield Text("doctor.changed" if moved or any(calls_by_change.values()) else "doctor.changed_nothing")
    for key, calls in calls_by_change.items():
        if calls:
            yield Text(f"doctor.will_{key}", count=len(calls), calls=first_few(calls, _MOST_CALLS_SHOWN))
    yield from moved[:_MOST_MOVES_SHOWN]


def _moves_in_results(office: Office, state: ContestState) -> list[Text]:
    """Tells who would move if the contest were scored again. Empty if it has not been scored yet."""
    run = state.last_run()
    if not run:
        return []
    return moves(protocol_of(run), standings(office, state).protocol)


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


def _web(office: Office, web: Web) -> Iterator[Text]:
    running = office_in_force(office.path)
    if running and running.config.web and running.config.web.port == web.port:
        yield Text("reload.port_own", port=web.port)
    else:
        try_port(web)
        yield Text("reload.port_free", host=web.host, port=web.port)


def _mailbox(office: Office, mailbox: Mailbox) -> Iterator[Text]:
    """Logs in, and fetches the newest mails of each folder."""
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
                for batch in inbox.fetch(newest, office.opens, office.config.max_mail_mib * MIB)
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
    """Logs in, and asks whether the server takes letters from each contest's address."""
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
    """Ends the check while sending is paused, since trying during a block can make it longer."""
    with office.database.reading() as db:
        until = paused_until(db, office.config.smtp, now)
    if until:
        yield Text("doctor.paused", until=until)
        raise _Unwell


def _known_faults(office: Office, now: datetime) -> Iterator[Text]:
    """Repeats the faults that the robot has recorded.

    A mailbox that nobody has read is no fault here: `doctor` comes before `run`.
    """
    with office.database.reading() as db:
        found = failures(office, db, now) + stalled_jobs(office, db, now)
        unread = unread_mailboxes(office, db, now)
    yield from found
    yield from unread
    yield Text("doctor.from_last_run" if found else "doctor.no_faults")
    if found:
        raise _Unwell


def _test(office: Office, contest: Contest, now: datetime) -> Iterator[Text]:
    """Sends a letter to the contest's own address, and waits for it to arrive."""
    yield from _unless_paused(office, now)
    token = secrets.token_hex(8)
    with watching_all_folders(office) as folders:
        try:
            with closing(courier_of(office)) as courier:
                courier.send(contest.address, contest.address, _test_letter(office, contest, token, now))
        except SendError as failure:
            yield Text("doctor.sender_refused", address=contest.address, error=failure)
            raise _Unwell from None
        arrival = await_arrival(folders, token, now - timedelta(days=1), _TEST_SECONDS)
    if not arrival:
        yield Text("doctor.test_lost", address=contest.address, seconds=_TEST_SECONDS)
        raise _Unwell
    box = arrival.folder.box
    yield Text("doctor.test_arrived", box=box.name, folder=arrival.folder.name)
    if token in believed_header(arrival.envelope.verdicts, box.authserv_id):
        yield Text("doctor.test_forgeable", box=box.name)


def _test_letter(office: Office, contest: Contest, token: str, now: datetime) -> bytes:
    """Builds a letter that is known by its subject, since some providers replace the Message-ID.

    It vouches for itself as a forger's would, to show whether the robot would believe that.
    """
    document = Document(Text("doctor.test_subject", token=token), [Para(Text("doctor.test_text"))])
    forgeries = dict.fromkeys(
        sample_forgery(box.authserv_id, contest.address, token) for box in office.config.mailbox
    )
    return (
        "".join(forgeries).encode()
        + letter(contest, LetterKind.TEST, contest.address, document, now, contest.judges_language).raw
    )
