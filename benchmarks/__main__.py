"""`python -m benchmarks [NAME...]` prints each figure beside its target."""

import os
import platform
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks import console, faulty_logs, judges, mailing, pages, rounds, scoring
from benchmarks.figure import Figure

BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {
    "real": scoring.real_contest,
    "large": scoring.large,
    "largest": scoring.largest,
    "fairness": faulty_logs.fairness,
    "stored": console.commands,
    "console": console.large,
    "console-largest": console.largest,
    "republish": judges.republish,
    "rounds": rounds.five_years,
    "latency": mailing.latency,
    "uploads": pages.uploads,
    "burst": mailing.burst,
    "idle": mailing.idle,
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"There is no benchmark {min(unknown)}. There are: {', '.join(BENCHMARKS)}.")
memory = psutil.virtual_memory().total / 2**30
print(f"{platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}")
for name in sys.argv[1:] or BENCHMARKS:
    began = time.monotonic()
    with TemporaryDirectory() as folder:
        for figure in BENCHMARKS[name](Path(folder)):
            print(f"{name:<15} {figure}", flush=True)
    print(f"{name:<15} took {time.monotonic() - began:.0f} s", flush=True)
