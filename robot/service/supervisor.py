"""Keeps a robot at work, and replaces it with one on the edited files when `reload` asks."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from robot.errors import Explained, message
from robot.office import Office
from robot.service import in_force, requests
from robot.service.requests import ReloadAnswer, Reply
from robot.service.robot import Robot, sole_robot
from robot.service.timing import Clock, utc_now

logger = logging.getLogger(__name__)


class Supervisor:
    """Inside `running`, call `attend` every moment. The data folder stays locked from first to last."""

    def __init__(self, office: Office, clock: Clock = utc_now, language: str = "en", tick: float = 5) -> None:
        self.office = office
        self._clock = clock
        self._language = language
        self._tick = tick
        self._robot: Robot | None = None
        self._work = ExitStack()

    @contextmanager
    def running(self) -> Iterator[None]:
        data_dir = self.office.data_dir
        with sole_robot(self.office):
            self.office.database.close()  # opening it has made the folder, and closed it to other users
            self.office = in_force.with_copies(self.office)
            in_force.drop_other_copies(self.office)
            in_force.record(self.office)
            requests.take_requests(data_dir)  # they were meant for a robot that has stopped
            with in_force.running_lock(data_dir):
                try:
                    in_force.put_up_signpost(self.office)
                    self._start(self.office)
                    yield
                finally:
                    self._work.close()
                    with suppress(OSError):
                        in_force.signpost(self.office.path).unlink()

    def attend(self) -> None:
        """Answers the requests that wait. No failure here ends the robot."""
        try:
            if waiting := requests.take_requests(self.office.data_dir):
                requests.answer(waiting, self._reload())
            self._resume()
        except (Explained, OSError) as failure:
            logger.warning("%s", failure)

    def _reload(self) -> Reply:
        try:
            self._take_up_files()
        except Exception as failure:  # whatever an edited file causes, the old settings must go on
            foreseen = isinstance(failure, Explained | OSError)
            logger.warning("the files are not taken up: %s", failure, exc_info=not foreseen)
            with suppress(Explained, OSError):  # `attend` tries again
                self._resume()
            return Reply(ReloadAnswer.REFUSED, message("{cause}", cause=failure))
        logger.info("the files are taken up")
        return Reply(ReloadAnswer.TAKEN_UP)

    def _take_up_files(self) -> None:
        old, written = self.office, in_force.read_files(self.office.path)
        in_force.require_same_data_dir(old.data_dir, written)
        written.data_dir, written.config.data_dir = old.data_dir, old.config.data_dir
        in_force.drop_other_copies(old)
        new = in_force.with_copies(written)
        Robot(new)  # it refuses a login that has no password, while the old robot is still at work
        self._stop()
        try:
            in_force.record(new)
            self._start(new)
        except BaseException:
            in_force.record(old)
            raise

    def _resume(self) -> None:
        """Goes back to the settings in force, if new ones have failed at their start."""
        if not self._robot:
            self._start(self.office)

    def _start(self, office: Office) -> None:
        robot = Robot(office, self._clock, self._language)
        with ExitStack() as work:
            work.callback(office.database.close)
            work.enter_context(robot.working(self._tick))
            self._work = work.pop_all()
        self.office, self._robot = office, robot

    def _stop(self) -> None:
        if self._robot:
            self._robot.expect_successor()
        self._robot = None
        self._work.close()
