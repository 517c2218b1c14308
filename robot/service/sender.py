"""Sends the letters of the outbox one by one, and records what became of each.

`next_letter` chooses the letter, `failed_letters` decides what follows a failure, and `sent_files` keeps
a letter from going out twice.
"""

import logging
import threading
from datetime import datetime, timedelta

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from robot.mail.smtp import Courier, SendError
from robot.office import Office
from robot.office.health.troubles import record_success, record_trouble
from robot.service.failed_letters import Outcome, weigh_failure
from robot.service.next_letter import (
    due_by_back_off,
    due_unless_tried,
    next_letter,
    seconds_until_rate_allows,
)
from robot.service.rejections import end_rejections
from robot.service.send_pause import start_pause
from robot.service.sent_files import LastSent, SentList
from robot.service.timing import BackOff, Clock
from robot.store.kinds import LetterState
from robot.store.tables import Letter

logger = logging.getLogger(__name__)

_RECONNECT = BackOff(first=2, longest=300)
_RATE_CHECK_SECONDS = 1


def courier_of(office: Office) -> Courier:
    """Returns a courier for the office's SMTP server. It connects when it is first used."""
    server = office.config.smtp
    domain = office.contests[0].address.rpartition("@")[2]
    return Courier(server, office.login(server), domain)


class Sender:
    """Empties the outbox over one SMTP connection. Use it from one thread, and close it afterwards."""

    def __init__(self, office: Office, clock: Clock, stop: threading.Event) -> None:
        self._database = office.database
        self._smtp = office.config.smtp
        self._courier = courier_of(office)
        self._clock = clock
        self._stop = stop
        self._server_failures = 0
        self._held_until: datetime | None = None
        self._tried_ids: set[int] = set()
        self._sent_list = SentList(office.data_dir)
        self._last_sent = LastSent(office.data_dir)
        self._unrecorded_message_id = self._last_sent.read()
        if not self._sent_list.exists():
            with self._database.reading() as db:
                self._sent_list.add(db.scalars(select(Letter).where(Letter.sent_at.is_not(None))).all())

    def drain(self, single_run: bool = False) -> list[SendError]:
        """Sends what may go now, and returns the failures that will be retried.

        A single run tries each letter once, whatever its back-off, and waits for the rate limit.
        """
        failures: list[SendError] = []
        self._record_sent()
        while letter := self._await_letter(single_run):
            if single_run:
                self._tried_ids.add(letter.id)
            if failure := self._send(letter):
                failures.append(failure)
        self._courier.close_if_idle()
        return failures

    def close(self) -> None:
        """Ends the connection that `drain` keeps for the next letters."""
        self._courier.close()

    def _await_letter(self, single_run: bool) -> Letter | None:
        """Returns the next letter as soon as the rate limit lets it go, or None if none may go."""
        while not self._stop.is_set():
            now = self._clock()
            if self._is_held(now, single_run):
                return None
            due = due_unless_tried(self._tried_ids) if single_run else due_by_back_off(now)
            with self._database.reading() as db:
                letter = next_letter(db, self._smtp, now, due)
                wait = seconds_until_rate_allows(db, self._smtp, now) if letter else 0
            if not wait:
                return letter
            self._stop.wait(min(wait, _RATE_CHECK_SECONDS))
        return None

    def _is_held(self, now: datetime, single_run: bool) -> bool:
        """Whether the server is left alone after its failure. A single run never comes back to it."""
        if not self._held_until:
            return False
        # A time further off than the longest wait was set by a clock that was ahead.
        return single_run or now < self._held_until <= now + timedelta(seconds=_RECONNECT.longest)

    def _send(self, letter: Letter) -> SendError | None:
        """Tries one letter. Returns the failure if the letter did not leave and will be retried."""
        # The attempt is written first, so that nothing leaves while the disk takes nothing.
        self._last_sent.clear()
        with self._database.writing() as db:
            db.execute(update(Letter).where(Letter.id == letter.id).values(retry_at=self._clock()))
        try:
            self._courier.send(letter.sender, letter.recipient, letter.raw)
        except SendError as failure:
            logger.warning("letter %d to %s: %s", letter.id, letter.recipient, failure)
            state = self._record_failure(letter.id, failure)
            return None if state == LetterState.FAILED else failure
        self._end_hold()
        self._tried_ids.discard(letter.id)
        self._unrecorded_message_id = letter.message_id
        try:
            self._sent_list.add([letter])
            self._last_sent.write(letter.message_id)
        finally:
            self._record_sent()
        logger.info("letter %d to %s: sent (%s)", letter.id, letter.recipient, letter.kind)
        return None

    def _record_sent(self) -> None:
        """Marks the letter that the server took last as sent. Until that succeeds nothing more is sent."""
        if not self._unrecorded_message_id:
            return
        with self._database.writing() as db:
            if letter := db.scalar(select(Letter).where(Letter.message_id == self._unrecorded_message_id)):
                if letter.state == LetterState.WAITING:  # its bounce can overtake this commit
                    letter.state = LetterState.SENT
                    letter.error = ""
                letter.sent_at = self._clock()
                end_rejections(db, letter.sender)
                record_success(db, f"smtp {letter.sender}")
                record_success(db, "smtp")
        self._unrecorded_message_id = ""
        self._last_sent.clear()

    def _record_failure(self, letter_id: int, failure: SendError) -> LetterState:
        """Stores the failure with what follows from it, and returns the letter's new state."""
        now = self._clock()
        with self._database.writing() as db:
            letter = db.get_one(Letter, letter_id)
            letter.error = str(failure)
            outcome = weigh_failure(db, self._smtp, letter, failure, now)
            if outcome is Outcome.HOLD_ALL:
                self._hold_all(db, failure, now)
            else:
                self._end_hold()
                record_success(db, "smtp")
            if outcome is Outcome.GIVE_UP:
                letter.state = LetterState.FAILED
            return letter.state

    def _hold_all(self, db: Session, failure: SendError, now: datetime) -> None:
        self._server_failures += 1
        self._held_until = now + timedelta(seconds=_RECONNECT.seconds_after(self._server_failures))
        start_pause(db, self._smtp, failure.blame, now)
        record_trouble(db, "smtp", failure.message, now)

    def _end_hold(self) -> None:
        self._server_failures = 0
        self._held_until = None
