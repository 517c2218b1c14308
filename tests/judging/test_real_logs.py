"""Real EDI logs against their evaluator's table, and three large CQ logs against their loggers' sums."""

import csv
import re

import pytest

from tests.support.paths import shared
from tests.support.phrases import says

pytestmark = pytest.mark.slow

CZECH = "data/ok-vhf-activity-2026-01-144"
W3LPL, KB4DX, NI4W = "cq-ww-cw-2024/W3LPL", "cq-wpx-cw-2025/KB4DX", "cq-wpx-cw-2025/NI4W"


def test_czech_vhf_activity(cli):
    official = list(csv.DictReader(shared(f"{CZECH}/official-results.csv").read_text("utf-8").splitlines()))
    result = cli("score", shared(f"{CZECH}/logs"), "--rules", "ok-vhf-activity", "--json").json
    entries = {entry["callsign"]: entry for entry in result["entries"]}
    assert len(list(shared(f"{CZECH}/logs").iterdir())) == len(entries) == 88
    assert result["passed_over"] == []
    assert result["duplicate_logs"] == []
    assert all(entry["qsos"] for entry in entries.values())

    due = {row["callsign"]: int(row["score"]) for row in official if row["by_rule"] == "1"}
    assert len(due) == 71
    assert {call: entries[call]["score"] for call in due} == due


def checked(cli, name):
    return cli("check", shared(f"data/{name}.log"), "--rules", name.rpartition("-")[0], "--json").json


@pytest.mark.parametrize(("name", "prefixes"), [(W3LPL, None), (KB4DX, 1261), (NI4W, 1378)])
def test_the_claimed_score_is_the_loggers(cli, name, prefixes):
    claimed = int(re.search(rb"CLAIMED-SCORE: *(\d+)", shared(f"data/{name}.log").read_bytes())[1])
    result = checked(cli, name)
    assert result["claimed_score"] == pytest.approx(claimed, rel=0.003)
    assert prefixes in (None, result["claimed_multipliers"])


def test_ten_band_changes_in_the_first_hour_are_reported(cli):
    """Line 111 is the ninth change. Line 112 is the tenth, back to the band that was still allowed."""
    [breach] = [problem for problem in checked(cli, NI4W)["problems"] if problem["code"] == "band_changes"]
    assert breach["line"] == 111
    assert says(
        breach["message"], "problem.band_changes", hour="24.05 00:00", transmitter="1", count=10, limit=8
    )
