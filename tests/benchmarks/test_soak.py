"""A short soak, and each fault that a long one has found."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from robot.office import Office
from robot.reports.output.atomic_write import replace_folder, write_files
from robot.service.backups import restore_from
from tests.support.mails import log_mail
from tests.support.paths import ROOT


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_ten_kills_in_each_phase():
    soak = subprocess.run(
        [sys.executable, "-m", "benchmarks.soak", "50", "7"], cwd=ROOT, capture_output=True, text=True
    )
    assert soak.returncode == 0, soak.stderr
    assert re.findall(r"10 in (\w+):", soak.stdout) == [
        "intake",
        "decisions",
        "publication",
        "backup",
        "restore",
    ]


def test_the_receipt_of_a_mail_that_was_parked_is_not_sent_again_after_a_restore(
    world, office_cli, monkeypatch
):
    world.run()
    backup = office_cli("backup").out.strip()
    with monkeypatch.context() as broken:
        broken.setattr("robot.inbox.sorting.RULES", {"broken": None})
        assert "parked" in [letter.kind for letter in world.answers(log_mail())]
    office_cli("mail", "rerun", "1")
    assert [letter.kind for letter in world.answers()] == ["accepted"]
    office_cli("restore", backup)
    assert world.answers() == []
    assert world.column("SELECT callsign FROM submissions") == ["EW1AA"]


def test_a_backup_clears_away_those_that_were_killed(world, office_cli):
    world.run()
    folder = world.folder / "copies"
    folder.mkdir()
    for name in ("logrobot-20131001-120000.sqlite3", "[mine].db", "other.db"):
        for suffix in (".part", ".part-journal"):
            (folder / (name + suffix)).write_text("half")
    assert office_cli("backup", folder / "[mine].db").status == 0
    assert names(folder) == ["[mine].db", "other.db.part", "other.db.part-journal"]


def test_a_restore_clears_away_one_that_was_killed(world, office_cli):
    world.run()
    (world.folder / "data" / "restoring-abc" / "old").mkdir(parents=True)
    assert office_cli("restore", office_cli("backup").out.strip()).status == 0
    assert list(world.folder.glob("data/restoring*")) == []


def test_half_a_copy_does_not_pass_for_the_old_database(world, office_cli, monkeypatch):
    def cut_short(source, target):
        target.write_bytes(source.read_bytes()[:5000])
        raise SystemExit

    world.run(log_mail())
    backup = world.folder / office_cli("backup").out.strip()
    monkeypatch.setattr(shutil, "copy2", cut_short)
    with pytest.raises(SystemExit):
        restore_from(Office(world.config), backup, world.clock())
    assert list(world.folder.glob("data/before-restore*")) == []
    assert world.column("SELECT callsign FROM submissions") == ["EW1AA"]


def test_half_a_page_is_not_carried_into_the_next_site(tmp_path):
    site = tmp_path / "site"
    write_files(site, [("logs.html", b"list"), ("logs.html.part", b"li"), ("video.part", b"his own")])
    replace_folder(site, [("index.html", b"results")])
    assert names(site) == [".logrobot-files", "index.html", "video.part"]
