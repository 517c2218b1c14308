"""A form that arrives twice has the effect of one, and one that comes too late does nothing unseen."""

import copy
import io

import pytest

from robot.errors import ServiceError
from tests.support.mails import JUDGE, log, log_mail
from tests.support.pages import link_in
from tests.support.world import DAY, DEADLINE, HOUR, kinds


def twice(visitor, action, **typed):
    """Both requests leave before the first answer has come, so both carry the same cookies."""
    second = copy.copy(visitor)
    second._cookies = dict(visitor._cookies)
    return visitor.submit(action, **typed), second.submit(action, **typed)


@pytest.fixture
def receipt(site, world):
    return world.answers(log_mail(), log_mail("EW2BB", log("EW2BB", ["EW1AA"])))[0]


def test_an_upload(site, world):
    first, second = site.upload(), site.upload()
    assert second.url == first.url
    assert kinds(world.answers()) == ["accepted"]


def test_an_upload_that_is_stored_but_cannot_be_read_just_now(site, world, monkeypatch):
    def locked(*_):
        raise ServiceError("database is locked")

    with monkeypatch.context() as patch:
        patch.setattr("robot.web.upload.handle", locked)
        first = site.upload()
    assert first.status == 200
    second = site.upload()
    assert kinds(world.answers(at=world.clock() + HOUR)) == ["accepted"]
    assert first.open(first.url).url == second.url


def test_a_decision(site, world, receipt):
    judge = site.judge().open("/cw/judge/decide", orders="checklog EW1AA")
    for answer in twice(judge, "/decide", reason="Checked"):
        assert "Decisions saved: 1" in answer.text
    assert world.column("SELECT action FROM decisions") == ["checklog"]


def test_asking_for_a_link_and_signing_in(site, world):
    visitor, _ = twice(site.visitor().open("/cw/judge"), "/judge", email=JUDGE)
    [letter] = world.answers()
    for judge in twice(visitor.open(link_in(letter, "enter")), ""):
        assert judge.open("/cw/judge/logs").status == 200


def test_a_protest(site, world, receipt):
    site.publish()
    first, second = twice(site.visitor().open(link_in(receipt)), "/protest", text="We did work!")
    assert second.text == first.text
    assert kinds(world.answers()) == ["protest"]


@pytest.mark.parametrize("his", ["yes", "no"])
def test_the_holders_answer(site, world, receipt, his):
    world.answers(log_mail(content=log(worked=["EW9ZZ"]), sender="other@example.org"))
    page = site.visitor().open(link_in(receipt))
    assert "other@" not in page.response.text
    assert [answer.status for answer in twice(page, "/vouch", his=his)] == [200, 200]
    assert world.column("SELECT count(*) FROM decisions") == [1]


def test_a_late_protest_from_the_page_reaches_the_judges(site, world, receipt):
    site.publish()
    page = site.visitor().open(link_in(receipt))
    world.clock.jump(world.clock() + 4 * DAY)
    twice(page, "/protest", text="Only just seen it")
    assert site.judge().open("/cw/judge/protests").text.count("Only just seen it") == 1


def test_a_verdict_is_shown_again_after_a_new_version(site, world, receipt):
    judge = site.judge().open("/cw/judge/decide", orders="verdict EW1AA 6 not_in_log")
    world.answers(log_mail(content=log(worked=["EW3CC", "EW2BB"])))
    assert judge.submit("/decide", reason="Recording").status == 409
    assert "001 FR EW3CC" in judge.text
    assert world.column("SELECT count(*) FROM decisions") == [0]


def test_a_paper_log_that_is_corrected_under_the_same_name_is_scored_as_corrected(site, world):
    world.answers(log_mail("EW2BB", log("EW2BB", ["EW1AA"])))
    judge = site.judge()
    for worked in ("EW9ZZ", "EW2BB"):
        file = (io.BytesIO(log(worked=[worked])), "typed.cbr")
        judge.open("/cw/judge/commands/paper").submit("/decide", word=["paper", "06.10.2013"], log=file)
    judge.submit("/decide", reason="By post").open("/cw/judge/standings")
    assert [cell.text for cell in judge.page.select("td.number b")] == ["4", "4"]


def test_final_results_are_not_announced_over_the_old_table(site, world, receipt):
    site.publish()
    judge = site.judge().decide("disqualify EW1AA\npublish final early")
    assert judge.page.find("meta", {"http-equiv": "refresh"})
    assert "Final results" not in site.visitor().open("/cw/").text
    world.run()
    public = site.visitor().open("/cw/")
    assert "Final results" in public.text
    assert [link.text for link in public.page.select("table.list a.call")] == ["EW2BB"]
    assert "Final results: published" in judge.open("/cw/judge").text


def test_a_mistyped_address_is_reported_and_can_be_corrected_after_the_deadline(site, world):
    world.post.refusals["ew1aa@exampel.example.org"] = ("RCPT", "550 5.1.1 User unknown")
    visitor = site.upload(email="ew1aa@exampel.example.org")
    world.run(at=DEADLINE + HOUR)
    assert "also mailed" not in visitor.open(visitor.url).text
    assert "refused our letter" in visitor.text
    visitor.submit("/mend", having="email", email="ew1aa@example.org")
    [letter] = world.answers()
    assert (letter.recipient, letter.kind) == ("ew1aa@example.org", "accepted")
    assert "prize places: met" in " ".join(letter.text.split())


def test_the_organizers_address_is_not_public(site, world):
    world.top["organizer"] = "boss@example.org"
    assert "boss@" not in site.visitor().open("/").response.text
