"""The judges' decisions, on the command line and by mail."""

import json
import sqlite3

import pytest

from tests.support.mails import JUDGE, faulty_log, log, log_mail, mail, reply_to
from tests.support.world import DAY, DEADLINE, HOUR, WINDOW, words

LEVEL = {"EW1AA": (1, 4), "EW2BB": (1, 4)}


@pytest.mark.parametrize(
    ("command", "after"),
    [
        ("disqualify EW1AA", {"EW2BB": (1, 4)}),
        ("checklog ew1aa", {"EW2BB": (1, 4)}),
        ("category EW1AA MULTI-OP", {"EW2BB": (1, 4)}),
        ("refuse 1", {"EW2BB": (1, 0)}),
        ("time 1 2013-10-06 11:00", {"EW1AA": (5, 4), "EW2BB": (1, 4)}),
        ("time 1 17.10.2013 00:00", {"EW2BB": (1, 4)}),
        ("verdict EW1AA 6 busted_exchange", {"EW1AA": (2, 0), "EW2BB": (1, 4)}),
    ],
)
def test_a_decision_changes_the_results_until_it_is_undone(judge, results, office_cli, command, after):
    assert judge(command, "--by", JUDGE).status == 0
    assert results() == after
    assert judge("undo 1", "--by", JUDGE).status == 0
    assert results() == LEVEL
    assert (
        office_cli("decisions").out.count(f"{JUDGE}, 6 October 2013, 10:10 UTC+3. Reason: По видеозаписи")
        == 2
    )


def test_a_decision_shows_in_the_report_without_the_judges_address(world, judge, results):
    judge("verdict EW1AA 6 not_in_log", "--by", JUDGE)
    results()
    report = " ".join((world.folder / "out/reports/EW1AA.txt").read_text("utf-8").split())
    assert "judge 1, 6 October 2013, 10:10 UTC+3. Reason: По видеозаписи" in report


def test_a_paper_log_counts_by_its_postmark(world, judge, results):
    (world.folder / "typed.txt").write_bytes(log("EW3CC", ["EW9ZZ"]))
    world.clock.jump(DEADLINE + 5 * DAY)
    assert judge("paper 2013-10-16", "--file", world.folder / "typed.txt").status == 0
    assert "EW3CC" in results()
    world.command("paper 2013-10-17", files={"typed.txt": log("EW4DD")})
    assert "EW4DD" not in results()
    assert world.column("SELECT callsign FROM submissions WHERE mail_id IS NULL") == ["EW3CC", "EW4DD"]


def test_a_judge_can_accept_a_faulty_log(world, judge, results):
    world.run(log_mail("EW3CC", faulty_log("EW3CC")))
    assert "EW3CC" not in results()
    judge("accept 3")
    assert "EW3CC" in results()


def test_an_inspector_and_a_roster_count_as_missing_until_recorded(world, office_cli, results):
    world.run(
        log_mail(content=log(rank="КМС")),
        log_mail("EW2BB", log("EW2BB", ["EW1AA"], header="CATEGORY: MULTI-OP")),
    )
    assert (results(), results("multi-op")) == ({"EW1AA": (5, 4)}, {"EW2BB": (5, 4)})
    assert words(world.digest(at=DEADLINE)).count("a prize place is in question") == 2
    world.command("inspector EW1AA")
    world.command("roster EW2BB")
    assert (results(), results("multi-op")) == ({"EW1AA": (1, 4)}, {"EW2BB": (1, 4)})


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("frobnicate", "The commands are"),
        ("accept 99", "no log with receipt 99"),
        ("verdict EW1AA 2 confirmed", "holds no readable QSO"),
        ("verdict EW1AA 6 fine", "no such verdict"),
        ("category EW1AA ROOKIE", "no category"),
        ("time 1 yesterday 10:00", "Write the date"),
        ("disqualify EW9ZZ", "no usable log"),
        ("publish preliminary", "too early"),
        ("undo 7", "no decision 7"),
    ],
)
def test_a_wrong_command_is_explained(judge, world, command, phrase):
    result = judge(command)
    assert (result.status, phrase in result.err) == (2, True)
    assert world.column("SELECT id FROM decisions") == []


def test_a_decision_needs_a_reason(judge, office_cli):
    assert "Give a reason" in office_cli("judge", "disqualify", "EW1AA").err


@pytest.fixture
def question(world, judge):
    asked = world.answer(
        mail("JUDGE disqualify EW1AA", sender=JUDGE, text="Два сигнала", Reply_To="thief@example.org")
    )
    assert (asked.kind, asked.recipient, world.column("SELECT id FROM decisions")) == (
        "confirmation",
        JUDGE,
        [],
    )
    return asked


def test_a_mailed_command_takes_effect_once_when_it_is_confirmed(world, question, results):
    assert world.answer(reply_to(question, "")).kind == "command_done"
    assert "already used" in world.answer(reply_to(question, "Да")).text
    assert (results(), world.column("SELECT reason FROM decisions")) == ({"EW2BB": (1, 4)}, ["Два сигнала"])


@pytest.mark.parametrize(
    ("text", "options", "later"),
    [
        ("Да", {"Auto_Submitted": "auto-replied"}, 0),
        ("I am away", {"Precedence": "auto_reply"}, 0),
        ("Да", {"sender": "thief@example.org"}, 0),
        ("Нет, я этого не писал", {}, 0),
        ("Здравствуйте!\nНет", {}, 0),
        ("Я ошибся, не надо", {}, 0),
        ("I am on holiday until Monday", {}, 0),
        ("Да", {}, 25),
    ],
)
def test_what_confirms_nothing(world, question, text, options, later):
    world.run(reply_to(question, text, **options), at=world.clock() + later * HOUR)
    assert world.column("SELECT id FROM decisions") == []


def test_an_unclear_answer_is_asked_again(world, question):
    again = world.answer(reply_to(question, "А что это значит?"))
    assert (again.kind, world.answer(reply_to(again, "Да")).kind) == ("command_refused", "command_done")


def test_a_judges_signature_is_no_part_of_the_public_reason(world, judge):
    world.command("disqualify EW1AA", "Здравствуйте!\nДва сигнала.\n\nС уважением, Иван\nул. Садовая, 1")
    assert world.column("SELECT reason FROM decisions") == ["Два сигнала."]


def test_a_plain_reply_to_the_digest_is_told_how_to_give_a_command(world, judge):
    assert "is no command" in words(world.answer(reply_to(world.digest(), "EW1AA снять с зачёта")))


def test_thanks_and_the_absence_of_a_protest_are_no_protests(world, judge):
    world.run(at=DEADLINE + HOUR)
    judge("publish preliminary")
    results = next(one for one in world.answers() if one.recipient == "ew1aa@example.org")
    world.run(*(reply_to(results, text) for text in ("Протестов не имею.", "No protest, thanks")))
    assert world.answer(reply_to(results, "Протест: нет связи в строке 6")).kind == "protest"
    judge("answer 1")
    world.run(reply_to(world.answers()[0], "Спасибо за ответ на протест!"))
    assert world.column("SELECT number FROM protests") == [1]


def test_a_command_from_anyone_else_asks_nobody(world, judge):
    letters = world.answers(mail("JUDGE disqualify EW1AA", sender="thief@example.org", text="Ha"))
    assert ("confirmation" in {one.kind for one in letters}, world.column("SELECT id FROM decisions")) == (
        False,
        [],
    )


def test_a_late_log_rescores_the_contest(world):
    world.run(log_mail())
    world.run(at=DEADLINE)
    digest = world.digest(log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    assert "score 0 → 4" in words(digest)


def test_the_robot_never_publishes_by_itself(world, judge):
    assert world.answers(at=DEADLINE + 60 * DAY) == []
    assert sorted(path.name for path in world.site.iterdir()) == ["index.html", "logs.html"]


def test_final_results_are_frozen_with_their_rules_and_logs(world, judge, results):
    world.run(at=DEADLINE + HOUR)
    assert "preliminary results first" in judge("publish final").err
    judge("publish preliminary")
    assert "Protests are taken until" in judge("publish final").err
    assert judge("publish final early").status == 0
    assert "final and never change" in judge("disqualify EW1AA").err
    (world.folder / "changed.toml").write_text(
        f'extends = "{world.contests[0]["rules"]}"\n[[points]]\npoints = 9'
    )
    world.contests[0] |= {"rules": "changed.toml", "id": world.site.name}
    assert world.answers(log_mail("EW3CC"))[0].kind == "checklog"
    assert results() == LEVEL
    assert (
        json.loads(world.column("SELECT rules FROM runs WHERE stage = 'final'")[0])["points"][0]["points"]
        == 1
    )
    for statement in (
        "UPDATE submissions SET content = ''",
        "UPDATE decisions SET who = ''",
        "DELETE FROM runs",
    ):
        with world.database() as db, pytest.raises(sqlite3.IntegrityError):
            db.execute(statement)


def test_no_program_can_delete_a_log_within_a_year(world):
    world.run(log_mail(content=log(day=world.in_real_time())))
    with world.database() as db, pytest.raises(sqlite3.IntegrityError, match="a year"):
        db.execute("DELETE FROM submissions")


def test_digests_at_the_window_and_the_deadline_and_otherwise_only_with_news(world, judge):
    def digests(*messages, at):
        return [
            one.text.split("Digest: ")[1].split("\n")[0]
            for one in world.run(*messages, at=at)
            if one.kind == "digest"
        ]

    assert digests(at=WINDOW) == ["the window for prizes has closed"]
    assert digests(at=WINDOW + DAY) == []
    assert digests(log_mail("EW3CC"), at=WINDOW + DAY + HOUR) == []
    assert digests(at=WINDOW + 2 * DAY) == ["receiving logs"]
    assert digests(at=DEADLINE + 3 * HOUR) == ["the deadline has passed"]
    assert digests(at=DEADLINE + 5 * DAY) == []


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("Прошу назначить инспектора", "inspector notice"),
        ("Состав команды: Иванов, Петров", "team roster"),
        ("Претендую на выполнение норматива КМС", "claim for a sport rank"),
        ("Заявка на диплом WARB", "claim for a WARB or WDRB award"),
    ],
)
def test_notices_and_claims_reach_the_judges_with_their_dates(world, text, heading):
    assert world.answer(mail("EW1AA", text=text), at=WINDOW - 12 * DAY).kind == "acknowledgement"
    digest = world.told_judges()
    assert all(phrase in digest for phrase in (f"EW1AA: {heading}", text, "24 September 2013, 11:00"))


def test_a_reason_that_is_taken_for_a_command_is_named(world):
    world.answer(log_mail())
    letter = world.answer(mail("JUDGE", sender=JUDGE, text="checklog EW1AA\n\nTime was 2 minutes off"))
    assert "time was 2 minutes off" in words(letter)
    assert world.column("SELECT count(*) FROM confirmations") == [0]


def test_an_entrant_hears_that_a_decision_on_his_log_is_undone(world):
    world.answer(log_mail())
    world.command("refuse 1")
    [letter] = [one for one in world.command("undo 1", "A slip") if one.recipient == "ew1aa@example.org"]
    assert "An earlier decision is undone" in words(letter)
