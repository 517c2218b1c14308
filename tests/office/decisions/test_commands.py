"""What the commands do to logs, names and letters."""

import pytest

from robot.reports.i18n.voice import Text
from tests.support.desk import buttons
from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, log, log_mail, mail, reply_to
from tests.support.phrases import says
from tests.support.world import (
    DAY,
    END,
    HOUR,
    files,
    pdf_text,
    words,
)

TEAM = log("EW3CC", header="CATEGORY: MULTI-OP", rank="КМС, Петров Пётр Петрович, КМС")


def order(subject="", text=""):
    return mail(f"JUDGE {subject}".strip(), sender=JUDGE, text=text)


def only(letters, kind):
    [letter] = [letter for letter in letters if letter.kind == kind]
    return letter


def test_an_undated_log_is_moved_to_its_contest_and_back(desk):
    desk.contests.append({"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    undated = log_mail(content=b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR", to=SSB_ADDRESS)
    assert desk.answer(undated, at=END + 7 * DAY + HOUR / 6).kind == "accepted"
    question = desk.answer(mail("JUDGE move 2 cw", sender=JUDGE, to=SSB_ADDRESS, text="Это телеграф"))
    assert says(question, "digest.moved", call="EW2BB", old=1, new=1, was=0, score=4)
    receipt = only(desk.mail(reply_to(question, "Да")), "accepted")
    assert receipt.message["From"] == "cw@example.org"
    assert says(receipt, "remark.moved_by_judge", reason="Это телеграф")

    def entered():
        return [sorted(desk.standing(contest=name)) for name in ("cw", "ssb")]

    assert entered() == [["EW1AA", "EW2BB"], []]
    assert desk.standing()["EW2BB"] == (1, 4)
    assert (
        desk.answer(mail("JUDGE move 2 cw", sender=JUDGE, to=SSB_ADDRESS, text="Ещё")).kind
        == "command_refused"
    )
    desk.command("undo 1", to=SSB_ADDRESS)
    assert entered() == [["EW2BB"], ["EW1AA"]]


def test_a_log_moved_by_another_contests_judge_waits_for_this_ones(desk):
    other = "ssb-judge@example.org"
    desk.contests.append({"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": [other]})
    undated = log_mail(content=b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR", to=SSB_ADDRESS)
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    desk.mail(undated, at=END + 7 * DAY + HOUR / 6)
    question = desk.answer(mail("JUDGE move 2 cw", sender=other, to=SSB_ADDRESS, text="Это телеграф"))
    assert says(only(desk.mail(reply_to(question, "Да")), "held"), "remark.held_moved")
    assert sorted(desk.standing()) == ["EW2BB"]
    desk.command("accept 3")
    assert sorted(desk.standing()) == ["EW1AA", "EW2BB"]


@pytest.mark.parametrize(
    ("command", "caution", "values"),
    [
        ("inspector EW1AB", "no_such_log", {"call": "EW1AB"}),
        ("inspector EW1AA EW2BX", "call_as_name", {"call": "EW2BX"}),
        ("roster EW1AA", "needless_roster", {"call": "EW1AA"}),
        ("time 1 2013-10-05 10:55", "before_contest", {}),
    ],
)
def test_a_likely_slip_is_pointed_out_before_it_is_confirmed(desk, two_logs, command, caution, values):
    assert says(desk.answer(order(command, "Проверено")), f"preview.{caution}", **values)


def test_a_station_cannot_be_made_a_listener(desk, two_logs):
    assert desk.refusal("category EW1AA SWL") == "listener"


def test_a_verdict_may_be_given_in_the_words_of_the_report(desk, two_logs, judge_cli):
    assert judge_cli("оценка EW1AA 6 Ошибка в позывном").status == 0
    assert [decision.details["verdict"] for decision in desk.decisions()] == ["busted_call"]


def test_a_name_and_a_rank_are_corrected(desk, two_logs, written):
    desk.command("", "name EW1AA Сидоров Сидор Сидорович\nrank EW1AA 1 разряд\n\nПо паспорту")
    assert desk.standing()["EW1AA"] == (5, 4)
    assert "EW1AA;Сидоров Сидор Сидорович;1" in written("results.csv")


def test_in_a_team_the_operator_must_be_named(desk, two_logs, judge_cli, written):
    desk.send_log("EW3CC", TEAM)
    assert "1 Иванов Иван Иванович, 2 Петров Пётр Петрович" in judge_cli("rank EW3CC МС").err
    desk.decide("rank EW3CC 2 МС", "name EW3CC 2 Сидоров С. С.")
    assert "Иванов Иван Иванович, Сидоров С. С.;КМС, МС" in written("results.csv")


def test_a_judge_answers_a_question(desk, two_logs):
    desk.mail(mail("Вопрос", sender="asker@example.org", text="Когда будут итоги?"))
    answer = buttons(desk.digest())["reply 3"]
    answer.set_content("После 16 октября.")
    letter = only(desk.confirm(answer), "reply")
    assert letter.recipient == "asker@example.org"
    assert "После 16 октября." in letter.text
    assert JUDGE.encode() not in letter.raw
    assert only(desk.command("reply EW2BB", "Пришлите запись"), "reply").recipient == "ew2bb@example.org"
    desk.mail(reply_to(letter, "Вот запись"))
    assert "Вот запись" in words(desk.digest())


def test_a_judge_fetches_a_check_report_and_the_protocol(desk, two_logs):
    letters = desk.command("", "report EW1AA\nprotocol")
    assert {letter.recipient for letter in letters} == {JUDGE}
    report = only(letters, "report")
    assert "Бонус: корреспондент" in report.text
    assert "EW1AA: EW1AA" not in report.message["Subject"]
    assert "EW1AA" in pdf_text(files(only(letters, "protocol"))["protocol.pdf"])
    assert desk.work() == []


@pytest.mark.parametrize(
    ("command", "calls"),
    [
        ("inspector EW1AA EW2BB EW3CC", ["EW1AA", "EW2BB", "EW3CC"]),
        ("inspector EW1AA, EW2BB", ["EW1AA", "EW2BB"]),
        ("inspector EW1AA Петров П. П. EW2BB", ["EW1AA"]),
        ("inspector EW1AA EW9ZZ", ["EW1AA"]),
        ("roster EW1AA EW8YY EW9ZZ", ["EW1AA"]),
    ],
)
def test_calls_after_the_first_are_entrants_or_names(desk, two_logs, command, calls):
    desk.decide(command)
    assert [decision.callsign for decision in desk.decisions()] == calls


def test_a_judge_who_competes_is_named(desk, desk_cli, written):
    desk.send_log(sender=JUDGE)
    assert says(desk.digest(), "digest.competes", calls="EW1AA")
    assert says(desk_cli("status").out, "digest.competes", calls="EW1AA")
    question = desk.answer(order("inspector EW1AA"))
    assert says(question, "preview.own_entry")
    desk.mail(reply_to(question, "Да"))
    assert says(written("reports/EW1AA.txt"), "decision.own_entry")


def test_the_command_line_names_no_judge_unless_told(two_logs, judge_cli):
    assert says(judge_cli("inspector EW1AA").out, "decision.command_line")
    assert JUDGE in judge_cli("inspector EW2BB", "--by", JUDGE).out


def test_an_undone_decision_is_not_published(desk, two_logs, judge_cli, written):
    judge_cli("disqualify EW1AA")
    assert says(
        judge_cli("undo 1", "--preview").out, "preview.undoes", what=Text("decision.disqualify", call="EW1AA")
    )
    judge_cli("undo 1")
    assert "видеозаписи" not in written("reports/EW1AA.txt")
