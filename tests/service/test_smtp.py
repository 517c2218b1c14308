"""The outbox: replies wait and retry, and none is dropped quietly."""

from contextlib import suppress

import pytest

from robot.demo.servers import wait_until
from robot.errors import ServiceError
from tests.support.mails import log_mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE


@pytest.fixture(autouse=True)
def no_scheduled_digests(world):
    world.contests[0]["digest_at"] = []


@pytest.mark.slow
def test_the_server_is_down_and_then_comes_back(world):
    with world.post.server() as port:
        world.smtp["port"] = port
    with world.running():
        world.deliver(log_mail(), log_mail("EW2BB"))
        wait_until(lambda: world.column("SELECT key FROM marks WHERE key = 'trouble smtp'"), "the failure")
        with world.post.server(port):
            world.await_receipts(2)
    assert len(world.post.delivered) == 2


@pytest.mark.parametrize("stage", ["RCPT", "DATA"])
def test_a_4xx_holds_up_that_letter_alone(world, stage):
    world.post.refusals["ew1aa@example.org"] = (stage, "451 4.7.1 Greylisted")
    with pytest.raises(ServiceError, match="451"):
        world.run(log_mail(), log_mail("EW2BB"))
    assert [letter.recipient for letter in world.news()] == ["ew2bb@example.org"]
    world.post.refusals.clear()
    assert [letter.recipient for letter in world.run()] == ["ew1aa@example.org"]


def test_retries_back_off(world):
    world.post.refusals["*"] = ("RCPT", "450 Try later")
    world.deliver(log_mail())
    pauses = []
    for _ in range(4):
        with suppress(ServiceError):
            world.run()
        [retry_at] = world.column("SELECT strftime('%s', retry_at) + 0 FROM outbox")
        pauses.append(retry_at - world.clock().timestamp())
    assert pauses == sorted(pauses)
    assert pauses[-1] > 8


@pytest.mark.parametrize(
    ("stage", "answer"), [("RCPT", "550 5.1.1 No such user"), ("DATA", "554 5.7.1 Rejected")]
)
def test_a_reply_that_can_never_be_sent_reaches_the_judges(world, office_cli, stage, answer):
    world.post.refusals["ew1aa@example.org"] = (stage, answer)
    world.deliver(log_mail())
    for _ in range(4):
        with suppress(ServiceError):
            world.run()
    assert world.column("SELECT state FROM outbox") == ["failed"]
    told = world.told_judges()
    assert says(told, "agenda.undelivered_title", call="EW1AA")
    assert answer in told
    world.post.refusals.clear()
    office_cli("mail", "resend")
    assert [letter.kind for letter in world.answers()] == ["accepted"]


def test_the_providers_daily_quota_is_no_reason_to_give_up(world):
    world.smtp["quota_pause_minutes"] = 30
    world.post.refusals["*"] = ("DATA", "550 5.4.5 Daily user sending limit exceeded")
    with pytest.raises(ServiceError, match="Daily"):
        world.run(log_mail(), log_mail("EW2BB"))
    world.post.refusals.clear()
    assert world.run(at=world.clock() + 20 * MINUTE) == []
    assert len(world.post.tries) == 1
    assert len(world.run(at=world.clock() + 15 * MINUTE)) == 2


@pytest.mark.slow
def test_receipts_go_before_bulk_mail_and_a_part_of_the_quota_is_kept_for_them(world, office_cli):
    world.run(*(log_mail(f"EW1A{suffix}") for suffix in "ABCDEFGHIJKL"))
    world.run(at=DEADLINE)
    world.clock.jump(DEADLINE + 2 * DAY)
    office_cli("judge", "publish", "preliminary")
    world.smtp["per_day"] = 10
    assert [letter.kind for letter in world.run(log_mail("EW2BB"))] == ["checklog"] + ["results"] * 8
    assert [letter.kind for letter in world.run(log_mail("EW3CC"), at=world.clock() + HOUR)] == ["checklog"]
    assert [letter.kind for letter in world.run(at=world.clock() + DAY)] == ["results"] * 4


@pytest.mark.slow
def test_the_rate_limit(world):
    world.smtp["per_minute"] = 2
    with world.running():
        world.deliver(*(log_mail(f"EW{n}AA") for n in range(3)))
        world.await_receipts(2)
        wait_until(
            lambda: world.column("SELECT count(*) FROM outbox WHERE state = 'sent'") == [2], "the commit"
        )
        world.clock.jump(world.clock() + MINUTE)
        world.await_receipts(3)
    first, _, third = world.column("SELECT strftime('%s', sent_at) + 0 FROM outbox ORDER BY id")
    assert third - first >= 60
    assert world.receipts()[2].kind == "accepted"
