"""The setup's steps, with no browser."""

import io
import json
import tomllib
import zipfile
from datetime import date

import pytest

from robot.config import load_config
from robot.office import Office
from robot.reports.i18n.languages import load_phrases
from robot.rulebook import load_rules, shipped_rules
from robot.setup.answers import next_like
from robot.setup.draft import example_rules
from robot.setup.forms import Rows
from robot.setup.rehearsal import rehearse
from robot.setup.sample import sample_blocks
from robot.setup.saving import staged_office
from robot.setup.session import PAGES, STEPS
from tests.service.test_reload import supervised
from tests.setup.conftest import PASSWORD, Organizer
from tests.support.paths import CASES, ROOT
from tests.support.phrases import says

CASE = CASES / "nakhodka-2020"


def test_ready_rules_need_no_file_of_their_own(organizer):
    organizer.take_ready()
    for path in ("/review", "/rehearsal", "/announcement"):
        organizer.open(path)
        assert (organizer.status, organizer.at) == (200, path)
    assert ["robot@example.org" in area.text for area in organizer.page.select("textarea")] == [True, True]
    assert not organizer.config.parent.exists()
    organizer.answer("/save")
    config = load_config(organizer.config)
    assert (config.contest[0].rules, config.contest[0].date) == ("nakhodka-2020", date(2027, 3, 5))
    assert config.smtp.password() == PASSWORD
    assert PASSWORD not in organizer.config.read_text("utf-8")
    assert sorted(path.name for path in organizer.config.parent.iterdir()) == ["config.toml", "secrets"]


def test_a_change_to_ready_rules_extends_them(organizer):
    organizer.take_ready()
    organizer.answer("/ask/points", {"points-0-points": "11"})
    organizer.answer("/ask/time", {"title_en": 'Cup "<b>"\\'})
    organizer.answer("/ask/extras", {"bonus-0-remove": "on"})
    organizer.answer("/ask/letters", {"letters-4-letter": "E", "letters-4-meaning": ["MULTI-OP", "CW"]})
    assert organizer.open("/review").select("main h2 b") == []
    organizer.answer("/save")
    rules = Office(organizer.config).contests[0].rules
    assert [row.points for row in rules.points] == [11, 15, 20, 30]
    assert rules.title == load_rules("nakhodka-2020").title | {"en": 'Cup "<b>"\\'}
    assert rules.bonus == ()
    assert rules.category_names["E"] == "MULTI-OP CW"


@pytest.mark.parametrize("name", [*shipped_rules(), *example_rules()])
@pytest.mark.slow
def test_any_ready_rules_can_be_rehearsed(organizer, name):
    draft = organizer.state.draft
    draft.start_rules(name, None)
    contest = staged_office(draft).contests[0]
    results = rehearse(contest).results
    assert all(entry.tally.confirmed for entry in results.entries.values())
    assert results.tables
    assert sample_blocks(contest.rules)[-1].rows


@pytest.fixture
def returning(tmp_path):
    """He has a config and a rules file, both with comments."""
    config = (ROOT / "config.example.toml").read_text("utf-8")
    (tmp_path / "config.toml").write_text(config.replace('"by-championship-2013-cw"', '"own.toml"'), "utf-8")
    (tmp_path / "own.toml").write_bytes((ROOT / "rules/nakhodka-2020.toml").read_bytes())
    return Organizer(tmp_path / "config.toml", tmp_path / "scratch", "ru")


def texts(folder):
    return [(folder / name).read_text("utf-8") for name in ("config.toml", "own.toml")]


@pytest.mark.slow
def test_pages_that_are_passed_through_change_nothing(returning, tmp_path):
    before = texts(tmp_path)
    for name in PAGES:
        returning.answer(f"/ask/{name}")
    returning.answer("/save")
    assert texts(tmp_path) == before


def test_comments_other_keys_and_the_id_stay(returning, tmp_path):
    before, old_id = texts(tmp_path), Office(returning.config).contests[0].id
    returning.answer("/ask/time", {"date": "10.10.2027", "tour_minutes": "20"})
    returning.answer("/ask/points", {"points-1-points": "16", "points-4-points": "1"})
    returning.answer("/ask/organizer", {"organizer_name": "Клуб", "languages": "en"})
    returning.answer("/ask/web", {"public_url": "https://logs.example.org", "upload": "yes"})
    returning.answer("/ask/judges", {"officials-0-role": "Судья", "officials-0-person": "Петров"})
    returning.answer("/save")
    for old, new in zip(before, texts(tmp_path), strict=True):
        assert [line for line in old.splitlines() if "#" in line and line.partition("#")[2] not in new] == []
    assert tomllib.loads(texts(tmp_path)[1])["clauses"] == tomllib.loads(before[1])["clauses"]
    [contest] = Office(returning.config).contests
    assert (contest.id, contest.rules.period.date) == (old_id, date(2027, 10, 10))
    assert [row.points for row in contest.rules.points] == [10, 16, 20, 30, 1]
    assert (contest.organizer.name, contest.config.languages) == ("Клуб", ("en",))
    assert contest.settings.upload
    assert contest.settings.officials[0].name == "Петров"


def test_a_new_contest_is_added_to_the_config(returning):
    returning.answer("/contest", {"way": "ready", "ready": "rda", "date": "2028-08-19"})
    returning.answer("/save")
    assert [contest.rules for contest in load_config(returning.config).contest] == ["own.toml", "rda"]


def test_a_file_that_changed_meanwhile_is_not_overwritten(returning, tmp_path):
    returning.answer("/ask/repeats", {"gap_minutes": "7"})
    (tmp_path / "own.toml").write_text('extends = "rda"\n', "utf-8")
    returning.send("/save")
    assert returning.status == 422
    assert texts(tmp_path)[1] == 'extends = "rda"\n'


def test_a_robot_that_has_run_is_asked_to_take_the_change_up(returning):
    office = Office(returning.config)
    office.database.close()
    returning.answer("/ask/repeats", {"gap_minutes": "7"})
    returning.answer("/save")
    assert office.contests[0].id in returning.page.main.text
    returning.answer(None)
    assert says(returning.page.main.text, "setup.reload_not_running")


@pytest.mark.parametrize(
    ("page", "field", "typed"),
    [
        ("time", "start", "25:00"),
        ("time", "date", "31.02.2027"),
        ("bands", "segment-0-to_khz", "7100"),
        ("errors", "no_log", "150"),
        ("exchange", "exchange-1-field_name", "rst"),
        ("judges", "judges", "<b>nobody"),
        ("organizer", "regulations", "javascript:1"),
        ("web", "public_url", "logs"),
    ],
)
def test_an_error_stands_beside_its_field_with_what_was_typed(returning, page, field, typed):
    before = returning.state.draft
    box = returning.send(f"/ask/{page}", {field: typed}).find(id=field)
    assert returning.faulty() == [field]
    assert box.get("value", box.text) == typed
    assert returning.state.draft is before


def test_rules_that_would_not_load_are_not_taken(returning, tmp_path):
    before = returning.state.draft
    alert = returning.send("/ask/exchange", {"exchange-1-compared": "no"}).select_one("[role=alert]")
    assert "own.toml" in alert.text
    assert str(tmp_path) not in alert.text
    assert returning.state.draft is before


def test_a_logo_must_be_a_picture(returning):
    returning.send("/ask/organizer", {"logo": (io.BytesIO(b"words"), "logo.png")})
    assert returning.faulty() == ["logo"]
    returning.answer(
        "/ask/organizer", {"logo": (io.BytesIO((ROOT / "docs/pages.png").read_bytes()), "x.png")}
    )
    returning.answer("/save")
    assert Office(returning.config).contests[0].organizer.logo.format == "png"


def test_nothing_is_saved_before_the_needed_answers(organizer):
    organizer.give_mailbox()
    organizer.open("/save")
    assert organizer.at == "/ask/time"


def test_an_oauth_provider(organizer):
    organizer.take_ready()
    organizer.answer("/ask/provider", {"provider": "gmail-oauth"})
    organizer.answer("/ask/login", {"client_id": "42", "client_secret": PASSWORD})
    organizer.answer("/save")
    [box] = load_config(organizer.config).mailbox
    assert (box.oauth.client_id, box.oauth.client_secret(), box.password_file) == ("42", PASSWORD, "")


def test_the_mailbox_test_tells_a_wrong_password(organizer, make_world):
    world = make_world()
    organizer.answer("/ask/provider", {"provider": "other"})
    servers = {"imap": f"127.0.0.1:{world.imap.port}", "smtp": f"127.0.0.1:{world.imap.port}"}
    login = {"username": "robot@example.org", "password": "wrong", "security": "unencrypted"}
    organizer.answer("/ask/login", servers | login)
    organizer.state.draft.config["smtp"]["timeout_seconds"] = 1
    assert len(organizer.send("/test").select(".para.bad")) == 2


def test_a_suggestion_of_the_comparison_is_taken(organizer, cli):
    organizer.take_ready()
    organizer.answer("/ask/errors", {"no_log": "100"})
    entries = json.loads((CASE / "expected.json").read_bytes())["entries"]
    table = "Call,Score\n" + "".join(f"{entry['callsign']},{entry['score']:.0f}\n" for entry in entries)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in (CASE / "logs").iterdir():
            archive.write(path, f"logs/{path.name}")
    packed.seek(0)
    files = {"logs": (packed, "logs.zip"), "table": (io.BytesIO(table.encode()), "results.csv")}
    organizer.answer("/compare", files | {"date": "06.03.2020"})
    organizer.answer(None, {"take": ""})
    organizer.answer("/save")
    rules = organizer.config.with_name(load_config(organizer.config).contest[0].rules)
    scored = cli("score", CASE / "logs", "--rules", rules, "--json").json["entries"]
    assert sorted(entry["score"] for entry in scored) == sorted(entry["score"] for entry in entries)


def test_every_question_has_its_words(returning):
    keys = {f"step.{step}" for step in STEPS}
    for part in (part for page in PAGES.values() for part in page.parts(returning.state.draft)):
        keys |= {f"rows.{part.name}"} if isinstance(part, Rows) else set()
        keys |= {f"question.{one.name}" for one in getattr(part, "questions", [part])}
    assert keys - load_phrases("ru").keys() == set()


def test_a_past_date_gives_way_to_the_same_sunday_of_its_month():
    assert next_like(date(2013, 10, 6), date(2026, 12, 24)) == date(2027, 10, 3)


def test_init_at_a_keyboard_asks_for_languages_officials_and_pages(cli, tmp_path, monkeypatch):
    typed = "yandex\ncw@example.org\n\nby-cup-2018\n\nj@example.org\n"
    typed += "de\nen\nChief judge: Ann\nhttps://logs.example.org\nда\n"
    monkeypatch.setattr("sys.stdin", type("Keyboard", (io.StringIO,), {"isatty": lambda self: True})(typed))
    monkeypatch.setattr("robot.cli.wizard.getpass", lambda prompt: PASSWORD)
    assert cli("init", "--config", tmp_path / "c.toml").status == 0
    config = load_config(tmp_path / "c.toml")
    [contest] = config.contest
    assert (config.languages, config.web.public_url) == (("en",), "https://logs.example.org")
    assert (contest.upload, contest.officials[0].name) == (True, "Ann")
    assert contest.date > load_rules("by-cup-2018").period.date


def test_ready_rules_are_not_passed_over_silently(organizer):
    organizer.send("/contest", {"ready": "rda", "date": "2028-08-19"})
    assert organizer.faulty() == ["way"]


def test_a_separate_login_for_sending_stays(returning):
    returning.state.draft.config["smtp"]["username"] = "sender@example.org"
    returning.answer("/ask/login", {"password": PASSWORD})
    returning.answer("/save")
    config = load_config(returning.config)
    assert (config.smtp.username, config.smtp.password_env) == ("sender@example.org", "LOGROBOT_PASSWORD")
    assert config.mailbox[0].password() == PASSWORD


@pytest.mark.slow
def test_the_running_robot_takes_the_change_up(make_world, tmp_path):
    world = make_world()
    with supervised(world):
        organizer = Organizer(world.config, tmp_path / "scratch")
        organizer.answer("/ask/organizer", {"organizer_name": "Example Radio Club"})
        organizer.answer("/save")
        organizer.answer(None)
    assert says(organizer.page.main.text, "setup.reload_taken_up")
