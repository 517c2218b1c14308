"""[[standing]], [[team]] and [entrants]: who competes with whom, and on which QSOs."""

import pytest

from tests.support.judged import Judged
from tests.support.phrases import says
from tests.support.tryout import MULTI, qso, stranger


def standing(keys):
    return f'standing = [{{ id = "s", title = {{ en = "S" }}, {keys} }}]\n'


def team(keys):
    return f'team = [{{ id = "t", title = {{ en = "T" }}, {keys} }}]\n'


def log(count, *headers):
    """It scores `count`."""
    return [*headers, *(qso(stranger(number), number) for number in range(count))]


def tables(judged):
    return {
        table.standing.id: {row.entry.callsign: row.tally.score for row in table.rows}
        for table in judged.results.tables
    }


def teams(judged):
    return [(row.place, row.name, row.score) for row in judged.results.teams[0].rows]


FIELD = {
    "EW1AA": log(3, "CATEGORY-POWER: LOW", "CATEGORY-OVERLAY: ROOKIE", "CLUB: Minsk DX"),
    "DL1BB": [*log(2, "CATEGORY-BAND: 40M", "CATEGORY-MODE: CW", "CATEGORY-AGE: YOUNG"), qso("F5AA", 9, 40)],
    "K1CC": log(1, MULTI, "CATEGORY-POWER: QRP"),
}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ('operator = "multi"', {"s": {"K1CC": 1}}),
        ('power = ["low", "qrp"]', {"s": {"EW1AA": 3, "K1CC": 1}}),
        ('header = { overlay = ["rookie", "youth"] }', {"s": {"EW1AA": 3}}),
        ('header = { CATEGORY-AGE = "YOUNG" }', {"s": {"DL1BB": 3}}),
        ('own = { continent = "EU", not_country = "DL" }', {"s": {"EW1AA": 3}}),
        ('split_by = "power"', {"s-high": {"DL1BB": 3}, "s-low": {"EW1AA": 3}, "s-qrp": {"K1CC": 1}}),
        ('split_by = "band"', {"s-all": {"EW1AA": 3, "K1CC": 1}, "s-40m": {"DL1BB": 1}}),
        ('split_by = "mode"', {"s-mixed": {"EW1AA": 3, "K1CC": 1}, "s-cw": {"DL1BB": 3}}),
        ('split_by = "each_band"', {"s-40m": {"DL1BB": 1}, "s-20m": {"EW1AA": 3, "DL1BB": 2, "K1CC": 1}}),
        (
            'split_by = ["operator", "continent"]',
            {"s-single-eu": {"EW1AA": 3, "DL1BB": 3}, "s-multi-na": {"K1CC": 1}},
        ),
        ('split_by = "overlay"', {"s-rookie": {"EW1AA": 3}}),  # without a value, in no table
        ('split_by = "club"', {"s-minsk-dx": {"EW1AA": 3}}),
    ],
)
def test_whom_a_standing_takes_and_how_it_is_split(tryout, keys, expected):
    text = f'standing = [{{ id = "s", title.en = "S", {keys} }}, {{ id = "all", title.en = "All" }}]'
    found = tables(tryout.judge(text, FIELD))
    assert found == expected | {"all": {"EW1AA": 3, "DL1BB": 3, "K1CC": 1}}


def test_a_split_by_the_exchange_goes_by_what_was_sent_most(tryout):
    lines = [qso(stranger(at), at, sent=sent, rcvd="BR") for at, sent in enumerate(("MO", "MI", "MI"))]
    text = standing('split_by = "oblast"') + 'exchange = [{ name = "oblast", kind = "code" }]'
    assert tables(tryout.judge(text, {"EW1AA": lines})) == {"s-mi": {"EW1AA": 3}}


# Minute, band and call. The USA gives 10 points and Germany 1: 25 in all.
PLAN = [(0, 20, "DL1AA"), (10, 20, "DL1BB"), (29, 40, "DL1CC"), (30, 20, "DL1DD")]
PLAN += [(200, 80, "K1EE"), (215, 15, "DL1FF"), (1500, 80, "K1GG")]


@pytest.mark.parametrize(
    ("keys", "score", "words"),
    [
        ("tour = 1", 15, "Only tour 1 counts"),
        ("tour = 2", 10, "Only tour 2 counts"),
        ("operating_minutes = 30", 14, "The first 30 min of operating count"),
        ("operating_minutes = 30, break_minutes = 200", 4, "a pause of 200 min"),
        ("best_minutes = 30", 11, "The 30 min in a row with the most QSO points"),
        ("busiest_minutes = 30", 3, "The 30 min in a row with the most scoring QSOs"),
        ("busiest_minutes = 31", 4, "The 31 min in a row"),
        ("best_bands = 2", 23, "The 2 bands with the most QSO points"),
    ],
)
def test_a_standing_that_counts_a_part_of_the_log(tryout, keys, score, words):
    text = standing(keys) + 'points = [{ other.country = "K", points = 10 }, { points = 1 }]\n'
    lines = [qso(call, minute, band) for minute, band, call in PLAN]
    judged = tryout.judge(text + "period.tour_minutes = 1440", {"EW1AA": lines})
    assert tables(judged) == {"s": {"EW1AA": score}}
    assert judged.score("EW1AA") == 25
    assert words in judged.report("EW1AA")


def test_a_part_has_its_own_multipliers(tryout):
    lines = ["CATEGORY-BAND: 20M", qso("DL1AA"), qso("F5BB", 1), qso("G3CC", 2, 40)]
    judged = tryout.judge(standing('band = "20m"') + 'multiplier = [{ each = "country" }]', {"EW1AA": lines})
    assert tables(judged) == {"s": {"EW1AA": 2 * 2}}
    assert judged.score("EW1AA") == 3 * 3


def test_the_winners_title_is_explained(cli, tryout):
    path = tryout.write(standing('winner = { en = "Champion" }'))
    assert says(cli("rules", "show", path, "--lang", "en").out, "rules.winner", title="Champion")


CLUBS = {
    "EW1AA": log(5, "CLUB: Minsk DX"),
    "EW1BB": log(4, "CLUB: minsk-dx"),
    "EW1CC": log(2, "CLUB: MINSK DX", MULTI),
    "EW1DD": log(9, "CLUB: Minsk DX", "CATEGORY-OPERATOR: CHECKLOG"),
    "DL1EE": log(7, "CLUB: Berlin"),
    "DL1FF": log(8, "CLUB: none"),
}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("min_logs = 1", [(1, "MINSK DX", 11), (2, "BERLIN", 7)]),
        ("min_logs = 3", [(1, "MINSK DX", 11)]),
        ("min_logs = 4", []),  # a check log is no member
        ("best = 1", [(1, "BERLIN", 7), (2, "MINSK DX", 5)]),
        ("best_single = 1, best_multi = 1", [(1, "BERLIN", 7), (1, "MINSK DX", 7)]),
        ("best_single = 2", [(1, "MINSK DX", 9), (2, "BERLIN", 7)]),
        ('operator = "multi"', [(1, "MINSK DX", 2)]),
        ('by = "country"', [(1, "DL", 15), (2, "EU", 11)]),
    ],
)
def test_teams(tryout, keys, expected):
    assert teams(tryout.judge(team(keys), CLUBS)) == expected


def test_best_takes_the_best_of_those_that_the_other_keys_leave(tryout):
    logs = {"EW1AA": log(1, "CLUB: A"), "EW1BB": log(5, "CLUB: A", MULTI)}
    assert teams(tryout.judge(team("best_single = 1, best_multi = 1, best = 1"), logs)) == [(1, "A", 5)]


def test_a_member_brings_the_score_of_his_own_class(tryout):
    logs = {"EW1AA": [*log(3, "CLUB: A", "CATEGORY-BAND: 40M"), qso("F5AA", 9, 40)]}
    assert teams(tryout.judge(standing('split_by = "band"') + team('by = "club"'), logs)) == [(1, "A", 1)]


def test_who_may_be_ranked(tryout):
    judged = tryout.judge('entrants.own = { continent = "EU" }', FIELD)
    assert set(judged.places("all")) == {"EW1AA", "DL1BB"}
    assert judged.results.entries["K1CC"].check_log == "not_ranked"


def test_what_a_log_does_not_state_is_assumed(tryout):
    text = standing('split_by = ["power", "assisted"]')
    text += 'entrants.assumed = { power = "low", assisted = "NON-ASSISTED" }'
    logs = {"EW1AA": log(1), "EW2BB": log(2, "CATEGORY-POWER: HIGH", "CATEGORY-ASSISTED: ASSISTED")}
    assert tables(tryout.judge(text, logs)) == {
        "s-high-assisted": {"EW2BB": 2},
        "s-low-non-assisted": {"EW1AA": 1},
    }


@pytest.mark.parametrize(("choice", "places"), [("return", {}), ("skip", {"EW1AA": 1})])
def test_one_unreadable_line_unranks_a_log_unless_it_is_skipped(tryout, choice, places):
    text = "\n".join([*log(2), "QSO: 14050 CW 2025-05-24 2561 EW1AA 003 F5AA 004"]).replace("<own>", "EW1AA")
    judged = Judged(tryout.write(f'entrants.unreadable_lines = "{choice}"'), {"EW1AA": text})
    assert judged.places("all") == places
    assert judged.score("EW1AA") == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (standing('split_by = "contnent"'), "Did you mean 'continent'"),
        (standing('header = { overly = "ROOKIE" }'), "Did you mean 'overlay'"),
        (standing('power = ["medium"]'), "'medium' is not allowed"),
        (standing("tour = 2"), "tour = 2, but [period] has only 1"),
        (team('by = "clubs"'), "Did you mean 'club'"),
        ('team = [{ id = "all", title.en = "T" }]', "each must be different"),
        ('team = [{ id = "Clubs", title.en = "T" }]', "small Latin letters"),
        ('entrants.assumed = { power = "medium" }', "power = 'medium' is not known"),
        ('entrants.assumed = { asisted = "ASSISTED" }', "Did you mean 'assisted'"),
        ('entrants.unreadable_lines = "ignore"', "return, skip"),
    ],
)
def test_a_class_that_cannot_work_is_refused(tryout, text, words):
    assert words in tryout.refusal(text)
