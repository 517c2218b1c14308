import io

import pytest

from robot.office import judges_commands
from tests.support.mails import JUDGE, faulty_log, log, log_mail, mail
from tests.support.pages import link_in
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR


@pytest.fixture
def judge(site, desk):
    desk.mail(
        log_mail(content=log(worked=("EW2BB", "EW3CC"), rank="1")),
        log_mail("EW2BB", log("EW2BB", ("EW1AA",), rank="1")),
        log_mail("EW4DD", faulty_log("EW4DD")),
    )
    return site.judge()


def test_a_link_only_shows_a_button_and_works_once(site, desk):
    site.visitor().open("/cw/judge").submit("/judge", email=JUDGE.upper())
    link = link_in(desk.work()[0], "enter")
    scanner, judge = site.visitor().open(link), site.visitor().open(link)
    assert scanner.open("/cw/judge/logs").status == 403
    assert says(judge.submit(""), "digest.waiting")
    assert site.visitor().open(link).status == 403


def test_only_a_judge_is_mailed_and_not_too_often(site, desk):
    answers = {
        site.visitor().open("/cw/judge").submit("/judge", email=email).text
        for email in ["x@example.org", *[JUDGE] * 9]
    }
    assert len(answers) == 1
    letters = desk.work()
    assert [letter.recipient for letter in letters] == [JUDGE, JUDGE]
    desk.now += 2 * HOUR
    assert site.visitor().open(link_in(letters[0], "enter")).status == 403


@pytest.mark.parametrize("ending", ["time", "config", "signing out"])
def test_a_session_ends(site, desk, judge, ending):
    copy = site.visitor()
    copy._cookies = dict(judge._cookies)
    site.close()
    assert copy.open("/cw/judge/logs").status == 200
    if ending == "time":
        desk.now += DAY
    elif ending == "config":
        desk.contests[0]["judges"] = ["other@example.org"]
        site.close()
    else:
        judge.submit("/leave")
    assert copy.open("/cw/judge/logs").status == 403


def test_what_waits_is_settled_in_two_presses_and_undone(desk, judge):
    assert "099 FR EW9ZZ" in judge.follow("web.open_log").text
    judge.follow("web.waiting").press("forgive 3")
    assert says(judge, "preview.places")
    assert desk.decisions() == []
    assert "forgive 3" not in judge.submit("/decide").buttons()
    judge.follow("web.tab_audit").press("undo 1").submit("/decide", reason="A slip")
    assert "forgive 3" in judge.buttons()
    assert says(judge.follow("web.tab_audit"), "web.undone")
    assert [decision.who for decision in desk.decisions()] == [JUDGE, JUDGE]


def test_a_decision_is_not_made_twice_nor_on_an_old_preview(site, desk, judge):
    judge.open("/cw/judge/decide", orders="checklog EW1AA")
    site.judge().decide("checklog EW2BB")
    assert judge.submit("/decide", reason="Late").status == 409
    assert [decision.callsign for decision in desk.decisions()] == ["EW2BB"]
    assert says(judge.submit("/decide"), "web.saved", count=1)


def test_a_decision_needs_its_reason(desk, judge):
    assert judge.open("/cw/judge/decide", orders="disqualify EW1AA").submit("/decide").status == 409
    assert desk.decisions() == []


def test_versions_show_their_differences(desk, judge):
    desk.send_log(content=log(worked=("EW2BB", "EW5EE"), rank="1"))
    judge.open("/cw/judge/logs").click("EW1AA")
    assert ["EW3CC" in line.text for line in judge.page.select(".removed")] == [True]
    assert ["EW5EE" in line.text for line in judge.page.select(".added")] == [True]
    assert judge.follow("web.download").response.data == log(worked=("EW2BB", "EW5EE"), rank="1")


def test_inspectors_are_ticked_and_unticked_at_once(site, desk, judge):
    other = site.judge().open("/cw/judge/conditions")
    judge.open("/cw/judge/conditions").submit("/conditions", tick=["inspector EW1AA", "inspector EW2BB"])
    other.submit("/conditions", tick=["inspector EW2BB"])
    assert len(other.page(checked=True)) == 2
    judge.submit("/conditions", tick=["inspector EW2BB"])
    assert [box["value"] for box in judge.page(checked=True)] == ["inspector EW2BB"]
    assert desk.actions() == ["inspector", "inspector", "undo"]


def test_every_command_has_a_form(judge):
    links = [link["href"] for link in judge.open("/cw/judge/commands").page.select(".menu a")]
    assert [link.rpartition("/")[2] for link in links] == list(judges_commands())
    for link in links:
        for language in ("ru", "en"):
            assert judge.open(link, lang=language).status == 200
        if "paper" not in link:
            assert judge.submit("/decide").status in (200, 409)


def test_a_paper_log_is_entered_with_its_postmark(desk, judge):
    file = (io.BytesIO(log("EW3CC", ("EW1AA",))), "typed.cbr")
    judge.open("/cw/judge/commands/paper").submit("/decide", word=["paper", "06.10.2013", ""], log=file)
    judge.submit("/decide", reason="By post")
    assert [stored.content for stored in desk.submissions() if stored.callsign == "EW3CC"] == [
        log("EW3CC", ("EW1AA",))
    ]


def test_a_question_is_answered(desk, judge):
    desk.mail(mail("Вопрос", text="Когда будут итоги?"))
    judge.open("/cw/judge/protests").press("reply 4").submit("/decide", reason="В ноябре")
    [letter] = desk.work()
    assert letter.kind == "reply"
    assert "В ноябре" in letter.text


def has_scores(visitor):
    return any(says(heading, "column.score") for heading in visitor.page("th"))


def test_publishing_shows_the_site_first_and_withdrawing_takes_it_away(site, desk, judge):
    desk.work(DEADLINE + HOUR)
    judge, public = site.judge().press("publish preliminary"), site.visitor()
    assert says(judge, "preview.medals")
    assert says(judge.follow("web.see_site"), "stage.preliminary")
    assert not has_scores(public.open("/cw/"))
    assert public.open("/cw/results/index.html").status == 404
    site.publish()
    assert says(public.open("/cw/"), "site.activity")
    assert says(public, "site.losses")
    assert has_scores(public)
    assert public.click("EW2BB").status == 200
    judge.decide("withdraw")
    assert public.open(public.url).status == 404
    assert not has_scores(public.open("/cw/"))


def test_a_restore_takes_down_results_that_the_backup_does_not_know(site, desk, judge, desk_cli):
    desk_cli("backup", desk.folder / "early.sqlite3")
    site.publish()
    site.close()
    desk.restart()
    assert desk_cli("restore", desk.folder / "early.sqlite3").status == 0
    desk.work()
    assert sorted(path.name for path in desk.site.glob("[!.]*")) == ["index.html", "logs.html"]
