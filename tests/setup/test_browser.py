"""A new organizer answers from the Nakhodka regulations, in Chromium with scripts off."""

import json

import pytest
from aiosmtpd.smtp import AuthResult

from robot.demo.servers import PostOffice, imap_server
from robot.office import Office
from robot.setup.server import serving
from tests.setup.conftest import PASSWORD, new_setup
from tests.support.paths import CASES
from tests.web.test_browser import Person, browser

__all__ = ["browser"]

pytestmark = pytest.mark.slow

CASE = CASES / "nakhodka-2020"


def rows(name, columns, *lines):
    return {
        f"{name}-{at}-{column}": value
        for at, line in enumerate(lines)
        for column, value in zip(columns.split(), line, strict=True)
    }


SUBGROUPS = [("", ""), ("80m", ""), ("160m", ""), ("", "CW"), ("", "PH")]
CLAUSES = {
    "time": {
        "title_ru": "Чемпионат Находкинского городского округа",
        "date": "06.03.2020",
        "start": "13.00",
        "end": "14.59",
        "zone": "Asia/Vladivostok",
        "tour_minutes": "30",
    },
    "bands": rows(
        "segment", "from_khz to_khz modes", ("1830", "1930", ["CW", "PH"]), ("3510", "3670", ["CW", "PH"])
    ),
    "exchange": {"exchange-0-same_report": "yes"},
    "repeats": {"repeat_per": ["tour", "band", "mode"], "gap_minutes": "5"},
    "points": rows(
        "points",
        "points band mode",
        ("10", "80m", "PH"),
        ("15", "80m", "CW"),
        ("20", "160m", "PH"),
        ("30", "160m", "CW"),
    ),
    "extras": rows("bonus", "each count_per points", ("station", ["band"], "50")),
    "errors": {},
    "entrants": {"calls": "R0*, R[A-Z]0*, U[A-I]0*", "team_min": "2", "team_max": "3"},
    "standings": rows(
        "standing", "operator band mode", *((who, *part) for who in ("single", "multi") for part in SUBGROUPS)
    ),
    "letters": rows(
        "letters",
        "letter meaning",
        ("A", ["ALL", "MIXED"]),
        ("B", ["SINGLE-BAND"]),
        ("C", ["CW"]),
        ("D", ["SSB"]),
    ),
    "deadlines": {"logs_days": "11"},
}


def answer(person, step, typed, button="Дальше"):
    page = person.page
    assert page.url.endswith(f"/{step}")
    for name, value in typed.items():
        box = page.locator(f"[name={name}]").first
        if not box.is_visible():
            page.locator("details:not([open]) > summary").first.click()
        if isinstance(value, list):
            for one in value:
                page.check(f"[name={name}][value='{one}']")
        elif page.locator(f"select[name={name}]").count():
            box.select_option(value=value)
        else:
            box.fill(value)
    person.press(button)


@pytest.fixture
def mail_servers():
    """They must start before the browser, whose event loop would be in their way."""
    post = PostOffice()
    anybody = {"authenticator": lambda *_: AuthResult(success=True), "auth_require_tls": False}
    with imap_server("robot@example.org", PASSWORD) as imap, post.server(**anybody) as smtp:
        yield imap, smtp, post


def test_the_regulations_give_the_known_scores(mail_servers, browser, cli, tmp_path):
    imap, smtp, post = mail_servers
    config, person = tmp_path / "home" / "config.toml", Person(browser)
    state = new_setup(config, tmp_path / "scratch", "ru")
    with serving(state, 0) as link:
        home = link.partition("/enter")[0]
        person.page.goto(link)
        person.audit("setup-start")
        person.press("Начать")
        answer(person, "provider", {"provider": ["other"]})
        login = {"username": "robot@example.org", "password": PASSWORD, "security": "unencrypted"}
        answer(person, "login", login | {"imap": f"127.0.0.1:{imap}", "smtp": f"127.0.0.1:{smtp}"})
        person.press("Проверить ящик")
        person.sees("Ящик работает")
        person.press("Дальше")
        answer(person, "contest", {})
        for step, typed in CLAUSES.items():
            answer(person, step, typed)
        answer(person, "judges", {"judges": "Иван Петров <judge@example.org>"})
        answer(person, "organizer", {"organizer_name": "ФРС г. Находка"})
        answer(person, "web", {})
        for link in [one.get_attribute("href") for one in person.page.locator("nav a").all()]:
            person.page.goto(home + link)
            person.audit(f"setup-{link.rpartition('/')[2]}")
        person.press("Сохранить")
        person.audit("setup-saved")
        person.press("Завершить")
        assert state.finished.is_set()
    assert post.delivered == []
    assert not (config.parent / "data").exists()

    rules = config.parent / Office(config).config.contest[0].rules
    assert cli("rules", "check", rules).status == 0
    scored = cli("score", CASE / "logs", "--rules", rules, "--json").json
    expected = json.loads((CASE / "expected.json").read_bytes())
    assert scores(scored["entries"]) == scores(expected["entries"])
    tables = [scores(table["rows"]) for table in scored["standings"]]
    assert [table["id"] for table in expected["standings"] if scores(table["rows"]) not in tables] == []


def scores(entries):
    return {entry["callsign"]: entry["score"] for entry in entries}
