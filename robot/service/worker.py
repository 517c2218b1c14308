"""Scoring and PDFs run in a process of their own: receipts do not wait, and the memory comes back."""

import gc
import logging
import os
import pickle
import subprocess
import sys
from datetime import datetime

from robot.errors import ServiceError
from robot.office.chores import heavy_chores
from robot.office.desk import Office
from robot.service.journal import start_journal

_EXPLAINED = 3


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, office: Office, now: datetime) -> str | None:
        """None if all went well; else why not, or nothing if the worker has recorded that itself.

        The office is handed over whole, so that both processes judge by the same rules even if
        the files have been edited since the start.
        """
        self._process = subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.PIPE)
        self._process.communicate(pickle.dumps((office, now, logging.getLogger("robot").getEffectiveLevel())))
        status = self._process.returncode
        if status in (0, _EXPLAINED):
            return "" if status else None
        return f"scoring stopped with status {status}. Check that the computer has enough memory."

    def stop(self) -> None:
        if self._process:
            self._process.terminate()


def _main() -> int:
    office, now, level = pickle.load(sys.stdin.buffer)
    start_journal(level)
    if hasattr(os, "nice"):
        os.nice(10)
    gc.set_threshold(10_000_000)  # millions of QSOs are not garbage; looking at them again costs a third
    try:
        heavy_chores(office, now)
    except ServiceError as failure:
        logging.getLogger("robot").warning("%s", failure)
        return _EXPLAINED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
