"""An entrant gets his link again, and protests about a lost line."""

import pytest

from tests.support.mails import log, log_mail
from tests.support.pages import link_in
from tests.support.phrases import says
from tests.support.world import DAY, kinds


def ask(site, call):
    return site.visitor().open("/cw/upload").follow("entrant.lost_link").submit("/link", call=call)


def test_the_link_goes_to_the_holder_alone_and_a_stranger_learns_nothing(site, desk):
    receipt = desk.answer(log_mail())
    site.upload(content=log(worked=("EW3CC",)), email="stranger@example.org")
    desk.work()
    known, unknown = ask(site, " ew1аа "), ask(site, "EW9ZZ")
    assert (known.status, known.response.text) == (unknown.status, unknown.response.text)
    [letter] = desk.work()
    assert (letter.kind, letter.recipient) == ("page_link", "ew1aa@example.org")
    assert link_in(letter) == link_in(receipt)


def test_asking_for_links_floods_nobody(site, desk):
    desk.answer(log_mail())
    answers = [ask(site, "EW1AA") for _ in range(11)]
    assert [answer.status for answer in answers] == [200] * 10 + [429]
    assert len({answer.response.text for answer in answers[:10]}) == 1
    assert kinds(desk.work()) == ["page_link"] * 3
    assert kinds([desk.answer(log_mail(content=log(worked=("EW3CC",))))]) == ["accepted"]


@pytest.fixture
def entrant(site, desk):
    """His line 6 is confirmed, and line 7 is not in the partner's log."""
    receipt = desk.answer(log_mail(content=log(worked=("EW2BB", "EW3CC"))))
    desk.mail(log_mail("EW2BB", log("EW2BB", ("EW1AA",))), log_mail("EW3CC", log("EW3CC", ("EW2BB",))))
    site.publish()
    return site.visitor().open(link_in(receipt))


def test_only_a_lost_line_has_a_button_and_it_chooses_that_line(entrant, desk):
    assert not says(entrant, "entrant.dispute", line=6)
    entrant.follow("entrant.dispute", line=7).submit("/protest", text="We did work!")
    [protest] = desk.protests()
    assert "002 FR EW3CC" in protest.text


def test_the_form_puts_lost_lines_first_and_folds_the_rest_away(entrant):
    entrant.follow("entrant.other_protest")
    assert [choice["value"] for choice in entrant.page.select(".card [name=line]")] == ["7"]
    assert [choice["value"] for choice in entrant.page.select("details [name=line]")] == ["6"]


def test_a_refused_protest_comes_back_with_its_text_and_line(entrant, desk):
    entrant.follow("entrant.other_protest")._cookies.clear()
    entrant.submit("/protest", line="6", text="We did work!")
    assert (entrant.status, desk.protests()) == (400, [])
    entrant.submit("/protest")
    [protest] = desk.protests()
    assert protest.text.endswith("EW2BB 001 FR\nWe did work!")


def test_an_upheld_protest_is_explained_until_the_judges_publish_again(site, entrant):
    own = entrant.url
    entrant.follow("entrant.dispute", line=7).submit("/protest", text="We did work!")
    assert not says(entrant.open(own), "entrant.old_place")
    judge = site.judge().open("/cw/judge/protests/1")
    judge.submit("/protests/1", outcome="uphold_one", reason="Heard on the recording").submit("/decide")
    assert says(entrant.open(own), "entrant.old_place")
    assert says(entrant, "entrant.dispute", line=7)
    site.publish()
    assert not says(entrant.open(own), "entrant.old_place")
    assert not says(entrant, "entrant.dispute", line=7)


def test_the_buttons_go_when_the_time_for_protests_is_over(entrant, desk):
    desk.now += 30 * DAY
    assert not says(entrant.open(entrant.url), "entrant.dispute")
    assert says(entrant.open(f"{entrant.url}/protest"), "entrant.protests_closed")
