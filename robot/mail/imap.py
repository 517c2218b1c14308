"""Reads a mailbox and changes nothing in it: folders are opened read-only."""

import select
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from imapclient import IMAPClient

from robot.errors import ServiceError
from robot.mail.account import Mailbox
from robot.mail.login import Login

_SPAM_FLAGS = {b"\\junk", b"\\spam"}
_SPAM_NAMES = {"spam", "junk", "junk email", "junk e-mail", "bulk mail", "спам", "нежелательная почта"}
_BATCH_MAILS = 50
_BATCH_BYTES = 8 * 2**20
_HEADER_BYTES = 2**16


class Folder(NamedTuple):
    name: str
    uid_validity: int
    last_uid: int | None  # None if the server does not say


class Fetched(NamedTuple):
    uid: int
    arrived: datetime
    size: int
    raw: bytes
    whole: bool  # False for a mail over the limit: only its headers were downloaded


@contextmanager
def open_inbox(mailbox: Mailbox, login: Login) -> Iterator["Inbox"]:
    client = None
    try:
        with _explained(mailbox, login):
            context = mailbox.tls() if mailbox.security != "none" else None
            client = IMAPClient(
                mailbox.host,
                mailbox.port,
                ssl=mailbox.security == "tls",
                ssl_context=context,
                timeout=mailbox.timeout_seconds,
            )
            client.normalise_times = False  # or arrival times come back naive and local
            if mailbox.security == "starttls":
                client.starttls(context)
            secret = login.secret()
            if mailbox.oauth:
                client.oauth2_login(mailbox.username, secret)
            elif (secret + mailbox.username).isascii():
                client.login(mailbox.username, secret)
            else:
                client.plain_login(mailbox.username, secret)
        yield Inbox(client, mailbox, login)
        with suppress(Exception):
            client.logout()
    finally:
        if client:
            with suppress(Exception):
                client.shutdown()


@contextmanager
def _explained(mailbox: Mailbox, login: Login) -> Iterator[None]:
    """A server's odd answer can surface in the library as nearly any exception."""
    try:
        yield
    except Exception as failure:
        login.refused()
        raise ServiceError(f"mailbox {mailbox.name}: {login.explain(failure)}") from None


class Inbox:
    def __init__(self, client: Any, mailbox: Mailbox, login: Login) -> None:
        self._client = client
        self._mailbox = mailbox
        self._login = login

    @property
    def has_idle(self) -> bool:
        with _explained(self._mailbox, self._login):
            return bool(self._client.has_capability("IDLE"))

    def folders(self) -> list[str]:
        """The configured folders, then any spam folder."""
        with _explained(self._mailbox, self._login):
            listed = self._client.list_folders() if self._mailbox.spam else []
        names = list(self._mailbox.folders)
        for flags, separator, name in listed:
            marks = {flag.lower() for flag in flags}
            leaf = name.rpartition(separator.decode())[2] if separator else name
            spam = marks & _SPAM_FLAGS or leaf.lower() in _SPAM_NAMES
            if spam and b"\\noselect" not in marks and name not in names:
                names.append(name)
        return names

    def examine(self, name: str) -> Folder:
        with _explained(self._mailbox, self._login):
            try:
                state = self._client.select_folder(name, readonly=True)
            except IMAPClient.AbortError:
                raise
            except IMAPClient.Error as failure:
                there = ", ".join(listed for _, _, listed in self._client.list_folders())
                raise ServiceError(
                    f"folder '{name}': {failure} Check `folders`; the server has: {there}"
                ) from None
            return Folder(name, state[b"UIDVALIDITY"], state[b"UIDNEXT"] - 1 if b"UIDNEXT" in state else None)

    def fetch(self, after: int, since: datetime, limit: int) -> Iterator[list[Fetched]]:
        """The examined folder's mail above a UID, in batches, oldest first."""
        with _explained(self._mailbox, self._login):
            # SINCE goes by the server's own day, and "n:*" returns the last mail even below n.
            found = self._client.search(
                ["UID", f"{after + 1}:*", "SINCE", (since - timedelta(days=2)).date()]
            )
            uids = sorted(uid for uid in found if uid > after)
            for start in range(0, len(uids), _BATCH_MAILS):
                facts = self._get(uids[start : start + _BATCH_MAILS], "RFC822.SIZE", "INTERNALDATE")
                batch: dict[int, tuple[int, datetime]] = {}
                for uid, (size, arrived) in facts.items():
                    batch[uid] = (size, arrived)
                    if sum(size for size, _ in batch.values()) > _BATCH_BYTES:
                        yield self._download(batch, limit)
                        batch = {}
                yield self._download(batch, limit)

    def _download(self, batch: dict[int, tuple[int, datetime]], limit: int) -> list[Fetched]:
        large = [uid for uid, (size, _) in batch.items() if size > limit]
        bodies = self._get([uid for uid in batch if uid not in large], "BODY.PEEK[]")
        bodies |= self._get(large, f"BODY.PEEK[HEADER]<0.{_HEADER_BYTES}>")
        return [
            Fetched(uid, arrived.astimezone(UTC), size, bodies[uid][0], uid not in large)
            for uid, (size, arrived) in batch.items()
            if uid in bodies
        ]

    def _get(self, uids: list[int], *fields: str) -> dict[int, list[Any]]:
        """Leaves out mail that was deleted meanwhile, but never mail that is there."""
        answers = self._client.fetch(uids, fields) if uids else {}
        found = {}
        for uid in uids:
            answer = answers.get(uid, {})  # unsolicited replies lack the fields asked for
            body = next((value for key, value in answer.items() if key.startswith(b"BODY[")), None)
            values = [body if field.startswith("BODY") else answer.get(field.encode()) for field in fields]
            if None not in values:
                found[uid] = values
            elif uid in self._client.search(["UID", str(uid)]):
                raise ServiceError(f"the server lists mail {uid} but does not hand it over")
        return found

    def wait(self, seconds: float, stop: threading.Event) -> None:
        """Until the examined folder changes or the time is up. Ending IDLE proves the link alive."""
        if not self.has_idle:
            stop.wait(seconds)
            return
        until = time.monotonic() + seconds
        with _explained(self._mailbox, self._login):
            self._client.idle()
            while (left := until - time.monotonic()) > 0 and not stop.is_set():
                # The library's idle_check fails on a line that comes in two pieces.
                if select.select([self._client.socket()], [], [], min(left, 1))[0]:
                    break
            self._client.idle_done()
