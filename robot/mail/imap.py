"""Reads a mailbox and changes nothing in it: folders are opened read-only."""

import re
import select
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from imapclient import IMAPClient

from robot.errors import ServiceError
from robot.mail.account import Mailbox
from robot.mail.login import Login

MIB = 2**20

_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_SPAM_NAMES = {"spam", "junk", "junk email", "junk e-mail", "bulk mail", "спам", "нежелательная почта"}
_BATCH_MAILS = 50
_BATCH_BYTES = 8 * MIB
_HEADER_BYTES = 2**16
_SEARCH_SLACK = timedelta(days=2)  # SINCE goes by the server's own day
_LONGEST_CAUSE = 200
_STOP_CHECK_SECONDS = 1


class Folder(NamedTuple):
    """The state of a folder. When `uid_validity` changes, its old UIDs mean nothing any more."""

    name: str
    uid_validity: int
    last_uid: int | None  # None if the server does not say


class Fetched(NamedTuple):
    """One mail as it was downloaded."""

    uid: int
    arrived: datetime
    size: int
    raw: bytes
    whole: bool  # False for a mail over the limit: only its headers were downloaded


class Batch(NamedTuple):
    """The mail that is stored in one transaction."""

    uids: list[int]  # all that it settles, with mail that is too old or was deleted meanwhile
    mails: list[Fetched]
    withheld: dict[int, str]  # mail that is there but could not be fetched, and why


class _Listing(NamedTuple):
    """What the server tells of a mail before it is downloaded."""

    size: int
    arrived: datetime


@contextmanager
def open_inbox(mailbox: Mailbox, login: Login) -> Iterator["Inbox"]:
    """Connects and logs in for the length of the block."""
    inbox = Inbox(mailbox, login)
    try:
        with _explained(mailbox, login):
            inbox.connect()
        yield inbox
        inbox.log_out()
    finally:
        inbox.hang_up()


@contextmanager
def _explained(mailbox: Mailbox, login: Login) -> Iterator[None]:
    """Turns any failure into a ServiceError that names the mailbox and a remedy.

    A server's odd answer can surface in the library as nearly any exception.
    """
    try:
        yield
    except Exception as failure:
        login.refused()
        raise ServiceError("mailbox {box}: {cause}", box=mailbox.name, cause=login.explain(failure)) from None


def _is_spam_folder(flags: Iterable[bytes], separator: bytes | None, name: str) -> bool:
    marks = {flag.lower() for flag in flags}
    if b"\\noselect" in marks:
        return False
    leaf = name.rpartition(separator.decode())[2] if separator else name
    return bool(marks & _SPAM_FLAGS) or leaf.lower() in _SPAM_NAMES


def _in_batches(uids: list[int], wanted: dict[int, _Listing]) -> Iterator[list[int]]:
    """Cuts the UIDs into runs whose wanted mail is small enough to be held in memory together."""
    batch, size = [], 0
    for uid in uids:
        batch.append(uid)
        if uid in wanted:
            size += wanted[uid].size
        if size > _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


class Inbox:
    """One IMAP connection. `search`, `fetch` and `wait` work on the folder that was examined last."""

    def __init__(self, mailbox: Mailbox, login: Login) -> None:
        self._client: Any = None
        self._mailbox = mailbox
        self._login = login
        self._folder = Folder("", 0, None)
        self._empty = False

    def connect(self) -> None:
        mailbox = self._mailbox
        context = mailbox.tls() if mailbox.security != "none" else None
        self._client = client = IMAPClient(
            mailbox.host,
            mailbox.port,
            ssl=mailbox.security == "tls",
            ssl_context=context,
            timeout=mailbox.timeout_seconds,
        )
        client.normalise_times = False  # or arrival times come back naive and local
        if mailbox.security == "starttls":
            client.starttls(context)
        secret = self._login.secret()
        if mailbox.oauth:
            client.oauth2_login(mailbox.username, secret)
        elif (secret + mailbox.username).isascii():
            client.login(mailbox.username, secret)
        else:
            client.plain_login(mailbox.username, secret)

    def log_out(self) -> None:
        with suppress(Exception):
            self._client.logout()

    def hang_up(self) -> None:
        with suppress(Exception):
            self._client.shutdown()

    @property
    def has_idle(self) -> bool:
        with _explained(self._mailbox, self._login):
            return bool(self._client.has_capability("IDLE"))

    def folders(self) -> list[str]:
        """Returns the configured folders, then any spam folder."""
        with _explained(self._mailbox, self._login):
            listed = self._client.list_folders() if self._mailbox.spam else []
        names = list(self._mailbox.folders)
        for flags, separator, name in listed:
            if name not in names and _is_spam_folder(flags, separator, name):
                names.append(name)
        return names

    def examine(self, name: str) -> Folder:
        """Opens a folder for reading."""
        with _explained(self._mailbox, self._login):
            try:
                state = self._client.select_folder(name, readonly=True)
            except IMAPClient.AbortError:
                raise
            except IMAPClient.Error as failure:
                there = ", ".join(listed for _, _, listed in self._client.list_folders())
                raise ServiceError(
                    "folder '{name}': {cause} Check `folders`; the server has: {there}.",
                    name=name,
                    cause=failure,
                    there=there,
                ) from None
            last_uid = state[b"UIDNEXT"] - 1 if b"UIDNEXT" in state else None
            self._folder = Folder(name, state[b"UIDVALIDITY"], last_uid)
            self._empty = b"EXISTS" in state and not state[b"EXISTS"]
            return self._folder

    def search(self, after: int, since: datetime) -> list[int]:
        """Returns the UIDs above `after`. Some may be of older mail, which `fetch` passes over."""
        with _explained(self._mailbox, self._login):
            found = self._list(f"{after + 1}:*", "SINCE", (since - _SEARCH_SLACK).date())
            # "n:*" returns the last mail even below n.
            return sorted(uid for uid in found if uid > after)

    def _list(self, uids: str, *criteria: object) -> list[int]:
        """Returns the UIDs of a range that meet the criteria, or all of them if the server cannot search."""
        try:
            return list(self._client.search(["UID", uids, *criteria]))
        except IMAPClient.AbortError:
            raise
        except IMAPClient.Error:  # Mail.ru is reported to know hardly any criterion
            if self._empty:
                return []
            # The library's own fetch takes no range.
            lines = self._client._command_and_check("fetch", uids, "(UID)", uid=True)
            return list({int(uid) for line in lines if line for uid in re.findall(rb"UID (\d+)", line)})

    def fetch(self, uids: list[int], since: datetime, limit: int) -> Iterator[Batch]:
        """Downloads mail of the examined folder, in the order given.

        What came before `since` is passed over. Of a mail over `limit` bytes, only the headers are taken.
        """
        with _explained(self._mailbox, self._login):
            for start in range(0, len(uids), _BATCH_MAILS):
                yield from self._fetch_some(uids[start : start + _BATCH_MAILS], since, limit)

    def _fetch_some(self, uids: list[int], since: datetime, limit: int) -> Iterator[Batch]:
        withheld: dict[int, str] = {}
        listed = self._get(uids, withheld, "RFC822.SIZE", "INTERNALDATE")
        wanted = {
            uid: _Listing(size, at.astimezone(UTC)) for uid, (size, at) in listed.items() if at >= since
        }
        for batch in _in_batches(uids, wanted):
            mails = self._download({uid: wanted[uid] for uid in batch if uid in wanted}, withheld, limit)
            yield Batch(batch, mails, {uid: withheld[uid] for uid in batch if uid in withheld})

    def _download(self, wanted: dict[int, _Listing], withheld: dict[int, str], limit: int) -> list[Fetched]:
        large = [uid for uid, listing in wanted.items() if listing.size > limit]
        bodies = self._get([uid for uid in wanted if uid not in large], withheld, "BODY.PEEK[]")
        bodies |= self._get(large, withheld, f"BODY.PEEK[HEADER]<0.{_HEADER_BYTES}>")
        mails = []
        for uid, listing in wanted.items():
            if uid in bodies:
                [raw] = bodies[uid]
                mails.append(Fetched(uid, listing.arrived, listing.size, raw, whole=uid not in large))
        return mails

    def _get(self, uids: list[int], withheld: dict[int, str], *fields: str) -> dict[int, list[Any]]:
        """Returns these fields of each mail.

        One bad mail spoils the answer for all, so what is missing is asked for singly.
        Mail that is still missing was deleted meanwhile, or else is added to `withheld`.
        """
        found, _ = self._ask(uids, fields)
        for uid in uids:
            if uid not in found:
                single, why = self._ask([uid], fields)
                found |= single
                if not single and uid in self._list(str(uid)):
                    withheld[uid] = why
        return found

    def _ask(self, uids: list[int], fields: tuple[str, ...]) -> tuple[dict[int, list[Any]], str]:
        """Asks once. Returns the complete answers, and the reason to give for any that is missing."""
        try:
            answers = self._client.fetch(uids, fields) if uids else {}
        except Exception as failure:
            # Dovecot hangs up on a mail that it cannot read, and a refusal leaves half an answer behind.
            self._reconnect()
            return {}, " ".join(str(failure).split())[:_LONGEST_CAUSE] or type(failure).__name__
        found = {}
        for uid in uids:
            answer = answers.get(uid, {})  # unsolicited replies lack the fields asked for
            body = next((value for key, value in answer.items() if key.startswith(b"BODY[")), None)
            values = [body if field.startswith("BODY") else answer.get(field.encode()) for field in fields]
            if None not in values:
                found[uid] = values
        return found, "an empty answer"

    def _reconnect(self) -> None:
        folder = self._folder
        self.hang_up()
        self.connect()
        if self.examine(folder.name).uid_validity != folder.uid_validity:
            raise ServiceError("folder '{name}' was renumbered while it was read", name=folder.name)

    def wait(self, seconds: float, stop: threading.Event) -> None:
        """Waits until the examined folder changes or the time is up. Ending IDLE proves the link alive."""
        if not self.has_idle:
            stop.wait(seconds)
            return
        until = time.monotonic() + seconds
        with _explained(self._mailbox, self._login):
            self._client.idle()
            while (left := until - time.monotonic()) > 0 and not stop.is_set():
                # The library's idle_check fails on a line that comes in two pieces.
                readable, _, _ = select.select(
                    [self._client.socket()], [], [], min(left, _STOP_CHECK_SECONDS)
                )
                if readable:
                    break
            self._client.idle_done()
