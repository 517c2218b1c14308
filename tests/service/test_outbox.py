"""Whose fault a refusal is, the day's shares, a slow server, a full disk and a wrong clock."""

import asyncio
import threading
from contextlib import closing, suppress

import pytest

from robot.errors import ServiceError
from robot.office import Office
from robot.office.letters.outbox import BULK, STRANGER, URGENT
from robot.service.sender import Sender
from tests.support.mails import log_mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE

SPAM = ("DATA", "554 5.7.1 Message rejected under suspicion of SPAM")
QUOTA = ("DATA", "550 5.4.5 Daily user sending limit exceeded")


@pytest.fixture(autouse=True)
def like_yandex(world):
    world.contests[0]["digest_at"] = []
    world.smtp["quota_pause_minutes"] = 1450


def run(world, *calls, later=None):
    """Whom the robot reached, whether or not it also failed."""
    before = len(world.post.delivered)
    with suppress(ServiceError):
        world.run(*map(log_mail, calls), at=later and world.clock() + later)
    return [letter.recipient[:5] for letter in world.post.delivered[before:] if letter.kind == "accepted"]


def states(world):
    return world.column("SELECT state FROM outbox WHERE kind = 'accepted' ORDER BY id")


@pytest.mark.parametrize(
    "refusal",
    [
        SPAM,
        ("RCPT", "550 5.1.1 <daily@example.org>: Recipient address rejected"),
        ("RCPT", "550 <daily@example.org>: Access denied"),
        ("RCPT", "550 Recipient is over his daily rate limit"),
    ],
)
@pytest.mark.parametrize("together", [True, False])
@pytest.mark.slow
def test_one_refused_letter_blocks_no_other(world, refusal, together):
    world.post.refusals["ew1aa@example.org"] = refusal
    reached = run(world, "EW1AA", "EW2BB") if together else run(world, "EW1AA") + run(world, "EW2BB")
    assert reached == ["ew2bb"]
    run(world)
    run(world)
    assert run(world, "EW3CC") == ["ew3cc"]
    assert states(world) == ["failed", "sent", "sent"]


def test_two_refused_letters_do_not_block_a_third(world):
    world.post.refusals |= {"ew1aa@example.org": SPAM, "ew2bb@example.org": SPAM}
    assert run(world, "EW1AA", "EW2BB", "EW3CC") + run(world, "EW4DD") == ["ew3cc", "ew4dd"]


@pytest.mark.parametrize(("letters", "tries"), [(1, 1), (2, 2), (5, 3)])
def test_a_blocked_account_is_left_alone_until_the_pause_is_over(world, letters, tries):
    world.post.refusals["*"] = SPAM
    run(world, *(f"EW{n}AA" for n in range(letters)))
    run(world, later=30 * MINUTE)
    assert len(world.post.tries) == tries
    world.post.refusals.clear()
    assert len(run(world, later=DAY)) == letters


def test_doctor_does_not_prolong_a_block(world, office_cli):
    world.post.refusals["*"] = QUOTA
    run(world, "EW1AA")
    result = office_cli("doctor", "--send-test")
    assert result.status == 3
    assert says(result.out, "doctor.paused")
    assert len(world.post.tries) == 1


def test_a_letter_given_up_comes_back_when_the_fault_proves_to_be_the_accounts(world):
    world.post.refusals["*"] = ("DATA", "554 5.7.1 Rejected")
    for calls in (["EW1AA"], [], [], ["EW2BB"]):
        run(world, *calls)
    assert states(world) == ["waiting"] * 2


def test_a_letter_to_the_judges_is_not_given_up_while_nothing_else_leaves(world, office_cli):
    run(world, "EW1AA")
    world.post.refusals["*"] = ("DATA", "554 5.7.1 Rejected")
    for _ in range(4):
        run(world, later=HOUR)
    assert world.column("SELECT state FROM outbox WHERE kind = 'digest'") == ["waiting"]
    status = office_cli("status", "--json")
    assert status.status == 3
    assert "554 5.7.1 Rejected" in status.json["faults"][0]


def test_a_lone_letter_from_a_forbidden_sender_waits_and_status_says_what_to_do(world, office_cli):
    world.post.refusals["*"] = ("DATA", "554 5.2.252 SendAsDenied; not allowed to send as cw@example.org")
    for calls in (["EW1AA"], [], [], []):
        run(world, *calls, later=2 * DAY)
    status = office_cli("status", "--json")
    assert states(world) == ["waiting"]
    assert status.status == 3
    assert "SendAsDenied" in status.json["faults"][0]
    assert says(status.json["faults"][0], "transport.refused")


def test_postfixs_unknown_relay_recipient_is_the_recipients_fault(world):
    world.post.refusals["*"] = (
        "RCPT",
        "550 5.1.1 Recipient address rejected: User unknown in relay recipient table",
    )
    world.run(log_mail())
    assert states(world) == ["failed"]


@pytest.mark.slow
def test_a_server_that_is_slow_after_the_data_is_waited_for(world):
    take = world.post.handle_DATA

    async def slowly(server, session, envelope):
        answer = await take(server, session, envelope)
        await asyncio.sleep(2.5)
        return answer

    world.post.handle_DATA = slowly
    world.smtp["timeout_seconds"] = 2
    assert run(world, "EW1AA") + run(world) == ["ew1aa"]


@pytest.mark.parametrize(("column", "sent_meanwhile"), [("retry_at", []), ("sent_at", ["ew1aa"])])
def test_a_letter_does_not_repeat_while_the_database_cannot_be_written(world, column, sent_meanwhile):
    world.run()
    with world.database() as db:
        # Like a full disk, a missing table fails the statement with an OperationalError.
        db.execute(f"CREATE TRIGGER no_room BEFORE UPDATE OF {column} ON outbox BEGIN DELETE FROM gone; END")
        assert run(world, "EW1AA") + run(world) + run(world) == sent_meanwhile
        db.execute("DROP TRIGGER no_room")
    world.run()
    assert len(world.receipts()) == 1
    assert states(world) == ["sent"]


def queue(world, priorities):
    with world.post.server() as closed:
        working, world.smtp["port"] = world.smtp["port"], closed
    run(world, *(f"EW1A{chr(65 + n)}" for n in range(len(priorities))))
    world.smtp["port"] = working
    with world.database() as db:
        db.executemany(
            "UPDATE outbox SET priority = ? WHERE id = ?", [(p, n) for n, p in enumerate(priorities, 1)]
        )


def test_strangers_go_last_and_get_a_fifth_of_the_day(world):
    queue(world, [STRANGER] * 4 + [BULK, URGENT])
    world.smtp["per_day"] = 10
    assert run(world) == ["ew1af", "ew1ae", "ew1aa", "ew1ab"]
    assert run(world, "EW2BB") == ["ew2bb"]
    assert run(world, later=DAY + MINUTE) == ["ew1ac", "ew1ad"]


@pytest.mark.parametrize("refusal", [("RCPT", "451 Try later"), SPAM, QUOTA])
def test_waits_set_by_a_clock_that_was_ahead_are_void(world, refusal):
    world.smtp |= {"per_day": 2, "per_minute": 5}
    world.post.refusals["ew2bb@example.org"] = refusal
    assert run(world, "EW1AA", "EW2BB", later=5 * DAY) == ["ew1aa"]
    world.post.refusals.clear()
    world.clock.jump(world.clock() - 5 * DAY)
    office = Office(world.config)
    with closing(Sender(office, world.clock, threading.Event())) as sender:
        sender.drain()
    office.database.close()
    assert states(world) == ["sent"] * 2


def test_a_mailbox_does_not_count_as_read_up_to_a_future_time(world, office_cli):
    world.run(log_mail(), at=DEADLINE + 300 * DAY)
    world.clock.jump(DEADLINE + HOUR)
    assert says(office_cli("status", "--json").json["faults"][0], "transport.clock")
    assert office_cli("judge", "publish", "preliminary").status != 0
    world.mailboxes[0]["folders"] = ["Missing"]
    run(world)
    assert world.column("SELECT key FROM marks WHERE key LIKE 'read %'") == []
    world.mailboxes[0]["folders"] = ["INBOX"]
    world.run()
    assert office_cli("judge", "publish", "preliminary").status == 0
