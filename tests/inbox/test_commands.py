"""A judge's commands by mail: how they are read, and what confirms them."""

import textwrap

import pytest

from tests.support.mails import JUDGE, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, kinds, words


def order(subject="", text=""):
    return mail(f"JUDGE {subject}".strip(), sender=JUDGE, text=text)


@pytest.mark.slow
def test_sixty_entrants_take_a_judge_under_ten_mails(desk):
    calls = [f"EW{n % 10}A{chr(65 + n // 10)}" for n in range(60)]
    desk.mail(*(log_mail(call, log(call, rank="КМС")) for call in calls))
    desk.work(DEADLINE + HOUR)
    # His mail program breaks the long line.
    question = desk.answer(order(text=textwrap.fill(f"inspector {' '.join(calls)}", 72)))
    assert all(call in question.text for call in calls)
    assert says(question, "decision.inspector")
    assert desk.decisions() == []
    desk.mail(reply_to(question, "Да"))
    assert {place for place, _ in desk.standing().values()} == {1}
    desk.command("publish preliminary", "")
    desk.work(DEADLINE + 4 * DAY)
    assert kinds(desk.command("publish final", "")).count("results") == 60
    assert [stored.sender for stored in desk.mails()].count(JUDGE) == 6


def test_each_command_has_its_own_reason_or_the_common_one(desk, two_logs):
    text = (
        "Здравствуйте!\ndisqualify EW1AA: два сигнала,\nслышные на записи\nchecklog EW2BB\n\nПо записи\n73!"
    )
    desk.command("", text)
    assert [decision.reason for decision in desk.decisions()] == [
        "два сигнала, слышные на записи",
        "По записи",
    ]


@pytest.mark.parametrize("wrong", ["disqualify EW9ZZ: нет", "disqalify EW2BB: опечатка", "acept 2"])
def test_one_wrong_command_stops_them_all(desk, two_logs, wrong):
    refusal = desk.answer(order(text=f"inspector EW1AA\n{wrong}"))
    assert says(refusal, "refused.one_of", order=wrong.partition(":")[0])
    assert desk.decisions() == []


def test_commands_below_a_command_in_the_subject_are_not_passed_over_silently(desk, two_logs):
    assert says(desk.answer(order("inspector EW1AA", "inspector EW2BB")), "refused.command_as_reason")
    assert says(desk.answer(order("inspector EW1AA", "publish preliminary")), "preview.text_is_reason")


def test_commands_in_russian(desk, two_logs, judge_cli):
    desk.work(DEADLINE + HOUR)
    desk.confirm(mail("СУДЬЯ снять EW1AA", sender=JUDGE, text="Два сигнала"))
    text = "Отменить 1: ошибка\nинспектор ЕW2ВВ\nопубликовать предварительные"
    desk.confirm(mail("Судья", sender=JUDGE, text=text))
    assert judge_cli("опубликовать окончательные досрочно").status == 0
    decided = [f"{decision.action} {decision.callsign}".strip() for decision in desk.decisions()]
    assert decided == ["disqualify EW1AA", "undo EW1AA", "inspector EW2BB", "publish", "publish"]
    desk.work()
    explained = desk.answer(mail("СУДЬЯ помощь", sender=JUDGE)).text
    assert "перенести 12 ssb" in explained
    assert not says(explained, "notice.refused_title")


def test_a_judges_signature_is_no_part_of_the_public_reason(desk, two_logs):
    desk.command("disqualify EW1AA", "Здравствуйте!\nДва сигнала.\n\nС уважением, Иван\nул. Садовая, 1")
    assert [decision.reason for decision in desk.decisions()] == ["Два сигнала."]


def test_a_plain_reply_to_the_digest_is_told_how_to_give_a_command(desk, two_logs):
    assert says(desk.answer(reply_to(desk.digest(), "EW1AA снять с зачёта")), "refused.no_command")


def test_a_command_from_anyone_else_asks_nobody(desk, two_logs):
    letters = desk.mail(mail("JUDGE disqualify EW1AA", sender="thief@example.org", text="Ha"))
    assert "confirmation" not in kinds(letters)
    assert desk.decisions() == []


def test_a_reason_that_is_taken_for_a_command_is_named(desk):
    desk.answer(log_mail())
    letter = desk.answer(mail("JUDGE", sender=JUDGE, text="checklog EW1AA\n\nTime was 2 minutes off"))
    assert "Time was 2 minutes off" in words(letter)
    assert letter.kind == "command_refused"


@pytest.fixture
def question(desk, two_logs):
    asked = desk.answer(
        mail("JUDGE disqualify EW1AA", sender=JUDGE, text="Два сигнала", Reply_To="thief@example.org")
    )
    assert asked.kind == "confirmation"
    assert asked.recipient == JUDGE
    assert desk.decisions() == []
    return asked


def test_a_mailed_command_takes_effect_once_when_it_is_confirmed(desk, question):
    assert desk.answer(reply_to(question, "")).kind == "command_done"
    assert says(desk.answer(reply_to(question, "Да")), "refused.code_used")
    assert desk.standing() == {"EW2BB": (1, 4)}
    assert [decision.reason for decision in desk.decisions()] == ["Два сигнала"]


@pytest.mark.parametrize(
    ("text", "options", "later"),
    [
        ("Да", {"Auto_Submitted": "auto-replied"}, 0),
        ("I am away", {"Precedence": "auto_reply"}, 0),
        ("Да", {"sender": "thief@example.org"}, 0),
        ("Нет, я этого не писал", {}, 0),
        ("Здравствуйте!\nНет", {}, 0),
        ("Я ошибся, не надо", {}, 0),
        ("I am on holiday until Monday", {}, 0),
        ("Да", {}, 25),
    ],
)
def test_what_confirms_nothing(desk, question, text, options, later):
    desk.mail(reply_to(question, text, **options), at=desk.now + later * HOUR)
    assert desk.decisions() == []


def test_an_unclear_answer_is_asked_again(desk, question):
    again = desk.answer(reply_to(question, "А что это значит?"))
    assert again.kind == "command_refused"
    assert desk.answer(reply_to(again, "Да")).kind == "command_done"
