"""Drains the outbox: receipts first, within the provider's limits, and never giving up quietly."""

import logging
import threading
from contextlib import suppress
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, case, select, update
from sqlalchemy.orm import Session, undefer

from robot.errors import ServiceError
from robot.mail.blame import Blame
from robot.mail.smtp import Courier, SendError
from robot.office import Office
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.office.health.troubles import record_success, record_trouble
from robot.office.letters.outbox import FOR_JUDGES, identity
from robot.office.letters.quota import over_quota
from robot.service.rejections import (
    SmtpRejections,
    all_rejections,
    end_rejections,
    keep_rejections,
    rejections_of,
)
from robot.service.timing import Clock, back_off
from robot.store.kinds import LetterState
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mark

logger = logging.getLogger(__name__)

_GIVE_UP_AFTER = timedelta(days=5)
_LONGEST_RETRY = timedelta(minutes=15)
_LONGEST_RECONNECT = timedelta(minutes=5)
_LOGIN_PAUSE = timedelta(minutes=15)
_TRIES_AT_REFUSED_LETTER = 3
_REFUSALS_THAT_PROVE_A_BLOCK = 3
_QUOTA_PAUSE = "smtp paused until"
SENT_FILE = "sent-letters"  # outside the database, so that a restored one knows what has gone out since
_SLIP_FILE, _SLIP_BYTES = "last-sent", 512


def paused_until(office: Office, db: Session, now: datetime) -> datetime | None:
    """A pause that ends later than any can was set by a clock that was ahead."""
    pause = db.get(Mark, _QUOTA_PAUSE)
    longest = max(timedelta(minutes=office.config.smtp.quota_pause_minutes), _LOGIN_PAUSE) + CLOCK_SLACK
    return pause.at if pause and now < pause.at <= now + longest else None


def courier_of(office: Office) -> Courier:
    server = office.config.smtp
    return Courier(server, office.login(server), office.contests[0].address.rpartition("@")[2])


class Sender:
    def __init__(self, office: Office, clock: Clock, stop: threading.Event) -> None:
        self._office = office
        self._database = office.database
        self._settings = office.config.smtp
        self._pause = timedelta(minutes=self._settings.quota_pause_minutes)
        self._courier = courier_of(office)
        self._clock = clock
        self._stop = stop
        self._server_failures = 0
        self._resume_at: datetime | None = None
        self._tried: set[int] = set()
        # A file that is overwritten in place takes a Message-ID even when the database cannot grow.
        self._slip = office.data_dir / _SLIP_FILE
        self._unrecorded = self._slip.read_text("ascii", "replace").strip() if self._slip.exists() else ""
        with self._database.reading() as db:
            if not (office.data_dir / SENT_FILE).exists():
                self._note_sent(*db.scalars(select(Letter).where(Letter.sent_at.is_not(None))))

    def _note_sent(self, *letters: Letter) -> None:
        with suppress(OSError), (self._office.data_dir / SENT_FILE).open("a", encoding="ascii") as stream:
            stream.writelines(f"{identity(letter)}\n" for letter in letters)

    def drain(self, single_run: bool = False) -> list[SendError]:
        """Sends what may go now, and returns the failures that will be retried.

        A single run tries each letter once, whatever its back-off, and waits for the rate limit.
        """
        failures: list[SendError] = []
        self._record_sent()
        while not self._stop.is_set():
            now = self._clock()
            if self._resume_at and (single_run or now < self._resume_at <= now + _LONGEST_RECONNECT):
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
        self._courier.close_if_idle()
        return failures

    def close(self) -> None:
        """Ends the connection that `drain` keeps for the next letters."""
        self._courier.close()

    def _next_letter(self, db: Session, now: datetime, single_run: bool) -> Letter | None:
        if paused_until(self._office, db, now):
            return None
        rejections = all_rejections(db)
        query = select(Letter).where(
            Letter.state == LetterState.WAITING, ~over_quota(db, self._settings.per_day, now)
        )
        due = Letter.id.not_in(self._tried) if single_run else _is_due(now, _LONGEST_RETRY)
        if resting := [number for refused in rejections for number in refused.resting if self._pause]:
            rests = Letter.id.in_(resting)
            due = (due & ~rests) | (rests & _is_due(now, self._pause))
        if tried := [number for refused in rejections for number in refused.letters]:
            # Others go first: that shows whose fault it is.
            query = query.order_by(case((Letter.id.in_(tried), Letter.attempts), else_=0))
        query = query.where(due).order_by(Letter.priority, Letter.id)
        number = db.scalar(query.with_only_columns(Letter.id).limit(1))
        return db.get(Letter, number, options=[undefer(Letter.raw)]) if number else None

    def _rate_pause(self, db: Session, now: datetime) -> float:
        if not self._settings.per_minute:
            return 0
        recent = select(Letter.sent_at).where(Letter.sent_at <= now).order_by(Letter.sent_at.desc())
        oldest = db.scalar(recent.offset(self._settings.per_minute - 1).limit(1))
        return max(0, 60 - (now - oldest).total_seconds()) if oldest else 0

    def _send(self, letter: Letter) -> list[SendError]:
        # The attempt is written first, so that nothing leaves while the disk takes nothing.
        self._write_slip("")
        with self._database.writing() as db:
            db.execute(update(Letter).where(Letter.id == letter.id).values(retry_at=self._clock()))
        try:
            self._courier.send(letter.sender, letter.recipient, letter.raw)
        except SendError as failure:
            logger.warning("letter %d to %s: %s", letter.id, letter.recipient, failure)
            return [] if self._record_failure(letter.id, failure) == "failed" else [failure]
        self._server_failures, self._resume_at = 0, None
        self._tried.discard(letter.id)
        self._unrecorded = letter.message_id
        try:
            self._note_sent(letter)
            self._write_slip(letter.message_id)
        finally:
            self._record_sent()
        logger.info("letter %d to %s: sent (%s)", letter.id, letter.recipient, letter.kind)
        return []

    def _write_slip(self, message_id: str) -> None:
        try:
            with self._slip.open("r+b" if self._slip.exists() else "wb") as stream:
                stream.write(message_id.encode().ljust(_SLIP_BYTES))
        except OSError as failure:
            raise ServiceError(
                "{slip}: {cause}. Check the disk's free space and permissions.",
                slip=self._slip,
                cause=failure.strerror,
            ) from None

    def _record_sent(self) -> None:
        """Until this is in the database nothing more is sent."""
        if not self._unrecorded:
            return
        with self._database.writing() as db:
            if letter := db.scalar(select(Letter).where(Letter.message_id == self._unrecorded)):
                if letter.state == LetterState.WAITING:  # its bounce can overtake this commit
                    letter.state, letter.error = LetterState.SENT, ""
                letter.sent_at = self._clock()
                end_rejections(db, letter.sender)
                record_success(db, f"smtp {letter.sender}")
                record_success(db, "smtp")
        self._unrecorded = ""
        self._write_slip("")

    def _record_failure(self, number: int, failure: SendError) -> str:
        now, blame = self._clock(), failure.blame
        with self._database.writing() as db:
            letter = db.get_one(Letter, number)
            letter.error = str(failure)
            if blame in (Blame.SERVER, Blame.LOGINS, Blame.BLOCKED):
                self._hold_all(db, failure, now)
                return letter.state
            rejections = rejections_of(db, letter.sender)
            if blame not in (Blame.LATER, Blame.RECIPIENT):
                overtaken = letter.attempts > 0 and _others_went(db, letter, letter.queued_at)
                rejections.add(letter, overtaken, may_be_block=blame in (Blame.LIMIT, Blame.QUOTA))
                keep_rejections(db, letter.sender, rejections, now)
                if rejections.of_everyone:  # what was given up as the letter's own fault was not
                    given_up = Letter.id.in_(rejections.letters) & (Letter.state == LetterState.FAILED)
                    db.execute(update(Letter).where(given_up).values(state=LetterState.WAITING))
                if blame is Blame.ACCOUNT or (blame is Blame.LETTER and rejections.of_everyone):
                    record_trouble(db, f"smtp {letter.sender}", failure.message, now)
            letter.attempts += 1
            wait = timedelta(seconds=back_off(letter.attempts, 2, _LONGEST_RETRY.total_seconds()))
            letter.retry_at = now + (self._pause if self._pause and letter.id in rejections.resting else wait)
            if blame is Blame.QUOTA or (blame is Blame.LIMIT and _is_blocked(db, rejections)):
                self._hold_all(db, failure, now)
                return letter.state
            self._server_failures, self._resume_at = 0, None
            record_success(db, "smtp")
            if _is_hopeless(db, letter, failure, rejections, now):
                letter.state = LetterState.FAILED
            return letter.state

    def _hold_all(self, db: Session, failure: SendError, now: datetime) -> None:
        self._server_failures += 1
        wait = back_off(self._server_failures, 2, _LONGEST_RECONNECT.total_seconds())
        self._resume_at = now + timedelta(seconds=wait)
        if failure.blame is Blame.LOGINS:
            set_mark(db, _QUOTA_PAUSE, now + _LOGIN_PAUSE)
        elif failure.blame is not Blame.SERVER and self._pause:
            set_mark(db, _QUOTA_PAUSE, now + self._pause)
        record_trouble(db, "smtp", failure.message, now)


def _is_due(now: datetime, longest: timedelta) -> ColumnElement[bool]:
    """A time further off than the longest wait was set by a clock that was ahead."""
    return (
        Letter.retry_at.is_(None) | (Letter.retry_at <= now) | (Letter.retry_at > now + longest + CLOCK_SLACK)
    )


def _is_blocked(db: Session, rejections: SmtpRejections) -> bool:
    """Two refusals are enough if there is no third letter to try."""
    untried = select(Letter.id).where(Letter.state == LetterState.WAITING, Letter.attempts == 0).limit(1)
    return len(rejections.recipients) >= _REFUSALS_THAT_PROVE_A_BLOCK or (
        rejections.of_everyone and db.scalar(untried) is None
    )


def _is_hopeless(
    db: Session, letter: Letter, failure: SendError, rejections: SmtpRejections, now: datetime
) -> bool:
    if failure.blame is Blame.RECIPIENT:
        return True
    if (
        rejections.of_everyone
        or letter.id in rejections.resting
        or letter.attempts < _TRIES_AT_REFUSED_LETTER
    ):
        return False
    if failure.blame in (Blame.LETTER, Blame.LIMIT):
        # Giving up is told to the judges, which is in vain while their own letters do not leave.
        tells = letter.priority == FOR_JUDGES or letter.kind == "alert"
        return not tells or _others_went(db, letter, letter.queued_at)
    too_old = now - letter.queued_at > _GIVE_UP_AFTER
    return too_old and _others_went(db, letter, letter.queued_at + timedelta(days=1))


def _others_went(db: Session, letter: Letter, after: datetime) -> bool:
    others = select(Letter.id).where(Letter.sender == letter.sender, Letter.sent_at >= after)
    return db.scalar(others.limit(1)) is not None
