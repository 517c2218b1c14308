"""What was shown is what is done, and twice is once."""

import pytest

from tests.support.mails import JUDGE, log, mail, reply_to
from tests.support.world import DEADLINE, HOUR, kinds

pytestmark = pytest.mark.usefixtures("two_logs")

OTHER_ORDER = log(worked=["EW3CC", "EW2BB"])


def ask(desk, command, **options):
    [question] = desk.mail(mail(f"JUDGE {command}", sender=JUDGE, text="Проверено", **options))
    assert question.kind == "confirmation", question.text
    return question


@pytest.mark.parametrize("command", ["verdict EW1AA 6 not_in_log", "disqualify EW1AA", "refuse 1"])
def test_a_new_version_after_the_preview_makes_the_judge_confirm_again(desk, command):
    question = ask(desk, command)
    desk.send_log(content=OTHER_ORDER)
    [again] = desk.mail(reply_to(question, "Да"))
    assert again.kind == "confirmation"
    assert desk.actions() == []
    assert "command_done" in kinds(desk.mail(reply_to(again, "Да")))


def test_the_preview_of_a_verdict_quotes_its_line(desk):
    assert "EW1AA 001 FR EW2BB" in " ".join(ask(desk, "verdict EW1AA 6 not_in_log").text.split())


def test_releasing_is_asked_again_if_the_stranger_has_sent_another(desk):
    desk.send_log(content=OTHER_ORDER, sender="other@example.org")
    question = ask(desk, "release 3")
    desk.send_log(content=log(worked=["EW9ZZ"]), sender="other@example.org")
    assert kinds(desk.mail(reply_to(question, "Да"))) == ["confirmation"]


@pytest.mark.parametrize("command", ["verdict EW1AA 6 not_in_log", "inspector EW2BB"])
def test_a_log_that_the_command_does_not_rest_on_changes_nothing(desk, command):
    question = ask(desk, command)
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA", "EW3CC"]))
    assert kinds(desk.mail(reply_to(question, "Да"))) == ["command_done"]


def test_a_paper_log_keeps_its_file_when_it_is_asked_about_again(desk):
    question = ask(desk, "paper 2013-10-08", files={"typed.txt": OTHER_ORDER})
    desk.send_log(content=log(rank="КМС"))
    [again] = desk.mail(reply_to(question, "Да"))
    desk.mail(reply_to(again, "Да"))
    assert desk.look(lambda state: state.history("EW1AA").chosen.submission.content) == OTHER_ORDER


@pytest.mark.parametrize(
    "change",
    [
        lambda desk: desk.send_log("EW3CC"),
        lambda desk: desk.decide("disqualify EW1AA"),
        lambda desk: desk.change_rules("[[points]]\npoints = 9"),
    ],
    ids=["log", "decision", "rules"],
)
def test_nothing_is_published_that_the_judge_has_not_seen(desk, change):
    desk.work(DEADLINE + HOUR)
    question = ask(desk, "publish preliminary")
    change(desk)
    assert kinds(desk.mail(reply_to(question, "Да"))) == ["confirmation"]
    assert "publish" not in desk.actions()


def test_a_command_that_was_mailed_twice_is_carried_out_once(desk):
    questions = [ask(desk, "reply EW1AA"), ask(desk, "reply EW1AA")]
    letters = [letter for question in questions for letter in desk.mail(reply_to(question, "Да"))]
    assert kinds(letters) == ["command_done", "command_done", "reply"]
    assert desk.actions() == ["reply"]


def test_a_protest_that_was_mailed_twice_is_one(desk):
    for _ in range(2):
        assert kinds(desk.mail(mail("EW1AA PROTEST", text="Строка 6"))) == ["protest"]
    assert len(desk.protests()) == 1


@pytest.mark.parametrize("held_before_backup", [True, False])
def test_a_yes_after_a_backup_is_told_once(desk, held_before_backup):
    backup = desk.back_up()
    _, question = desk.send_log(content=OTHER_ORDER, sender="other@example.org")
    if held_before_backup:
        backup = desk.back_up()
    desk.mail(reply_to(question, "Да"))
    assert desk.restore(backup) == []
    assert desk.scored() == [3]
