"""`logrobot season`."""

import shutil

import pytest

from tests.support.judged import CW
from tests.support.mails import log
from tests.support.paths import CASES
from tests.support.phrases import says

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


def test_a_moved_round_is_scored_on_its_real_day_and_its_planned_day_is_no_round(cli, folder, tmp_path):
    rules = tmp_path / "weekly.toml"
    rules.write_text(f'extends = "{CW}"\n[period]\nevery = "sunday"\nmoved = {{ 2013-10-13 = 2013-10-14 }}')
    real, planned = folder("real", *["2013-10-14"] * 2), folder("planned", *["2013-10-13"] * 2)
    scored = cli("score", real, "--rules", rules, "--date", "2013-10-13", "--json")
    assert [entry["score"] for entry in scored.json["entries"]] == [4, 4]
    assert not says(cli("season", real, "--rules", rules).err, "rounds.not_a_round")
    assert says(cli("season", real, planned, "--rules", rules).err, "rounds.not_a_round")
