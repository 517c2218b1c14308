"""No real remark beside a log is lost, wherever it is written."""

import pytest

from robot.mail.courtesy import is_real_remark
from robot.store.kinds import NoteKind
from tests.support.mails import faulty_log, log, log_mail, mail, reply_to

QUESTION = "Почему нет второго тура?"


def for_judges(desk):
    return [note.text for note in desk.notes() if note.kind != NoteKind.COURTESY]


@pytest.mark.parametrize(
    "text",
    [
        *("73!\nЧасы отставали на 5 минут", "73! ЧАСЫ ОТСТАВАЛИ", "Спасибо\nП.С. Работал из Бреста"),
        *("73, Иван. Работал на 5 ваттах", "73, Иван. Опечатка", "С уважением, Иван\nтел. 123\nработал один"),
        *("Отправлено с адреса сына", "Sent from my friend's address", "-- \nИван\n\nчасы отставали"),
        *("Прошу принять связи с 0730 до 0745", "Прошу диплом", "Please see QSO 12", "Отчёт за EW2BB"),
        "Прошу принять отчёт в SSB",
    ],
)
def test_a_remark(text):
    assert is_real_remark(text, "EW1AA")


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Прошу принять отчёт EW1AA",
            "Спасибо за связи! До связи!",
            "Thanks for the QSOs, see you next year",
        ),
        *("Отчёт во вложении. 73, Иван EW1AA", "Please see attached log\n73 de EW1AA", "Спасибо за диплом"),
        *("TNX QSO 73", "Спасибо за тест!\nИван, г. Минск"),
        "Добрый день!\nВысылаю отчёт.\nС уважением, Иван Шульц\nул. Садовая, 1\nтел. +375 29 1234567",
    ],
)
def test_courtesy(text):
    assert not is_real_remark(text, "EW1AA")


@pytest.mark.parametrize("subject", ["EW1AA часы отставали", "EW1AA для контроля", "EW1AA принят?"])
def test_a_remark_in_the_subject(desk, subject):
    desk.mail(mail(subject, {"EW1AA.cbr": log()}))
    assert for_judges(desk) == [subject]


@pytest.mark.parametrize(
    "subject", ["EW1AA", "Отчёт EW1AA Чемпионат Беларуси 2013", "EW1AA SINGLE-OP CW", "ew1aa.cbr"]
)
def test_a_subject_that_only_names_the_log(desk, subject):
    desk.mail(mail(subject, {"EW1AA.cbr": log()}))
    assert for_judges(desk) == []


def test_our_own_subject_is_no_remark(desk):
    request = desk.answer(log_mail(content=faulty_log()))
    desk.mail(reply_to(request, "", files={"EW1AA.cbr": log()}))
    assert for_judges(desk) == []


def test_a_question_in_an_attached_text(desk):
    desk.mail(mail("EW1AA", {"EW1AA.txt": log(), "вопрос.txt": QUESTION.encode("cp1251")}))
    assert for_judges(desk) == [f"вопрос.txt: {QUESTION}"]


def test_a_remark_below_the_thanks_for_a_receipt(desk):
    desk.mail(reply_to(desk.answer(log_mail()), "Спасибо\n73!\nРазряд у меня первый"))
    [note] = for_judges(desk)
    assert "Разряд у меня первый" in note
