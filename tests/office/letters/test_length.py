"""Letters are short, and nothing is lost to that."""

import io

import openpyxl
import pytest

from robot.mail.courtesy import is_real_remark
from robot.office import words_beside
from robot.office.letters.length import MOST_HTML_BYTES, written_out
from robot.reports.documents.blocks import Document, Para
from robot.reports.output.rendering import Renderer
from tests.office.letters.cup import QUESTIONS, play_cup
from tests.support.desk import Desk
from tests.support.mails import faulty_log, log, log_mail
from tests.support.phrases import says
from tests.support.world import files, words


def count(letter):
    return len(letter.text.split())


def html_bytes(letter):
    return len(letter.message.get_body(("html",)).get_content().encode())


def cells(digest):
    book = openpyxl.load_workbook(io.BytesIO(files(digest)["cw.xlsx"]))
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


@pytest.fixture(scope="module")
def cup(tmp_path_factory):
    desk = Desk(tmp_path_factory.mktemp("cup"))
    yield play_cup(desk)
    desk.restart()


@pytest.mark.slow
def test_the_cup_by_mail_alone(cup):
    limits = {"receipts": 120, "inspectors?": 150, "preliminary": 200, "final": 200}
    for step, letters in cup.items():
        assert max(map(count, letters)) <= limits.get(step, 500), step
        assert max(map(html_bytes, letters)) <= MOST_HTML_BYTES, step

    [digest] = cup["first digest"]
    assert all(question in words(digest) for question in QUESTIONS)
    assert "iPhone" not in digest.text
    assert says(cup["late digest"][0], "preview.moved_in_all")

    results = [letter for letter in cup["final"] if letter.kind == "results"]
    assert len(results) == 60
    assert all(any(name.startswith("report-") for name in files(letter)) for letter in results)
    assert sum(says(letter, "notice.champion") for letter in results) == 1
    assert not any(says(letter, "notice.champion") for letter in cup["preliminary"])
    [papers] = [letter for letter in cup["final"] if letter.kind == "protocol"]
    diplomas = {name for letter in results for name in files(letter) if name.startswith("diploma-")}
    assert len(diplomas) == 6
    assert set(files(papers)) == {"protocol.pdf", *diplomas}


@pytest.mark.parametrize("text", ["Отчёт во вложении", "Here is my log"])
def test_a_receipt_and_a_request_for_correction_are_short_even_with_pages(desk, text):
    desk.top["web"] = {"port": 8080, "public_url": "https://logs.example.org"}
    desk.contests[0]["upload"] = True
    assert count(desk.answer(log_mail(text=text))) <= 120
    assert count(desk.answer(log_mail("EW3CC", faulty_log("EW3CC"), text=text))) <= 150


def test_what_does_not_fit_a_digest_is_in_its_workbook(desk):
    calls = [f"EW{number % 8 + 1}A{chr(65 + number)}" for number in range(24)]
    for call in calls:
        desk.send_log(call, faulty_log(call), text=f"Почему у {call} не засчитан второй тур?")
    digest = desk.digest()
    assert count(digest) <= 500
    assert says(digest, "digest.waiting", count=24)
    assert says(digest, "digest.in_workbook")
    book = cells(digest)
    assert all(
        f"Почему у {call} не" in book and f"forgive {number}" in book for number, call in enumerate(calls, 1)
    )


def test_a_letter_that_a_mail_program_would_cut_is_attached_whole():
    lines = [f"Строка {number} " + "слово " * 30 for number in range(1000)]
    written = written_out(Renderer(), Document("", [Para(line) for line in lines]))
    assert len(written.html.encode()) <= MOST_HTML_BYTES
    assert says(written.text, "notice.rest_attached")
    assert "Строка 0 " in written.text
    assert "Строка 999 " in written.files[0].data.decode()


@pytest.mark.parametrize(
    "text",
    ["73", "Отчёт во вложении", "Спасибо за тест! 73!\n\nОтправлено с iPhone", "Log attached. TNX and 73"],
)
def test_courtesy_is_no_remark(text):
    assert not is_real_remark(text)


@pytest.mark.parametrize(
    "text",
    [
        "Отчёт для контроля",
        "Отчёт во вложении, часы отставали",
        "Отчёт принят?",
        "Спасибо!\nС уважением, Иван\nP.S. Работал без инспектора",
        "Please remove QSO 12",
        "Это не мой отчёт",
    ],
)
def test_anything_more_is_a_remark(text):
    assert is_real_remark(text)


def test_courtesy_is_not_shown_to_judges_but_is_kept_with_the_log(desk):
    desk.send_log(content=log(), text="Отчёт во вложении, 73!")
    assert "во вложении" not in desk.digest().text
    kept = desk.look(lambda state: words_beside(state.db, state.find(1)[1].submission))
    assert kept == ["Отчёт во вложении, 73!"]
