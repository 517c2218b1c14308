"""Copies one mailbox's new mail into the database, unread and unparsed."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import select

from robot.errors import ServiceError
from robot.mail.account import Mailbox
from robot.mail.headers import fingerprint
from robot.mail.imap import Batch, Fetched, Inbox, open_inbox
from robot.office import Office
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.health.troubles import record_success, record_trouble, record_withheld, withheld_mail
from robot.service.timing import Clock, back_off
from robot.store.kinds import MailState
from robot.store.queries import set_mark
from robot.store.tables import Cursor, Mail, Mark

logger = logging.getLogger(__name__)

# Mail that lands just as IDLE begins may go unannounced, and mail comes in bursts.
_SECOND_LOOK_SECONDS = 0.5


class Watcher:
    def __init__(self, office: Office, mailbox: Mailbox, clock: Clock, on_mail: Callable[[], None]) -> None:
        self._office = office
        self._mailbox = mailbox
        self._clock = clock
        self._on_mail = on_mail
        self._login = office.login(mailbox)
        self._retries = 0
        self._retry_at = 0.0

    def once(self) -> None:
        try:
            self._forget_future()
            with open_inbox(self._mailbox, self._login) as inbox:
                self._sweep(inbox)
        except ServiceError as failure:
            self._record(failure)
            raise
        with self._office.database.reading() as db:
            withheld = withheld_mail(db, self._mailbox.name)
        if withheld:
            raise ServiceError(
                "mailbox {name}: the server does not hand over some mail. See logrobot status.",
                name=self._mailbox.name,
            )

    def watch(self, stop: threading.Event) -> None:
        failures = 0
        while not stop.is_set():
            try:
                self._forget_future()
                with open_inbox(self._mailbox, self._login) as inbox:
                    while not stop.is_set():
                        found = self._sweep(inbox)
                        if failures:
                            logger.info("mailbox %s: read again", self._mailbox.name)
                        failures = 0
                        inbox.wait(_SECOND_LOOK_SECONDS if found else self._mailbox.poll_seconds, stop)
            except ServiceError as failure:
                failures += 1
                logger.warning("%s", failure)
                # Providers drop idle connections, so one that worked until now is no trouble yet.
                if failures > 1:
                    self._record(failure)
                stop.wait(back_off(failures, 0.5, 60))

    def _record(self, failure: ServiceError) -> None:
        with suppress(ServiceError), self._office.database.writing() as db:
            record_trouble(db, self._mailbox.name, failure.message, self._clock())

    def _forget_future(self) -> None:
        """A clock that was ahead must not vouch for mail that has yet to come, should reading now fail."""
        with self._office.database.writing() as db:
            read = db.get(Mark, f"read {self._mailbox.name}")
            if read and read.at > self._clock() + CLOCK_SLACK:
                db.delete(read)

    def _sweep(self, inbox: Inbox) -> bool:
        """The first folder is read last, so that IDLE watches it. A bad folder hides no other."""
        began, box = self._clock(), self._mailbox.name
        found = False
        failures = []
        names, retry = inbox.folders(), time.monotonic() >= self._retry_at
        for name in reversed(names):
            try:
                found |= self._read_folder(inbox, name, retry)
            except ServiceError as failure:
                failures.append(failure)
        if failures:
            raise failures[0]
        with self._office.database.writing() as db:
            withheld = {name: mails for name, mails in withheld_mail(db, box).items() if name in names}
            record_withheld(db, box, withheld, began)
            record_success(db, box)
            if not withheld:  # it may be a log that came in time
                set_mark(db, f"read {box}", began)
        if retry:
            self._retries = self._retries + 1 if withheld else 0
            self._retry_at = time.monotonic() + back_off(self._retries, 2, 300) if withheld else 0
        return found

    def _read_folder(self, inbox: Inbox, name: str, retry: bool) -> bool:
        folder, opens = inbox.examine(name), self._office.opens
        with self._office.database.reading() as db:
            cursor = db.get(Cursor, (self._mailbox.name, name))
            withheld = sorted(map(int, withheld_mail(db, self._mailbox.name).get(name, ())))
        # New UIDs, or a contest with an earlier lead-in: read again. Fingerprints keep out repeats.
        if not cursor or cursor.uid_validity != folder.uid_validity or opens < cursor.since:
            cursor = Cursor(
                mailbox=self._mailbox.name,
                folder=name,
                uid_validity=folder.uid_validity,
                last_uid=0,
                since=opens,
            )
            self._store(Batch(withheld, [], {}), cursor)
            withheld = []
        cursor.since = opens
        start = cursor.last_uid
        new = inbox.search(start, opens) if folder.last_uid is None or folder.last_uid > start else []
        for batch in inbox.fetch(
            new + withheld if retry else new, opens, self._office.config.max_mail_mib * 2**20
        ):
            cursor.last_uid = max(cursor.last_uid, *batch.uids)
            self._store(batch, cursor)
        if (folder.last_uid or 0) > cursor.last_uid:
            cursor.last_uid = folder.last_uid or 0
            self._store(Batch([], [], {}), cursor)
        return bool(new)

    def _store(self, batch: Batch, cursor: Cursor) -> None:
        """The mail and the place in the folder are saved together, or neither is."""
        mails: dict[str, Fetched] = {}
        for mail in batch.mails:
            mails.setdefault(fingerprint(mail.raw), mail)
        with self._office.database.writing() as db:
            known = set(db.scalars(select(Mail.fingerprint).where(Mail.fingerprint.in_(mails))))
            db.add_all(
                Mail(
                    fingerprint=key,
                    mailbox=self._mailbox.name,
                    arrived_at=mail.arrived,
                    size=mail.size,
                    whole=mail.whole,
                    state=MailState.NEW,
                    raw=mail.raw,
                )
                for key, mail in mails.items()
                if key not in known
            )
            db.merge(cursor)
            withheld = withheld_mail(db, cursor.mailbox)
            left = {
                uid: why for uid, why in withheld.get(cursor.folder, {}).items() if int(uid) not in batch.uids
            }
            left |= {str(uid): why for uid, why in batch.withheld.items()}
            record_withheld(db, cursor.mailbox, withheld | {cursor.folder: left}, self._clock())
        if mails:
            self._on_mail()
