"""Seasons of published rounds, and each call's page."""

import lzma
import threading
import tomllib
from datetime import UTC, date, datetime, time

import pytest
from werkzeug.serving import make_server

from robot.office import current_season, list_seasons, previewed_file, protocol_of, results_of_call
from robot.office.purge import plan_purge, purge_contest
from robot.reports.documents.season import SeasonState
from tests.office.results.test_names import files_with, named
from tests.support.judged import CW
from tests.support.mails import JUDGE, log
from tests.support.paths import ROOT
from tests.support.phrases import says
from tests.support.world import DAY, pdf_text
from tests.web.test_browser import Person, browser  # noqa: F401 - it is a fixture

DAYS = {"cw": date(2013, 10, 6), "nov": date(2013, 11, 3), "dec": date(2013, 12, 1)}
PAGE = "/seasons/2013/sprint"
NEW_YEAR = datetime(2014, 1, 2, tzinfo=UTC)


class Series:
    def __init__(self, desk):
        self.desk = desk
        desk.contests = []
        self.rules("[season]\nbest = 2")

    def rules(self, text, name="sprint"):
        (self.desk.folder / f"{name}.toml").write_text(f'extends = "{CW}"\n{text}', "utf-8")
        self.desk.restart()

    def hold(self, contest, winner="EW1AA", rules="sprint", day=None):
        """The winner scores 4, as does EW2BB."""
        desk, day, to = self.desk, day or DAYS[contest], f"{contest}@example.org"
        desk.contests.append(
            {"id": contest, "rules": f"{rules}.toml", "date": str(day), "address": to, "judges": [JUDGE]}
        )
        desk.now = datetime.combine(day, time(7, 10), UTC)
        desk.send_log(winner, named(log(winner, day=day), "Тайнов Иван Иванович"), to=to)
        desk.send_log("EW2BB", log("EW2BB", [winner], day=day), to=to)
        desk.work(desk.now + 12 * DAY)

    def decide(self, contest, *commands):
        self.desk.decide(*commands, contest=contest)
        return self.desk.work()

    def play(self, contest, *more, **options):
        self.hold(contest, *more, **options)
        return self.decide(contest, "publish preliminary", "publish final early")

    def now(self, key="sprint"):
        with self.desk.office.database.reading() as db:
            return current_season(self.desk.office, db, 2013, key, self.desk.now).season

    def then(self, contest):
        return self.desk.look(lambda state: protocol_of(state.published).season, contest)


@pytest.fixture
def series(site, desk):
    return Series(desk)


def totals(season):
    return {row.entrant: row.score for row in season.tables[0].rows}


def test_a_round_keeps_its_season_and_the_page_follows_publications(series, site, desk):
    series.play("cw")
    frozen = desk.public_files("cw")
    series.hold("nov")
    assert (totals(series.now()), series.now().awaited) == ({"EW1AA": 4, "EW2BB": 4}, [DAYS["nov"]])
    preview = desk.look(
        lambda state: previewed_file(desk.office, state, "preliminary", "season.html", desk.now), "nov"
    )
    assert b"03.11" in preview
    series.decide("nov", "publish preliminary")
    assert totals(series.now()) == totals(series.then("nov")) == {"EW1AA": 8, "EW2BB": 8}
    assert says(site.visitor().open("/cw/season"), "season.preliminary_rounds")
    assert {"season.html", "protocol.pdf", "results.xlsx"} <= set(files_with(desk, "Season 2013", "nov"))
    series.decide("nov", "withdraw")
    assert totals(series.now()) == totals(series.then("cw")) == {"EW1AA": 4, "EW2BB": 4}
    assert desk.public_files("cw") == frozen


def test_the_last_final_results_bring_diplomas_and_a_hidden_name_leaves_them(series, desk):
    series.rules("[season]\nrounds = 2")
    series.hold("cw")
    series.decide("cw", "publish preliminary")
    series.play("nov", "EW3CC")
    assert series.then("nov").state is SeasonState.WAITING
    assert not [name for name in desk.public_files("nov") if "season_" in name]
    series.decide("cw", "publish final early")
    diploma = "diplomas/season_single-op-EW3CC.pdf"
    assert diploma in files_with(desk, "Тайнов", "cw")
    series.decide("nov", "hide EW3CC")
    assert diploma in set(desk.public_files("cw")) - set(files_with(desk, "Тайнов", "cw"))


def test_the_year_closes_a_season_only_when_no_round_is_awaited(series, site, desk):
    series.play("cw")
    series.hold("dec")
    desk.now = NEW_YEAR
    address = f"{PAGE}/diplomas/season_single-op-EW1AA.pdf"
    assert series.now().state is SeasonState.WAITING
    assert site.visitor().open(address).status == 404
    series.decide("dec", "publish preliminary", "publish final early")
    assert series.then("dec").state is SeasonState.CLOSED
    assert "Тайнов" in pdf_text(site.visitor().open(address).response.data)


def test_contests_join_by_id_with_their_earlier_rounds_and_years_stay_apart(series, desk):
    series.rules("")
    series.play("cw")
    series.rules('[season]\nid = "cup"')
    series.rules('[season]\nid = "cup"\nbest = 5', "other")
    series.play("nov")
    series.play("dec", rules="other")
    series.play("jan", day=date(2014, 1, 5))
    assert totals(series.now("cup")) == {"EW1AA": 12, "EW2BB": 12}
    assert series.now("cup").rules_differ
    with desk.office.database.reading() as db:
        listed = [(one.year, one.contests) for one in list_seasons(desk.office, db)]
    assert listed == [(2014, ["jan"]), (2013, ["dec", "nov", "cw"])]


def test_a_name_hidden_in_a_purged_and_forgotten_contest_is_on_neither_page(series, site, desk):
    series.play("cw", "EW1AA/P")
    series.play("nov")

    def naming():
        site.close()
        return [page for page in (PAGE, "/calls/ew1aa") if "Тайнов" in site.visitor().open(page).text]

    assert len(naming()) == 2
    series.decide("cw", "hide EW1AA/P")
    series.decide("cw", f"undo {desk.look(lambda state: state.decisions[-1].id)}")
    assert len(naming()) == 2
    series.decide("cw", "hide EW1AA/P")
    purge_contest(desk.office, plan_purge(desk.office, "cw"), JUDGE, desk.now)
    del desk.contests[0]
    assert naming() == []
    visitor = site.visitor().open("/calls", q="еw1аа/p")
    assert (visitor.url, len(visitor.page.select(".medal"))) == ("/calls/EW1AA", 2)
    assert [link["href"] for link in visitor.page.select("td a")] == ["/nov/results/reports/EW1AA.html"]


def test_a_corrected_name_is_shown_as_text_and_an_unknown_call_is_not_found(series, site):
    series.play("cw")
    series.decide("cw", "name EW1AA 1 Сидоров <img src=x> me@example.org")
    for page in (PAGE, "/calls/EW1AA"):
        visitor = site.visitor().open(page)
        assert "Сидоров <img src=x>" in visitor.text
        assert "me@example.org" not in visitor.text
    for page in ("/calls/EW9ZZ", "/calls/_", "/seasons/2014/sprint"):
        assert site.visitor().open(page).status == 404


def test_results_of_the_first_release_are_listed(desk):
    fixtures = ROOT / "tests" / "fixtures" / "0001"
    desk.contests = tomllib.loads((fixtures / "config.toml").read_text("utf-8"))["contest"]
    desk.install(lzma.decompress((fixtures / "final.sqlite3.xz").read_bytes()))
    row = desk.look(lambda state: protocol_of(state.published)).rankings[0].rows[0]
    with desk.office.database.reading() as db:
        result = results_of_call(desk.office, db, row.callsign)[-1]
        assert list_seasons(desk.office, db) == []
    assert (result.places[0].place, result.places[0].score) == (row.place, row.score)


@pytest.mark.slow
def test_the_pages_in_a_browser(series, site, desk, browser):  # noqa: F811
    series.rules("[season]\nbest = 2\nrounds = 3")
    series.play("cw")
    series.play("nov", "EW1AA/P")
    series.play("dec")
    web = desk.top["web"]
    server = make_server("127.0.0.1", web["port"], site.app, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    reader = Person(browser)
    try:
        for name, path in {"all": "/", "then": "/dec/results/season.html", "now": PAGE}.items():
            reader.page.goto(web["public_url"] + path)
            reader.audit(f"season-{name}")
        reader.press("EW1AA")
        reader.sees("EW1AA/P")
        reader.audit("season-call")
    finally:
        server.shutdown()
