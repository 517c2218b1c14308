"""Runs a job in a forked process, and kills it at a random moment inside one of the robot's steps."""

import faulthandler
import gc
import os
import random
import re
import select
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import wraps
from pkgutil import resolve_name
from statistics import median
from tempfile import TemporaryFile
from typing import IO, Any, NoReturn

# Each step, by the name under which its caller finds it.
STEPS = {
    "fetching mail": "robot.service.watcher:Watcher._read_folder",
    "handling a mail": "robot.service.intake:handle",
    "parking a mail": "robot.service.intake:park",
    "sending a letter": "robot.service.sender:Sender._send",
    "listing the logs": "robot.office.results.site_folder:write_files",
    "deciding at the command line": "benchmarks.soak.contest:decide_at_once",
    "scoring": "robot.office.results.due:score",
    "writing a digest": "robot.office.results.due:send_digest",
    "making the results": "robot.office.results.due:publish",
    "replacing the site": "robot.office.results.due:write_site",
    "backing up": "robot.service.backups:back_up",
    "restoring": "robot.service.backups:restore_from",
}
_PATIENCE = 120  # seconds
_RECENT = 15  # how many of a step's last durations tell how long it takes
_FIRST_GUESS = 0.01  # seconds


class Fault(Exception):
    pass


class Killer:
    def __init__(self, seed: int) -> None:
        self._rng = random.Random(seed)
        self._seconds: dict[str, list[float]] = defaultdict(list)
        self.landed: Counter[tuple[str, str]] = Counter()  # by phase and step
        self.lines: set[tuple[str, str]] = set()  # the robot's own lines of code that a kill has cut short
        self.strays = 0  # kills that came just after their step, outside any other

    def kills(self, phase: str) -> int:
        return sum(count for (during, _), count in self.landed.items() if during == phase)

    def run(self, phase: str, job: Callable[[], object], chances: dict[str, float]) -> bool:
        """Whether the job came to its end. `chances` says how often a step draws the kill when it begins."""
        seed, share = self._rng.random(), self._rng.random()
        heard, told = os.pipe()
        sys.stdout.flush()
        with TemporaryFile() as stack, open(heard, "rb", buffering=0) as news:
            if not (pid := os.fork()):
                _victim(job, chances, random.Random(seed), told, stack.fileno())
            os.close(told)
            self._freeze_in_a_step(pid, news, phase, share)
            _, status = os.waitpid(pid, os.WUNTRACED)
            if not os.WIFSTOPPED(status):
                if status:
                    raise Fault(f"the robot failed or hung: status {os.waitstatus_to_exitcode(status)}")
                return True
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            stack.seek(0)
            self._count(phase, stack.read().decode())
        return False

    def _freeze_in_a_step(self, pid: int, news: IO[bytes], phase: str, share: float) -> None:
        """Times the victim's steps until it ends, or until a step draws the kill and has run that share."""
        while _has_news(news):
            step, _, seconds = news.readline().decode().strip().partition("\t")
            if not step:
                return
            durations = self._seconds[f"{phase} {step}"]
            if not seconds:
                time.sleep(share * median(durations[-_RECENT:] or [_FIRST_GUESS]))
                os.kill(pid, signal.SIGTSTP)
                return
            durations.append(float(seconds))
        os.kill(pid, signal.SIGKILL)  # it hangs

    def _count(self, phase: str, stack: str) -> None:
        frames = re.findall(r'File ".*/((?:robot|soak)/.*?)", line (\d+) in (\w+)', stack)
        running = {function for _, _, function in frames}
        steps = [step for step, name in STEPS.items() if re.split("[:.]", name)[-1] in running]
        if steps:
            self.landed[phase, steps[0]] += 1
            file, line, _ = frames[0]  # the innermost
            self.lines.add((file, line))
        else:
            self.strays += 1


def _has_news(news: IO[bytes]) -> bool:
    readable, _, _ = select.select([news], [], [], _PATIENCE)
    return bool(readable)


def _victim(
    job: Callable[[], object], chances: dict[str, float], rng: random.Random, told: int, stack: int
) -> NoReturn:
    """SIGTSTP writes down where it is and freezes it there, even inside SQLite. SIGKILL follows."""

    def watched(step: str, function: Callable[..., object]) -> Callable[..., object]:
        @wraps(function)
        def call(*args: Any, **options: Any) -> object:
            if rng.random() < chances.get(step, 0):
                os.write(told, f"{step}\n".encode())
            began = time.monotonic()
            result = function(*args, **options)
            os.write(told, f"{step}\t{time.monotonic() - began}\n".encode())
            return result

        return call

    try:
        gc.freeze()  # the servers' sockets are not ours to close
        os.setpgid(0, 0)  # an orphaned group would ignore SIGTSTP
        signal.signal(signal.SIGTSTP, signal.SIG_DFL)
        faulthandler.register(signal.SIGTSTP, stack, all_threads=False, chain=True)
        for step, name in STEPS.items():
            module, _, path = name.partition(":")
            inside, _, function = path.rpartition(".")
            owner = resolve_name(f"{module}:{inside}")
            setattr(owner, function, watched(step, getattr(owner, function)))
        job()
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
