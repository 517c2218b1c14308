"""What a judge can mend with nothing but a mailbox."""

import textwrap

import pytest

from tests.support.judged import SSB
from tests.support.mails import JUDGE, SSB_ADDRESS, log, log_mail, mail, reply_to
from tests.support.world import DAY, DEADLINE, END, HOUR, files, follow, kinds, pdf_text, words

TEAM = log("EW3CC", header="CATEGORY: MULTI-OP", rank="КМС, Петров Пётр Петрович, КМС")


def order(subject="", text=""):
    return mail(f"JUDGE {subject}".strip(), sender=JUDGE, text=text)


def decided(world):
    return world.column("SELECT trim(action || ' ' || callsign) FROM decisions")


def only(letters, kind):
    [letter] = [one for one in letters if one.kind == kind]
    return letter


def test_an_undated_log_is_moved_to_its_contest_and_back(world, results):
    world.contests.append({"rules": SSB, "address": SSB_ADDRESS, "judges": [JUDGE]})
    world.run(log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    undated = log_mail(content=b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR", to=SSB_ADDRESS)
    assert world.answer(undated, at=END + 7 * DAY + HOUR / 6).kind == "accepted"
    question = world.answer(mail("JUDGE move 2 cw", sender=JUDGE, to=SSB_ADDRESS, text="Это телеграф"))
    assert "EW2BB (Single operator): place 1 → 1, score 0 → 4" in words(question)
    receipt = only(world.answers(reply_to(question, "Да")), "accepted")
    assert (receipt.message["From"], "Reason: Это телеграф" in words(receipt)) == ("cw@example.org", True)

    def entered():
        return [sorted(results("single-op", "--contest", name)) for name in ("cw", "ssb")]

    assert entered() == [["EW1AA", "EW2BB"], []]
    assert results("single-op", "--contest", "cw")["EW2BB"] == (1, 4)
    assert (
        world.answer(mail("JUDGE move 2 cw", sender=JUDGE, to=SSB_ADDRESS, text="Ещё")).kind
        == "command_refused"
    )
    world.command("undo 1", to=SSB_ADDRESS)
    assert entered() == [["EW2BB"], ["EW1AA"]]


def test_a_log_moved_by_another_contests_judge_waits_for_this_ones(world, results):
    other = "ssb-judge@example.org"
    world.contests.append({"rules": SSB, "address": SSB_ADDRESS, "judges": [other]})
    undated = log_mail(content=b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR", to=SSB_ADDRESS)
    world.run(log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    world.run(undated, at=END + 7 * DAY + HOUR / 6)
    question = world.answer(mail("JUDGE move 2 cw", sender=other, to=SSB_ADDRESS, text="Это телеграф"))
    assert "once the judges of this contest accept it" in words(
        only(world.answers(reply_to(question, "Да")), "held")
    )
    assert sorted(results("single-op", "--contest", "cw")) == ["EW2BB"]
    world.command("accept 3")
    assert sorted(results("single-op", "--contest", "cw")) == ["EW1AA", "EW2BB"]


WORKED = ["EW2BB", "EW3CC", "EW4DD"]


def test_a_call_corrected_by_mail_is_told_to_its_sender_and_the_judges(world):
    world.run(log_mail("EW1AB", log("EW1AB", WORKED), sender="ew1aa@example.org"))
    receipt = world.answer(log_mail("EW1AA", log("EW1AA", [*WORKED, "EW5EE"])))
    assert "sent as EW1AB (receipt 1) is a separate entry" in words(receipt)
    assert "EW1AB: the callsign seems to be a mistake" in world.told_judges()


def test_a_secretary_may_send_the_logs_of_two_who_worked_alike(world):
    world.run(log_mail("EW1AA", log("EW1AA", WORKED)))
    other = log("EW1AB", [*WORKED, "EW5EE"]).replace("Иванов ".encode(), "Петров ".encode())
    assert "separate entry" not in words(world.answer(log_mail("EW1AB", other, sender="ew1aa@example.org")))


@pytest.mark.parametrize("ruling", ["refuse 1", "accept 1\naccept 2"])
def test_the_same_qsos_under_two_calls_wait_for_a_judge(world, office_cli, ruling):
    receipts = world.answers(*(log_mail(call, log(call, WORKED)) for call in ("EW1AB", "EW1AA")))
    assert not any("EW1AB" in words(one) and "EW1AA" in words(one) for one in receipts)
    assert "EW1AA, EW1AB: the logs have the same QSOs" in office_cli("status").out
    world.command("", f"{ruling}\n\nПроверено")
    assert "the same QSOs" not in office_cli("status").out


@pytest.mark.parametrize(
    ("command", "caution"),
    [
        ("inspector EW1AB", "there is no log from EW1AB. Check the call"),
        ("inspector EW1AA EW2BX", "taken for the inspector's name"),
        ("roster EW1AA", "EW1AA is no team"),
        ("time 1 2013-10-05 10:55", "before the contest began"),
    ],
)
def test_a_likely_slip_is_pointed_out_before_it_is_confirmed(world, judge, command, caution):
    assert caution in words(world.answer(order(command, "Проверено")))


def test_a_station_cannot_be_made_a_listener(judge):
    assert "are read differently" in judge("category EW1AA SWL").err


def test_a_verdict_may_be_given_in_the_words_of_the_report(world, judge):
    assert judge("оценка EW1AA 6 Ошибка в позывном").status == 0
    assert world.column("SELECT json_extract(details, '$.verdict') FROM decisions") == ["busted_call"]


def test_a_name_and_a_rank_are_corrected(world, judge, results):
    world.command("", "name EW1AA Сидоров Сидор Сидорович\nrank EW1AA 1 разряд\n\nПо паспорту")
    assert results()["EW1AA"] == (5, 4)
    assert "EW1AA;Сидоров Сидор Сидорович;1" in (world.folder / "out/results.csv").read_text("utf-8-sig")


def test_in_a_team_the_operator_must_be_named(world, judge, results):
    world.run(log_mail("EW3CC", TEAM))
    assert "1 Иванов Иван Иванович, 2 Петров Пётр Петрович" in judge("rank EW3CC МС").err
    assert [judge(one).status for one in ("rank EW3CC 2 МС", "name EW3CC 2 Сидоров С. С.")] == [0, 0]
    results()
    assert "Иванов Иван Иванович, Сидоров С. С.;КМС, МС" in (world.folder / "out/results.csv").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("when", [0, 1, 2], ids=["before publication", "preliminary", "final"])
@pytest.mark.parametrize("command", ["hide EW3CC", "name EW3CC 1 Сидоров Сидор"])
def test_a_name_leaves_every_public_file(world, judge, when, command):
    world.run(log_mail("EW3CC", TEAM.replace("Иванов".encode(), "Тайнов".encode())))
    world.run(at=DEADLINE + HOUR)
    steps = ["roster EW3CC", "publish preliminary", "publish final early"]
    steps.insert(when + 1, command)
    assert [judge(step).status for step in steps] == [0] * 4
    site = {path: path.read_bytes() for path in world.site.rglob("*.*")}
    texts = {
        path.name: pdf_text(data) if path.suffix == ".pdf" else data.decode("utf-8", "replace")
        for path, data in site.items()
    }
    assert [name for name, text in texts.items() if "Тайнов" in text] == []
    assert "Иванов" in texts["single-op-EW1AA.pdf"]


def test_a_judge_answers_a_question(world, judge):
    digest = world.digest(mail("Вопрос", sender="asker@example.org", text="Когда будут итоги?"))
    answer = follow(digest, "Reply")
    answer.set_content("После 16 октября.")
    letter = only(world.confirm(answer), "reply")
    assert (letter.recipient, "После 16 октября." in letter.text) == ("asker@example.org", True)
    assert JUDGE.encode() not in letter.raw
    assert only(world.command("reply EW2BB", "Пришлите запись"), "reply").recipient == "ew2bb@example.org"
    assert "Вот запись" in world.told_judges(reply_to(letter, "Вот запись"))


def test_a_judge_fetches_a_check_report_and_the_protocol(world, judge):
    letters = world.command("", "report EW1AA\nprotocol")
    assert {one.recipient for one in letters} == {JUDGE}
    report = only(letters, "report")
    assert ("Бонус: корреспондент" in report.text, "EW1AA: EW1AA" in report.message["Subject"]) == (
        True,
        False,
    )
    assert "EW1AA" in pdf_text(files(only(letters, "protocol"))["protocol.pdf"])
    assert world.answers() == []


def test_sixty_entrants_take_a_judge_under_ten_mails(world, results):
    calls = [f"EW{n % 10}A{chr(65 + n // 10)}" for n in range(60)]
    world.run(*(log_mail(call, log(call, rank="КМС")) for call in calls))
    world.run(at=DEADLINE + HOUR)
    # His mail program breaks the long line.
    question = world.answer(order(text=textwrap.fill(f"inspector {' '.join(calls)}", 72)))
    assert all(f"An inspector is recorded for {call}" in words(question) for call in calls)
    assert decided(world) == []
    world.run(reply_to(question, "Да"))
    assert {place for place, _ in results().values()} == {1}
    world.command("publish preliminary", "")
    world.run(at=DEADLINE + 4 * DAY)
    assert kinds(world.command("publish final", "")).count("results") == 60
    assert world.column(f"SELECT count(*) FROM mails WHERE sender = '{JUDGE}'") == [6]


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
def test_calls_after_the_first_are_entrants_or_names(world, judge, command, calls):
    assert judge(command).status == 0
    assert world.column("SELECT callsign FROM decisions") == calls


def test_each_command_has_its_own_reason_or_the_common_one(world, judge):
    text = (
        "Здравствуйте!\ndisqualify EW1AA: два сигнала,\nслышные на записи\nchecklog EW2BB\n\nПо записи\n73!"
    )
    world.command("", text)
    assert world.column("SELECT reason FROM decisions") == ["два сигнала, слышные на записи", "По записи"]


@pytest.mark.parametrize("wrong", ["disqualify EW9ZZ: нет", "disqalify EW2BB: опечатка", "acept 2"])
def test_one_wrong_command_stops_them_all(world, judge, wrong):
    refusal = world.answer(order(text=f"inspector EW1AA\n{wrong}"))
    assert (f"because of “{wrong.partition(':')[0]}”" in words(refusal), decided(world)) == (True, [])


def test_commands_below_a_command_in_the_subject_are_not_passed_over_silently(world, judge):
    assert "all of the text is its reason" in words(world.answer(order("inspector EW1AA", "inspector EW2BB")))


def test_commands_in_russian(world, judge):
    world.run(at=DEADLINE + HOUR)
    world.confirm(mail("СУДЬЯ снять EW1AA", sender=JUDGE, text="Два сигнала"))
    text = "Отменить 1: ошибка\nинспектор ЕW2ВВ\nопубликовать предварительные"
    world.confirm(mail("Судья", sender=JUDGE, text=text))
    assert judge("опубликовать окончательные досрочно").status == 0
    assert decided(world) == ["disqualify EW1AA", "undo EW1AA", "inspector EW2BB", "publish", "publish"]
    world.run()
    explained = world.answer(mail("СУДЬЯ помощь", sender=JUDGE)).text
    assert ("(«перенести»)" in explained, "Не выполнено" in explained) == (True, False)


def test_a_judge_who_competes_is_named(world, office_cli, results):
    world.run(log_mail(sender=JUDGE))
    assert "also competes: EW1AA" in words(world.digest())
    assert "also competes: EW1AA" in office_cli("status").out
    question = world.answer(order("inspector EW1AA"))
    assert "this is your own entry" in words(question)
    world.run(reply_to(question, "Да"))
    results()
    assert "on his own entry" in " ".join((world.folder / "out/reports/EW1AA.txt").read_text("utf-8").split())


def test_the_command_line_names_no_judge_unless_told(judge):
    assert "no judge named" in judge("inspector EW1AA").out
    assert JUDGE in judge("inspector EW2BB", "--by", JUDGE).out


def test_an_undone_decision_is_not_published(world, judge, results):
    judge("disqualify EW1AA")
    assert "That decision was: EW1AA is disqualified" in judge("undo 1", "--preview").out
    judge("undo 1")
    results()
    assert "видеозаписи" not in (world.folder / "out/reports/EW1AA.txt").read_text("utf-8")
