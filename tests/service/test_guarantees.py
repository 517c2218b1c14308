"""What the other mail tests leave open of the five guarantees. docs/guarantees.md lists them all."""

import socket
import subprocess
from contextlib import suppress

import psutil
import pytest
from filelock import FileLock

from robot.demo.servers import HOST, wait_until
from robot.errors import ServiceError
from robot.inbox import sorting
from tests.support.mails import JUDGE, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DEADLINE, HOUR, MINUTE, words

STRANGER = "stranger@example.org"


def padded(lines, **options):
    return log(**options).replace(b"END-OF-LOG", b"SOAPBOX: 73\r\n" * lines + b"END-OF-LOG")


def decisions(world):
    return world.column("SELECT action FROM decisions")


@pytest.fixture
def question(world):
    world.run(log_mail())
    return world.answer(mail("JUDGE disqualify EW1AA", sender=JUDGE, text="Два сигнала"))


# 1. One mail never holds up another.


def test_a_mail_is_counted_first_and_read_with_no_write_lock(world, monkeypatch):
    seen = []

    def write_meanwhile(incoming):
        with world.database() as db:
            db.execute("PRAGMA busy_timeout = 0")
            db.execute("BEGIN IMMEDIATE")
            seen.extend(db.execute("SELECT attempts FROM mails"))

    monkeypatch.setattr(sorting, "RULES", {"probe": write_meanwhile, **sorting.RULES})
    assert world.answer(log_mail()).kind == "accepted"
    assert seen == [(1,)]


@pytest.mark.slow
def test_small_mail_is_answered_while_the_lane_for_large_mail_is_busy(world):
    world.run()
    with world.running():
        with FileLock(world.folder / "data" / "mail.lock"):
            world.deliver(log_mail(content=padded(20_000)), log_mail("EW2BB"))
            world.await_receipts(1)
        world.await_receipts(2)
    assert [letter.recipient[:5] for letter in world.receipts()] == ["ew2bb", "ew1aa"]


@pytest.mark.slow
def test_a_mail_whose_reader_dies_twice_is_parked_and_its_sender_told(world):
    day = world.in_real_time()
    world.run()
    world.deliver(log_mail(content=padded(90_000, day=day)), log_mail("EW2BB", log("EW2BB", day=day)))
    with world.spawn("--once", stdout=subprocess.DEVNULL) as robot:
        for attempt in (1, 2):
            begun = f"SELECT id FROM mails WHERE size > 100000 AND attempts = {attempt}"
            wait_until(lambda begun=begun: world.column(begun), "the reading")
            for reader in psutil.Process(robot.pid).children(recursive=True):
                reader.kill()
    letters = {letter.recipient[:5]: letter for letter in world.news() if letter.kind != "digest"}
    assert {to: letter.kind for to, letter in letters.items()} == {
        "ew2bb": "accepted",
        "ew1aa": "parked",
        "judge": "alert",
    }
    assert says(letters["ew1aa"], "notice.parked")


# 2. Nothing is confirmed by accident.


def test_a_yes_without_the_code_confirms_nothing(world, question):
    guessed = mail("Re: LR-" + "0" * 20, sender=JUDGE, text="Да", In_Reply_To=question.message["Message-ID"])
    world.run(guessed, mail("Re: JUDGE disqualify EW1AA", sender=JUDGE, text="Да"))
    assert decisions(world) == []


def test_an_empty_reply_that_quotes_his_earlier_doubt_is_asked_again(world, question):
    again = world.answer(reply_to(question, "Подождите, я этого не писал"))
    empty = reply_to(again, "")
    empty.set_content(empty.get_content() + "\n>> Подождите, я этого не писал\n")
    assert world.answer(empty).kind == "command_refused"
    assert decisions(world) == []


def test_a_no_spends_the_code(world, question):
    letters = world.answers(reply_to(question, "Нет"), reply_to(question, ""), reply_to(question, "Да"))
    assert [letter.kind for letter in letters] == ["command_refused"] * 3
    assert decisions(world) == []


# 3. Courtesy is not a submission.


@pytest.mark.slow
def test_thanks_that_send_our_own_diploma_back_are_not_answered(world):
    world.run(*(log_mail(f"EW{n}AA", log(f"EW{n}AA", [f"EW{n ^ 1}AA"])) for n in range(2, 10)))
    world.run(at=DEADLINE + HOUR)
    world.command("publish preliminary")
    letters = world.command("publish final early")
    winner = next(letter for letter in letters if list(letter.message.iter_attachments()))
    ours = {part.get_filename(): part.get_content() for part in winner.message.iter_attachments()}
    assert world.answers(reply_to(winner, "Спасибо за диплом! 73", files=ours)) == []
    assert world.column("SELECT count(*) FROM submissions") == [8]


def test_a_log_that_comes_with_thanks_is_still_a_log(world):
    receipt = world.answer(log_mail())
    files = {"EW1AA.cbr": log(worked=["EW2BB", "EW3CC"])}
    assert world.answer(reply_to(receipt, "Спасибо! 73", files=files)).kind == "accepted"


# 4. A stranger can neither silence nor spy.


@pytest.mark.slow
def test_a_flood_of_sound_logs_leaves_quota_for_a_judge_and_a_known_entrant(world):
    world.smtp["per_day"] = 20
    world.run(log_mail())
    flood = [log_mail(f"EW{n % 10}Z{'ABC'[n // 10]}") for n in range(30)]
    assert 0 < len(world.answers(*flood, at=world.clock() + 2 * HOUR)) < 15
    assert world.column("SELECT count(*) FROM submissions") == [31]
    assert world.answer(log_mail(content=log(worked=["EW2BB", "EW3CC"]))).recipient == "ew1aa@example.org"
    assert [letter.kind for letter in world.command("checklog EW1AA")] == ["command_done"]


def test_no_letter_to_a_stranger_and_no_public_page_shows_a_stored_log(world):
    world.run(log_mail(content=log(worked=["EW7XX"]).replace("Иванов ".encode(), "Тайнов ".encode())))
    letters = world.answers(
        log_mail(sender=STRANGER),
        mail("EW1AA", sender=STRANGER, text="Что в моём отчёте?"),
        mail("JUDGE report EW1AA", sender=STRANGER),
        log_mail(Reply_To=STRANGER, Cc=STRANGER, content=b"?"),
    )
    his = [letter for letter in letters if letter.recipient == STRANGER]
    assert his
    assert all(letter.recipient != STRANGER for letter in world.answers(log_mail(Reply_To=STRANGER)))
    shown = " ".join([*map(words, his), *(page.read_text("utf-8") for page in world.site.glob("*.html"))])
    assert [secret for secret in ("EW7XX", "Тайнов", "ew1aa@") if secret in shown] == []


# 5. `status` and `doctor` tell the truth.


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind((HOST, 0))
        yield held.getsockname()[1]


@pytest.mark.parametrize("server", ["imap", "smtp"])
def test_a_server_that_is_down_is_named_until_it_is_back(world, office_cli, closed_port, server):
    settings = world.smtp if server == "smtp" else world.mailboxes[0]
    world.deliver(log_mail())
    port, settings["port"] = settings["port"], closed_port
    with suppress(ServiceError):
        world.run()
    for command in ("status", "doctor"):
        result = office_cli(command)
        assert result.status == 3
        assert HOST in result.out
    settings["port"] = port
    assert world.answers()[0].kind == "accepted"
    assert office_cli("status").status == 0
    assert office_cli("doctor").status == 0


def test_status_notices_that_the_robot_has_stopped(world, office_cli):
    world.run()
    assert office_cli("status").status == 0
    world.clock.jump(world.clock() + 11 * MINUTE)
    result = office_cli("status", "--json")
    assert result.status == 3
    assert says(result.json["faults"][0], "health.unread")
