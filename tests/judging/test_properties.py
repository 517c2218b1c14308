import random
from itertools import dropwhile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import simulator
from robot.demo.simulation import Faults, Simulation, Station, random_calls
from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.reports.documents.blocks import Card, Grid, Heading
from robot.reports.documents.check_report import CheckReports
from robot.reports.i18n.languages import LANGUAGES
from robot.reports.output.rendering import Renderer
from robot.reports.output.results_json import results_json
from robot.rulebook import Timetable, load_rules, shipped_rules
from tests.support.phrases import says

pytestmark = pytest.mark.slow

RULES = st.sampled_from([load_rules(name) for name in shipped_rules()])
SEEDS = st.integers(0, 10**6)


def fixed_exchange(rng):
    code = rng.choice(("HR", "TL", "UU", "VV"))
    locator = rng.choice(("JN79FX", "JO70AA", "KO33SV"))
    return {"district": code, "region": code, "zone": f"{rng.randint(1, 40):02}", "locator": locator}


def simulated(rules, seed, faults):
    rng = random.Random(seed)
    local = Timetable(rules).local_offset
    everyone = [
        Station(call, fixed_exchange(rng), clock=rng.choice((0, local)))
        for call in random_calls(rng, ("EW", "EU", "RA", "K"), 10)
    ]
    Simulation(rules, everyone[:8], everyone[8:], faults, seed).run(160)
    return [station for station in everyone[:8] if station.lines]


def messy(rules, seed):
    """Planted faults, and on top of them wrong clocks and districts, repeated and lost lines."""
    rng = random.Random(seed)
    stations = simulated(rules, seed, Faults(0.04, 0.04, 0.04, 0.08))
    for station in stations:
        rows = [line.split() for line in station.lines]
        start, error = rng.randrange(len(rows)), rng.choice((0, 0, 1, 3, 7))
        for row in rows[start : start + 6]:
            row[4] = f"{row[4][:2]}{min(59, int(row[4][2:]) + error):02}"
            row[7] = "OS" if seed % 3 == 0 and row[7].isalpha() else row[7]
        rows.insert(rng.randrange(len(rows)), rng.choice(rows))
        rows.pop(rng.randrange(len(rows)))
        station.lines = [" ".join(row) for row in rows]
    return stations


def judged(rules, stations):
    shape = Timetable(rules).shape
    return judge([Entrant(read_log(station.cabrillo().encode(), shape)) for station in stations], rules)


@settings(max_examples=40)
@given(RULES, SEEDS)
def test_a_faultless_contest_confirms_every_qso(rules, seed):
    entries = judged(rules, simulated(rules, seed, Faults())).entries.values()
    expected = "confirmed" if rules.matching.cross_check else "unchecked"
    assert {line.verdict for entry in entries for line in entry.lines} == {expected}
    assert not any(entry.tally.penalty for entry in entries)


@settings(max_examples=40)
@given(RULES, SEEDS, st.randoms(use_true_random=False))
def test_the_order_of_logs_changes_nothing(rules, seed, rng):
    stations = messy(rules, seed)
    first = b"".join(results_json(judged(rules, stations), {}))
    rng.shuffle(stations)
    assert b"".join(results_json(judged(rules, stations), {})) == first


@settings(max_examples=30)
@given(RULES, SEEDS)
def test_each_report_adds_up_to_the_score_and_shows_each_lost_line(rules, seed):
    results = judged(rules, messy(rules, seed))
    reports = CheckReports(results)
    for call, entry in results.entries.items():
        document = reports.document(call)
        blocks = dropwhile(
            lambda block: not (isinstance(block, Heading) and block.text.key == "report.sum"), document.blocks
        )
        ledgers = [block for block in blocks if isinstance(block, Grid)]
        parts = list(entry.tally.bands.values()) or [entry.tally]
        for ledger, part in zip(ledgers, parts, strict=False):
            # Points for distance are added up from the table of all QSOs.
            by_pencil = sum(amount if how == "Σ" else how[0] * how[2] for _, how, amount in ledger.rows)
            factor = 1 if part.multipliers is None else part.multipliers
            assert by_pencil * factor == ledger.total[-1] == part.score
        whole = ledgers[len(entry.tally.bands)]
        assert whole.total[-1] == sum(part.score for part in parts) == entry.tally.score
        lost = [line.qso.line for line in entry.lines if line.share < 1]
        assert sorted(lines_explained(document)) == sorted([*lost, *entry.log.unreadable])
        for language in LANGUAGES:
            text = Renderer(languages=(language,)).text(document)
            assert not lost or says(text, "report.line") or says(text, "report.lines")


def lines_explained(report):
    for title in (block.title for block in report.blocks if isinstance(block, Card)):
        if title.key == "report.line":
            yield title.args["line"]
        else:
            for span in title.args["lines"].args["lines"]:
                first, _, last = span.partition("–")
                yield from range(int(first), int(last or first) + 1)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_planted_fault_costs_the_right_points(seed):
    stations = simulator.simulate(60, 12_000, seed)
    result = b"".join(results_json(judged(load_rules(simulator.RULES), stations), {}))
    assert len({verdict for station in stations for verdict in station.verdicts}) == 7
    assert simulator.misjudged(result, simulator.planted(stations)) == 0
