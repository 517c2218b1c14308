"""What a person wrote, as mail programs lay it out."""

import pytest

from robot.mail.contents import Contents, read_contents
from robot.mail.prose import gist, only_courtesy, yes_or_no
from robot.mail.quotation import Sent, added_to
from tests.support.mails import mail

OURS = "Reply YES or NO"


def own_words(contents):
    return gist(
        added_to([Sent("EW1AA", Contents(f"{'word ' * 14}NO.\n{OURS}"))], "Re: EW1AA", contents).words
    )


@pytest.mark.parametrize(
    "text",
    [
        f"Да\n\n> {OURS}",
        f"> {OURS}\n\nДа",
        f"Здравствуйте, Cw.\n\nВы писали 6 октября 2013 г., 10:10:00:\n\nc> {OURS}\n\nДа\n\n-- \nИван",
        f"Да\n\nOn Sun, Oct 6, 2013 at 10:10 AM Robot <\ncw@example.org> wrote:\n\n> {OURS}",
        f"Да\n\nвс, 6 окт. 2013 г. в 10:10, <cw@example.org>:\n\n> {OURS}",
        f'Да\n\n06.10.2013, 10:10, "cw" <cw@example.org>:\n{OURS}',
        f"Да\n\n-----Original Message-----\nFrom: cw@example.org\n\n{OURS}",
        f"Да\n> {'word ' * 14}\nNO.\n> {OURS}",
        f"Добрый день!\nДа\nС уважением, Иван\nтел. 123\n> {OURS}",
    ],
)
def test_quotations_greetings_and_signatures_are_not_his_words(text):
    assert own_words(Contents(text)) == "Да"


def test_a_quotation_in_html():
    message = mail("Re: EW1AA")
    message.set_content(f"<p>Привет!</p><blockquote>Hello<br>{OURS}</blockquote><p>Да</p>", subtype="html")
    assert own_words(read_contents(message.as_bytes())) == "Да"


@pytest.mark.parametrize(
    ("answer", "meaning"),
    [
        *((yes, True) for yes in ("ДА / YES", "Здравствуйте! Да, мой.", "I confirm", "OK", "Подтверждаю")),
        *(
            (no, False)
            for no in ("Здравствуйте!\nНет", "Please cancel this", "Не подтверждаю", "Привет, Отмена")
        ),
        *(
            (unclear, None)
            for unclear in ("", "Да кто это?", "Да нет", "Не согласен", "Yes, but wait", "Я в отпуске")
        ),
    ],
)
def test_only_a_plain_answer_is_an_answer(answer, meaning):
    assert yes_or_no(answer) is meaning


def test_a_reason_may_begin_with_the_number_73():
    assert gist("73 связи вне диапазона\n73! Иван") == "73 связи вне диапазона"


def test_thanks():
    assert only_courtesy("Спасибо большое! 73")
    assert not only_courtesy("Спасибо. А где диплом?")


@pytest.mark.parametrize(
    "answer",
    [
        *("Да, кроме EW2BB", "Да, только первую", "Да, EW2BB", "Да, если он пришлёт отчёт", "Ок, подумаю"),
        *("Да\nEW2BB оставить", "Да\nОставить EW2BB", "Да\n\nКроме Иванова", "Да\nЗавтра", "Ок, получил"),
        *("Подтверждение пришлю завтра", "Подтверждаю получение", "Верно ли это", "Is it ok"),
        *("I will confirm tomorrow", "Please confirm", "Yes for the first", "Да, 1 и 3"),
        *("Да\nОдин", "Да\nEW2BB\nEW3CC", "Да 👎"),
        *("Да\n73!\nEW2BB оставить", "Да\nС уважением, Иван\nвторую команду уберите", "Да\n73! Подумаю"),
        *("Да\n-- \nИван\nEW2BB оставить", "Да\n-- \nИван\nП.С. вторую позже"),
    ],
)
def test_more_than_a_yes_is_asked_again(answer):
    assert yes_or_no(answer) is None


@pytest.mark.parametrize(
    "answer",
    [
        *("Да, мой", "Да, это мой отчёт. Спасибо!", "Да, всё верно", "Yes, it's mine", "Привет, Да"),
        *("Yes, please go ahead. Thank you", "Да. 73!", "Да, мой. 73, Иван EW1AA", "Да\nEW1AA"),
        *("Да\nИван", "Да\n\nПетров И.И., EW1AA", "Yes\nJohn Smith", "Yes\n\nBest regards,\nJiri Novak"),
        "Да\n\nС уважением,\nИван Петров\nглавный судья соревнований\nг. Минск\n+375 29 123-45-67",
        "Да\n\n-- \nИван, EW1AA\nРадио объединяет людей",
        *("Yes\nThanks,\nHans", "Да, это я отправил"),
        *("Yes\n\nSent from my iPhone", "Да\n\nОтправлено из мобильной Почты Mail.ru"),
        "Yes\n\nRegards, Tom\ntom@example.org\n\nNo virus found in this message.",
    ],
)
def test_a_yes_may_come_with_courtesy_and_a_signature(answer):
    assert yes_or_no(answer) is True
