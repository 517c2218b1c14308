"""Puts the parts together, for one pass or for good."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock, Timeout
from sqlalchemy import select

from robot.errors import ServiceError, UsageError, message, together
from robot.office import Office, long_jobs, long_jobs_are_due, quick_jobs, review_stored_logs
from robot.office.contest_ids import reused_ids
from robot.office.health.troubles import record_success, record_trouble
from robot.reports.i18n.voice import Voice
from robot.service.intake import Intake
from robot.service.pulse import Jobs, Pulse
from robot.service.sender import Sender
from robot.service.timing import BackOff, Clock, utc_now
from robot.service.watcher import Watcher
from robot.service.web_port import try_port
from robot.service.worker import EXPLAINED, Worker
from robot.store.database import FILE_NAME, copy_database
from robot.store.kinds import LetterState
from robot.store.tables import Letter

logger = logging.getLogger(__name__)

_WORKER_REST = BackOff(first=5, longest=900)
_READER_STOP_SECONDS = 2  # not waited for any longer: a watcher stuck on a dead link holds nothing


@contextmanager
def sole_robot(office: Office) -> Iterator[None]:
    """Keeps any other robot away from the data folder.

    The system frees the lock when its holder dies, so a crash leaves nothing to clean up.
    """
    lock = FileLock(office.data_dir / "robot.lock", timeout=0, thread_local=False)
    try:
        office.data_dir.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise ServiceError(
            "another robot is already running on {data_dir}. Stop it first.", data_dir=office.data_dir
        ) from None
    try:
        yield
    finally:
        lock.release()


class Robot:
    """Runs the whole office: in one pass, as a dry run, or in the background until it is stopped."""

    def __init__(self, office: Office, clock: Clock = utc_now, language: str = "en") -> None:
        for server in (office.config.smtp, *office.config.mailbox):
            office.login(server).verify_settings()
        self._office = office
        self._clock = clock
        self._language = language
        self._stop = threading.Event()
        self._mail_came = threading.Event()
        self._letter_queued = threading.Event()
        self._heavy_mail_came = threading.Event()
        self._intake = Intake(office, clock, self._stop, self._letter_queued.set)
        self._worker = Worker()
        self._worker_failures = 0
        self._worker_rests_until = 0.0
        self._pulse = Pulse(office)
        self._has_successor = False

    def run_once(self) -> None:
        """Does all that it can, and then raises ServiceError if any part failed."""
        with sole_robot(self._office):
            failures = self._take_in()
            with closing(Sender(self._office, self._clock, self._stop)) as sender:
                failures += sender.drain(single_run=True)
                failures += _attempt(self._intake.handle_heavy)
                failures += self._all_jobs_in_this_process()
                failures += sender.drain(single_run=True)
        _raise_any(failures)

    def rehearse(self, show: Callable[[Letter], None]) -> None:
        """A dry run on a copy of the data: shows each letter that would be sent, and keeps nothing."""
        office = self._office
        with TemporaryDirectory() as folder:
            if (office.data_dir / FILE_NAME).exists():
                copy_database(office.data_dir / FILE_NAME, Path(folder) / FILE_NAME)
            office.data_dir = Path(folder)
            office.move_sites(Path(folder))
            try:
                failures = self._take_in() + _attempt(self._intake.handle_heavy)
                failures += self._all_jobs_in_this_process()
                with office.database.reading() as db:
                    for letter in db.scalars(select(Letter).where(Letter.state == LetterState.WAITING)):
                        show(letter)
            finally:
                office.database.close()
        _raise_any(failures)

    @contextmanager
    def running(self, tick: float = 5) -> Iterator[None]:
        """Locks the data folder, and works in the background."""
        with sole_robot(self._office), self.working(tick):
            yield

    def expect_successor(self) -> None:
        """Makes the stop wait for the mail and the letter in hand, so that neither is repeated."""
        self._has_successor = True

    @contextmanager
    def working(self, tick: float) -> Iterator[None]:
        """For the holder of the lock. Every `tick` seconds it looks for jobs and letters that are due.

        The waits go by the time that passes, so setting the computer's clock holds nothing up.
        """
        with ExitStack() as stack:
            if self._office.config.web:
                try_port(self._office.config.web)  # before the review, whose letters cannot be taken back
            self._prepare()
            self._office.is_serving = True
            if self._office.config.web:
                from robot.web import serving  # Flask is slow to load, and most commands need none of it

                stack.enter_context(serving(self._office, self._clock, self._wake))
            sender = Sender(self._office, self._clock, self._stop)
            watching, lanes = self._start_readers(tick)
            sending = _start_thread(self._keep_sending, sender, tick)
            jobs = [
                _start_thread(self._repeat, self._quick_jobs, self._stop, tick),
                _start_thread(self._repeat, self._long_jobs, self._stop, tick),
            ]
            try:
                yield
            finally:
                self._tell_all_to_stop()
                for thread in jobs:
                    thread.join()
                if self._has_successor:
                    for thread in (*lanes, sending):
                        thread.join()
                for thread in (*watching, *lanes):
                    thread.join(_READER_STOP_SECONDS)
                sending.join(self._office.config.smtp.timeout_seconds)  # it may finish its letter

    def _start_readers(self, tick: float) -> tuple[list[threading.Thread], list[threading.Thread]]:
        """Starts a thread for each mailbox, and one for each of the two lanes of stored mail."""
        watching = [
            _start_thread(self._repeat, partial(watcher.watch, self._stop), self._stop, tick)
            for watcher in self._watchers()
        ]
        small_lane = _start_thread(self._repeat, self._handle_mail, self._mail_came, tick)
        heavy_lane = _start_thread(self._repeat, self._intake.handle_heavy, self._heavy_mail_came, tick)
        return watching, [small_lane, heavy_lane]

    def _tell_all_to_stop(self) -> None:
        for event in (self._stop, self._mail_came, self._heavy_mail_came, self._letter_queued):
            event.set()
        self._worker.stop()
        if not self._has_successor:  # a mail whose reading is cut short twice is parked
            self._intake.worker.stop()

    def _prepare(self) -> None:
        """Checks the contests against the database, and reviews the stored logs if the rules have changed."""
        with self._office.database.reading() as db:
            if reused := reused_ids(self._office, db):
                raise UsageError(Voice(self._language)(reused[0]))
        review_stored_logs(self._office, self._clock())
        with suppress(ServiceError):  # a database that is locked now is no reason not to start
            for jobs in Jobs:
                self._pulse.beat(jobs, self._clock())

    def _take_in(self) -> list[Exception]:
        """Reads each mailbox once and handles the small mail. Returns what failed."""
        self._prepare()
        readings = [watcher.once for watcher in self._watchers()]
        return _attempt(*readings, self._intake.handle_small)

    def _wake(self) -> None:
        """Wakes the threads that have work after a web page has stored something."""
        self._heavy_mail_came.set()
        self._letter_queued.set()

    def _watchers(self) -> list[Watcher]:
        office = self._office
        return [
            Watcher(office, mailbox, self._clock, self._mail_came.set) for mailbox in office.config.mailbox
        ]

    def _repeat(self, step: Callable[[], object], wake: threading.Event, tick: float) -> None:
        """Does the step until the robot stops: every `tick` seconds, and at once when `wake` is set."""
        while not self._stop.is_set():
            _log_failure_of(step)
            if wake.wait(tick) and not self._stop.is_set():
                wake.clear()

    def _keep_sending(self, sender: Sender, tick: float) -> None:
        with closing(sender):
            self._repeat(sender.drain, self._letter_queued, tick)

    def _handle_mail(self) -> None:
        self._heavy_mail_came.set()
        self._intake.handle_small()
        self._heavy_mail_came.set()  # some mail proves large only once it is opened

    def _quick_jobs(self) -> None:
        quick_jobs(self._office, self._clock())
        self._pulse.beat(Jobs.QUICK, self._clock())

    def _all_jobs_in_this_process(self) -> list[Exception]:
        return _attempt(lambda: long_jobs(self._office, self._clock()), self._quick_jobs)

    def _long_jobs(self) -> None:
        now = self._clock()
        resting = time.monotonic() < self._worker_rests_until
        if not resting and long_jobs_are_due(self._office, now) and not self._stop.is_set():
            self._run_worker(now)
        self._pulse.beat(Jobs.LONG, self._clock())

    def _run_worker(self, now: datetime) -> None:
        """Does the long jobs in a process of their own, and records whether that process crashed."""
        status = self._worker.run(partial(long_jobs, self._office, now))
        self._letter_queued.set()
        if self._stop.is_set():
            return
        self._worker_failures = self._worker_failures + 1 if status else 0
        if self._worker_failures:
            self._worker_rests_until = time.monotonic() + _WORKER_REST.seconds_after(self._worker_failures)
        with self._office.database.writing() as db:
            if status not in (0, EXPLAINED):
                failure = message(
                    "scoring stopped with status {status}. Check that the computer has enough memory.",
                    status=status,
                )
                logger.warning("%s", failure)
                record_trouble(db, "worker", failure, now)
            else:
                record_success(db, "worker")


def _start_thread(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _log_failure_of(step: Callable[[], object]) -> None:
    """Does the step and logs its failure. No failure may end a thread: the step is simply tried again."""
    try:
        step()
    except (ServiceError, OSError) as failure:
        logger.warning("%s", failure)
    except Exception:
        logger.exception("unexpected failure")


def _attempt(*steps: Callable[[], object]) -> list[Exception]:
    """Does every step, even after one has failed, and returns the failures."""
    failures: list[Exception] = []
    for step in steps:
        try:
            step()
        except (ServiceError, OSError) as failure:
            failures.append(failure)
    return failures


def _raise_any(failures: list[Exception]) -> None:
    """Raises one error for all the failures, which names each cause once."""
    if failures:
        by_wording = {str(failure): failure for failure in failures}
        raise ServiceError(together(list(by_wording.values())))
