import gc
import json
import os
from contextlib import ExitStack
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from robot.cli import run_command
from robot.demo.servers import imap_server
from tests.support.desk import Desk
from tests.support.mails import log, log_mail
from tests.support.paths import unavailable
from tests.support.tryout import Tryout
from tests.support.world import MoodyPostOffice, World

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Output(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    def run(*words):
        capfd.readouterr()
        try:
            status = run_command([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        finally:
            gc.unfreeze()
            gc.enable()
        return Output(status, *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def shared_dovecot():
    if not dovecot_program():
        yield None
        return
    from tests.support.dovecot import Dovecot

    with Dovecot() as server:
        yield server


def dovecot_program():
    if os.name != "posix" or os.environ.get("TEST_WITHOUT_DOVECOT"):
        return None
    from tests.support.dovecot import PROGRAM

    return PROGRAM


@pytest.fixture
def make_world(tmp_path, monkeypatch):
    with ExitStack() as stack:

        def make(imap=None):
            """With no server given, pymap."""
            if not imap:
                port = stack.enter_context(imap_server("robot@example.org", "s3cret-Pa55word"))
                settings = {"port": port, "security": "none"}
                imap = SimpleNamespace(
                    user="robot@example.org", password="s3cret-Pa55word", port=port, settings=settings
                )
            post = MoodyPostOffice()
            world = World(tmp_path, imap, post, stack.enter_context(post.server()))
            for module in ("judges", "status", "operation"):
                monkeypatch.setattr(f"robot.cli.{module}.utc_now", world.clock)
            return world

        yield make


@pytest.fixture
def world(make_world, shared_dovecot):
    return make_world(shared_dovecot)


@pytest.fixture
def own_dovecot(make_world):
    """Makes a world with a Dovecot of its own, which the test may stop or reconfigure."""
    if not dovecot_program():
        unavailable("Dovecot is not installed (Debian: dovecot-imapd)")
    from tests.support.dovecot import Dovecot

    with ExitStack() as stack:
        yield lambda extra="": make_world(stack.enter_context(Dovecot(extra)))


@pytest.fixture
def office_cli(cli, world):
    return lambda *words: cli(*words, "--config", world.config)


@pytest.fixture
def judge(world, office_cli):
    """Two logs that confirm each other, and the command that decides on them."""
    world.run(log_mail(), log_mail("EW2BB", log("EW2BB", ["EW1AA"])))

    def decide(command, *more):
        return office_cli("judge", *command.split(), "--reason", "По видеозаписи", *more)

    return decide


@pytest.fixture
def results(world, office_cli):
    """Each call's place and score."""

    def standings(name="single-op", *more):
        assert office_cli("results", "--out", world.folder / "out", *more).status == 0
        tables = json.loads((world.folder / "out" / "results.json").read_bytes())["standings"]
        rows = next(table["rows"] for table in tables if table["id"] == name)
        return {row["callsign"]: (row["place"], row["score"]) for row in rows}

    return standings


@pytest.fixture
def desk(tmp_path, monkeypatch):
    desk = Desk(tmp_path)
    for module in ("judges", "status", "operation", "purging"):
        monkeypatch.setattr(f"robot.cli.{module}.utc_now", lambda: desk.now)
    yield desk
    desk.restart()


@pytest.fixture
def desk_cli(cli, desk):
    return lambda *words: cli(*words, "--config", desk.config)


@pytest.fixture
def tryout(tmp_path):
    return Tryout(tmp_path)
