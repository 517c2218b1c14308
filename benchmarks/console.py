"""What a judge waits for in a large stored contest: commands in a terminal, and the console's pages."""

import re
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import psutil

from benchmarks import simulator
from benchmarks.figure import Figure, percentile_95
from benchmarks.judges import CONTEST, credit_order, stored_contest, with_a_lost_qso
from benchmarks.scoring import QSOS_PER_LOG, SPLITTING, cost_of, median_cost
from robot.office import Office, sign_in_link
from robot.web import make_app
from tests.support.mails import JUDGE

_DECISIONS = 10
_ROBOT = [sys.executable, "-m", "robot"]


def _store(folder: Path, logs: int) -> list[str]:
    """Stores a contest, and gives orders that credit a lost QSO each."""
    office, stations = stored_contest(folder, logs, logs * QSOS_PER_LOG)
    office.database.close()
    return [credit_order(station) for station in with_a_lost_qso(stations)[:_DECISIONS]]


def commands(folder: Path) -> Iterator[Figure]:
    orders = _store(folder, 850)
    simulator.write_contest(folder, 850, 850 * QSOS_PER_LOG)
    config, output = ["--config", str(folder / "config.toml")], folder / "output"
    first = cost_of([*_ROBOT, "results", *config], output)
    loop, results, previews = [], [], []
    for order in orders[:5]:
        loop += [cost_of([sys.executable, "-c", SPLITTING, str(folder / "logs")], output) for _ in range(3)]
        results.append(cost_of([*_ROBOT, "results", *config], output))
        previews.append(
            cost_of([*_ROBOT, "judge", *order.split(), "--reason", "Checked", "--preview", *config], output)
        )
    splitting = median_cost(loop).seconds
    yield Figure("850 stored logs: splitting", splitting, "s")
    yield Figure("the first `results`, which cross-checks", first.seconds, "s")
    yield Figure("`results`, against splitting", median_cost(results).seconds / splitting, "x", 8)
    yield Figure("`judge --preview`, against splitting", median_cost(previews).seconds / splitting, "x", 8)


class _Visit(NamedTuple):
    seconds: dict[str, list[float]]  # by the kind of page
    shown_progress: float  # seconds
    gib: float


class _Judge:
    """Uses the console of a robot that has just started, with no socket between."""

    def __init__(self, config: Path) -> None:
        office = Office(config)
        self.seconds: dict[str, list[float]] = {}
        self.shown_progress = 0.0
        self._browser = make_app(office, lambda: datetime.now(UTC), lambda: None).test_client()
        with office.database.writing() as db:
            link = sign_in_link(db, office.contest(CONTEST), JUDGE, datetime.now(UTC))
        self._browser.post(link, data=_hidden(self._browser.get(link).text))

    def open(self, kind: str, path: str, form: dict[str, str] | None = None) -> str:
        began = time.perf_counter()
        answer = self._browser.open(
            f"/{CONTEST}/judge{path}", method="POST" if form else "GET", data=form, follow_redirects=True
        )
        self.seconds.setdefault(kind, []).append(time.perf_counter() - began)
        while answer.status_code == 202:
            time.sleep(2)
            answer = self._browser.get(answer.request.full_path)
            self.shown_progress = time.perf_counter() - began
        assert answer.status_code == 200, answer.text
        return answer.text


def _hidden(form: str) -> dict[str, str]:
    return dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form))


def _visit(config: Path, orders: list[str]) -> _Visit:
    judge = _Judge(config)
    for order in orders:
        _, call, *_ = order.split()
        judge.open("first page", "")
        judge.open("entries", "/logs?sort=lost")
        judge.open("QSOs", f"/qsos?call={call}")
        judge.open("cost to partners", f"/qsos?call={call}&show=cost")
        judge.open("check report", f"/report?call={call}")
        form = judge.open("preview", f"/decide?{urlencode({'orders': order})}")
        judge.open("decision", "/decide", _hidden(form) | {"reason": "Checked"})
        judge.open("standings", "/standings")
    return _Visit(judge.seconds, judge.shown_progress, psutil.Process().memory_info().rss / 2**30)


def _console(folder: Path, logs: int) -> Iterator[Figure]:
    orders = _store(folder, logs)
    visits = []
    for some in (orders[:1], orders[1:]):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            visits.append(process.submit(_visit, folder / "config.toml", some).result())
    cold, restarted = visits
    yield Figure(f"{logs} logs: the first cross-check, with its progress shown", cold.shown_progress, "s")
    for kind, seconds in restarted.seconds.items():
        yield Figure(f"  {kind}: the slowest of {len(seconds)}", max(seconds), "s")
    every = [each for seconds in restarted.seconds.values() for each in seconds]
    yield Figure(f"95th percentile of {len(every)} pages, from a start on", percentile_95(every), "s", 1)
    yield Figure("memory of the robot", restarted.gib, "GiB", 2)
    kept = sum(path.stat().st_size for path in folder.rglob("*.keep"))
    yield Figure("kept on the disk", kept / 2**30, "GiB")


def large(folder: Path) -> Iterator[Figure]:
    return _console(folder, 850)


def largest(folder: Path) -> Iterator[Figure]:
    return _console(folder, 8500)
