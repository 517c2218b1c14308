"""A stranger can neither silence an entrant or a judge, nor learn what a stored log holds."""

import re

import pytest

from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, faulty_log, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, END, HOUR, kinds, words

STRANGER = "stranger@example.org"
FORGED = {"Authentication_Results": "mx.example.org; dmarc=fail header.from=example.org"}
NOISE = {
    "empty": lambda n: mail("EW1AA", text=f"{n}"),
    "faulty": lambda n: log_mail(content=faulty_log(worked=[f"EW{n}ZZ"])),
    "forged": lambda n: log_mail(content=log(worked=[f"EW{n}ZZ"]), **FORGED),
}


@pytest.mark.parametrize("noise", NOISE)
def test_noise_in_an_entrants_name_does_not_use_up_his_receipt(desk, noise):
    desk.top["replies_per_sender_per_day"] = 4
    assert len(desk.mail(*map(NOISE[noise], range(9)))) <= 8
    assert kinds(desk.mail(log_mail())) == ["accepted"]


def test_after_a_flood_of_good_logs_the_last_is_still_answered(desk):
    desk.top["replies_per_sender_per_day"] = 2
    assert len(desk.mail(*(log_mail(content=log(worked=[f"EW{n}ZZ"])) for n in range(6)))) == 2
    [late] = desk.work(desk.now + 2 * HOUR)
    assert says(late.message["Subject"], "receipt.accepted_subject", number=6)


@pytest.mark.parametrize("subject", ["JUDGE frobnicate", "JUDGE disqualify EW2BB", "EW1AA"])
def test_noise_in_a_judges_name_does_not_stop_his_commands(desk, two_logs, subject):
    desk.top["replies_per_sender_per_day"] = 4
    assert len(desk.mail(*(mail(subject, sender=JUDGE, text=f"x{n}") for n in range(12)))) <= 7
    assert kinds(desk.command("disqualify EW1AA")) == ["command_done"]


@pytest.mark.slow
def test_strangers_cannot_use_up_the_days_quota(world, judge):
    world.smtp["per_day"] = 20
    world.run(*(mail(f"EW{n}ZZ", sender=f"x{n}@example.org") for n in range(30)))
    assert kinds(world.command("disqualify EW2BB")) == ["command_done"]
    assert kinds(world.answers(log_mail("EW3CC"))) == ["accepted"]


def test_the_reply_to_a_stranger_does_not_depend_on_the_stored_log(desk):
    desk.contests.append({"rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    desk.mail(log_mail(), log_mail("EW4DD", log("EW4DD", ["EW7XX", "EW8YY", "EW9ZZ"])))
    desk.work(END + 8 * DAY)

    def probe(call):
        guess = log_mail(call, f"CALL: {call}\n7:00 EW2BB 1FR 1FR".encode(), sender=STRANGER)
        [reply] = [letter for letter in desk.mail(guess) if letter.recipient == STRANGER]
        return reply.kind, reply.message["From"], re.sub(r"EW1AA|EW4DD|\d+", "", words(reply))

    assert probe("EW1AA") == probe("EW4DD")


@pytest.mark.parametrize(
    ("call", "header"), [("EW1AA", "CATEGORY: CHECKLOG"), ("UA3AA", "CATEGORY: SINGLE-OP")]
)
def test_a_check_log_is_not_replaced_from_another_address(desk, call, header):
    desk.mail(log_mail(call, log(call, header=header)), log_mail("EW2BB", log("EW2BB", [call])))
    held, question = desk.mail(log_mail(call, log(call, ["EW9ZZ"], header=header), sender=STRANGER))
    assert held.kind == "held"
    assert desk.standing() == {"EW2BB": (1, 4)}
    desk.mail(reply_to(question, "Да"))
    assert desk.standing() == {"EW2BB": (1, 0)}


def test_an_empty_reply_never_hands_an_entry_to_a_stranger(desk):
    desk.send_log()
    _, question = desk.mail(log_mail(content=log(worked=["EW9ZZ"]), sender=STRANGER))
    assert desk.answer(reply_to(question, "")).kind == "command_refused"


@pytest.mark.slow
def test_a_flood_of_comments_makes_a_digest_of_ordinary_size(desk):
    flood = (mail(f"Вопрос {n}", sender=f"x{n}@example.org", text="слово " * 5000) for n in range(120))
    desk.mail(*flood)
    digest = desk.digest()
    assert len(digest.raw) < 2**20
    assert says(digest, "digest.in_workbook")
