"""Hiding and correcting names in what is published."""

import io
import zipfile

import pytest

from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, log
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, END, HOUR, pdf_text

PUBLISH = ("publish preliminary", "publish final early")


def named(content, name):
    return content.replace("Иванов Иван Иванович".encode(), name.encode())


def text_of(name, content):
    if name.endswith(".pdf"):
        return pdf_text(content)
    if name.endswith(".xlsx"):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            return b" ".join(map(book.read, book.namelist())).decode()
    return content.decode()


def files_with(desk, word, contest="cw"):
    return [name for name, content in desk.public_files(contest).items() if word in text_of(name, content)]


def publish(desk, contest="cw"):
    desk.work(max(desk.now, DEADLINE + 8 * DAY))
    desk.decide(*PUBLISH, contest=contest)
    desk.work()


@pytest.mark.parametrize("before", [True, False], ids=["before publication", "after it"])
def test_a_hidden_team_is_not_named_in_its_roster(desk, before):
    desk.send_log(content=named(log(header="CATEGORY: MULTI-OP"), "Тайнов Иван"))
    desk.decide("roster EW1AA Тайнов И., Секретов П.", reason="Заявлены Тайнов и Секретов")
    if not before:
        publish(desk)
        assert "reports/EW1AA.txt" in files_with(desk, "Секретов П.")
    desk.decide("hide EW1AA")
    if before:
        publish(desk)
    desk.work()
    assert files_with(desk, "Тайнов") + files_with(desk, "Секретов") == []


@pytest.mark.parametrize("published", [0, 1, 2], ids=["before publication", "preliminary", "final"])
@pytest.mark.parametrize("command", ["hide EW3CC", "name EW3CC 1 Сидоров Сидор"])
def test_a_hidden_or_corrected_name_leaves_the_contests_files_and_other_names_stay(
    desk, two_logs, published, command
):
    team = log("EW3CC", header="CATEGORY: MULTI-OP", rank="КМС, Петров Пётр Петрович, КМС")
    desk.send_log("EW3CC", named(team, "Тайнов Иван Иванович"))
    desk.decide("roster EW3CC")
    desk.work(DEADLINE + HOUR)
    for step in (*PUBLISH[:published], command, *PUBLISH[published:]):
        desk.decide(step)
        desk.work()
    assert files_with(desk, "Тайнов") == []
    assert "Иванов" in pdf_text(desk.public_files()["diplomas/single-op-EW1AA.pdf"])


def test_hiding_a_short_name_changes_no_other_word(desk):
    desk.send_log(content=named(log(), "Li"))
    publish(desk)
    before = desk.public_files()["reports/EW1AA.txt"].decode()
    desk.decide("hide EW1AA")
    desk.work()
    assert says(before, "receipt.line", line=6)
    assert desk.public_files()["reports/EW1AA.txt"].decode() == before.replace(": Li\r", ": —\r")


def test_a_name_that_was_hidden_when_published_comes_back_with_an_undo(desk):
    desk.send_log(content=named(log(), "Тайнов <b>"))
    desk.decide("hide EW1AA")
    publish(desk)
    desk.decide("undo 1")
    desk.work()
    assert {"index.html", "reports/EW1AA.html", "reports/EW1AA.txt"} <= set(files_with(desk, "Тайнов"))
    assert "reports/EW1AA.html" not in files_with(desk, "Тайнов <b>")


@pytest.mark.parametrize("before", [True, False], ids=["before the other is published", "after it"])
def test_a_hidden_name_leaves_the_other_contests_combined_table(desk, before):
    desk.contests.append({"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    desk.send_log(content=named(log(), "Тайнов Иван"))
    desk.now = END + 7 * DAY + HOUR / 6
    desk.send_log(content=log(day="2013-10-13", where="3650 PH"), to=SSB_ADDRESS)
    publish(desk)
    if not before:
        publish(desk, "ssb")
        assert "index.html" in files_with(desk, "Тайнов", "ssb")
    desk.decide("hide EW1AA")
    if before:
        publish(desk, "ssb")
    desk.work()
    assert files_with(desk, "Тайнов", "ssb") == []
    assert [row.callsign for row in desk.protocol("ssb").combined.rows] == ["EW1AA"]


def test_a_published_name_can_be_hidden_though_its_log_no_longer_counts(desk):
    desk.send_log(content=named(log(), "Тайнов Иван"))
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    desk.decide("refuse 1", "hide EW1AA")
    desk.work()
    assert files_with(desk, "Тайнов") == []
