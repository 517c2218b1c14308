"""A full disk shows at once, and another failure is not blamed on the database."""

import json
import os
import subprocess
import sys

import pytest

from robot.office.entries import receipts
from tests.support.mails import log_mail
from tests.support.paths import ROOT
from tests.support.world import DEADLINE, HOUR


def with_full_disk(world, *words):
    """Runs a command for which no file may grow past 256 KiB."""
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-m", "robot", *words, "--config", world.config],
        cwd=ROOT,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**18, 2**18)),
    )


@pytest.mark.slow
def test_status_and_doctor_try_a_write(world, office_cli):
    world.in_real_time()
    world.run()
    assert office_cli("status").status == 0
    status = with_full_disk(world, "status", "--json")
    assert status.returncode == 3
    assert json.loads(status.stdout)["healthy"] is False
    assert with_full_disk(world, "doctor").returncode == 3


def test_status_notices_a_database_that_takes_no_write(world, office_cli, monkeypatch):
    monkeypatch.setattr("robot.store.database._BUSY_SECONDS", 0.1)
    world.run()
    with world.database() as other:
        other.execute("BEGIN IMMEDIATE")
        assert office_cli("status", "--json").json["healthy"] is False


def test_a_folder_that_cannot_be_made_is_named_instead_of_the_database(world, judge, office_cli):
    world.run(at=DEADLINE + HOUR)
    (world.folder / "afile").touch()
    result = office_cli("results", "--out", world.folder / "afile" / "x")
    assert result.status == 3
    assert result.err.startswith(f"logrobot: {world.folder / 'afile'}")


def test_a_backup_that_fails_names_its_target(world, office_cli):
    world.run()
    (world.folder / "afile").touch()
    result = office_cli("backup", world.folder / "afile" / "copy.sqlite3")
    assert result.status == 3
    assert str(world.folder / "afile" / "copy.sqlite3") in result.err


def test_a_mail_that_raises_an_os_error_is_parked_and_the_next_is_read(world, monkeypatch):
    receipt_letter = receipts.receipt_letter

    def failing(receipt, *more, **options):
        if receipt.callsign == "EW1AA":
            raise FileNotFoundError("a template")
        return receipt_letter(receipt, *more, **options)

    monkeypatch.setattr(receipts, "receipt_letter", failing)
    world.run(log_mail(), log_mail("EW2BB"))
    assert world.column("SELECT state FROM mails ORDER BY id") == ["parked", "done"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_a_first_run_makes_data_that_only_its_owner_can_read(world, office_cli):
    """Not by `world.run`, which would bring a database of its own."""
    assert office_cli("run", "--once").status == 0
    data = world.folder / "data"
    assert [path for path in (data, *data.glob("*.sqlite3*")) if path.stat().st_mode & 0o077] == []
