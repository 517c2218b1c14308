"""One SMTP login serves many letters, and a refusal is blamed on whoever caused it."""

from contextlib import suppress

import pytest
from aiosmtpd.smtp import AuthResult

from robot.demo.servers import wait_until
from robot.errors import ServiceError
from tests.support.mails import log_mail
from tests.support.world import MINUTE, kinds

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")

TOO_MANY = "454 4.7.0 Too many login attempts, please try again later. - gsmtp"
NO_MAILBOX = "550 Message was not accepted -- invalid mailbox.  Local mailbox x@example.org is unavailable: "


class Door:
    """Keeps the server's side of each try to log in. With a `refusal` it lets nobody in."""

    def __init__(self):
        self.sessions = []
        self.refusal = None

    def __call__(self, server, *_):
        self.sessions.append(server)
        return AuthResult(success=not self.refusal, handled=False, message=self.refusal)


@pytest.fixture
def door(world):
    door = Door()
    world.contests[0]["digest_at"] = []
    with world.post.server(authenticator=door, auth_required=True, auth_require_tls=False) as port:
        world.smtp |= {"port": port, "username": world.user, "password_file": "password"}
        yield door


def send_log(world, number):
    world.deliver(log_mail(f"EW{number}AA"))
    sent = "SELECT id FROM outbox WHERE kind = 'accepted' AND state = 'sent'"
    wait_until(lambda: len(world.column(sent)) == number, "the receipt")


@pytest.mark.slow
def test_logs_that_come_one_by_one_share_a_login(world, door):
    with world.running():
        for number in range(1, 5):
            send_log(world, number)
    assert len(door.sessions) == 1


def test_an_idle_connection_is_closed(world, door, monkeypatch):
    monkeypatch.setattr("robot.mail.smtp._IDLE_SECONDS", 0)
    with world.running():
        send_log(world, 1)
        wait_until(lambda: door.sessions[0].transport is None, "the robot to hang up")


@pytest.mark.parametrize("farewell", [b"", b"421 4.4.2 Timeout, closing connection\r\n"])
@pytest.mark.slow
def test_a_connection_that_the_server_dropped_costs_no_attempt(world, door, farewell):
    with world.running():
        send_log(world, 1)
        [session] = door.sessions
        session.loop.call_soon_threadsafe(session.transport.write, farewell)
        session.loop.call_soon_threadsafe(session.transport.close)
        send_log(world, 2)
    assert len(door.sessions) == 2
    assert world.column("SELECT max(attempts) FROM outbox") == [0]


def test_too_many_logins_pause_all_sending(world, door, office_cli):
    door.refusal = TOO_MANY
    with pytest.raises(ServiceError, match="454"):
        world.run(log_mail(), log_mail("EW2BB"))
    door.refusal = None
    assert world.answers(at=world.clock() + 10 * MINUTE) == []
    assert office_cli("status").status == 3
    assert office_cli("doctor").status == 3
    assert len(door.sessions) == 1
    assert kinds(world.answers(at=world.clock() + 6 * MINUTE)) == ["accepted"] * 2
    assert office_cli("status").status == 0


@pytest.mark.parametrize(
    "refusal",
    [
        ("RCPT", "550 non-local recipient verification failed"),
        ("DATA", "550 non-local recipient verification failed"),
        ("DATA", NO_MAILBOX + "user not found"),
        ("DATA", NO_MAILBOX + "account is disabled"),
        ("RCPT", "550 Invalid recipient"),
        ("RCPT", "550 5.2.0 No such mailbox"),
        ("RCPT", "552 5.2.2 Mailbox full"),
    ],
)
def test_two_mistyped_addresses_are_not_the_accounts_fault(world, door, office_cli, refusal):
    world.post.refusals["*"] = refusal
    world.run(log_mail(), log_mail("EW2BB"))
    assert world.column("SELECT state FROM outbox WHERE kind = 'accepted'") == ["failed"] * 2
    assert office_cli("status").status == 0
    assert len(door.sessions) == 1


@pytest.mark.parametrize(
    "refusal",
    [
        ("RCPT", "550 No such user here. Sender verify failed"),
        ("DATA", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException"),
        ("DATA", "550 Message sending for this account is disabled"),
    ],
)
def test_like_words_about_our_own_mailbox_give_no_letter_up(world, door, refusal):
    world.post.refusals["*"] = refusal
    with suppress(ServiceError):
        world.run(log_mail(), log_mail("EW2BB"))
    assert world.column("SELECT state FROM outbox WHERE kind = 'accepted'") == ["waiting"] * 2
