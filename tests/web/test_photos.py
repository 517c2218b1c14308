"""A judge types in a photographed log."""

import pytest

from tests.support.judged import SSB
from tests.support.mails import SSB_ADDRESS, log_mail, mail, zipped
from tests.support.phrases import says
from tests.support.world import DAY
from tests.web.test_fields import marked, paper, stored_qsos, values

PNG, JPEG, PDF = (start + bytes(300) for start in (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff\xe0", b"%PDF-1.4\n"))


@pytest.fixture
def judge(site, desk):
    desk.mail(mail("EW1AA", {"1.png": PNG, "2.html": JPEG, "3.pdf": PDF, "4.png": b"<svg onload='x'/>"}))
    return site.judge().follow("entrant.photos").follow("entrant.look_and_type")


def test_only_pictures_are_served_and_their_bytes_tell_their_type(judge):
    served = [judge.open(shown["src"]).response for shown in judge.page(["img", "iframe"])]
    assert [(file.mimetype, file.data) for file in served] == [
        ("image/png", PNG),
        ("image/jpeg", JPEG),
        ("application/pdf", PDF),
    ]
    assert {file.headers["X-Content-Type-Options"] for file in served} == {"nosniff"}
    assert judge.open("/cw/judge/photos/1/4").status == 404


def test_it_is_entered_by_the_paper_command_after_its_preview(judge, desk):
    assert values(judge, "call") == ["EW1AA"]
    paper(judge, "mail=1", time=["0700", "0791", "0702"])
    assert marked(judge) == ["time"]
    assert not judge.page.select("[name=as_is]")
    assert says(paper(judge, "mail=1", postmark="yesterday"), "refused.moment")
    paper(judge, "mail=1", postmark="06.10.2013")
    assert desk.decisions() == []
    judge.submit("/decide", reason="From the photograph")
    assert [made.action for made in desk.decisions()] == ["paper"]
    assert len(stored_qsos(desk)) == 3
    assert says(judge.follow("entrant.photos"), "entrant.has_log")


def test_uploads_and_mail_with_no_call_are_listed_too(site, desk):
    site.upload(content=zipped({"1.jpg": JPEG, "2.png": PNG}), name="log.zip")
    desk.mail(mail("Мой отчёт", {"1.jpg": JPEG}, text="Посмотрите, пожалуйста"), log_mail("EW2BB"))
    links = site.judge().follow("entrant.photos").page.select(".entry a")
    assert [link["href"] for link in links] == ["/cw/judge/type?mail=2", "/cw/judge/type?mail=1"]


def test_nobody_but_this_contests_judges_sees_a_picture(site, desk):
    ssb = {"id": "ssb", "rules": SSB, "address": SSB_ADDRESS, "judges": ["ssb-judge@example.org"]}
    desk.contests.append(ssb)
    desk.mail(mail("EW1AA", {"1.png": PNG}))
    other = site.judge("ssb", "ssb-judge@example.org")
    assert site.judge().open("/cw/judge/photos/1/1").status == 200
    assert site.visitor().open("/cw/judge/photos/1/1").status == 403
    assert other.open("/cw/judge/photos/1/1").status == 403
    assert other.open("/ssb/judge/photos/1/1").status == 404
    assert other.open("/ssb/judge/type?mail=1").status == 404


def test_a_judge_who_was_signed_out_gets_back_what_he_typed_but_no_picture(judge, desk):
    desk.now += DAY
    assert paper(judge, "mail=1").status == 403
    assert values(judge, "worked")[:3] == ["EW2BB", "EW3CC", "EW4DD"]
    assert not judge.page(["img", "iframe"])
