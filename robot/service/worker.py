"""Work in a process of its own: nothing waits for it, its memory comes back, and it can be stopped."""

import logging
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

import robot
from robot.errors import ServiceError
from robot.garbage import WORKER_THRESHOLD, collect_seldom
from robot.service.journal import start_journal

EXPLAINED = 3  # the exit status when a server or the disk failed, and the process has said so

_MIB = 2**20
_MEMORY_CHECK_SECONDS = 0.05
_TIME_CHECK_SECONDS = 1
_NICENESS = 10  # so that receipts and pages get the processor first


class OverBudget(Exception):
    """A job was stopped because it took too much time or memory."""


class Worker:
    """Runs one job at a time in a new process. Another thread may stop it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, job: Callable[[], object], seconds: float | None = None, mib: int | None = None) -> int:
        """Returns the exit status. Raises OverBudget if the job had to be stopped.

        The job is handed over whole, with its office, so that both processes judge by the same rules
        even if the files have been edited since the start.
        """
        # -P keeps the working folder out of the module path: it may hold a robot.py of its own.
        command = [sys.executable, "-P", "-m", __name__]
        began = time.monotonic()
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=_environment()) as process:
            self._process = process
            assert process.stdin
            with suppress(OSError), process.stdin:
                pickle.dump((job, logging.getLogger("robot").getEffectiveLevel()), process.stdin)
            while True:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(_MEMORY_CHECK_SECONDS if mib else _TIME_CHECK_SECONDS)
                if seconds is not None and time.monotonic() - began > seconds:
                    process.kill()
                    raise OverBudget(f"it took more than {seconds:g} s")
                if mib and _memory(process.pid) > mib * _MIB:
                    process.kill()
                    raise OverBudget(f"it took more than {mib} MiB")

    def stop(self) -> None:
        if self._process:
            self._process.terminate()


def _environment() -> dict[str, str]:
    """Returns an environment in which the new process imports this very copy of the robot."""
    folders = [str(Path(robot.__file__).parent.parent)]
    if inherited := os.environ.get("PYTHONPATH"):
        folders.append(inherited)
    return {**os.environ, "PYTHONPATH": os.pathsep.join(folders)}


def _memory(pid: int) -> int:
    """Returns the bytes in use by the process and its children.

    The children count because on Windows an environment's python.exe only starts the real one.
    """
    try:
        process = psutil.Process(pid)
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def _main() -> int:
    job, level = pickle.load(sys.stdin.buffer)
    start_journal(level)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    collect_seldom(WORKER_THRESHOLD)
    try:
        job()
    except ServiceError as failure:
        logging.getLogger("robot").warning("%s", failure)
        return EXPLAINED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
