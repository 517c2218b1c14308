"""The mailbox: what is read, what is left alone, and what happens when the server fails."""

import signal
import time

import pytest

from robot.demo.servers import wait_until
from robot.errors import ServiceError
from tests.support.mails import JUDGE, log_mail, mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, END, HOUR, MINUTE


def test_old_mail_is_not_answered_and_nothing_in_the_mailbox_changes(world):
    world.deliver(log_mail("EW2BB"), mail("EW3CC"), at=END - 400 * DAY)
    world.deliver(log_mail("EW4DD"), at=END - 31 * DAY)
    world.deliver(log_mail("EW5EE"), log_mail())
    with world.client() as client:
        client.select_folder("INBOX")
        client.add_flags(client.search()[-1:], ["\\Seen"])
    assert [letter.recipient for letter in world.answers()] == ["ew5ee@example.org", "ew1aa@example.org"]
    with world.client() as client:
        client.select_folder("INBOX", readonly=True)
        assert len(client.search()) == 5
        assert len(client.search("SEEN")) == 1


def test_last_years_mail_moved_into_the_mailbox_today_is_not_answered(world):
    then = "Mon, 8 Oct 2012 10:00:00 +0300"
    assert world.run(mail("EW1AA", Date=then, Received=f"by mx.example.org; {then}")) == []


@pytest.mark.parametrize("folder", ["Junk", "Спам", "Junk Email"])
def test_the_spam_folder_is_read(world, folder):
    with world.client() as client:
        if not client.folder_exists(folder):
            client.create_folder(folder)
    world.deliver(log_mail(), folder=folder)
    assert [letter.kind for letter in world.answers()] == ["accepted"]


def test_a_missing_folder_is_named_and_hides_no_other(world):
    world.mailboxes[0]["folders"] = ["INBOX", "Logs"]
    with pytest.raises(ServiceError, match=r"folder 'Logs'.*the server has: .*INBOX"):
        world.run(log_mail())
    assert len(world.receipts()) == 1


def test_with_pymap(make_world):
    world = make_world()
    with world.running():
        world.deliver(log_mail())
        world.await_receipts(1)
    assert world.receipts()[0].kind == "accepted"


@pytest.mark.slow
def test_idle_brings_mail_without_polling(own_dovecot):
    world = own_dovecot()
    world.mailboxes[0]["poll_seconds"] = 3600
    with world.running():
        for count, call in enumerate(("EW1AA", "EW2BB"), 1):
            time.sleep(1)  # so that the robot is waiting
            world.deliver(log_mail(call))
            world.await_receipts(count)
    assert len(world.receipts()) == 2


@pytest.mark.slow
def test_a_server_without_idle_is_polled(own_dovecot, cli):
    world = own_dovecot("imap_capability = IMAP4rev1")
    assert says(cli("doctor", "--config", world.config).out, "doctor.polled")
    with world.running():
        for count, call in enumerate(("EW1AA", "EW2BB"), 1):
            world.deliver(log_mail(call))
            world.await_receipts(count)


@pytest.mark.slow
def test_the_server_restarts(own_dovecot):
    world = own_dovecot()
    with world.running():
        world.deliver(log_mail())
        world.await_receipts(1)
        world.imap.stop()
        world.imap.start()
        world.deliver(log_mail("EW2BB"))
        world.await_receipts(2)
    assert len(world.receipts()) == 2


@pytest.mark.slow
def test_the_server_hangs_silently(own_dovecot):
    world = own_dovecot()
    world.mailboxes[0]["timeout_seconds"] = 1
    with world.running():
        world.deliver(log_mail())
        world.await_receipts(1)
        world.imap.signal(signal.SIGSTOP)
        wait_until(
            lambda: world.column("SELECT value FROM marks WHERE key LIKE 'trouble%'"), "the hang to show"
        )
        world.imap.signal(signal.SIGCONT)
        world.deliver(log_mail("EW2BB"))
        world.await_receipts(2)
    assert len(world.receipts()) == 2


def test_uidvalidity_changes(own_dovecot):
    world = own_dovecot()
    world.mailboxes[0]["folders"] = ["Logs"]
    old = [log_mail("EW1AA"), log_mail("EW2BB")]
    validities = set()
    for contents in (old, [log_mail("EW3CC"), *old]):  # the new mail gets a UID that was already read
        with world.client() as client:
            if validities:
                client.delete_folder("Logs")
            client.create_folder("Logs")
            validities.add(client.select_folder("Logs")[b"UIDVALIDITY"])
        world.deliver(*contents, folder="Logs")
        world.run()
    assert len(validities) == 2
    assert [letter.recipient[:5] for letter in world.receipts()] == ["ew1aa", "ew2bb", "ew3cc"]


@pytest.mark.slow
def test_one_wrong_password_stops_no_other_mailbox_and_alerts_after_ten_minutes(own_dovecot, cli):
    world = own_dovecot()
    (world.folder / "wrong").write_text("wr0ng-s3cret")
    world.mailboxes.insert(0, world.mailboxes[0] | {"username": "ssb@example.org", "password_file": "wrong"})
    world.top["organizer"] = "organizer@example.org"
    world.deliver(log_mail(), at=END)
    for minutes, expected in ((0, ["accepted"]), (9, []), (11, ["alert"]), (30, [])):
        with pytest.raises(ServiceError, match="Check username and password") as failure:
            world.run(at=END + minutes * MINUTE)
        letters = [letter for letter in world.news() if letter.kind != "digest"]
        assert [letter.kind for letter in letters] == expected
        assert "wr0ng" not in str(failure.value) + "".join(letter.text for letter in letters)
    assert [letter.recipient for letter in world.post.delivered if letter.kind == "alert"] == [
        "organizer@example.org"
    ]
    assert cli("status", "--config", world.config).status == 3
    (world.folder / "wrong").write_text(world.imap.password)
    world.run()
    assert cli("status", "--config", world.config).status == 0


def test_an_outage_across_the_deadline_makes_no_log_late_and_scoring_waits(own_dovecot):
    world = own_dovecot()
    world.run(log_mail())
    world.deliver(log_mail("EW2BB"), at=DEADLINE - MINUTE)
    world.imap.stop()
    with pytest.raises(ServiceError):
        world.run(at=DEADLINE + HOUR)
    assert world.column("SELECT id FROM runs") == []
    world.news()
    world.imap.start()
    receipt, digest = world.run(at=DEADLINE + 2 * HOUR)
    assert receipt.kind == "accepted"
    assert digest.recipient == JUDGE
    [scored] = world.column("SELECT submissions FROM runs")
    assert "EW2BB" in scored


@pytest.mark.slow
def test_the_running_robot_scores_when_the_deadline_passes(world):
    with world.running():
        world.deliver(log_mail())
        world.await_receipts(1)
        world.clock.jump(DEADLINE)
        wait_until(
            lambda: any(says(letter, "digest.at_deadline") for letter in world.post.delivered), "the digest"
        )
    assert world.column("SELECT stage FROM runs") == ["unofficial"]
