"""Copies one mailbox's new mail into the database, unread and unparsed."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.errors import ServiceError
from robot.mail.account import Mailbox
from robot.mail.headers import fingerprint
from robot.mail.imap import MIB, Batch, Fetched, Folder, Inbox, open_inbox
from robot.office import Office
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.health.troubles import record_success, record_trouble, record_withheld, withheld_mail
from robot.service.timing import BackOff, Clock
from robot.store.kinds import MailState
from robot.store.queries import set_mark
from robot.store.tables import Cursor, Mail, Mark

logger = logging.getLogger(__name__)

# Mail that lands just as IDLE begins may go unannounced, and mail comes in bursts.
_SECOND_LOOK_SECONDS = 0.5
_RECONNECT = BackOff(first=0.5, longest=60)
_RETRY_WITHHELD = BackOff(first=2, longest=300)


class Watcher:
    """Reads one mailbox, and calls `on_mail` whenever it has stored some mail."""

    def __init__(self, office: Office, mailbox: Mailbox, clock: Clock, on_mail: Callable[[], None]) -> None:
        self._office = office
        self._mailbox = mailbox
        self._clock = clock
        self._on_mail = on_mail
        self._login = office.login(mailbox)
        self._withheld_retries = 0
        self._retry_withheld_at = 0.0

    def once(self) -> None:
        """Reads the mailbox once. Raises ServiceError unless all of its mail is now stored."""
        try:
            self._forget_future()
            with open_inbox(self._mailbox, self._login) as inbox:
                self._sweep(inbox)
        except ServiceError as failure:
            self._record_trouble(failure)
            raise
        with self._office.database.reading() as db:
            withheld = withheld_mail(db, self._mailbox.name)
        if withheld:
            raise ServiceError(
                "mailbox {name}: the server does not hand over some mail. See logrobot status.",
                name=self._mailbox.name,
            )

    def watch(self, stop: threading.Event) -> None:
        """Reads mail as it comes until `stop` is set, and connects again after each failure."""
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
                    self._record_trouble(failure)
                stop.wait(_RECONNECT.seconds_after(failures))

    def _record_trouble(self, failure: ServiceError) -> None:
        with suppress(ServiceError), self._office.database.writing() as db:
            record_trouble(db, self._mailbox.name, failure.message, self._clock())

    def _forget_future(self) -> None:
        """Forgets that the mailbox was read, if that is dated in the future.

        A clock that was ahead must not vouch for mail that has yet to come, should reading now fail.
        """
        with self._office.database.writing() as db:
            read = db.get(Mark, f"read {self._mailbox.name}")
            if read and read.at > self._clock() + CLOCK_SLACK:
                db.delete(read)

    def _sweep(self, inbox: Inbox) -> bool:
        """Reads every folder, and returns whether there was new mail. A bad folder hides no other."""
        began = self._clock()
        found = False
        failures = []
        names = inbox.folders()
        retry_withheld = time.monotonic() >= self._retry_withheld_at
        for name in reversed(names):  # the first folder is read last, so that IDLE watches it
            try:
                found |= self._read_folder(inbox, name, retry_withheld)
            except ServiceError as failure:
                failures.append(failure)
        if failures:
            raise failures[0]
        all_read = self._record_sweep(names, began)
        if retry_withheld:
            self._plan_retry(all_read)
        return found

    def _record_sweep(self, folders: list[str], began: datetime) -> bool:
        """Notes that the mailbox works, and returns whether the server has handed over all its mail."""
        box = self._mailbox.name
        with self._office.database.writing() as db:
            withheld = {name: mails for name, mails in withheld_mail(db, box).items() if name in folders}
            record_withheld(db, box, withheld, began)
            record_success(db, box)
            if not withheld:  # a withheld mail may be a log that came in time
                set_mark(db, f"read {box}", began)
        return not withheld

    def _plan_retry(self, all_read: bool) -> None:
        """Sets the time when the server is next asked for the mail that it withholds."""
        if all_read:
            self._withheld_retries = 0
            self._retry_withheld_at = 0
        else:
            self._withheld_retries += 1
            self._retry_withheld_at = time.monotonic() + _RETRY_WITHHELD.seconds_after(self._withheld_retries)

    def _read_folder(self, inbox: Inbox, name: str, retry_withheld: bool) -> bool:
        """Stores the folder's mail from where the last reading ended. Returns whether any was new."""
        folder = inbox.examine(name)
        cursor, withheld_uids = self._place_in(folder)
        may_have_new = folder.last_uid is None or folder.last_uid > cursor.last_uid
        new_uids = inbox.search(cursor.last_uid, cursor.since) if may_have_new else []
        wanted = new_uids + withheld_uids if retry_withheld else new_uids
        for batch in inbox.fetch(wanted, cursor.since, self._office.config.max_mail_mib * MIB):
            cursor.last_uid = max(cursor.last_uid, *batch.uids)
            self._store(batch, cursor)
        if folder.last_uid and folder.last_uid > cursor.last_uid:
            cursor.last_uid = folder.last_uid
            self._store(Batch(uids=[], mails=[], withheld={}), cursor)
        return bool(new_uids)

    def _place_in(self, folder: Folder) -> tuple[Cursor, list[int]]:
        """Returns how far the folder has been read, and the UIDs of the mail that the server withheld."""
        box, opens = self._mailbox.name, self._office.opens
        with self._office.database.reading() as db:
            cursor = db.get(Cursor, (box, folder.name))
            withheld_uids = sorted(map(int, withheld_mail(db, box).get(folder.name, ())))
        if cursor and cursor.uid_validity == folder.uid_validity and cursor.since <= opens:
            cursor.since = opens
            return cursor, withheld_uids
        # New UIDs, or a contest with an earlier lead-in: read again. Fingerprints keep out repeats.
        cursor = Cursor(
            mailbox=box, folder=folder.name, uid_validity=folder.uid_validity, last_uid=0, since=opens
        )
        self._store(Batch(uids=withheld_uids, mails=[], withheld={}), cursor)
        return cursor, []

    def _store(self, batch: Batch, cursor: Cursor) -> None:
        """Saves the mail and the place in the folder together, or neither."""
        by_fingerprint: dict[str, Fetched] = {}
        for mail in batch.mails:
            by_fingerprint.setdefault(fingerprint(mail.raw), mail)
        with self._office.database.writing() as db:
            self._add_unknown(db, by_fingerprint)
            db.merge(cursor)
            self._update_withheld(db, batch, cursor.folder)
        if batch.mails:
            self._on_mail()

    def _add_unknown(self, db: Session, by_fingerprint: dict[str, Fetched]) -> None:
        known = set(db.scalars(select(Mail.fingerprint).where(Mail.fingerprint.in_(by_fingerprint))))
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
            for key, mail in by_fingerprint.items()
            if key not in known
        )

    def _update_withheld(self, db: Session, batch: Batch, folder: str) -> None:
        """Takes what the batch settles off the list of withheld mail, and adds what it could not fetch."""
        withheld = withheld_mail(db, self._mailbox.name)
        left = {uid: why for uid, why in withheld.get(folder, {}).items() if int(uid) not in batch.uids}
        left |= {str(uid): why for uid, why in batch.withheld.items()}
        record_withheld(db, self._mailbox.name, withheld | {folder: left}, self._clock())
