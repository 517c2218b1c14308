"""Drains the outbox: receipts first, within the provider's limits, and never giving up quietly."""

import logging
import threading
from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session, undefer

from robot.mail.smtp import Courier, SendError
from robot.office.desk import Office
from robot.office.health import record_success, record_trouble
from robot.office.post import BULK
from robot.service.timing import Clock, back_off
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mark

logger = logging.getLogger(__name__)

_GIVE_UP_AFTER = timedelta(days=5)
_TRIES_AT_REFUSED_CONTENT = 3
_QUOTA_PAUSE = "smtp paused until"


class Sender:
    def __init__(self, office: Office, clock: Clock, stop: threading.Event) -> None:
        self._database = office.database
        self._settings = office.config.smtp
        self._courier = Courier(self._settings, office.login(self._settings))
        self._clock = clock
        self._stop = stop
        self._server_failures = 0
        self._resume_at: datetime | None = None
        self._tried: set[int] = set()
        self._unrecorded: int | None = None

    def drain(self, single_run: bool = False) -> list[SendError]:
        """Sends what may go now, and returns the failures that will be retried.

        A single run tries each letter once, whatever its back-off, and waits for the rate limit.
        """
        failures: list[SendError] = []
        self._record_sent()
        try:
            while not self._stop.is_set():
                now = self._clock()
                if self._resume_at and (single_run or now < self._resume_at):
                    break
                with self._database.reading() as db:
                    letter = self._next_letter(db, now, single_run)
                    pause = self._rate_pause(db, now) if letter else 0
                if not letter:
                    break
                if pause:
                    self._stop.wait(min(pause, 1))
                    continue
                if single_run:
                    self._tried.add(letter.id)
                failures += self._send(letter)
        finally:
            self._courier.close()
        return failures

    def _next_letter(self, db: Session, now: datetime, single_run: bool) -> Letter | None:
        query = select(Letter).where(Letter.state == "waiting").order_by(Letter.priority, Letter.id)
        if single_run:
            query = query.where(Letter.id.not_in(self._tried))
        else:
            query = query.where(Letter.retry_at.is_(None) | (Letter.retry_at <= now))
        letter = db.scalar(query.options(undefer(Letter.raw)).limit(1))
        paused = db.get(Mark, _QUOTA_PAUSE) if letter else None
        if not letter or (paused and now < paused.at):
            return None
        if limit := self._settings.per_day:
            # Bulk mail leaves a tenth of the day's quota for receipts.
            reserve = limit // 10 if letter.priority == BULK else 0
            sent = db.scalar(select(func.count()).where(Letter.sent_at > now - timedelta(days=1))) or 0
            if sent >= limit - reserve:
                return None
        return letter

    def _rate_pause(self, db: Session, now: datetime) -> float:
        if not self._settings.per_minute:
            return 0
        recent = select(Letter.sent_at).where(Letter.sent_at <= now).order_by(Letter.sent_at.desc())
        oldest = db.scalar(recent.offset(self._settings.per_minute - 1).limit(1))
        return max(0, 60 - (now - oldest).total_seconds()) if oldest else 0

    def _send(self, letter: Letter) -> list[SendError]:
        try:
            self._courier.send(letter.sender, letter.recipient, letter.raw)
        except SendError as failure:
            logger.warning("letter %d to %s: %s", letter.id, letter.recipient, failure)
            return [] if self._record_failure(letter.id, failure) == "failed" else [failure]
        self._server_failures, self._resume_at = 0, None
        self._tried.discard(letter.id)
        self._unrecorded = letter.id
        self._record_sent()
        logger.info("letter %d to %s: sent (%s)", letter.id, letter.recipient, letter.kind)
        return []

    def _record_sent(self) -> None:
        """Until this is on the disk nothing more is sent, or a full disk would repeat the letter."""
        if not self._unrecorded:
            return
        with self._database.writing() as db:
            letter = db.get_one(Letter, self._unrecorded)
            if letter.state == "waiting":  # its bounce can overtake this commit
                letter.state, letter.error = "sent", ""
            letter.sent_at = self._clock()
            record_success(db, "smtp")
        self._unrecorded = None

    def _record_failure(self, number: int, failure: SendError) -> str:
        now = self._clock()
        everyone = failure.blame in ("server", "quota")
        self._server_failures = self._server_failures + 1 if everyone else 0
        self._resume_at = (
            now + timedelta(seconds=back_off(self._server_failures, 2, 300)) if everyone else None
        )
        with self._database.writing() as db:
            letter = db.get_one(Letter, number)
            letter.error = str(failure)
            if failure.blame == "quota" and self._settings.quota_pause_minutes:
                set_mark(db, _QUOTA_PAUSE, now + timedelta(minutes=self._settings.quota_pause_minutes))
            if everyone:
                record_trouble(db, "smtp", str(failure), now)
                return letter.state
            record_success(db, "smtp")
            letter.attempts += 1
            letter.retry_at = now + timedelta(seconds=back_off(letter.attempts, 2, 900))
            often = letter.attempts >= _TRIES_AT_REFUSED_CONTENT
            too_old = now - letter.queued_at > _GIVE_UP_AFTER
            if failure.blame == "recipient" or (often and (failure.blame == "content" or too_old)):
                letter.state = "failed"
            return letter.state
