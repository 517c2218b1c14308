"""Works off the stored mails and uploads in two lanes, so that a heavy one holds up no other.

A small one is read in the robot's own process. One that is large, or whose reading was cut short once
already, gets a process of its own and a budget of time and memory.
"""

import threading
from collections.abc import Callable
from datetime import datetime
from functools import partial

from filelock import FileLock

from robot.errors import ServiceError
from robot.inbox import MAILS
from robot.office import UPLOADS, Office
from robot.office.letters.arrivals import MOST_ATTEMPTS, Handler, handle, next_waiting, park
from robot.service.timing import Clock
from robot.service.worker import EXPLAINED, OverBudget, Worker
from robot.store.tables import Mail

MOST_SECONDS = 120
MOST_MIB = 1024
_HEAVY_LOCK = "mail.lock"


def _handler(mail: Mail) -> Handler:
    return UPLOADS if mail.form else MAILS


def _handle_alone(office: Office, mail_id: int, upload: bool, now: datetime) -> None:
    """Handles one mail of any size. This is the job of the heavy lane's process."""
    with FileLock(office.data_dir / _HEAVY_LOCK):
        handle(office, mail_id, UPLOADS if upload else MAILS, now, most_bytes=None)


class Intake:
    """The two lanes. Each may run in a thread of its own, and `on_done` is called after each mail."""

    def __init__(
        self, office: Office, clock: Clock, stop: threading.Event, on_done: Callable[[], None]
    ) -> None:
        self._office = office
        self._clock = clock
        self._stop = stop
        self._on_done = on_done
        self._in_hand: int | None = None
        self._choosing = threading.Lock()
        self.worker = Worker()

    def handle_small(self) -> None:
        """Handles the small mails that wait, in this process."""
        while not self._stop.is_set():
            with self._choosing:
                mail = next_waiting(self._office, self._clock(), apart=False)
                self._in_hand = mail.id if mail else None
            if not mail:
                return
            try:
                handle(self._office, mail.id, _handler(mail), self._clock())
            finally:
                self._in_hand = None
            self._on_done()

    def handle_heavy(self) -> None:
        """Handles the heavy mails that wait, each in a process of its own."""
        office = self._office
        while not self._stop.is_set():
            # The process of a robot that was killed may still be at work on a mail.
            with FileLock(office.data_dir / _HEAVY_LOCK, timeout=MOST_SECONDS), self._choosing:
                mail = next_waiting(office, self._clock(), apart=True, but=self._in_hand)
            if not mail:
                return
            if mail.attempts >= MOST_ATTEMPTS:
                why_parked = "reading it stopped the robot twice"
            else:
                why_parked = self._try_alone(mail)
            if why_parked and not self._stop.is_set():
                park(office, mail.id, _handler(mail), why_parked, self._clock())
            self._on_done()

    def _try_alone(self, mail: Mail) -> str:
        """Handles the mail in its own process. Returns why it must be parked, or else an empty string."""
        job = partial(_handle_alone, self._office, mail.id, bool(mail.form), self._clock())
        try:
            status = self.worker.run(job, MOST_SECONDS, MOST_MIB)
        except OverBudget as failure:
            return str(failure)
        if status == EXPLAINED:
            raise ServiceError("mail {id} waits: the database cannot be written", id=mail.id)
        with self._office.database.reading() as db:
            begun = db.get_one(Mail, mail.id).attempts > mail.attempts
        if status and not begun:
            raise ServiceError(
                "mail {id} waits: a process to read it ended with status {status} at its start",
                id=mail.id,
                status=status,
            )
        return ""
