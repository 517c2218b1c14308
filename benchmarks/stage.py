"""The running robot, between Dovecot with TLS and aiosmtpd, with its default settings."""

import random
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from benchmarks import simulator
from robot.demo.servers import PostOffice, wait_until
from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.rulebook import load_rules
from tests.support.dovecot import Dovecot
from tests.support.paths import ROOT
from tests.support.world import World


@contextmanager
def a_world(folder: Path) -> Iterator[Any]:
    post = PostOffice()
    with Dovecot() as dovecot, post.server() as port:
        world = World(folder, dovecot, post, port)
        world.in_real_time()
        del world.mailboxes[0]["poll_seconds"]
        yield world


@contextmanager
def a_robot(world: Any, source: Path = ROOT) -> Iterator[psutil.Process]:
    """Starts the robot, and waits until it is done with its first look at the mailbox.

    `source` is the folder with the robot's code.
    """
    status = [sys.executable, "-m", "robot", "status", "--config", world.config]
    subprocess.run(status, cwd=source, capture_output=True, check=False)  # it makes the database
    last_look = partial(world.column, "SELECT at FROM marks WHERE key LIKE 'read %'")
    before = last_look()
    with world.spawn(cwd=source) as robot:
        try:
            wait_until(lambda: last_look() != before, "the robot")
            yield psutil.Process(robot.pid)
        finally:
            robot.terminate()


def small_logs(world: Any, count: int, qsos: int) -> list[tuple[str, bytes]]:
    """Makes logs, each with its call. They have so many QSOs on average."""
    rules = load_rules(world.contests[0]["rules"], world.contests[0]["date"])
    stations = [
        Station(call, {"district": "FR"}) for call in random_calls(random.Random(1), ("EU", "EW"), count)
    ]
    Simulation(rules, stations, [], Faults(), 1).run(qsos * count)
    return [(station.call, station.cabrillo(*simulator.HEADER).encode()) for station in stations]
