"""Previewing, publishing again, and withdrawing."""

import pytest

from robot.reports.documents.check_report import CheckReports
from tests.support.mails import JUDGE, log, log_mail, mail, reply_to
from tests.support.world import DAY, DEADLINE, HOUR, files, kinds, words


@pytest.fixture(autouse=True)
def closed(world, judge):
    world.run(log_mail("EW3CC", log("EW3CC", ["EW9ZZ"], rank="КМС")))
    world.run(at=DEADLINE + HOUR)


def mailed(letters, kind="results"):
    return sorted(one.recipient[:5] for one in letters if one.kind == kind)


def test_the_judge_sees_medals_changes_and_open_matters_first(world, judge):
    judge("publish preliminary")
    judge("disqualify EW2BB")
    world.run(at=DEADLINE + 4 * DAY)
    text = words(world.answer(mail("JUDGE publish final", sender=JUDGE))).partition("Confirm the")[2]
    parts = (
        "THE MEDAL PLACES",
        "SINCE THE LAST PUBLICATION",
        "EW2BB (",
        "STILL OPEN: 1",
        "EW3CC: a prize place",
    )
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)
    assert world.column("SELECT stage FROM runs WHERE decision_id") == ["preliminary"]


def test_the_preview_takes_in_the_commands_before_it(world):
    text = words(world.answer(mail("JUDGE", sender=JUDGE, text="inspector EW3CC\npublish preliminary")))
    assert ("STILL OPEN: 0" in text, "place 5 → 3" in text) == (True, True)


def test_a_preview_on_the_command_line_records_nothing(world, judge):
    assert "EW3CC: a prize place is in question" in judge("publish preliminary", "--preview").out
    assert world.column("SELECT id FROM decisions") == []


def test_only_changed_reports_are_made_and_mailed_again(world, judge, monkeypatch):
    assert mailed(world.command("publish preliminary")) == ["ew1aa", "ew2bb", "ew3cc"]
    made, document = [], CheckReports.details
    monkeypatch.setattr(
        CheckReports, "details", lambda self, call, *more: made.append(call) or document(self, call, *more)
    )
    assert (mailed(world.command("publish preliminary")), made) == ([], [])
    judge("inspector EW3CC")
    assert (mailed(world.command("publish preliminary")), made) == (["ew3cc"], ["EW3CC"])
    assert len(list(world.site.glob("reports/*.html"))) == 3
    assert mailed(world.command("publish final early")) == ["ew1aa", "ew2bb", "ew3cc"]


def test_the_next_digest_brings_the_protocol(world):
    world.command("publish preliminary")
    assert "protocol.pdf" in files(world.digest())


def test_withdrawn_results_leave_the_site_and_protests_begin_again(world, judge, office_cli):
    assert "No results are published" in judge("withdraw").err
    world.command("publish preliminary")
    letters = world.command("withdraw", "Ошибка в правилах")
    assert mailed(letters, "withdrawn") == ["ew1aa", "ew2bb", "ew3cc"]
    assert "Ошибка в правилах" in words(letters[-1])
    assert sorted(path.name for path in world.site.glob("[!.]*")) == ["index.html", "logs.html"]
    assert office_cli("status", "--json").json["contests"][0]["stage"] == "judging"
    assert "preliminary results first" in judge("publish final early").err
    world.run(at=DEADLINE + 10 * DAY)
    letters = world.command("publish preliminary")
    assert mailed(letters) == ["ew1aa", "ew2bb", "ew3cc"]
    assert kinds(world.answers(reply_to(letters[-1], "Протест: строка 6"))) == ["protest"]


def test_results_that_have_not_left_yet_are_dropped_by_a_withdrawal(world, judge):
    assert [judge(command).status for command in ("publish preliminary", "withdraw")] == [0, 0]
    assert world.answers() == []


def test_final_results_cannot_be_withdrawn(judge):
    steps = ("publish preliminary", "publish final early", "withdraw")
    assert [judge(step).status for step in steps] == [0, 0, 2]
