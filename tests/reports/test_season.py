"""The arithmetic of a season."""

from datetime import date

import pytest

from robot.judging.model import TeamRow, TeamTable
from robot.reports.documents.protocol import Place, Ranking, season_protocol
from robot.reports.documents.season import SeasonRound, SeasonState
from robot.reports.documents.season_builder import Round, add_up
from robot.reports.output.rendering import Renderer
from robot.reports.output.season_pages import season_files
from robot.rulebook import Title
from robot.rulebook.season import Season
from tests.support.world import pdf_text

TITLE = Title(en="Sprint")
TODAY = date(2025, 12, 1)


def one_round(number, scores, stage="final", teams=None):
    """The places follow the order of `scores`."""
    rows = [Place(at, call, [], 1, 1, scores[call], [], False, False) for at, call in enumerate(scores, 1)]
    clubs = [TeamRow(at, name, [], teams[name]) for at, name in enumerate(teams or (), 1)]
    head = SeasonRound(date.fromordinal(date(2025, 1, 1).toordinal() + 7 * number), TITLE, stage)
    return Round(
        head, [Ranking("all", TITLE, rows)], [TeamTable("clubs", TITLE, "club", clubs, 3)] * bool(teams)
    )


def season_of(*scores, **keys):
    return add_up([one_round(number, one) for number, one in enumerate(scores)], Season(**keys), TODAY)


def totals(season, table=0):
    return [(row.place, row.entrant, row.score) for row in season.tables[table].rows]


def test_the_best_rounds_count_and_equal_totals_share_a_place():
    season = season_of({"A": 10, "B": 5, "C": 1}, {"B": 10, "A": 2}, {"A": 5, "B": 5}, best=2)
    assert totals(season) == [(1, "A", 15), (1, "B", 15), (3, "C", 1)]
    counted = [[part.counted for part in row.parts] for row in season.tables[0].rows]
    assert counted == [[True, False, True], [True, True, False], [True]]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"points": "share"}, [100, 25, 0]),
        ({"points": "share", "winner_points": 1000}, [1000, 250, 0]),
        ({"points": "place"}, [100, 99, 0]),
        ({"points": "place", "winner_points": 1}, [1, 1, 0]),
        ({"points": "place", "place_points": (25,)}, [25, 0, 0]),
    ],
)
def test_what_a_round_gives(keys, expected):
    assert [score for *_, score in totals(season_of({"A": 40, "B": 10, "C": 0}, **keys))] == expected


def test_three_thirds_equal_one_win():
    season = season_of({"A": 3, "D": 1}, {"B": 3, "D": 1}, {"C": 3, "D": 1}, points="share")
    assert {(place, score) for place, _, score in totals(season)} == {(1, 100)}


def test_one_who_was_passed_over_gets_no_more_than_the_winner():
    assert totals(season_of({"A": 40, "B": 80, "C": 20}, points="share")) == [
        (1, "A", 100),
        (1, "B", 100),
        (3, "C", 50),
    ]


def test_portable_calls_are_joined_only_by_the_rules_and_never_within_a_round():
    rounds = ({"EW1AA": 3}, {"EW1AA/P": 4})
    assert season_of(*rounds).apart == [["EW1AA", "EW1AA/P"]]
    assert totals(season_of(*rounds, join_portable=True)) == [(1, "EW1AA", 7)]
    both = season_of(*rounds, {"EW1AA": 2, "EW1AA/P": 2}, join_portable=True)
    assert totals(both) == [(1, "EW1AA/P", 6), (2, "EW1AA", 5)]


def test_a_club_is_one_however_it_is_spelt():
    rounds = [one_round(0, {"A": 1}, teams={"R.C. ONE": 5}), one_round(1, {"A": 1}, teams={"RC ONE": 6})]
    assert totals(add_up(rounds, Season(), TODAY), 1) == [(1, "RC ONE", 11)]


@pytest.mark.parametrize(
    ("keys", "today", "stage", "awaited", "state"),
    [
        ({}, TODAY, "final", [], SeasonState.RUNNING),
        ({}, date(2026, 1, 1), "final", [], SeasonState.CLOSED),
        ({}, date(2026, 1, 1), "final", [TODAY], SeasonState.WAITING),
        ({"first_month": 9}, TODAY, "final", [], SeasonState.CLOSED),
        ({"rounds": 1}, TODAY, "final", [], SeasonState.CLOSED),
        ({"rounds": 1}, TODAY, "preliminary", [], SeasonState.WAITING),
        ({"rounds": 2}, TODAY, "final", [], SeasonState.RUNNING),
    ],
)
def test_diplomas_wait_until_all_is_over_and_final(keys, today, stage, awaited, state):
    season = add_up([one_round(0, {"A": 1, "B": 0}, stage)], Season(**keys), today, awaited)
    assert season.state is state
    assert [row.entrant for row in season.awarded] == (["A"] if state is SeasonState.CLOSED else [])


def test_a_year_of_weeks_is_printed_and_a_clubs_name_stays_text():
    club = "<img src=x> #panic()"
    rounds = [one_round(n, {"EW1AA": 1000 + n}, teams={club: 5}) for n in range(52)]
    files = dict(season_files(season_protocol(add_up(rounds, Season(best=8), TODAY)), Renderer(public=True)))
    assert b"<img src=x>" not in files["index.html"]
    text = pdf_text(files["protocol.pdf"])
    assert all(word in text for word in ("#panic()", "(1000)", "1051"))
