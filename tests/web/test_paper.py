from datetime import datetime

import pytest

from tests.reports.test_added_language import BELARUSIAN, add
from tests.support.phrases import says

HEAD = {"name": "Иванов Иван Иванович, КМС", "email": "a@example.org"}


def form(site, rules, day):
    site.desk.contests[0]["rules"] = rules
    site.desk.now = datetime.fromisoformat(f"{day}T23:00Z")
    return site.visitor().open("/cw/paper")


def category(visitor, words):
    return next(
        option["value"] for option in visitor.page.select("[name=category] option") if words in option.text
    )


@pytest.mark.parametrize(
    ("rules", "day", "call", "row"),
    [
        (
            "ok-vhf-activity",
            "2026-01-18",
            "OK1AA",
            ("0805", "2m", "PH", "OK2BB", "59 001 JO70UK", "59 2 JN89JM"),
        ),
        ("nrau-baltic-2022-cw", "2022-01-09", "ES1AA", ("0905", "40m", "", "OH2BB", "599 1 TL", "599 1 UU")),
        ("nakhodka-2020", "2020-03-06", "RA0LA/P", ("1305", "80m", "CW", "UA0BB", "599001", "599001")),
    ],
)
def test_a_teams_log_is_typed_for_other_contests(site, rules, day, call, row):
    visitor = form(site, rules, day)
    typed = dict(zip(("time", "band", "mode", "worked", "sent", "received"), row, strict=True))
    team = HEAD | {"name": "Иванов Иван Иванович, КМС\r\nПетров Пётр Петрович, МС"}
    visitor.submit("/paper", call=call, category=category(visitor, "Multi"), day=day, **team, **typed)
    assert says(visitor, "receipt.accepted_title")
    assert visitor.fact("name").endswith("Петров Пётр Петрович (МС)")
    assert says(visitor.fact("category"), "word.multi")
    assert not says(visitor, "receipt.warnings")


def test_the_band_must_be_chosen_and_then_holds_for_the_rows_below(site, desk):
    visitor = form(site, "cq-ww-cw", "2024-11-25")
    rows = {"time": ["1200", "1201", "1202"], "worked": ["K1AA", "K2AA", "K3AA"]}
    rows |= {"sent": ["599 16"] * 3, "received": ["599 5"] * 3}
    visitor.submit("/paper", call="UA3AA", category=category(visitor, "Single"), **HEAD, **rows)
    assert visitor.status == 400
    assert says(visitor, "web.no_choice", fields="Date, Band")
    visitor.submit("/paper", day="2024-11-24", band=["20m", "", "15m"])
    [text] = [submission.content for submission in desk.submissions()]
    assert [line.split()[1:4:2] for line in text.decode().splitlines() if line.startswith("QSO")] == [
        [band, "2024-11-24"] for band in ("20M", "20M", "15M")
    ]


@pytest.mark.parametrize(
    ("words", "own", "read"),
    [
        (
            "Single",
            {"own_power": "qrp", "own_band": "20m", "own_assisted": "ASSISTED"},
            ("QRP", "20 m", ", assisted"),
        ),
        ("low power — YOUTH", {}, ("low power", "YOUTH")),
    ],
)
def test_all_that_decides_a_standing_can_be_stated(site, words, own, read):
    visitor = form(site, "cq-ww-cw", "2024-11-25")
    row = {
        "day": "2024-11-23",
        "time": "1200",
        "band": "20m",
        "worked": "K1AA",
        "sent": "599 16",
        "received": "599 5",
    }
    visitor.submit("/paper", call="UA3AA", category=category(visitor, words), **HEAD, **own, **row)
    assert says(visitor, "receipt.accepted_title")
    for word in read:
        assert word in visitor.fact("category")


def test_a_listener_types_both_stations(site):
    visitor = site.visitor().open("/cw/paper").follow("web.listener_link")
    rows = {"time": ["0700", "0701"], "heard": ["EW2BB", "EW4DD"], "heard_sent": ["001 FR", "002 CT"]}
    rows |= {"partner": ["EW3CC", "EW5EE"], "partner_sent": ["001 CT", ""]}
    visitor.submit(
        "listener=1", more="1", call="EW1-001", category=category(visitor, "Listeners"), **HEAD, **rows
    )
    visitor.submit("listener=1")
    assert "SWL" in visitor.fact("category")
    assert visitor.fact("qsos") == "2"
    assert says(visitor, "receipt.accepted_title")


def test_pages_come_in_an_added_language(site, desk):
    add(desk, "languages/be.toml", BELARUSIAN)
    desk.top["languages"] = ["be", "en"]
    visitor = site.upload()
    assert "ваша справаздача прынятая" in visitor.open(visitor.url, lang="be").text
    assert visitor.open("/cw/paper").page.html["lang"] == "be"
    assert visitor.open("/cw/", lang="en").page.find("a", "language").text == "BE"


def test_a_power_that_the_category_contradicts_is_not_settled_silently(site):
    visitor = form(site, "cq-ww-cw", "2024-11-25")
    row = {"day": "2024-11-23", "time": "1200", "band": "20m", "worked": "K1AA", "sent": "599 16"}
    chosen = {"category": category(visitor, "Classic overlay, high"), "own_power": "low"}
    visitor.submit("/paper", call="UA3AA", received="599 5", **HEAD, **chosen, **row)
    assert "CATEGORY-POWER: LOW" in visitor.page.select_one(".listing textarea").text


def test_the_club_is_asked_for_where_clubs_are_ranked(site, desk):
    visitor = form(site, "cq-ww-cw", "2024-11-25")
    row = {
        "day": "2024-11-24",
        "band": "20m",
        "time": "1200",
        "worked": "K1AA",
        "sent": "599 16",
        "received": "599 5",
    }
    assert visitor.page.select("[name=club]")
    visitor.submit(
        "/paper", call="UA3AA", club="Радиоклуб «Волна»", category=category(visitor, "Single"), **HEAD, **row
    )
    assert visitor.fact("club") == "Радиоклуб «Волна»"
