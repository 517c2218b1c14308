"""`logrobot score`, timed as a whole process beside a loop that only reads the same files."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks import simulator
from benchmarks.figure import Figure

_SCORE = [sys.executable, "-m", "robot", "score"]
_REAL_LOGS = Path(__file__).parents[2] / "shared/data/nrau-baltic-2022-cw/logs"
QSOS_PER_LOG = 647

SPLITTING = """
import pathlib, sys
for path in pathlib.Path(sys.argv[1]).iterdir():
    with open(path, encoding="utf-8") as file:
        for line in file:
            line.split()
"""


class _Cost(NamedTuple):
    seconds: float
    gib: float  # at the peak, over all processes


def cost_of(command: list[str], output: Path) -> _Cost:
    began = time.perf_counter()
    with output.open("wb") as stream, ThreadPoolExecutor(1) as thread:
        process = subprocess.Popen(command, stdout=stream)
        peak = thread.submit(_peak, psutil.Process(process.pid))
        if process.wait():
            raise RuntimeError(f"{command} failed")
        return _Cost(time.perf_counter() - began, peak.result() / 2**30)


def _peak(process: psutil.Process) -> int:
    peak = 0
    while process.is_running():
        with suppress(psutil.NoSuchProcess):
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.1)
    return peak


def median_cost(costs: list[_Cost]) -> _Cost:
    return _Cost(*map(median, zip(*costs, strict=True)))


def _bytes_in(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def real_contest(folder: Path) -> Iterator[Figure]:
    if not _REAL_LOGS.is_dir():
        print(f"real      skipped: {_REAL_LOGS} is absent")
        return
    command = [*_SCORE, str(_REAL_LOGS), "--rules", "nrau-baltic-2022-cw", "--json"]
    cost = median_cost([cost_of(command, folder / "out") for _ in range(11)])
    yield Figure("score --json, 166 real logs; median of 11", cost.seconds, "s")


class _Size:
    """A simulated contest, and the costs of every run on it."""

    def __init__(self, folder: Path, logs: int) -> None:
        self._folder, self._logs, self._lines = folder, logs, logs * QSOS_PER_LOG
        simulator.write_contest(folder, logs, self._lines)
        self.splitting: list[_Cost] = []
        self.json: list[_Cost] = []
        self.out: list[_Cost] = []

    def run(self) -> None:
        files, site, nowhere = (self._folder / name for name in ("logs", "site", "output"))
        score = [*_SCORE, str(files), "--rules", simulator.RULES, "--json"]
        shutil.rmtree(site, ignore_errors=True)
        self.splitting += [cost_of([sys.executable, "-c", SPLITTING, str(files)], nowhere) for _ in range(3)]
        self.json.append(cost_of(score, self._folder / "result.json"))
        self.out.append(cost_of([*score, "--out", str(site)], nowhere))

    def figures(self) -> Iterator[Figure]:
        loop, json, out = map(median_cost, (self.splitting, self.json, self.out))
        wrong, largest = simulator.check_result(self._folder)
        size = _bytes_in(self._folder / "site") / _bytes_in(self._folder / "logs")
        yield Figure(
            f"{self._logs} logs, {self._lines} QSOs, the largest {largest}: splitting", loop.seconds, "s"
        )
        times = sorted(cost.seconds for cost in self.json)
        yield Figure(
            f"score --json; {len(times)} runs, from {times[0]:.1f} to {times[-1]:.1f} s", json.seconds, "s"
        )
        yield Figure("  against splitting", json.seconds / loop.seconds, "x", 8)
        yield Figure("  peak memory, over all processes", json.gib, "GiB", 2)
        yield Figure("  lines in a million not judged as planted", 10**6 * wrong / self._lines, "")
        yield Figure("score --out", out.seconds, "s")
        yield Figure("  against score --json", out.seconds / json.seconds, "x", 2.5)
        yield Figure("  peak memory, over all processes", out.gib, "GiB")
        yield Figure("  size of the site, against the logs", size, "x", 2)


def large(folder: Path) -> Iterator[Figure]:
    contest = _Size(folder, 850)
    for _ in range(5):
        contest.run()
    yield from contest.figures()


def largest(folder: Path) -> Iterator[Figure]:
    """The two sizes take turns, since a shared machine's speed can drift by half within minutes."""
    tenth, whole = _Size(folder / "tenth", 850), _Size(folder / "whole", 8500)
    tenth.run()
    for _ in range(3):
        for contest in (tenth, whole, tenth):
            contest.run()
    yield from whole.figures()
    for flag, before, after in (("--json", tenth.json, whole.json), ("--out", tenth.out, whole.out)):
        ratio = median_cost(after).seconds / median_cost(before).seconds
        yield Figure(f"score {flag}, against a tenth of the logs", ratio, "x", 11)
