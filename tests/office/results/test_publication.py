"""Previewing, publishing again, and withdrawing."""

import re

import pytest

from robot.reports.documents.check_report import CheckReports
from robot.reports.i18n.voice import Text, Voice
from tests.support.mails import JUDGE, log, mail, reply_to
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, files, kinds, words


@pytest.fixture(autouse=True)
def closed(desk, two_logs):
    desk.send_log("EW3CC", log("EW3CC", ["EW9ZZ"], rank="КМС"))
    desk.work(DEADLINE + HOUR)


def mailed(letters, kind="results"):
    return sorted(letter.recipient[:5] for letter in letters if letter.kind == kind)


def says_in_order(letter, *phrases):
    pattern = ".*".join(re.escape(Voice("ru")(phrase)) for phrase in phrases)
    return re.search(pattern, words(letter), re.IGNORECASE)


def test_the_judge_sees_medals_changes_and_open_matters_first(desk):
    desk.decide("publish preliminary")
    desk.work()
    desk.decide("disqualify EW2BB")
    desk.work(DEADLINE + 4 * DAY)
    assert says_in_order(
        desk.answer(mail("JUDGE publish final", sender=JUDGE)),
        Text("preview.medals"),
        Text("preview.since"),
        "EW2BB (",
        Text("preview.open", count=1),
        Text("agenda.prize_title", call="EW3CC"),
    )
    assert [run.stage for run in desk.publications()] == ["preliminary"]


def test_the_preview_takes_in_the_commands_before_it(desk):
    question = desk.answer(mail("JUDGE", sender=JUDGE, text="inspector EW3CC\npublish preliminary"))
    assert says(question, "preview.open", count=0)
    assert says(question, "digest.moved", old=5, new=3)


def test_a_preview_on_the_command_line_records_nothing(desk, judge_cli):
    assert says(judge_cli("publish preliminary", "--preview").out, "agenda.prize_title", call="EW3CC")
    assert desk.decisions() == []


def test_only_changed_reports_are_made_and_mailed_again(desk, monkeypatch):
    assert mailed(desk.command("publish preliminary")) == ["ew1aa", "ew2bb", "ew3cc"]
    made, document = [], CheckReports.details
    monkeypatch.setattr(
        CheckReports, "details", lambda self, call, *more: made.append(call) or document(self, call, *more)
    )
    assert mailed(desk.command("publish preliminary")) == []
    assert made == []
    desk.decide("inspector EW3CC")
    assert mailed(desk.command("publish preliminary")) == ["ew3cc"]
    assert made == ["EW3CC"]
    assert len(list(desk.site.glob("reports/*.html"))) == 3
    assert mailed(desk.command("publish final early")) == ["ew1aa", "ew2bb", "ew3cc"]


def test_the_next_digest_brings_the_protocol(desk):
    desk.command("publish preliminary")
    assert "protocol.pdf" in files(desk.digest())


def test_withdrawn_results_leave_the_site_and_protests_begin_again(desk, desk_cli):
    assert desk.refusal("withdraw") == "nothing_published"
    desk.command("publish preliminary")
    letters = desk.command("withdraw", "Ошибка в правилах")
    assert mailed(letters, "withdrawn") == ["ew1aa", "ew2bb", "ew3cc"]
    assert "Ошибка в правилах" in words(letters[-1])
    assert sorted(path.name for path in desk.site.glob("[!.]*")) == ["index.html", "logs.html"]
    assert desk_cli("status", "--json").json["contests"][0]["stage"] == "judging"
    assert desk.refusal("publish final early") == "no_preliminary"
    desk.work(DEADLINE + 10 * DAY)
    letters = desk.command("publish preliminary")
    assert mailed(letters) == ["ew1aa", "ew2bb", "ew3cc"]
    assert kinds(desk.mail(reply_to(letters[-1], "Протест: строка 6"))) == ["protest"]


def test_results_that_have_not_left_yet_are_dropped_by_a_withdrawal(desk, judge_cli):
    for command in ("publish preliminary", "withdraw"):
        assert judge_cli(command).status == 0
    assert desk.work() == []


def test_final_results_cannot_be_withdrawn(desk):
    desk.decide("publish preliminary", "publish final early")
    assert desk.refusal("withdraw") == "final"
