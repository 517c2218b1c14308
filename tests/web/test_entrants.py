import io
import sqlite3

import pytest

from robot.reports.i18n.voice import Text, Voice
from tests.support.mails import faulty_log, log, log_mail, reply_to, zipped
from tests.support.pages import link_in
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, MINUTE, words


def test_one_press_submits_and_the_receipt_is_mailed_too(site, desk):
    visitor = site.upload(name="any name.txt")
    [letter] = desk.work()
    assert letter.kind == "accepted"
    assert letter.recipient == "ew1aa@example.org"
    assert says(visitor, "web.counts")
    assert "Иванов Иван Иванович (МС)" in visitor.text
    assert link_in(letter).rpartition("/")[2] not in visitor.response.text + visitor.url
    assert says(site.visitor().open("/cw/", q="ew1"), "status.accepted")


def test_a_faulty_line_is_shown_in_place_and_mended_there(site, desk):
    visitor = site.upload(content=faulty_log().decode().encode("cp1251"))
    line = visitor.page.find("textarea", {"name": "line-7"}).get_text()
    assert line.endswith("EW9ZZ")
    visitor.submit("/mend", having="line-7", **{"line-7": f"{line} 005 CT"})
    assert [letter.kind for letter in desk.work()] == ["correction", "accepted"]
    assert visitor.fact("qsos") == "2"
    assert "Иванов Иван Иванович" in visitor.text


def test_the_whole_text_can_be_edited_and_replaces_the_pages_own_log(site, desk):
    visitor = site.upload().submit("/mend", having="text", text=log(worked=("EW2BB", "EW3CC")).decode())
    assert [letter.kind for letter in desk.work()] == ["accepted", "accepted"]
    assert visitor.fact("qsos") == "2"
    assert says(visitor.click("№1"), "web.not_this")


def test_a_paper_log_is_typed_over_several_screens(site, desk):
    visitor = site.visitor().open("/cw/paper")
    category = visitor.page.find("select", {"name": "category"})("option")[1]["value"]
    head = {"call": "ew1aa", "name": "Иванов Иван Иванович, КМС", "category": category}
    row = {"time": ["7:00"], "worked": ["ew2bb"], "sent": ["001 fr"], "received": ["1 ct"]}
    visitor.submit("/paper", more="1", email="ew1aa@example.org", **head, **row)
    assert len(desk.mails()) == 0
    assert len(visitor.page("fieldset", "row")) == 16
    visitor.submit("/paper")
    assert [letter.kind for letter in desk.work()] == ["accepted"]
    assert visitor.fact("qsos") == "1"


@pytest.mark.parametrize(("his", "counts"), [("yes", 2), ("no", 1)])
def test_an_upload_for_a_taken_call_is_held_even_under_the_first_address(site, desk, his, counts):
    receipt = desk.answer(log_mail())
    stranger = site.upload(content=log(worked=("EW7GG", "EW3CC")))
    assert {letter.kind for letter in desk.work()} == {"held", "replacement"}
    assert "EW2BB" not in stranger.response.text
    assert stranger.open(stranger.url, version=1).status == 404
    owner = site.visitor().open(link_in(receipt)).submit("/vouch", his=his)
    assert (
        owner.page.find(string=lambda text: "✓" in text and says(text, "web.counts")).find_parent("tr").a.text
        == f"№{counts}"
    )


def test_the_first_sender_can_confirm_by_mail(site, desk):
    desk.answer(log_mail())
    visitor = site.upload(content=log(worked=("EW3CC",)), email="son@example.org")
    question = next(letter for letter in desk.work() if letter.kind == "replacement")
    desk.mail(reply_to(question, "Да"))
    assert says(visitor.open(visitor.url), "web.counts")
    assert desk.scored() == [2]


def test_the_mailed_link_proves_the_address(site, desk):
    visitor = site.visitor().open(link_in(desk.answer(log_mail())))
    visitor.submit("/mend", having="log", log=(io.BytesIO(log(worked=("EW2BB", "EW3CC"))), "new.txt"))
    assert [letter.kind for letter in desk.work()] == ["accepted"]


def test_the_form_cannot_flood_an_address(site, desk):
    for number in range(25):
        site.upload(f"EW{number % 10}A{'ABC'[number // 10]}", email="victim@example.org")
    assert len(desk.work()) == 3
    assert len(desk.submissions()) == 25


def test_the_time_of_the_upload_counts_though_it_is_read_later(site, desk):
    desk.now = DEADLINE - MINUTE
    padding = b"SOAPBOX: " + b"73 " * 20 + b"\r\n"
    visitor = site.upload(content=log().replace(b"END-OF", padding * 2500 + b"END-OF"))
    assert says(visitor, "web.stored_wait")
    assert [letter.kind for letter in desk.work(DEADLINE + HOUR)] == ["accepted"]
    assert says(visitor.open(visitor.url), "web.counts")


def test_an_upload_that_breaks_the_reader_is_kept(site, desk, monkeypatch):
    monkeypatch.setattr("robot.office.entries.uploads.check_for", lambda *_: 1 / 0)
    assert says(site.upload(), "web.stored_parked")
    assert [stored.raw for stored in desk.mails() if stored.state == "parked"] == [log()]


def test_a_full_disk_is_a_clear_refusal(site, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    visitor = site.visitor().open("/cw/upload")
    monkeypatch.setattr("sqlalchemy.orm.Session.add", full)
    visitor.submit("/upload", log=(io.BytesIO(log()), "a.cbr"), email="a@example.org")
    assert visitor.status == 503
    assert says(visitor, "web.error_503")


def test_a_zip_of_two_logs_gives_two_receipts(site):
    visitor = site.upload(
        content=zipped({"a.cbr": log(), "b.cbr": log("EW2BB", ("EW1AA",))}), name="club.zip"
    )
    assert "EW2BB" in visitor.follow("web.version", call="EW2BB").page.h1.text


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n" + bytes(300), b"hello", b"PK\x03\x04broken"])
def test_a_file_that_is_no_log_is_explained_and_kept(site, desk, content):
    visitor = site.upload(content=content)
    assert visitor.status == 200
    assert says(visitor, "status.correction")
    assert [stored.raw for stored in desk.mails()] == [content]


@pytest.mark.parametrize(
    ("fields", "status", "why"),
    [
        ({"content": b""}, 400, "no_file"),
        ({"email": "a@example.org\r\nBcc: b@example.org"}, 400, "bad_address"),
        ({"email": "a@example.org, b@example.org"}, 400, "bad_address"),
        ({"email": "CW@example.org"}, 400, "our_address"),
        ({"content": bytes(6 * 2**20)}, 413, "error_413"),
    ],
)
def test_refusals_name_the_cause(site, desk, fields, status, why):
    visitor = site.upload(**fields)
    assert visitor.status == status
    assert says(visitor, f"web.{why}", mib=5)
    assert desk.work() == []


def test_a_contest_takes_uploads_only_if_it_says_so(site, desk):
    del desk.contests[0]["upload"]
    assert says(site.visitor().open("/cw/upload"), "web.mail_only", address="cw@example.org")
    visitor = site.visitor().open(link_in(desk.answer(log_mail(content=faulty_log()))))
    assert visitor.submit("/mend").status == 404


def test_results_a_protest_on_a_line_its_answer_and_the_diploma(site, desk):
    receipt = desk.answer(log_mail(content=log(worked=("EW2BB", "EW3CC"))))
    desk.answer(log_mail("EW2BB", log("EW2BB", ("EW1AA",))))
    assert not says(site.visitor().open(link_in(receipt)), "web.report")
    site.publish()
    entrant = site.visitor().open(link_in(receipt)).follow("entrant.dispute", line=7)
    entrant.submit("/protest", text="We did work!")
    assert entrant.status == 200
    assert [letter.kind for letter in desk.work()] == ["protest"]
    judge = site.judge().open("/cw/judge/protests")
    assert "002 FR EW3CC 001 FR We did work!" in judge.text
    judge.follow("console.hear").submit("/protests/1", outcome="reject", reason="EW3CC sent no log")
    judge.submit("/decide")
    assert "EW3CC sent no log" in words(desk.work()[0])
    assert "EW3CC sent no log" in entrant.open(link_in(receipt)).text
    desk.now += 30 * DAY
    site.publish("final")
    assert "EW3CC" in entrant.open(link_in(receipt)).follow("web.report").text
    assert entrant.open(link_in(receipt)).follow("site.diploma").response.data.startswith(b"%PDF")
    judge = site.judge().open("/cw/judge/qsos", call="EW1AA")
    assert says(judge, "web.frozen")
    assert judge.follow("web.report").url == "/cw/results/reports/EW1AA.html"


def test_pages_follow_the_readers_language(site):
    visitor, upload = site.visitor(), Voice("ru")(Text("web.upload"))
    assert upload in visitor.request("GET", "/cw/", headers={"Accept-Language": "de"}).text
    assert Voice("en")(Text("web.upload")) in visitor.open("/cw/").text
    assert Voice("ru")(Text("web.file")) in visitor.open("/cw/", lang="ru").click(upload).text
