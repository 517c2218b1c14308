import io
import sqlite3

import pytest

from robot.office.codes import open_page_key, page_key
from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, log, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, END, HOUR, kinds

PERSONAL = ("ew1aa@", "ew2bb@", "son@", "asker@", "Садовая", "Мой телефон", "Личное письмо")


@pytest.fixture
def finished(desk):
    desk.send_log(text="Мой телефон 123-45-67")
    desk.upload("EW2BB", log("EW2BB", ["EW1AA"]))
    _, question = desk.send_log(content=log(worked=["EW2BB", "EW3CC"]), sender="son@example.org")
    desk.mail(reply_to(question, "Да"))
    desk.send_log(content=log(worked=["EW9ZZ"]), sender="asker@example.org")
    desk.work(DEADLINE + HOUR)
    desk.decide("refuse 4", "verdict EW1AA 7 confirmed", "publish preliminary")
    desk.decide("reply EW1AA", reason="Личное письмо")
    desk.work()
    desk.mail(mail("EW1AA PROTEST", text="Мой телефон 123-45-67"))
    desk.decide("answer 1", "publish final early", reason="Напишите на son@example.org")
    desk.work()


def stored_bytes(desk):
    return b"".join(path.read_bytes() for path in (desk.folder / "data").glob("logrobot.sqlite3*"))


def left_in(data):
    return [word for word in PERSONAL if word.encode() in data]


def test_addresses_and_mail_are_gone_from_the_very_file(desk, desk_cli, finished):
    assert left_in(stored_bytes(desk)) == list(PERSONAL)
    assert desk_cli("purge", "--yes").status == 0
    assert left_in(stored_bytes(desk)) == []


def test_qsos_results_and_decisions_stay(desk, desk_cli, finished):
    def kept():
        desk.restart()
        desk.work()
        qsos = desk.look(lambda state: state.entrant(state.history("EW1AA")).log.qsos)
        decisions = desk.look(
            lambda state: [(made.id, made.action, made.who) for made in state.all_decisions]
        )
        return qsos, decisions, desk.statuses(), desk.scored(), desk.public_files()

    before = kept()
    desk_cli("purge", "--yes")
    assert kept() == before
    assert desk_cli("status").status == 0
    assert says(desk_cli("decisions").out, "purge.record")


def test_private_links_stop_working(desk, desk_cli, finished):
    key = desk.look(lambda state: page_key(state.db, state.find(1)[1].submission, mailed=True))
    desk_cli("purge", "--yes")
    assert desk.look(lambda state: open_page_key(state.db, key)) is None


def test_a_name_can_still_be_hidden_and_an_extract_goes_to_the_judge_alone(desk, desk_cli, finished):
    desk_cli("purge", "--yes")
    desk.decide("hide EW1AA", "extract EW1AA")
    assert [letter.recipient for letter in desk.work()] == [JUDGE]
    assert "Иванов" not in desk.public_files()["reports/EW1AA.txt"].decode()


def test_erased_mail_is_not_read_from_the_mailbox_again(desk, desk_cli, finished):
    desk_cli("purge", "--yes")
    assert desk.restore(desk.back_up()) == []
    assert left_in(stored_bytes(desk)) == []
    assert desk_cli("mail", "show", "1").status == 0


def test_the_guards_against_edits_are_back(desk, desk_cli, finished):
    desk_cli("purge", "--yes")
    with desk.connection() as db:
        for statement in ("UPDATE submissions SET sender = ''", "UPDATE decisions SET who = ''"):
            with pytest.raises(sqlite3.IntegrityError):
                db.execute(statement)


@pytest.mark.parametrize(("answer", "erased"), [("", False), ("no\n", False), ("да\n", True)])
def test_it_asks_first(desk, desk_cli, finished, monkeypatch, answer, erased):
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    assert says(desk_cli("purge").out, "purge.mails", count=6)
    assert (left_in(stored_bytes(desk)) == []) == erased


def test_it_warns_inside_the_year(desk, desk_cli, finished):
    assert says(desk_cli("purge").out, "purge.too_early")
    desk.now += 366 * DAY
    assert not says(desk_cli("purge").out, "purge.too_early")


def test_a_contest_that_is_not_final_is_refused(desk, desk_cli):
    desk.send_log()
    assert desk_cli("purge", "--yes").status == 2


def test_another_contests_mail_stays(desk, desk_cli, finished):
    desk.contests.append({"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    desk.restart()
    desk.now = END + 12 * DAY
    letters = desk.send_log("EW5EE", log("EW5EE", day="2013-10-13", where="3650 PH"), to=SSB_ADDRESS)
    assert kinds(letters) == ["accepted"]
    desk_cli("purge", "--contest", "cw", "--yes")
    assert b"From: ew5ee@example.org" in stored_bytes(desk)
    assert b"ew1aa@" not in stored_bytes(desk)


def test_an_archived_contest_can_be_purged(desk, desk_cli):
    desk.send_log()
    desk.contests[0]["id"] = "next"
    desk_cli("archive", "cw")
    assert desk_cli("purge", "cw", "--yes").status == 0
    assert left_in(stored_bytes(desk)) == []
