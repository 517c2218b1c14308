"""The judges' decisions, and what they do to the results."""

import json

import pytest

from robot.reports.i18n.voice import Text
from tests.support.desk import buttons
from tests.support.mails import JUDGE, faulty_log, log, log_mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, kinds

NOW, WHY = "6 October 2013, 10:10 UTC+3", Text("decision.why", reason="По видеозаписи")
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
def test_a_decision_changes_the_results_until_it_is_undone(
    desk, two_logs, judge_cli, desk_cli, command, after
):
    assert judge_cli(command, "--by", JUDGE).status == 0
    assert desk.standing() == after
    assert judge_cli("undo 1", "--by", JUDGE).status == 0
    assert desk.standing() == LEVEL
    listed = desk_cli("decisions").out
    for number in (1, 2):
        assert says(listed, "decision.record", number=number, who=JUDGE, at=NOW, why=WHY)
    assert listed.count(JUDGE) == 2


def test_a_decision_shows_in_the_report_without_the_judges_address(two_logs, judge_cli, written):
    judge_cli("verdict EW1AA 6 not_in_log", "--by", JUDGE)
    report = written("reports/EW1AA.txt")
    assert says(report, "decision.record", who=Text("decision.judge", number=1), at=NOW, why=WHY)
    assert JUDGE not in report


def test_a_paper_log_counts_by_its_postmark(desk, two_logs, judge_cli):
    (desk.folder / "typed.txt").write_bytes(log("EW3CC", ["EW9ZZ"]))
    desk.now = DEADLINE + 5 * DAY
    assert judge_cli("paper 2013-10-16", "--file", desk.folder / "typed.txt").status == 0
    assert "EW3CC" in desk.standing()
    desk.command("paper 2013-10-17", files={"typed.txt": log("EW4DD")})
    assert "EW4DD" not in desk.standing()
    assert [stored.callsign for stored in desk.submissions() if stored.is_paper] == ["EW3CC", "EW4DD"]


def test_a_judge_can_accept_a_faulty_log(desk, two_logs):
    desk.send_log("EW3CC", faulty_log("EW3CC"))
    assert "EW3CC" not in desk.standing()
    desk.decide("accept 3")
    assert "EW3CC" in desk.standing()


def test_an_inspector_and_a_roster_count_as_missing_until_recorded(desk):
    desk.mail(
        log_mail(content=log(rank="КМС")),
        log_mail("EW2BB", log("EW2BB", ["EW1AA"], header="CATEGORY: MULTI-OP")),
    )
    assert desk.standing() == {"EW1AA": (5, 4)}
    assert desk.standing("multi-op") == {"EW2BB": (5, 4)}
    digest = desk.digest(at=DEADLINE)
    for call in ("EW1AA", "EW2BB"):
        assert says(digest, "agenda.prize_title", call=call)
    for command in ("inspector EW1AA", "roster EW2BB"):
        desk.confirm(buttons(digest)[command])
    assert desk.standing() == {"EW1AA": (1, 4)}
    assert desk.standing("multi-op") == {"EW2BB": (1, 4)}


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("frobnicate", "unknown"),
        ("accept 99", "receipt"),
        ("verdict EW1AA 2 confirmed", "line"),
        ("verdict EW1AA 6 fine", "verdict"),
        ("category EW1AA ROOKIE", "category"),
        ("time 1 yesterday 10:00", "moment"),
        ("disqualify EW9ZZ", "no_log"),
        ("publish preliminary", "before_deadline"),
        ("undo 7", "decision"),
    ],
)
def test_a_wrong_command_is_refused(desk, two_logs, command, code):
    assert desk.refusal(command) == code
    assert desk.decisions() == []


def test_the_command_line_explains_a_refusal(desk, judge_cli):
    result = judge_cli("accept 99")
    assert result.status == 2
    assert says(result.err, "refused.receipt", number=99)


def test_a_decision_needs_a_reason(two_logs, desk_cli):
    assert says(desk_cli("judge", "disqualify", "EW1AA").err, "refused.no_reason")


def test_the_robot_never_publishes_by_itself(desk, two_logs):
    assert desk.work(DEADLINE + 60 * DAY) == []
    assert sorted(path.name for path in desk.site.iterdir()) == ["index.html", "logs.html"]


def test_final_results_are_frozen_with_their_rules_and_logs(desk, two_logs):
    desk.work(DEADLINE + HOUR)
    assert desk.refusal("publish final") == "no_preliminary"
    desk.decide("publish preliminary")
    desk.work()
    assert desk.refusal("publish final") == "protests_open"
    desk.decide("publish final early")
    desk.work()
    assert desk.refusal("disqualify EW1AA") == "final"
    desk.change_rules("[[points]]\npoints = 9")
    assert kinds(desk.send_log("EW3CC")) == ["checklog"]
    desk.work()
    assert desk.standing() == LEVEL
    assert json.loads(desk.publications()[-1].rules)["points"][0]["points"] == 1


def test_an_entrant_hears_that_a_decision_on_his_log_is_undone(desk):
    desk.answer(log_mail())
    desk.command("refuse 1")
    [letter] = [
        letter for letter in desk.command("undo 1", "A slip") if letter.recipient == "ew1aa@example.org"
    ]
    assert says(letter, "decision.undone")
