"""`logrobot score --json`, timed as a whole process."""

import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from benchmarks import simulator
from benchmarks.figure import Figure

LOGROBOT = str(Path(sys.executable).with_name("logrobot"))
REAL_LOGS = Path(__file__).parents[2] / "shared/data/nrau-baltic-2022-cw/logs"

_BASELINE = """
import pathlib, sys
from cabrillo.parser import parse_log_text
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    text = path.read_text("utf-8", "replace")
    parse_log_text(text, ignore_unknown_key=True, check_categories=False, ignore_order=True)
"""


def measure(command: list[str], output: Path) -> tuple[float, float]:
    """Seconds, and GiB at the peak."""
    to_file = (os.POSIX_SPAWN_OPEN, 1, str(output), os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    began = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=[to_file]), 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 2**20


def real_contest(folder: Path) -> Iterator[Figure]:
    if not REAL_LOGS.is_dir():
        print(f"real     skipped: {REAL_LOGS} is absent")
        return
    commands = (
        [LOGROBOT, "score", str(REAL_LOGS), "--rules", "nrau-baltic-2022-cw", "--json"],
        [sys.executable, "-c", _BASELINE, str(REAL_LOGS)],
    )
    runs = [[measure(command, folder / "out")[0] for command in commands] for _ in range(41)]
    ours, theirs = (median(times) for times in zip(*runs, strict=True))
    yield Figure("logrobot scoring 166 logs, median of 41 alternating runs", ours, "s")
    yield Figure("cabrillo 0.3.0 parsing them", theirs, "s")
    yield Figure("ratio", ours / theirs, "", 1)


def scale(folder: Path) -> Iterator[Figure]:
    before = None
    for logs in (85, 850, 8500):
        lines, place = logs * 5_500_000 // 8500, folder / str(logs)
        # In a process of its own, or its memory would be counted into the child's peak.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            pool.submit(simulator.write_contest, place, logs, lines).result()
            command = [LOGROBOT, "score", str(place / "logs"), "--rules", simulator.RULES, "--json"]
            runs = [measure(command, place / "result.json") for _ in range(3)]
            wrong, largest = pool.submit(simulator.check_result, place).result()
        seconds, memory = (median(values) for values in zip(*runs, strict=True))
        full = logs == 8500
        yield Figure(
            f"{logs} logs, {lines} QSOs, the largest {largest}; median of 3",
            seconds,
            "s",
            120 if full else None,
        )
        yield Figure("  peak memory", memory, "GiB", 4 if full else None)
        yield Figure("  lines with a wrong verdict or wrong points", wrong, "", 0)
        if before:
            yield Figure("  time, against a tenth of the size", seconds / before[0], "x", 12)
            yield Figure("  memory, against a tenth of the size", memory / before[1], "x", 12)
        before = seconds, memory
