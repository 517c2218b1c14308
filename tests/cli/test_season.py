"""`logrobot season`."""

import shutil

import pytest

from tests.support.judged import CW
from tests.support.mails import log
from tests.support.paths import CASES

CUP = CASES / "by-cup-2018" / "logs"


@pytest.fixture
def folder(tmp_path):
    def make(name, *days):
        path = tmp_path / name
        path.mkdir()
        for number, day in enumerate(days):
            call, partner = f"EW{number + 1}AA", f"EW{(number ^ 1) + 1}AA"
            (path / f"{call}.cbr").write_bytes(log(call, [partner], day))
        return path

    return make


def test_one_round_has_the_ids_and_scores_of_score(cli):
    season, score = (
        cli(command, CUP, "--rules", "by-cup-2018", "--json").json for command in ("season", "score")
    )

    def scores(output):
        return [
            (one["id"], {row["callsign"]: row["score"] for row in one["rows"]}) for one in output["standings"]
        ]

    assert scores(season) == scores(score)


def test_the_logs_tell_the_dates_in_any_order_and_a_stray_one_does_not(cli, folder):
    may = folder("b", "2021-05-02", "2021-05-02", "2013-10-06")
    june = folder("a", "2021-06-06", "2021-06-06")
    output = cli("season", june, may, "--rules", CW, "--json").json
    assert output == cli("season", may, june, "--rules", CW, "--json").json
    assert [one["date"] for one in output["rounds"]] == ["2021-05-02", "2021-06-06"]
    rows = output["standings"][0]["rows"]
    assert [(row["place"], row["score"]) for row in rows[:2]] == [(1, 8), (1, 8)]
    assert [part["points"] for part in rows[0]["parts"]] == [4, 4]


@pytest.mark.parametrize(
    "days",
    [
        ("", ""),
        ("06.10", "06.10"),
        ("2021-05-02", "2021-06-06"),
        ("", "", "2021-05-02"),
        ("06/10/2013", "06/10/2013", "06/10/2013", "2021-05-02", "2021-05-02"),
    ],
)
def test_a_date_that_is_not_clear_is_refused(cli, folder, days):
    path = folder("unclear", *days)
    output = cli("season", path, "--rules", CW, "--json")
    assert (output.status, output.out) == (2, "")
    assert str(path) in output.err


def test_a_round_past_midnight_is_dated_by_its_start(cli, folder, tmp_path):
    rules = tmp_path / "own.toml"
    rules.write_text(f'extends = "{CW}"\n[period]\nstart = "22:00"\nend = "07:59"\nclock = "utc"\n')
    output = cli("season", folder("night", "2021-05-02", "2021-05-02"), "--rules", rules, "--json").json
    assert [one["date"] for one in output["rounds"]] == ["2021-05-01"]


def test_two_folders_of_one_date_are_refused(cli, folder, tmp_path):
    first = folder("a", "2021-05-02", "2021-05-02")
    second = shutil.copytree(first, tmp_path / "b")
    output = cli("season", first, second, "--rules", CW)
    assert output.status == 2
    assert str(second) in output.err


def test_the_files_of_a_past_season(cli, folder, tmp_path):
    rounds = [folder(day, day, day) for day in ("2021-05-02", "2021-06-06")]
    assert cli("season", *rounds, "--rules", CW, "--out", tmp_path / "out").status == 0
    assert {path.name for path in (tmp_path / "out").rglob("[a-z]*.*")} == {
        "index.html",
        "results.xlsx",
        "protocol.pdf",
        "season_single-op-EW1AA.pdf",
        "season_single-op-EW2AA.pdf",
    }


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ('best = 8\npoints = "share"', 0),
        ("place_points = [3, 2]", 1),
        ("winner_points = 10", 1),
        ("best = 8\nrounds = 6", 2),
        ('points = "place"\nplace_points = [1, 2]', 2),
    ],
)
def test_rules_check_knows_the_keys(cli, tmp_path, keys, status):
    (tmp_path / "own.toml").write_text(f'extends = "{CW}"\n[season]\n{keys}\n')
    assert cli("rules", "check", tmp_path / "own.toml").status == status
