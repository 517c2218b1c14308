"""Each reader is written to in one language."""

import re

import pytest

from robot.geography import languages_of_call
from robot.office import language_of_text
from tests.support.mails import JUDGE, log, log_mail, mail
from tests.support.world import DEADLINE, HOUR


def languages(letter):
    """By the contest's title, which heads the letter in each of its languages."""
    found = {"ru": "Чемпионат", "en": "Championship"}
    return {language for language, word in found.items() if re.search(word, letter.text, re.IGNORECASE)}


def latin_log(call):
    return log(call).replace("Иванов Иван Иванович, МС".encode(), b"John Doe")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Отчёт во вложении", "ru"),
        ("Please find my log attached", "en"),
        ("log EW1AA 73", ""),
        ("ЕW1АА", ""),
        ("73\nSent from my iPhone", ""),
        ("Справаздача ў далучэнні", "ru"),
    ],
)
def test_the_language_of_a_text(text, language):
    assert language_of_text(text, ("ru", "en")) == language


def test_a_near_language_is_taken_where_it_is_configured():
    assert language_of_text("Справаздача ў далучэнні", ("ru", "be")) == "be"
    assert language_of_text("Отчёт во вложении", ("en", "cs")) == ""


@pytest.mark.parametrize(
    ("call", "language"),
    [("UA0LAB", "ru"), ("EW1AA", "ru"), ("K1AA", "en"), ("DL/G4AAA", "en"), ("OK1AA", "cs")],
)
def test_the_language_of_a_call(call, language):
    assert language in languages_of_call(call)


def test_his_mail_tells_before_his_log_and_his_log_before_his_country(desk):
    assert languages(desk.answer(log_mail("EW1AA", text="Here is my log"))) == {"en"}
    assert languages(desk.answer(log_mail("K1AA"))) == {"ru"}
    assert languages(desk.answer(log_mail("K2AA", latin_log("K2AA")))) == {"en"}
    assert languages(desk.answer(log_mail("EW2BB", latin_log("EW2BB")))) == {"ru"}


def test_where_nothing_tells_he_gets_all_languages(desk):
    assert languages(desk.answer(log_mail("DL1AA", latin_log("DL1AA")))) == {"ru", "en"}


def test_the_config_can_ask_for_all_languages_always(desk):
    desk.top["all_languages"] = True
    assert languages(desk.answer(log_mail(text="Отчёт во вложении"))) == {"ru", "en"}
    assert languages(desk.digest()) == {"ru", "en"}


def test_results_come_in_the_language_that_he_wrote_in_and_judges_get_the_first(desk):
    desk.mail(log_mail(text="Here is my log"), log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    assert languages(desk.digest(DEADLINE + HOUR)) == {"ru"}
    desk.decide("publish preliminary")
    results = {letter.recipient: languages(letter) for letter in desk.work()}
    assert results == {"ew1aa@example.org": {"en"}, "ew2bb@example.org": {"ru"}}


def test_a_judge_is_refused_in_the_language_of_his_command(desk):
    assert languages(desk.answer(mail("СУДЬЯ принять", sender=JUDGE))) == {"ru"}
    assert languages(desk.answer(mail("JUDGE accept", sender=JUDGE))) == {"en"}
