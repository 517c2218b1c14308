"""Every rules file that ships: its worked example, its explanation and its reports."""

import re

import pytest

from robot.cli.log_folder import read_folder
from robot.judging import Entrant, check_log, judge
from robot.judging.example import example_scores
from robot.logs import read_log
from robot.reports.documents.blocks import Grid
from robot.reports.documents.check_report import CheckReports
from robot.rulebook import Timetable, load_rules
from tests.support.paths import CASES, ROOT

EXAMPLES = sorted(ROOT.glob("rules/examples/*.toml"))
FILES = [*sorted(ROOT.glob("rules/*.toml")), *EXAMPLES]
WORKED = [path for path in FILES if load_rules(str(path)).example]


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def test_each_example_is_worked_and_says_what_is_unconfirmed():
    assert len(EXAMPLES) >= 23
    assert set(EXAMPLES) <= set(WORKED)
    assert [path.name for path in EXAMPLES if "Unconfirmed:" not in path.read_text("utf-8")] == []
    assert all(load_rules(path.stem) == load_rules(str(path)) for path in EXAMPLES)


@each(WORKED)
def test_the_example_gives_the_scores_worked_by_hand(path):
    rules = load_rules(str(path))
    scores = example_scores(rules)
    assert {call: scores[call] for call in rules.example.scores} == rules.example.scores
    logs = [read_log(text.encode(), Timetable(rules).shape) for text in rules.example.logs]
    assert [log.callsign for log in logs if not check_log(log, rules).accepted] == []


@pytest.mark.parametrize("language", ["ru", "en"])
@each(FILES)
def test_the_file_is_explained(cli, path, language):
    shown = cli("rules", "show", path, "--lang", language)
    assert shown.status == 0
    assert shown.err == ""
    assert load_rules(str(path)).title[language] in shown.out
    assert not re.search(r"[{}]|\b(?:rules|when|word|counts|limit)\.[a-z]", shown.out)


@pytest.mark.slow
@each([path for path in FILES if path in WORKED or (CASES / path.stem).is_dir()])
def test_the_site_is_made_and_each_report_adds_up(cli, tmp_path, path):
    rules, folder = load_rules(str(path)), CASES / path.stem / "logs"
    if rules.example:
        folder = tmp_path / "logs"
        folder.mkdir()
        for number, text in enumerate(rules.example.logs):
            (folder / f"{number}.log").write_text(text, "utf-8")
    scored = cli("score", folder, "--rules", path, "--json", "--out", tmp_path / "site")
    scores = {entry["callsign"]: entry["score"] for entry in scored.json["entries"]}
    assert scored.status == 0
    assert not rules.example or rules.example.scores.items() <= scores.items()
    assert len(list(tmp_path.glob("site/reports/*.html"))) == len(scores)

    reports = CheckReports(judge(map(Entrant, read_folder(folder, rules).logs), rules))
    assert {call: sum_of(reports.document(call)) for call in scores} == pytest.approx(scores)


def sum_of(document):
    """The last total under "The sum", reckoned again from the rows above it."""
    keys = [getattr(getattr(block, "text", None), "key", "") for block in document.blocks]
    end = keys.index("report.part_sum") if "report.part_sum" in keys else None
    total = None
    for grid in document.blocks[keys.index("report.sum") : end]:
        if isinstance(grid, Grid):
            added = sum(row[2] for row in grid.rows) if grid.rows or total is None else total
            _, working, total = grid.total
            assert total == pytest.approx(added * (working[2] if working else 1))
    for grid in document.blocks:
        if (
            isinstance(grid, Grid)
            and grid.total
            and getattr(grid.total[0], "key", "") == "report.share_of_leader"
        ):
            own, _, best, _, gets = grid.total[1]
            assert own == total
            return round(own / best * gets, 2)
    return total


@pytest.mark.parametrize(
    ("call", "oblast", "district", "country"),
    [
        ("RA3AA", "MA", "CENTRAL", "UA"),
        ("R5DX", "MO", "CENTRAL", "UA"),
        ("UA2FF", "KA", "NORTHWEST", "UA2"),
        ("UA9XX/P", "KO", "NORTHWEST", "UA-KO"),
        ("R8CA", "SV", "URAL", "UA9"),
        ("UA3AA/9", "", "", "UA9"),
        ("UR3AA", "", "", "UR"),
    ],
)
def test_what_a_russian_call_tells(call, oblast, district, country):
    facts = Timetable(load_rules("cq-m")).stations.facts[call]
    assert facts["oblast"] == oblast
    assert facts["federal_district"] == district
    assert facts["r150s"] == country


def test_naqp_ranks_no_high_power_entry(cli, tmp_path):
    for call, power in (("K1AA", "HIGH"), ("K2BB", "LOW")):
        line = f"QSO: 14020 CW 2025-01-11 1800 {call} JOE MA W3GG ANN DC"
        (tmp_path / f"{call}.log").write_text(f"CALLSIGN: {call}\nCATEGORY-POWER: {power}\n{line}")
    entries = cli("score", tmp_path, "--rules", "naqp-cw", "--json").json["entries"]
    assert [entry["check_log"] for entry in entries] == ["not_ranked", None]
