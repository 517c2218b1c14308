"""Whole contests whose results are known, by construction or from the rules file's own example."""

import json

import pytest

from robot.judging.example import example_scores
from robot.rulebook import load_rules, shipped_rules
from tests.support.paths import CASES


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_every_verdict_point_score_and_place(cli, name):
    expected = json.loads((CASES / name / "expected.json").read_text("utf-8"))
    result = cli("score", CASES / name / "logs", "--rules", name, "--json").json
    entries = {entry["callsign"]: entry for entry in result["entries"]}
    assert len(entries) == len(expected["entries"])
    for entry in expected["entries"]:
        ours = entries[entry["callsign"]]
        assert ours["score"] == entry["score"]
        for line, due in zip(ours["qsos"], entry["qsos"], strict=True):
            assert line | due == line
    standings = {standing["id"]: standing["rows"] for standing in result["standings"]}
    for standing in expected["standings"]:
        assert _rows(standings[standing["id"]]) == _rows(standing["rows"])


def _rows(rows):
    return sorted((row["place"], row["callsign"], row["score"]) for row in rows)


@pytest.mark.parametrize("name", shipped_rules())
def test_the_example_in_each_rules_file(name):
    rules = load_rules(name)
    assert example_scores(rules) == rules.example.scores
