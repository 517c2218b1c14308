"""Watches the mailboxes for the test letter that `doctor --send-test` sends to the robot itself."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from robot.mail.account import Mailbox
from robot.mail.headers import Envelope, read_envelope
from robot.mail.imap import Inbox, open_inbox
from robot.office import Office

_SECONDS_BETWEEN_LOOKS = 2


@dataclass
class WatchedFolder:
    """A folder in which the test letter may arrive, and how far it has been read."""

    box: Mailbox
    inbox: Inbox
    name: str
    last_uid: int

    def new_mail_with(self, token: str, since: datetime) -> Envelope | None:
        """Returns the headers of a new mail that has the token in its subject."""
        self.inbox.examine(self.name)
        for batch in self.inbox.fetch(self.inbox.search(self.last_uid, since), since, limit=0):
            self.last_uid = batch.uids[-1]
            for mail in batch.mails:
                envelope = read_envelope(mail.raw)
                if token in envelope.subject:
                    return envelope
        return None


class Arrival(NamedTuple):
    folder: WatchedFolder
    envelope: Envelope


@contextmanager
def watching_all_folders(office: Office) -> Iterator[list[WatchedFolder]]:
    """Opens every mailbox, and notes where each of its folders ends now."""
    with ExitStack() as stack:
        folders = []
        for box in office.config.mailbox:
            inbox = stack.enter_context(open_inbox(box, office.login(box)))
            for name in inbox.folders():
                folders.append(WatchedFolder(box, inbox, name, inbox.examine(name).last_uid or 0))
        yield folders


def await_arrival(
    folders: list[WatchedFolder], token: str, since: datetime, seconds: float
) -> Arrival | None:
    """Waits for a mail with the token in its subject. Returns None if none comes in time."""
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        for folder in folders:
            if envelope := folder.new_mail_with(token, since):
                return Arrival(folder, envelope)
        time.sleep(max(0, min(_SECONDS_BETWEEN_LOOKS, until - time.monotonic())))
    return None
