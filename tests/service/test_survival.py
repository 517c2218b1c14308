"""Kills, a full disk, a locked database, a second robot, and mail that crashes its handler."""

import random
import subprocess
import time
from collections import defaultdict
from string import ascii_uppercase

import pytest

from robot.demo.servers import wait_until
from robot.errors import ServiceError
from robot.office.entries import receipts
from tests.support.mails import log, log_mail
from tests.support.phrases import says
from tests.support.world import DAY


@pytest.mark.slow
def test_ten_kills_in_a_burst(world):
    """Each robot is killed at a random moment soon after it has begun to work, with mail still waiting."""
    rng, day = random.Random(6), world.in_real_time()
    calls = []
    repeatable = set()
    for kill in range(10):
        fresh = [f"EW{n}A{ascii_uppercase[kill]}" for n in range(3)]
        world.deliver(*(log_mail(call, log(call, day=day)) for call in fresh))
        calls += fresh
        with world.spawn(stderr=subprocess.PIPE) as robot:
            while b"running for" not in (line := robot.stderr.readline()):
                assert line, "the robot did not start"
            time.sleep(rng.uniform(0, 0.45))
            robot.kill()
        time.sleep(0.02)  # for the SMTP server to finish what it has been given
        accepted = {letter.message["Message-ID"] for letter in world.post.delivered}
        uncommitted = accepted & set(world.column("SELECT message_id FROM outbox WHERE state = 'waiting'"))
        assert len(uncommitted - repeatable) <= 1
        repeatable |= uncommitted
    assert world.receipts(), "every kill came before any reply"
    assert world.spawn("--once").wait() == 0

    assert sorted(world.column("SELECT callsign FROM submissions")) == sorted(calls)
    assert world.column("PRAGMA integrity_check") == ["ok"]
    replies = defaultdict(list)
    for letter in world.receipts():
        replies[letter.recipient].append(letter.message["Message-ID"])
    assert len(replies) == len(calls)
    for first_id, *repeats in replies.values():
        assert set(repeats) <= {first_id}
        assert not repeats or first_id in repeatable


@pytest.mark.slow
def test_a_full_disk_loses_nothing(world):
    resource = pytest.importorskip("resource")
    day = world.in_real_time()
    world.run()
    world.deliver(*(log_mail(f"EW{n}AA", log(f"EW{n}AA", day=day)) for n in range(10)))
    for kib in (40, 150, 300, 450):  # no file may grow past this
        full = world.spawn(
            "--once",
            stderr=subprocess.PIPE,
            preexec_fn=lambda n=kib * 1024: resource.setrlimit(resource.RLIMIT_FSIZE, (n, n)),
        )
        complaint = full.communicate()[1]
        assert b"Traceback" not in complaint
        if kib == 40:
            assert full.returncode == 3
            assert b"free space" in complaint
    assert world.spawn("--once").wait() == 0
    assert world.column("SELECT count(*) FROM submissions") == [10]
    assert len({letter.message["Message-ID"] for letter in world.receipts()}) == 10


@pytest.mark.slow
def test_a_locked_database_delays_mail_and_loses_none(world, monkeypatch, caplog):
    monkeypatch.setattr("robot.store.database._BUSY_SECONDS", 0.1)
    world.run()
    with world.database() as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(ServiceError, match="Close the other program"):
            world.run(log_mail())
        with world.running():
            wait_until(lambda: "locked" in caplog.text, "the robot to meet the lock")
            other.execute("ROLLBACK")
            world.await_receipts(1)
    assert world.column("SELECT state FROM mails") == ["done"]


def test_a_second_robot_on_the_same_data_refuses_to_start(world, office_cli):
    with world.running():
        second = office_cli("run", "--once")
    assert second.status == 3
    assert "already running" in second.err


@pytest.mark.slow
def test_the_robot_stops_cleanly_when_asked(world):
    day = world.in_real_time()
    with world.spawn() as robot:
        world.deliver(log_mail(content=log(day=day)))
        world.await_receipts(1)
        robot.terminate()
    assert robot.returncode == 0
    assert world.column("SELECT state FROM outbox WHERE kind = 'accepted'") == ["sent"]


def test_a_mail_that_crashes_its_handler_is_parked_and_can_be_rerun(world, office_cli, monkeypatch):
    receipt_letter = receipts.receipt_letter
    with monkeypatch.context() as broken:
        broken.setattr(
            receipts,
            "receipt_letter",
            lambda receipt, checked: (
                receipt_letter(receipt, checked) if receipt.callsign != "EW1AA" else 1 / 0
            ),
        )
        letters = {letter.kind: letter for letter in world.answers(log_mail(), log_mail("EW2BB"))}
    receipt, alert, kept = (letters.pop(kind) for kind in ("accepted", "alert", "parked"))
    assert letters == {}
    assert kept.recipient == "ew1aa@example.org"
    assert says(kept, "notice.parked")
    assert receipt.recipient == "ew2bb@example.org"
    assert alert.kind == "alert"
    assert says(alert, "health.parked", number=1)
    assert world.column("SELECT callsign FROM submissions") == ["EW2BB"]
    assert office_cli("status").status == 3
    assert "Subject: EW1AA" in office_cli("mail", "show", "1").out
    assert office_cli("mail", "rerun", "2").status == 2
    assert office_cli("mail", "rerun", "1").status == 0
    [receipt] = world.answers(at=world.clock() + 20 * DAY)
    assert receipt.kind == "accepted"
    assert says(receipt, "fact.window")
    assert says(receipt, "receipt.window_met")
    assert office_cli("status").status == 0
