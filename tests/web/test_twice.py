"""A form that arrives twice has the effect of one, and one that comes too late does nothing unseen."""

import copy
import io

import pytest

from robot.errors import ServiceError
from robot.reports.i18n.voice import Text
from tests.support.mails import JUDGE, log, log_mail
from tests.support.pages import Site, link_in
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, kinds


def twice(visitor, action, **typed):
    """Both requests leave before the first answer has come, so both carry the same cookies."""
    second = copy.copy(visitor)
    second._cookies = dict(visitor._cookies)
    return visitor.submit(action, **typed), second.submit(action, **typed)


@pytest.fixture
def receipt(site, desk):
    return desk.mail(log_mail(), log_mail("EW2BB", log("EW2BB", ["EW1AA"])))[0]


def test_an_upload(site, desk):
    first, second = site.upload(), site.upload()
    assert second.url == first.url
    assert kinds(desk.work()) == ["accepted"]


def test_an_upload_that_is_stored_but_cannot_be_read_just_now(site, desk, monkeypatch):
    def locked(*_):
        raise ServiceError("database is locked")

    with monkeypatch.context() as patch:
        patch.setattr("robot.web.upload.handle", locked)
        first = site.upload()
    assert first.status == 200
    second = site.upload()
    assert kinds(desk.work(desk.now + HOUR)) == ["accepted"]
    assert first.open(first.url).url == second.url


def test_a_decision(site, desk, receipt):
    judge = site.judge().open("/cw/judge/decide", orders="checklog EW1AA")
    for answer in twice(judge, "/decide", reason="Checked"):
        assert says(answer, "web.saved", count=1)
    assert desk.actions() == ["checklog"]


def test_asking_for_a_link_and_signing_in(site, desk):
    visitor, _ = twice(site.visitor().open("/cw/judge"), "/judge", email=JUDGE)
    [letter] = desk.work()
    for judge in twice(visitor.open(link_in(letter, "enter")), ""):
        assert judge.open("/cw/judge/logs").status == 200


def test_a_protest(site, desk, receipt):
    site.publish()
    first, second = twice(site.visitor().open(f"{link_in(receipt)}/protest"), "/protest", text="We did work!")
    assert second.text == first.text
    assert kinds(desk.work()) == ["protest"]


@pytest.mark.parametrize("his", ["yes", "no"])
def test_the_holders_answer(site, desk, receipt, his):
    desk.send_log(content=log(worked=["EW9ZZ"]), sender="other@example.org")
    page = site.visitor().open(link_in(receipt))
    assert "other@" not in page.response.text
    assert [answer.status for answer in twice(page, "/vouch", his=his)] == [200, 200]
    assert len(desk.decisions()) == 1


def test_a_late_protest_from_the_page_reaches_the_judges(site, desk, receipt):
    site.publish()
    page = site.visitor().open(f"{link_in(receipt)}/protest")
    desk.now += 4 * DAY
    twice(page, "/protest", text="Only just seen it")
    assert site.judge().open("/cw/judge/protests").text.count("Only just seen it") == 1


def test_a_verdict_is_shown_again_after_a_new_version(site, desk, receipt):
    judge = site.judge().open("/cw/judge/decide", orders="verdict EW1AA 6 not_in_log")
    desk.send_log(content=log(worked=["EW3CC", "EW2BB"]))
    assert judge.submit("/decide", reason="Recording").status == 409
    assert "001 FR EW3CC" in judge.text
    assert desk.decisions() == []


def test_a_paper_log_that_is_corrected_under_the_same_name_is_scored_as_corrected(site, desk):
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    judge = site.judge()
    for worked in ("EW9ZZ", "EW2BB"):
        file = (io.BytesIO(log(worked=[worked])), "typed.cbr")
        judge.open("/cw/judge/commands/paper").submit("/decide", word=["paper", "06.10.2013"], log=file)
    judge.submit("/decide", reason="By post").open("/cw/judge/standings")
    assert [cell.text for cell in judge.page.select("td.number b")] == ["4", "4"]


def test_final_results_are_not_announced_over_the_old_table(site, desk, receipt):
    site.publish()
    judge = site.judge().decide("disqualify EW1AA\npublish final early")
    assert judge.page.find("meta", {"http-equiv": "refresh"})
    assert not says(site.visitor().open("/cw/"), "stage.final")
    desk.work()
    public = site.visitor().open("/cw/")
    assert says(public, "stage.final")
    assert [link.text for link in public.page.select("#en-1 a.call")] == ["EW2BB"]
    assert says(judge.open("/cw/judge"), "agenda.published", stage=Text("stage.final"))


def test_a_mistyped_address_is_reported_and_can_be_corrected_after_the_deadline(world, request):
    site = Site(world)
    request.addfinalizer(site.close)
    world.post.refusals["ew1aa@exampel.example.org"] = ("RCPT", "550 5.1.1 User unknown")
    visitor = site.upload(email="ew1aa@exampel.example.org")
    world.run(at=DEADLINE + HOUR)
    assert not says(visitor.open(visitor.url), "web.mailed_too")
    assert says(visitor, "web.mail_refused")
    visitor.submit("/mend", having="email", email="ew1aa@example.org")
    [letter] = world.answers()
    assert letter.recipient == "ew1aa@example.org"
    assert letter.kind == "accepted"
    assert says(letter, "receipt.window_met")


def test_the_organizers_address_is_not_public(site, desk):
    desk.top["organizer"] = "boss@example.org"
    assert "boss@" not in site.visitor().open("/").response.text
