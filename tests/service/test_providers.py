"""The whole path under each provider's habits, and `doctor` on the way."""

from contextlib import ExitStack

import pytest

from robot.errors import ServiceError
from robot.reports.i18n.voice import Text, Voice
from tests.support.mails import CW_ADDRESS, log, log_mail
from tests.support.phrases import says
from tests.support.providers import PROVIDERS, Provider, acting
from tests.support.world import DAY, DEADLINE, END, HOUR, MINUTE

pytestmark = pytest.mark.filterwarnings(
    "ignore:Requiring AUTH while not requiring TLS", "ignore:Session.login_data"
)
# The quick tests go through with Mail.ru alone, whose IMAP server can do the least.
each_provider = pytest.mark.parametrize(
    "provider",
    [
        pytest.param(provider, id=name, marks=() if name == "mailru" else pytest.mark.slow)
        for name, provider in PROVIDERS.items()
    ],
)


@pytest.fixture
def world(make_world):
    world = make_world()
    world.contests[0]["digest_at"] = []
    return world


@pytest.fixture
def act(world):
    with ExitStack() as stack:
        yield lambda provider: stack.enter_context(acting(world, provider))


@each_provider
def test_the_whole_path(world, act, office_cli, provider):
    act(provider)
    world.post.mailboxes[CW_ADDRESS] = world.deliver
    report = office_cli("doctor", "--send-test")
    assert report.status == 0, report.out
    assert says(report.out, "doctor.test_arrived")
    assert says(report.out, "doctor.polled") == (not provider.idle)
    assert provider.spam_folder in report.out
    assert [letter.kind for letter in world.news()] == ["test"]

    world.deliver(log_mail("EW2BB"), folder=provider.spam_folder)
    receipts = world.answers(log_mail())
    assert [letter.kind for letter in receipts] == ["accepted"] * 2
    assert ("<logrobot." in receipts[0].message["Message-ID"]) != provider.rewrites_message_id
    assert world.column("SELECT kind FROM notes") == []
    for call, results, status in (
        ("EW1AA", provider.genuine, "accepted"),
        ("EW2BB", provider.forged, "held"),
    ):
        again = log_mail(call, log(call, worked=["EW3CC", "EW4DD"]), Authentication_Results=results)
        assert status in [letter.kind for letter in world.answers(again)]

    world.command("inspector EW1AA")
    assert world.column("SELECT action FROM decisions") == ["inspector"]
    assert office_cli("doctor").status == 0
    assert office_cli("status").status == 0
    assert set(world.post.greetings) == {"example.org"}


@each_provider
def test_when_every_letter_is_refused_they_wait_and_the_cause_is_named(world, act, office_cli, provider):
    act(provider)
    world.post.refusals["*"] = provider.refusal
    world.deliver(log_mail(), log_mail("EW2BB"))
    for _ in range(4):
        with pytest.raises(ServiceError):
            world.run(at=world.clock() + 2 * DAY)
    assert world.column("SELECT DISTINCT state FROM outbox") == ["waiting"]
    for command in ("status", "doctor"):
        result = office_cli(command)
        assert result.status == 3
        assert provider.refusal[1][:25] in " ".join(result.out.split())
    world.post.refusals.clear()
    assert [letter.kind for letter in world.answers()] == ["accepted"] * 2
    assert office_cli("status").status == 0


def test_without_search_or_idle_new_mail_is_read_and_old_mail_is_not_downloaded(world, act):
    front = act(PROVIDERS["mailru"])
    world.deliver(log_mail("EW2BB"), log_mail("EW3CC"), at=END - 400 * DAY)
    with world.running():
        for count, call in enumerate(("EW1AA", "EW4DD"), 1):
            world.deliver(log_mail(call))
            world.await_receipts(count)
    assert len(front.downloaded) == 2


@pytest.mark.parametrize("search", [True, False])
@pytest.mark.slow
def test_a_mail_that_cannot_be_fetched_is_reported_and_retried(world, act, office_cli, search):
    front = act(Provider(search=search))
    world.deliver(log_mail(), log_mail("EW2BB"), log_mail("EW3CC"))
    with world.client() as client:
        client.select_folder("INBOX")
        uid = sorted(client.search())[1]
    front.withheld.add(uid)
    assert f"UID {uid}" in office_cli("doctor").out
    with pytest.raises(ServiceError, match="does not hand over"):
        world.run()
    assert [letter.recipient[:5] for letter in world.receipts()] == ["ew1aa", "ew3cc"]
    status = office_cli("status", "--json")
    assert status.status == 3
    assert [f"UID {uid}" in fault for fault in status.json["faults"]] == [True]
    with pytest.raises(ServiceError):
        world.run(at=DEADLINE + HOUR)
    assert "alert" in [letter.kind for letter in world.news()]
    assert world.column("SELECT id FROM runs") == []
    front.withheld.clear()
    assert [(letter.recipient[:5], letter.kind) for letter in world.answers()] == [("ew2bb", "accepted")]
    assert office_cli("status").status == 0


def test_a_server_that_hangs_up_on_one_mail(own_dovecot, cli):
    world = own_dovecot()
    world.deliver(log_mail(), log_mail("EW2BB"), log_mail("EW3CC"))
    files = (world.imap.root / "mail").rglob("*,S=*")
    [bad] = [path for path in files if b"Subject: EW2BB" in path.read_bytes()]
    bad.chmod(0)
    with pytest.raises(ServiceError, match="does not hand over"):
        world.run()
    assert [letter.recipient[:5] for letter in world.receipts()] == ["ew1aa", "ew3cc"]
    bad.unlink()
    world.run(at=world.clock() + MINUTE)
    assert cli("status", "--config", world.config).status == 0


def test_doctor_tries_each_sender_and_speaks_russian(world, office_cli):
    world.post.refusals["*"] = ("RCPT", "553 5.7.1 Sender address rejected: not owned by user")
    result = office_cli("doctor", "--lang", "ru")
    assert result.status == 3
    assert says(result.out, "doctor.sender_refused", address=CW_ADDRESS)
    assert Voice("ru")(Text("doctor.smtp")) in result.out
    assert "ср 2013-10-16 23:59" in result.out


def test_doctor_stores_no_mail_and_misses_a_test_letter_that_goes_astray(world, office_cli, monkeypatch):
    monkeypatch.setattr("robot.service.doctor._TEST_SECONDS", 0.1)
    world.deliver(log_mail())
    result = office_cli("doctor", "--send-test")
    assert result.status == 3
    assert says(result.out, "doctor.test_lost")
    assert world.column("SELECT id FROM mails") + world.column("SELECT folder FROM cursors") == []


def test_the_ehlo_name_can_be_set(world, act):
    act(PROVIDERS["postfix"])
    world.smtp["ehlo_name"] = "robot.example.org"
    world.run(log_mail())
    assert world.post.greetings == ["robot.example.org"]
