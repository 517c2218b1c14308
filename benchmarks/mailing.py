"""How soon the running robot answers, and what it costs while idle."""

import random
import shutil
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import timedelta
from email import policy
from pathlib import Path
from typing import Any

import psutil

from benchmarks import judges
from benchmarks.figure import Figure, percentile_95
from benchmarks.pages import upload
from benchmarks.stage import a_robot, a_world, small_logs
from robot.demo.servers import wait_until
from robot.office import Office
from tests.support.mails import log_mail
from tests.support.pages import with_pages
from tests.support.paths import ROOT

Mails = list[tuple[str, bytes]]

_FIRST_RELEASE = "67453db"


def _mails(logs: list[tuple[str, bytes]]) -> Mails:
    """Wraps each log in a mail, and gives that with its sender."""
    mails = (log_mail(call, content) for call, content in logs)
    return [(message["From"], message.as_bytes(policy=policy.SMTP)) for message in mails]


def _delays(world: Any, mails: Mails, go_on: Callable[[], object]) -> list[float]:
    """Delivers mails for as long as `go_on` says, and gives the seconds that each waited for its reply."""
    rng, arrived = random.Random(1), {}
    with world.client() as client:
        while mails and go_on():
            sender, raw = mails.pop()
            arrived[sender] = time.monotonic()
            client.append("INBOX", raw)
            time.sleep(rng.uniform(0.1, 1.2))
    wait_until(lambda: arrived.keys() <= {reply.recipient for reply in world.post.delivered}, "the replies")
    return [
        reply.at - arrived[reply.recipient] for reply in world.post.delivered if reply.recipient in arrived
    ]


def latency(folder: Path) -> Iterator[Figure]:
    with a_world(folder) as world:
        url, logs = with_pages(world), small_logs(world, 900, 150)
        mails, files = _mails(logs[:600]), logs[600:]
        with a_robot(world):
            quiet = _delays(world, [mails.pop() for _ in range(60)], lambda: True)
        yield Figure(f"95th percentile of {len(quiet)} replies", percentile_95(quiet), "s", 1)

        office = _with_a_large_contest(world)
        uploaded: list[float] = []
        done = threading.Event()

        def keep_uploading() -> None:
            while files and not done.wait(1):
                uploaded.append(upload(url, *files.pop()))

        with a_robot(world), ThreadPoolExecutor() as threads, ExitStack() as stack:
            stack.callback(threads.submit(keep_uploading).result)
            stack.callback(done.set)
            busy = _delays(world, mails, lambda: not world.column("SELECT 1 FROM runs"))
            judges.order(office, "publish preliminary")
            busy += _delays(
                world, mails, lambda: not world.column("SELECT 1 FROM marks WHERE key LIKE 'site %'")
            )
        what = f"the same of {len(busy)}, while 850 logs are scored and published"
        yield Figure(what, percentile_95(busy), "s", 1)
        yield Figure("  the slowest", max(busy), "s")
        yield Figure(f"95th percentile of {len(uploaded)} uploads meanwhile", percentile_95(uploaded), "s", 1)


def _with_a_large_contest(world: Any) -> Office:
    """Stores a contest of 550,000 QSOs whose deadline has passed."""
    day = world.clock().date() - timedelta(days=20)
    world.contests.append(judges.settings(day))
    office = Office(world.config)
    judges.store_logs(office, 850, 550_000)
    return office


def _burst(folder: Path, source: Path) -> tuple[float, int]:
    """The seconds from the first arrival to the last reply, and the logs not stored or not answered."""
    folder.mkdir()
    with a_world(folder) as world:
        mails = _mails(small_logs(world, 1000, 150))
        with a_robot(world, source):
            began = time.monotonic()
            world.deliver(*(raw for _, raw in mails))
            wait_until(lambda: len(world.post.delivered) >= len(mails), "the replies", 600)
        stored = world.column("SELECT count(*) FROM submissions")[0]
        return world.post.delivered[-1].at - began, 2 * len(mails) - stored - len(world.receipts())


def burst(folder: Path) -> Iterator[Figure]:
    seconds, lost = _burst(folder / "now", ROOT)
    yield Figure("1,000 mails, from the first arrival to the last reply", seconds, "s", 60)
    yield Figure("  logs not stored or not answered", lost, "", 0)
    archive = folder / "release.zip"
    export = ["git", "archive", "--output", str(archive), _FIRST_RELEASE]
    if (
        shutil.which("git")
        and not subprocess.run(export, cwd=ROOT, capture_output=True, check=False).returncode
    ):
        shutil.unpack_archive(archive, folder / "release")
        then, _ = _burst(folder / "then", folder / "release")
        yield Figure("  against release 0.1 in the same run", seconds / then, "x", 1)


def _cpu_seconds(process: psutil.Process) -> float:
    used = process.cpu_times()
    return float(used.user + used.system + used.children_user + used.children_system)


def idle(folder: Path) -> Iterator[Figure]:
    with a_world(folder) as world:
        old = world.clock() - timedelta(days=400)
        raws = [raw for _, raw in _mails(small_logs(world, 100, 150))]
        with world.client() as client:
            for _ in range(200):
                client.multiappend("INBOX", [{"msg": raw, "date": old} for raw in raws])
        with a_robot(world) as robot:
            world.deliver(raws[0])  # so that all the code that answers mail is loaded
            world.await_receipts(1)
            time.sleep(10)
            used, began = _cpu_seconds(robot), time.monotonic()
            time.sleep(60)
            share = (_cpu_seconds(robot) - used) / (time.monotonic() - began)
            yield Figure(
                "memory, on a mailbox of 20,000 old mails", robot.memory_info().rss / 2**20, "MiB", 150
            )
            yield Figure("share of a core, over a minute", 100 * share, "%", 1)
