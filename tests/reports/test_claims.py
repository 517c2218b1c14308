"""The claimed score on the site is the one that the receipt gave."""

import pytest

from robot.judging import Entrant, judge
from robot.judging.standings import tally_in
from robot.judging.validate import check_log
from robot.logs import read_log
from robot.reports.documents.protocol_builder import make_protocol
from robot.rulebook import Timetable, load_rules
from tests.support.paths import ROOT


@pytest.mark.parametrize("name", ["by-championship-2013-cw", "by-cup-2018", "nakhodka-2020"])
def test_a_claim_is_what_the_log_scores_alone(name):
    rules = load_rules(name)
    shape = Timetable(rules).shape
    logs = [read_log(path.read_bytes(), shape) for path in (ROOT / "tests/cases" / name / "logs").iterdir()]
    results = judge([Entrant(log) for log in logs], rules)
    scores = {call: entry.tally.score for call, entry in results.entries.items()}
    rankings = make_protocol(results).rankings
    claims = {(ranking.id, row.callsign): row.claimed_score for ranking in rankings for row in ranking.rows}
    rows = [(table.standing, row) for table in results.tables for row in table.rows]
    for standing, row in rows:
        alone = check_log(row.entry.log, rules)
        assert claims[standing.id, row.entry.callsign] == tally_in(standing, alone.entry, alone.referee).score
    assert any(claims[standing.id, row.entry.callsign] > row.tally.score for standing, row in rows)
    assert scores == {call: entry.tally.score for call, entry in results.entries.items()}
