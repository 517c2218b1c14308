"""The pages of a series."""

from tests.support.pages import link_in
from tests.support.phrases import says
from tests.support.series import (
    FIRST,
    SECOND,
    after_round,
    filed,
    make_series,
    play_round,
    round_log,
    undated_log,
)
from tests.support.world import DAY, DEADLINE, HOUR


def get(site, address):
    return site.app.test_client().get(address, base_url=site.desk.top["web"]["public_url"])


def test_the_address_of_a_series_leads_to_its_current_round_and_lists_earlier_ones(desk, site):
    make_series(desk)
    play_round(desk, 1)
    assert get(site, "/cw/upload").location == f"/{FIRST}/upload"
    desk.now = after_round(2)
    assert get(site, "/cw/upload?lang=en").location == f"/{SECOND}/upload?lang=en"
    front = get(site, "/cw/").text
    assert says(front, "rounds.unfinished")
    assert f'href="/{FIRST}/"' in front
    assert f'href="/{SECOND}/"' in front
    assert 'href="/cw/"' in get(site, "/").text
    assert get(site, "/cw-20131014/").status_code == 404


def test_the_page_of_a_series_leads_to_its_season_and_tells_that_a_round_is_ahead(desk, site):
    make_series(desk, 'every = "first sunday"\n[season]', auto_publish="final")
    play_round(desk, 1)
    for days in (0, 4):
        desk.work(DEADLINE + days * DAY + HOUR)
    front = get(site, "/cw/").text
    assert says(front, "rounds.ahead")
    assert says(front, "rounds.earlier")
    assert 'href="/seasons/2013/own"' in front
    assert get(site, get(site, "/cw/season").location).location == "/seasons/2013/own"


def test_an_upload_finds_its_round_and_its_private_page_opens(desk, site):
    make_series(desk)
    desk.now = after_round(2)
    assert "2013-10-06" in site.upload(content=round_log(1)).text
    site.upload("EW2BB", undated_log("EW2BB"))
    assert filed(desk) == [FIRST, SECOND]
    dated, undated = desk.letters()
    assert f"/{FIRST}/log/" in link_in(dated)
    assert get(site, link_in(dated)).status_code == 200
    assert says(undated, "rounds.undated")


def test_a_log_of_the_next_round_from_an_old_private_page_leaves_the_old_log_alone(desk, site):
    make_series(desk)
    desk.upload(content=round_log(1))
    desk.now = after_round(2)
    desk.upload(content=round_log(2), page=1)
    assert [(log.contest, log.follows) for log in desk.submissions()] == [(FIRST, None), (SECOND, None)]


def test_the_console_opens_the_only_unfinished_round_and_one_sign_in_serves_all(desk, site):
    make_series(desk)
    play_round(desk, 1)
    desk.now = after_round(2)
    assert get(site, "/cw/judge").location == f"/{FIRST}/judge"
    judge = site.judge()
    play_round(desk, 2)
    assert get(site, "/cw/judge").location == "/cw/"
    assert "EW2BB" in judge.open(f"/{SECOND}/judge/logs").text
