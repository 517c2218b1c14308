"""Copies one mailbox's new mail into the database, unread and unparsed."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import select

from robot.errors import ServiceError
from robot.mail.account import Mailbox
from robot.mail.headers import fingerprint
from robot.mail.imap import Fetched, Inbox, open_inbox
from robot.office.desk import Office
from robot.office.health import record_success, record_trouble
from robot.service.timing import Clock, back_off
from robot.store.queries import set_mark
from robot.store.tables import Cursor, Mail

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

    def once(self) -> None:
        try:
            with open_inbox(self._mailbox, self._login) as inbox:
                self._sweep(inbox)
        except ServiceError as failure:
            self._record(failure)
            raise

    def watch(self, stop: threading.Event) -> None:
        failures = 0
        while not stop.is_set():
            try:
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
            record_trouble(db, self._mailbox.name, str(failure), self._clock())

    def _sweep(self, inbox: Inbox) -> bool:
        """The first folder is read last, so that IDLE watches it. A bad folder hides no other."""
        began = self._clock()
        found = False
        failures = []
        for name in reversed(inbox.folders()):
            try:
                found |= self._read_folder(inbox, name)
            except ServiceError as failure:
                failures.append(failure)
        if failures:
            raise failures[0]
        with self._office.database.writing() as db:
            set_mark(db, f"read {self._mailbox.name}", began)
            record_success(db, self._mailbox.name)
        return found

    def _read_folder(self, inbox: Inbox, name: str) -> bool:
        folder, opens = inbox.examine(name), self._office.opens
        with self._office.database.reading() as db:
            cursor = db.get(Cursor, (self._mailbox.name, name))
        # New UIDs, or a contest with an earlier lead-in: read again. Fingerprints keep out repeats.
        if not cursor or cursor.uid_validity != folder.uid_validity or opens < cursor.since:
            cursor = Cursor(
                mailbox=self._mailbox.name, folder=name, uid_validity=folder.uid_validity, last_uid=0
            )
        elif folder.last_uid is not None and folder.last_uid <= cursor.last_uid:
            return False
        cursor.since = opens
        start = cursor.last_uid
        for batch in inbox.fetch(start, opens, self._office.config.max_mail_mib * 2**20):
            if batch:
                cursor.last_uid = batch[-1].uid
                self._store([mail for mail in batch if mail.arrived >= opens], cursor)
        found = cursor.last_uid > start
        if (folder.last_uid or 0) > cursor.last_uid:
            cursor.last_uid = folder.last_uid or 0
            self._store([], cursor)
        return found

    def _store(self, batch: list[Fetched], cursor: Cursor) -> None:
        """The mail and the place in the folder are saved together, or neither is."""
        mails: dict[str, Fetched] = {}
        for mail in batch:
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
                    state="new",
                    raw=mail.raw,
                )
                for key, mail in mails.items()
                if key not in known
            )
            db.merge(cursor)
        if mails:
            self._on_mail()
