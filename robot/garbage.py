"""All tuning of Python's garbage collector.

Judging makes millions of objects, none of which is garbage until the results are dropped. Left to itself,
the collector looks through them again and again. docs/performance.md has what each function here saves.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# How many new objects it takes to start the collector. Python's own figure is 700.
HELPER_THRESHOLD = 1_000_000  # a helper process holds only a few logs or reports at a time
WORKER_THRESHOLD = 10_000_000  # the worker process holds a whole contest


def collect_seldom(threshold: int) -> None:
    """Is for a process that does one large job and then ends."""
    gc.set_threshold(threshold)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Is for judging in a process that goes on running, and drops the results some day."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
            gc.collect(1)  # after ten of these Python makes a full pass, which frees the older results


@contextmanager
def kept_until_exit() -> Iterator[None]:
    """Is for judging in a command. The collector never looks at what is made here, not even at the exit."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
