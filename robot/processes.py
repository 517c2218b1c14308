"""Shares independent jobs out among processes. Results come in the order of the jobs, however many work."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from itertools import islice
from typing import Any, TypeVar

from robot.errors import ServiceError, UsageError
from robot.garbage import HELPER_THRESHOLD, collect_seldom

J = TypeVar("J")
R = TypeVar("R")

_VARIABLE = "LOGROBOT_PROCESSES"
_MOST = 4  # the process that hands the jobs out cannot keep more of them busy
_MOST_ASKED = 32
_BATCH = 16  # jobs
_BATCHES_AHEAD = 3  # for each process

_work: Callable[[Any], Any]  # in a helper process


def spread(work: Callable[[J], R], jobs: Iterable[J], large: bool) -> Iterator[R]:
    """Does what `map(work, jobs)` does. Only `large` work repays the start of other processes.

    `work` is pickled once for each process, so it can be no lambda or inner function.
    Jobs are taken only a little ahead of their results, so neither are ever all in memory.
    """
    count = _process_count(large)
    return map(work, jobs) if count == 1 else _in_processes(work, iter(jobs), count)


def in_background(work: Callable[..., None], *arguments: object) -> Future[None]:
    """Starts one job in a process of its own, which gives its memory back when the job is done."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(1, get_context("spawn"), initializer=_start_helper, initargs=(work,))
    job = pool.submit(work, *arguments)
    pool.shutdown(wait=False)
    return job


def _process_count(large: bool) -> int:
    if asked := os.environ.get(_VARIABLE):
        if not asked.isdecimal() or not 1 <= int(asked) <= _MOST_ASKED:
            raise UsageError(
                "{variable}: '{asked}' is no number from 1 to 32.", variable=_VARIABLE, asked=asked
            )
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST) if large else 1


def _in_processes(work: Callable[[J], R], jobs: Iterator[J], count: int) -> Iterator[R]:
    # Imported here, so that a small contest does not wait for them.
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawning is all that Windows has, and is safe beside threads.
    pool = ProcessPoolExecutor(count, get_context("spawn"), initializer=_start_helper, initargs=(work,))
    pending: deque[Future[list[R]]] = deque()
    try:
        while batch := list(islice(jobs, _BATCH)):
            pending.append(pool.submit(_do_batch, batch))
            if len(pending) > _BATCHES_AHEAD * count:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    except BrokenExecutor:
        raise ServiceError(
            "A helper process was stopped, perhaps for lack of memory. With {variable}=1 none is started.",
            variable=_VARIABLE,
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_helper(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_seldom(HELPER_THRESHOLD)


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its helpers, and they would wait for jobs for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _do_batch(batch: list[Any]) -> list[Any]:
    return list(map(_work, batch))
