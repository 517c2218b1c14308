"""Replies as mail programs write them: nothing is confirmed by accident, and courtesy is no submission."""

import textwrap

import pytest

from tests.support.mails import CW_ADDRESS, JUDGE, faulty_log, log_mail, mail
from tests.support.phrases import says
from tests.support.world import DEADLINE, HOUR, kinds, words


def marked(text, mark="> "):
    return textwrap.indent(text, mark, lambda _: True)


def rewrapped(text):
    return "\n".join(textwrap.fill(line, 50, break_long_words=False) for line in text.split("\n"))


def outlook(subject, names=("From", "Sent", "To", "Subject")):
    values = (f"{CW_ADDRESS} <{CW_ADDRESS}>", "6 October 2013 10:10", JUDGE, subject)
    return "\n".join(f"{name}: {value}" for name, value in zip(names, values, strict=True))


QUOTING = {
    "gmail": lambda text, _: (
        f"On Sun, Oct 6, 2013 at 10:10 AM <{CW_ADDRESS}> wrote:\n\n{marked(rewrapped(text))}"
    ),
    "gmail ru": lambda text, _: f"вс, 6 окт. 2013 г. в 10:10, <{CW_ADDRESS}>:\n\n{marked(text)}",
    "yandex": lambda text, _: f'06.10.2013, 10:10, "{CW_ADDRESS}" <{CW_ADDRESS}>:\n{text}',
    "mail.ru": lambda text, _: (
        f">Воскресенье, 6 октября 2013, 10:10 +03:00 от {CW_ADDRESS}:\n>\n{marked(text, '>')}"
    ),
    "outlook": lambda text, subject: f"-----Original Message-----\n{outlook(subject)}\n\n{rewrapped(text)}",
    "outlook ru": lambda text, subject: (
        f"{'_' * 32}\n{outlook(subject, ('От', 'Отправлено', 'Кому', 'Тема'))}\n\n{text}"
    ),
    "the bat": lambda text, _: f"Вы писали 6 октября 2013 г., 10:10:00:\n\n{marked(text, 'ce> ')}",
    "bare": lambda text, _: text,
}
each_program = pytest.mark.parametrize("program", QUOTING)


def answer(letter, layout, program="bare", prefix="Re:", **options):
    """`layout` has {} where the quotation stands."""
    subject = letter.message["Subject"]
    text = layout.format(QUOTING[program](letter.text.replace("\r\n", "\n"), subject))
    options = {"In_Reply_To": letter.message["Message-ID"], **options}
    return mail(f"{prefix} {subject}", sender=letter.recipient, text=text, **options)


@pytest.fixture
def ask(desk, two_logs):
    return lambda: desk.answer(mail("JUDGE disqualify EW1AA", sender=JUDGE, text="Два сигнала"))


@each_program
@pytest.mark.parametrize("layout", ["\n\n{}", "Да\n\n{}", "{}\n\nYes\n\n-- \nИван"])
def test_a_yes_or_nothing_added_confirms(desk, ask, program, layout):
    assert desk.answer(answer(ask(), layout, program)).kind == "command_done"


@each_program
def test_a_no_confirms_nothing_wherever_it_stands(desk, ask, program):
    desk.top["replies_per_sender_per_day"] = 100
    for layout in ("{}\nNo", "{}\n\nНЕТ", "С уважением, Иван\n{}\nНет", "73!\nИван\n\nНет\n{}", "{}\n> нет"):
        assert desk.answer(answer(ask(), layout, program)).kind == "command_refused"
    assert desk.decisions() == []


def test_an_answer_that_hides_is_never_taken_for_an_empty_one(desk, ask):
    question = ask()
    inside, in_html, forwarded, in_subject = (answer(question, "{}") for _ in range(4))
    inside.set_content(question.text.replace(": <mailto:", ":\nNO\n<mailto:"))
    in_html.add_alternative("<p>Нет</p>", subtype="html")
    forwarded.add_attachment(mail("Re", text="No"))
    in_subject.replace_header("Subject", f"НЕТ {question.message['Subject']}")
    photo = answer(question, "{}", files={"no.jpg": b"\xff\xd8\xff\xe0"})
    letters = desk.mail(inside, in_html, in_subject, photo, forwarded)
    assert kinds(letters) == ["command_refused"] * 5
    assert desk.decisions() == []


@pytest.mark.slow
def test_an_answer_that_is_too_large_to_download_is_not_taken_for_an_empty_one(world, judge):
    question = world.answer(mail("JUDGE disqualify EW1AA", sender=JUDGE, text="Два сигнала"))
    world.top["max_mail_mib"] = 1
    assert world.answer(answer(question, "{}\n" + "\n" * 2**20 + "No")).kind == "command_refused"
    assert world.column("SELECT id FROM decisions") == []


def test_a_reply_in_html_alone(desk, ask):
    for added, kind in (("<p>Нет</p>", "command_refused"), ("", "command_done")):
        question = ask()
        reply = answer(question, "")
        page = question.message.get_body(("html",)).get_content()
        reply.set_content(f"<div><br></div><blockquote>{page}</blockquote>{added}", subtype="html")
        assert desk.answer(reply).kind == kind


def test_a_reply_is_matched_when_the_provider_has_replaced_our_message_id(desk, ask):
    assert desk.answer(answer(ask(), "{}", In_Reply_To="<other@example.org>")).kind == "command_done"


def test_a_bounce_is_matched_when_the_provider_has_replaced_our_message_id(desk):
    returned = desk.answer(log_mail()).message
    returned.replace_header("Message-ID", "<other@example.org>")
    bounce = mail("Undelivered Mail", sender="MAILER-DAEMON@example.org", text="550 No such user")
    bounce.add_attachment(returned)
    desk.mail(bounce)
    assert says(desk.digest(), "agenda.undelivered_title", call="EW1AA")


@each_program
def test_the_judges_read_his_words_and_none_of_ours(desk, program):
    desk.mail(answer(desk.answer(log_mail()), "{}\n\nКогда будут итоги?", program))
    [note] = desk.notes()
    assert note.text.partition("\n")[2] == "Когда будут итоги?"


@each_program
@pytest.mark.parametrize("content", [None, faulty_log()], ids=["accepted", "returned"])
def test_thanks_are_no_submission(desk, program, content):
    receipt = desk.answer(log_mail(content=content))
    replies = [answer(receipt, layout, program) for layout in ("Thanks\n{}", "{}\nСпасибо! 73", "{}")]
    replies.append(answer(receipt, "Спасибо\n\n{}", program, In_Reply_To=None))
    assert desk.mail(*replies) == []
    assert len(desk.submissions()) == 1


@pytest.mark.parametrize(
    ("kind", "name", "data"),
    [
        ("text/vcard", "ivan.vcf", b"BEGIN:VCARD\r\nFN:Ivan\r\nEND:VCARD"),
        ("application/pkcs7-signature", "smime.p7s", b"0\x82\x01"),
        ("text/vnd.google.email-reaction+json", None, '{"emoji":"👍","version":1}'.encode()),
        ("image/png", "logo.png", b"\x89PNG\r\n\x1a\n"),
    ],
)
def test_cards_signatures_and_reactions_are_no_submission(desk, kind, name, data):
    reply = answer(desk.answer(log_mail()), "👍\n{}", "gmail")
    reply.add_attachment(data, *kind.split("/"), filename=name)
    assert desk.mail(reply) == []
    assert len(desk.submissions()) == 1


@pytest.mark.parametrize("mark", ["> ", ""])
def test_a_protest_below_a_long_quotation_is_kept(desk, two_logs, mark):
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    history = f"{mark}Давняя переписка о другом\n" * 3000
    reply = answer(desk.work()[0], "{}\n" + history + "Протест: связь в строке 6 была")
    assert desk.answer(reply).kind == "protest"
    assert "Протест: связь в строке 6 была" in words(desk.digest())
