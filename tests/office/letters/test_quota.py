"""The day's quota: receipts leave while it lasts, judges keep a part, and `status` shows what waits."""

import pytest

from robot.logs.archives import File
from robot.office import UPLOADS, Office, store_upload
from robot.office.letters.arrivals import handle
from robot.office.letters.budgets import TERMS, Budget
from tests.support.mails import address, faulty_log, log, log_mail, mail
from tests.support.world import DAY, HOUR, kinds


@pytest.fixture(autouse=True)
def no_scheduled_digests(world):
    world.contests[0]["digest_at"] = []


def calls(count):
    return [f"EW{n % 8 + 1}Z{chr(65 + n // 8)}" for n in range(count)]


def upload(world, logs):
    """Each pair of a call and its log comes through the form. Returns what the robot then sends."""
    office = Office(world.config)
    for call, content in logs:
        file = File(f"{call}.cbr", content)
        stored = store_upload(office, office.contests[0], file, address(call), world.clock())
        handle(office, stored.id, UPLOADS, world.clock())
    office.database.close()
    return world.answers()


def sound(count):
    return [(call, log(call)) for call in calls(count)]


def sent_earlier(world, count, unproven):
    """So many more letters have left today, like the first in the outbox."""
    copy = (
        "INSERT INTO outbox (contest, kind, callsign, budget, unproven, priority, sender, recipient,"
        " message_id, queued_at, state, attempts, sent_at, error, raw) SELECT contest, kind, '', '', ?, 0,"
        " sender, 'x@example.org', ?, queued_at, state, 0, sent_at, '', x'' FROM outbox WHERE id = 1"
    )
    with world.database() as db:
        db.execute("BEGIN")
        db.executemany(copy, [(unproven, f"<{n}@example.org>") for n in range(count)])
        db.execute("COMMIT")


def test_every_budget_has_its_terms():
    assert set(TERMS) == set(Budget)


@pytest.mark.slow
def test_receipts_for_sound_uploads_all_leave(world, office_cli):
    world.smtp["per_day"] = 500
    assert kinds(upload(world, sound(105))) == ["accepted"] * 105
    assert office_cli("status").status == 0


def test_requests_to_correct_an_upload_are_no_noise(world):
    world.smtp["per_day"] = 20
    assert kinds(upload(world, [(call, faulty_log(call)) for call in calls(8)])) == ["correction"] * 8


def test_receipts_leave_until_only_the_judges_part_is_left(world, judge):
    world.smtp["per_day"] = 500
    sent_earlier(world, 443, unproven=True)
    assert upload(world, [("EW3CC", faulty_log("EW3CC"))]) == []
    assert kinds(upload(world, sound(8))) == ["accepted"] * 5
    assert kinds(world.command("disqualify EW2BB")) == ["command_done"]


def test_a_flood_does_not_take_the_last_of_a_busy_day(world, judge):
    world.smtp["per_day"] = 100
    sent_earlier(world, 88, unproven=False)
    assert len(upload(world, sound(12))) == 5
    assert kinds(world.command("disqualify EW2BB")) == ["command_done"]


def test_status_is_unwell_while_receipts_wait_for_the_quota(world, office_cli):
    world.smtp["per_day"] = 10
    upload(world, sound(9))
    status = office_cli("status", "--json")
    assert status.status == 3
    assert status.json["over_quota"] == 2
    assert len(status.json["faults"]) == 1
    assert kinds(world.answers(at=world.clock() + DAY + HOUR)) == ["accepted"] * 2
    assert office_cli("status").status == 0


def test_noise_that_waits_is_counted_but_is_no_fault(world, office_cli):
    world.smtp["per_day"] = 10
    world.run(*(mail(call, sender=address(call)) for call in calls(5)))
    status = office_cli("status", "--json")
    assert status.status == 0
    assert status.json["over_quota"] == 3


def test_the_stored_names_of_budgets_are_those_of_earlier_releases(world):
    upload(world, sound(1))
    world.run(log_mail(), mail("EW3CC", sender=address("EW3CC")))
    world.command("inspector EW1AA")
    stored = world.column("SELECT budget FROM outbox WHERE budget != '' ORDER BY id")
    assert stored == ["log typed", "log", "noise", "command inspector", "answer pass"]
