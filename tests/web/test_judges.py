import io

import pytest

from robot.office import judges_commands
from tests.support.mails import JUDGE, faulty_log, log, log_mail, mail
from tests.support.pages import link_in
from tests.support.world import DAY, DEADLINE, HOUR


@pytest.fixture
def judge(site, world):
    world.answers(
        log_mail(content=log(worked=("EW2BB", "EW3CC"), rank="1")),
        log_mail("EW2BB", log("EW2BB", ("EW1AA",), rank="1")),
        log_mail("EW4DD", faulty_log("EW4DD")),
    )
    return site.judge()


def test_a_link_only_shows_a_button_and_works_once(site, world):
    site.visitor().open("/cw/judge").submit("/judge", email=JUDGE.upper())
    link = link_in(world.answers()[0], "enter")
    scanner, judge = site.visitor().open(link), site.visitor().open(link)
    assert scanner.open("/cw/judge/logs").status == 403
    assert "Waiting for a judge" in judge.submit("").text
    assert site.visitor().open(link).status == 403


def test_only_a_judge_is_mailed_and_not_too_often(site, world):
    answers = {
        site.visitor().open("/cw/judge").submit("/judge", email=one).text
        for one in ["x@example.org", *[JUDGE] * 9]
    }
    assert len(answers) == 1
    letters = world.answers()
    assert [one.recipient for one in letters] == [JUDGE, JUDGE]
    world.clock.jump(world.clock() + 2 * HOUR)
    assert site.visitor().open(link_in(letters[0], "enter")).status == 403


@pytest.mark.parametrize("ending", ["time", "config", "signing out"])
def test_a_session_ends(site, world, judge, ending):
    copy = site.visitor()
    copy._cookies = dict(judge._cookies)
    site.close()
    assert copy.open("/cw/judge/logs").status == 200
    if ending == "time":
        world.clock.jump(world.clock() + DAY)
    elif ending == "config":
        world.contests[0]["judges"] = ["other@example.org"]
        site.close()
    else:
        judge.submit("/leave")
    assert copy.open("/cw/judge/logs").status == 403


def test_what_waits_is_settled_in_two_presses_and_undone(world, judge):
    assert "099 FR EW9ZZ" in judge.click("Open the log").text
    judge.click("To decide").click("Accept as it is")
    assert "The places that will change" in judge.text
    assert world.column("SELECT count(*) FROM decisions") == [0]
    assert "Accept as it is" not in judge.submit("/decide").text
    judge.click("Audit trail").click("Undo").submit("/decide", reason="A slip")
    assert "Accept as it is" in judge.text
    assert "(undone)" in judge.click("Audit trail").text
    assert world.column("SELECT who FROM decisions") == [JUDGE, JUDGE]


def test_a_decision_is_not_made_twice_nor_on_an_old_preview(site, world, judge):
    judge.open("/cw/judge/decide", orders="checklog EW1AA")
    site.judge().decide("checklog EW2BB")
    assert judge.submit("/decide", reason="Late").status == 409
    assert world.column("SELECT callsign FROM decisions") == ["EW2BB"]
    assert "Decisions saved: 1" in judge.submit("/decide").text


def test_a_decision_needs_its_reason(world, judge):
    assert judge.open("/cw/judge/decide", orders="disqualify EW1AA").submit("/decide").status == 409
    assert world.column("SELECT count(*) FROM decisions") == [0]


@pytest.mark.parametrize("live", [True, False])
def test_a_qso_stands_beside_the_partners_line_and_can_be_overruled(judge, monkeypatch, live):
    monkeypatch.setattr("robot.office.results.scoring.QUICK_QSOS", 100 if live else 0)
    card = judge.open("/cw/judge/qsos", call="EW1AA").page.find(id="line-6")
    assert [one.text.split()[5] for one in card("pre")] == ["EW1AA", "EW2BB"]
    judge.click("Overrule").submit("/decide", word=["verdict", "EW1AA", "6", "not_in_log"])
    judge.submit("/decide", reason="Recording")
    assert "Line 6" in judge.open("/cw/judge/qsos", call="EW1AA", lost=1).text
    assert judge.open("/cw/judge/standings").status == 200


def test_versions_show_their_differences(world, judge):
    world.answers(log_mail(content=log(worked=("EW2BB", "EW5EE"), rank="1")))
    judge.open("/cw/judge/logs").click("EW1AA")
    assert ["EW3CC" in one.text for one in judge.page.select(".removed")] == [True]
    assert ["EW5EE" in one.text for one in judge.page.select(".added")] == [True]
    assert judge.click("Download").response.data == log(worked=("EW2BB", "EW5EE"), rank="1")


def test_inspectors_are_ticked_and_unticked_at_once(site, world, judge):
    other = site.judge().open("/cw/judge/conditions")
    judge.open("/cw/judge/conditions").submit("/conditions", tick=["inspector EW1AA", "inspector EW2BB"])
    other.submit("/conditions", tick=["inspector EW2BB"])
    assert len(other.page(checked=True)) == 2
    judge.submit("/conditions", tick=["inspector EW2BB"])
    assert [one["value"] for one in judge.page(checked=True)] == ["inspector EW2BB"]
    assert world.column("SELECT action FROM decisions") == ["inspector", "inspector", "undo"]


def test_every_command_has_a_form(judge):
    links = [one["href"] for one in judge.open("/cw/judge/commands").page.select(".menu a")]
    assert [one.rpartition("/")[2] for one in links] == list(judges_commands())
    for link in links:
        for language in ("ru", "en"):
            assert judge.open(link, lang=language).status == 200
        if "paper" not in link:
            assert judge.submit("/decide").status in (200, 409)


def test_a_paper_log_is_entered_with_its_postmark(world, judge):
    file = (io.BytesIO(log("EW3CC", ("EW1AA",))), "typed.cbr")
    judge.open("/cw/judge/commands/paper").submit("/decide", word=["paper", "06.10.2013", ""], log=file)
    judge.submit("/decide", reason="By post")
    assert world.column("SELECT content FROM submissions WHERE callsign = 'EW3CC'") == [
        log("EW3CC", ("EW1AA",))
    ]


def test_a_question_is_answered(world, judge):
    world.answers(mail("Вопрос", text="Когда будут итоги?"))
    judge.open("/cw/judge/protests").click("Reply").submit("/decide", reason="В ноябре")
    assert [(one.kind, "В ноябре" in one.text) for one in world.answers()] == [("reply", True)]


def test_publishing_shows_the_site_first_and_withdrawing_takes_it_away(site, world, judge):
    world.run(at=DEADLINE + HOUR)
    judge, public = site.judge().click("Publish preliminary"), site.visitor()
    assert "The medal places" in judge.text
    assert "Preliminary results" in judge.click("See the site").text
    assert "Score" not in public.open("/cw/").text
    assert public.open("/cw/results/index.html").status == 404
    site.publish()
    assert "QSOs over time" in public.open("/cw/").text
    assert "Why points were lost" in public.text
    assert [one.text for one in public.open("/cw/", q="ew2").page.select("a.call")] == ["EW2BB"]
    assert public.click("EW2BB").status == 200
    judge.decide("withdraw")
    assert public.open(public.url).status == 404
    assert "Score" not in public.open("/cw/").text


def test_a_restore_takes_down_results_that_the_backup_does_not_know(site, world, judge, office_cli):
    office_cli("backup", world.folder / "early.sqlite3")
    site.publish()
    site.close()
    assert office_cli("restore", world.folder / "early.sqlite3").status == 0
    world.run()
    assert sorted(path.name for path in world.site.glob("[!.]*")) == ["index.html", "logs.html"]
