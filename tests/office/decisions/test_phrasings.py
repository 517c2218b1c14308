"""Judges write as they speak, and nothing is done that they did not clearly ask for."""

import pytest

from robot.office import Vocabulary, judges_commands, orders_in
from robot.reports.i18n.languages import LANGUAGES, load_phrases
from tests.support.desk import buttons
from tests.support.mails import JUDGE, faulty_log, log, mail, reply_to
from tests.support.phrases import says

CALLS = ("EW1AA", "EW2BB", "EW3CC")


@pytest.fixture
def three(desk):
    for call in CALLS:
        desk.send_log(call, log(call, [other for other in CALLS if other != call]))
    return desk


def judges_mail(subject, text=""):
    return mail(subject, sender=JUDGE, text=text)


def done(desk):
    return [(decision.action, decision.callsign) for decision in desk.decisions()]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("опубликовать предварительные результаты", "publish preliminary"),
        ("Publish the final results", "publish final"),
        ("снять с зачёта EW1XX", "disqualify EW1XX"),
        ("Прошу снять с зачета EW1XX.", "disqualify EW1XX"),
        ("принять №12", "accept 12"),
        ("принять отчёт № 12", "accept 12"),
        ("please accept log #12", "accept 12"),
        ("принять для контроля EW1XX", "checklog EW1XX"),
        ("ответить на протест № 2", "answer 2"),
        ("отменить решение 7", "undo 7"),
        ("отозвать решение 1", "undo 1"),
        ("отменить отчёт 7", "undo отчёт 7"),
        ("отклонить протест 3", "refuse протест 3"),
        ("2) отклонить 12", "refuse 12"),
    ],
)
def test_everyday_words(desk, written, meant):
    [order] = orders_in(desk.office.contests[0], written)
    assert " ".join(order.words) == meant


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_example_in_the_help_is_read_as_its_command(desk, language):
    vocabulary = Vocabulary(desk.office.contests[0])
    for name in judges_commands():
        assert vocabulary.in_english(load_phrases(language)[f"command_example.{name}"].split())[0] == name


@pytest.mark.parametrize(
    ("subject", "text"),
    [
        ("СУДЬЯ инспектор EW1AA, EW2BB и EW3CC", ""),
        ("СУДЬЯ", "инспектор EW1AA, EW2BB и\nEW3CC"),
        ("СУДЬЯ", "Инспекторы: EW1AA, EW2BB\nи EW3CC."),
        ("JUDGE", "inspectors EW1AA and EW2BB and EW3CC"),
        ("СУДЬЯ", "1. инспектор EW1AA\n2. инспектор EW2BB\n3. инспектор EW3CC"),
    ],
)
def test_a_list_of_inspectors(three, subject, text):
    three.confirm(judges_mail(subject, text))
    assert done(three) == [("inspector", call) for call in CALLS]
    assert not any(decision.details["names"] or decision.reason for decision in three.decisions())


def test_an_entrants_call_is_never_silently_a_reason_or_a_name(three):
    refusal = three.answer(judges_mail("СУДЬЯ инспектор EW1AA, EW2BB", "и EW3CC"))
    assert says(refusal, "refused.calls_as_reason")
    question = three.answer(judges_mail("СУДЬЯ инспектор EW1AA Петров EW3CC"))
    assert says(question, "preview.entrant_as_name", call="EW3CC")


def test_a_call_stands_for_its_only_log_or_for_its_held_one(three):
    three.confirm(judges_mail("СУДЬЯ отклонить EW3CC", "Чужой отчёт"))
    three.send_log("EW1AA", log(worked=("EW9ZZ",)), sender="other@example.org")
    three.confirm(judges_mail("СУДЬЯ принять EW1AA", "Это он"))
    assert [decision.details["submission"] for decision in three.decisions()] == [3, 4]


def test_of_several_logs_the_judge_must_say_which(desk):
    desk.send_log()
    desk.send_log(content=faulty_log())
    refusal = desk.answer(judges_mail("СУДЬЯ отклонить EW1AA", "Ошибка"))
    assert says(refusal, "refused.which_version")
    assert set(buttons(refusal)) == {"refuse 1", "refuse 2"}


def test_a_misspelt_command_is_offered_ready_to_send_and_still_needs_its_confirmation(three):
    refusal = three.answer(judges_mail("СУДЬЯ отклониь 2", "Чужой отчёт"))
    three.mail(reply_to(refusal, "Да"))
    question = three.answer(buttons(refusal)["refuse 2"])
    assert (question.kind, done(three)) == ("confirmation", [])
    three.mail(reply_to(question, "Да"))
    assert [(decision.action, decision.reason) for decision in three.decisions()] == [
        ("refuse", "Чужой отчёт")
    ]


def test_a_command_without_the_word_judge_is_no_log(three):
    question = three.answer(judges_mail("Снять EW1AA", "Превышение мощности"))
    assert says(question, "refused.is_it_a_command")
    assert list(buttons(question)) == ["disqualify EW1AA"]
    three.mail(reply_to(question, "Да"))
    assert (len(three.submissions()), done(three)) == (3, [])


@pytest.mark.parametrize(
    ("written", "offered"),
    [
        ("отклонить протест 1", ["answer 1"]),
        ("принять протест №1", ["answer 1"]),
        ("принять EW1AA для контроля", ["checklog EW1AA"]),
        ("перевести EW1AA в контроль", ["checklog EW1AA"]),
        ("снять EW1AA с зачёта", ["disqualify EW1AA"]),
        ("EW1AA снять", ["disqualify EW1AA"]),
        ("отчёт 2 отклонить", ["refuse 2"]),
        *(
            (written, [])
            for written in (
                *("снять дисквалификацию EW1AA", "снять инспектора EW1AA", "снять EW1AA с контроля"),
                *("снять 2 связи EW1AA", "отменить отчёт 1", "отклонить заявку 1", "оставить EW1AA"),
                *("EW1AA не снимать", "undisqualify EW1AA", "перевести EW1AA контроль"),
            )
        ),
    ],
)
def test_an_offer_accounts_for_every_word(three, written, offered):
    refusal = three.answer(judges_mail(f"СУДЬЯ {written}", "Проверено"))
    assert (refusal.kind, list(buttons(refusal))) == ("command_refused", offered)


@pytest.mark.parametrize(
    ("command", "written"),
    [
        ("disqualify", "снять дисквалификацию EW1AA"),
        ("disqualify", "lift the disqualification of EW1AA"),
        ("checklog", "снять EW1AA с контроля"),
        ("inspector", "снять инспектора EW1AA"),
        ("inspector", "инспектор EW1AA отменить"),
    ],
)
def test_taking_a_decision_back_is_offered_as_its_undo(three, command, written):
    three.decide(f"{command} EW2BB", f"{command} EW1AA")
    assert list(buttons(three.answer(judges_mail(f"СУДЬЯ {written}", "Ошибка")))) == ["undo 2"]


def test_a_command_in_another_order_without_the_word_judge_is_no_log(three):
    assert list(buttons(three.answer(judges_mail("EW1AA снять", "Мощность")))) == ["disqualify EW1AA"]
    assert len(three.submissions()) == 3


def test_a_refusal_quotes_his_own_words(three):
    refusal = three.answer(judges_mail("СУДЬЯ", "инспектор EW1AA\nснять EW9ZZ: мощность"))
    assert says(refusal, "refused.one_of", order="снять EW9ZZ")


@pytest.mark.parametrize(
    ("text", "reasons"),
    [
        ("снять EW1AA\nмощность\nснять EW2BB\nдва сигнала", ["мощность", "два сигнала"]),
        ("снять EW1AA\n\nмощность\n\nснять EW2BB\n\nдва сигнала", ["мощность", "два сигнала"]),
        ("снять EW1AA\nмощность\nснять EW2BB", ["мощность", ""]),
        ("мощность\nснять EW1AA\nдва сигнала\nснять EW2BB", ["два сигнала", ""]),
        ("снять EW1AA\nснять EW2BB\nмощность", ["мощность", "мощность"]),
        ("снять EW1AA: нарушен\nпункт 6 положения", ["нарушен пункт 6 положения"]),
        ("снять EW1AA\n\nпункт 6", ["пункт 6"]),
        ("снять EW1AA: мощность\nпревышена 3 раза", ["мощность превышена 3 раза"]),
    ],
)
def test_whose_reason_a_line_is(desk, text, reasons):
    assert [order.reason for order in orders_in(desk.office.contests[0], text)] == reasons


@pytest.mark.parametrize(
    ("subject", "text"),
    [
        ("СУДЬЯ", "снять EW1AA: мощность\nEW2BB тоже снять"),
        ("СУДЬЯ", "снять EW1AA\nмощность\n\nи EW2BB тоже снять"),
        ("СУДЬЯ снять EW1AA", "Мощность. EW2BB тоже снять"),
        ("СУДЬЯ снять EW1AA", "EW2BB тоже"),
    ],
)
def test_a_command_is_never_a_reason(three, subject, text):
    assert three.answer(judges_mail(subject, text)).kind == "command_refused"


def test_an_entrant_in_a_reason_or_a_name_is_pointed_out(three):
    question = three.answer(judges_mail("СУДЬЯ снять EW1AA", "Мощность, то же и с EW2BB"))
    assert says(question, "preview.entrant_in_reason", calls=["EW2BB"])
    assert says(three.answer(judges_mail("СУДЬЯ имя EW1AA EW2BB", "Ошибка")), "preview.entrant_as_name")


@pytest.mark.parametrize(
    ("written", "code"),
    [
        ("инспектор EW1AA отменить", "nothing_to_undo"),
        ("инспектор EW1AA не было", "no_name"),
        ("состав EW1AA отклонить", "no_name"),
        ("имя EW1AA Иванов исправить на Петров", "no_name"),
        ("имя EW1AA скрыть", "no_name"),
        ("разряд EW1AA 2 юношеский", "youth_rank"),
        ("разряд EW1AA 1 2юн", "youth_rank"),
    ],
)
def test_words_that_are_no_value(three, written, code):
    assert three.refusal(written) == code


def test_the_words_before_a_new_value_are_no_part_of_it(three):
    three.decide("имя EW1AA исправить на Петров Пётр", "разряд EW1AA на КМС", "name EW2BB 1 to John Pick")
    values = [decision.details.get("name") or decision.details["rank"] for decision in three.decisions()]
    assert values == ["Петров Пётр", "КМС", "John Pick"]


def test_the_preview_says_that_no_log_is_left(three):
    assert says(three.answer(judges_mail("СУДЬЯ отклонить 1", "Чужой")), "preview.counts_none", call="EW1AA")
