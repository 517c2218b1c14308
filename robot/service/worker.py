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

EXPLAINED = 3  # a server or the disk failed, and the process has said so


class OverBudget(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, job: Callable[[], object], seconds: float | None = None, mib: int | None = None) -> int:
        """Returns the exit status. Raises OverBudget if the job had to be stopped.

        The job is handed over whole, with its office, so that both processes judge by the same rules
        even if the files have been edited since the start.
        """
        # -P keeps the working folder out of the module path: it may hold a robot.py of its own.
        path = os.pathsep.join(
            filter(None, [str(Path(robot.__file__).parents[1]), os.environ.get("PYTHONPATH")])
        )
        command, environment = [sys.executable, "-P", "-m", __name__], {**os.environ, "PYTHONPATH": path}
        began = time.monotonic()
        with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
            self._process = process
            assert process.stdin
            with suppress(OSError), process.stdin:
                pickle.dump((job, logging.getLogger("robot").getEffectiveLevel()), process.stdin)
            while True:
                with suppress(subprocess.TimeoutExpired):
                    return process.wait(0.05 if mib else 1)
                slow = seconds is not None and time.monotonic() - began > seconds
                if slow or (mib and _memory(process.pid) > mib * 2**20):
                    process.kill()
                    raise OverBudget(
                        f"it took more than {seconds:g} s" if slow else f"it took more than {mib} MiB"
                    )

    def stop(self) -> None:
        if self._process:
            self._process.terminate()


def _memory(pid: int) -> int:
    """With its children: on Windows, an environment's python.exe only starts the real one."""
    try:
        process = psutil.Process(pid)
        return sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def _main() -> int:
    job, level = pickle.load(sys.stdin.buffer)
    start_journal(level)
    if hasattr(os, "nice"):
        os.nice(10)
    collect_seldom(WORKER_THRESHOLD)
    try:
        job()
    except ServiceError as failure:
        logging.getLogger("robot").warning("%s", failure)
        return EXPLAINED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
