"""Clauses 7.1, 7.2, 8.4 and 9: who stands where."""

import pytest

from robot.judging.ranking import combine
from robot.reports.documents.protocol_builder import make_protocol
from tests.support.judged import CUP, CW, Judged

CALLS = [f"EW1A{letter}" for letter in "ABCDEFG"]
LATE = {"in_window": False}


def field(size, rules=CW, header="NAME: Иванов Иван, МС", **facts):
    """EW1AA has the best score, EW1AB the next, and so on."""
    logs = dict.fromkeys(CALLS[:size], header)
    for rank, call in enumerate(CALLS[:size]):
        for n in range(size - rank):
            logs[call] += f";080{n} CW UA3Z{CALLS[n][-1]} {n + 1} FR {rank + 1} CT"
            logs[f"UA3Z{CALLS[n][-1]}"] = (
                logs.get(f"UA3Z{CALLS[n][-1]}", "") + f";080{n} CW {call} {rank + 1} CT {n + 1} FR"
            )
    return Judged(rules, logs, **facts)


def places(contest, standing="single-op"):
    return [place for _, place in sorted(contest.places(standing).items())]


@pytest.mark.parametrize(
    ("size", "late", "expected"),
    [
        (7, "", [1, 2, 3, 4, 5, 6, 7]),
        (7, "A", [5, 1, 2, 3, 4, 6, 7]),
        (7, "C", [1, 2, 5, 3, 4, 6, 7]),
        (7, "D", [1, 2, 3, 4, 5, 6, 7]),
        (7, "AB", [5, 6, 1, 2, 3, 4, 7]),
        (7, "AD", [5, 1, 2, 6, 3, 4, 7]),
        (7, "AE", [5, 1, 2, 3, 4, 6, 7]),
        (3, "A", [5, 1, 2]),
        (2, "AB", [5, 6]),
    ],
)
@pytest.mark.parametrize("rules", [CW, CUP])
def test_8_4_those_passed_over_are_placed_from_fifth_on(rules, size, late, expected):
    assert places(field(size, rules, **{f"EW1A{letter}": LATE for letter in late})) == expected


@pytest.mark.parametrize(("rank", "place"), [("КМС", 5), ("", 5), ("МС", 1), ("МСМК", 1)])
def test_6_10_below_master_of_sport_a_prize_needs_an_inspector(rank, place):
    assert places(field(2, header=f"NAME: Иванов Иван, {rank}", EW1AA={"inspector": False}))[0] == place


def test_6_11_a_team_needs_its_roster():
    contest = field(2, header="CATEGORY: MULTI-OP", EW1AA={"roster": False}, EW1AB={"inspector": False})
    assert places(contest, "multi-op") == [5, 1]


def test_the_cup_asks_for_no_inspector():
    assert places(field(2, CUP, header="", EW1AA={"inspector": False})) == [1, 2]


@pytest.mark.parametrize(
    ("extra", "expected"),
    [("", [1, 1]), (";0710 EW9ZZ 2 FR 1 CT", [2, 1]), (";0710 EW2BB 2 FR 2 CT DUPE", [1, 1])],
)
def test_7_1_a_tie_goes_to_the_higher_share_of_confirmed_lines(extra, expected):
    assert (
        places(Judged(CW, {"EW1AA": "0700 EW2BB 1 FR 1 CT" + extra, "EW2BB": "0700 EW1AA 1 CT 1 FR"}))
        == expected
    )


def test_7_2_the_lowest_sum_of_places_and_then_the_better_cw_place():
    cw, ssb = {"EW1AA": 1, "EW2BB": 2, "EW3CC": 3, "EW4DD": 4}, {"EW4DD": 1, "EW3CC": 2, "EW2BB": 3}
    assert combine([cw, ssb]) == [(1, "EW2BB", [2, 3]), (2, "EW3CC", [3, 2]), (3, "EW4DD", [4, 1])]


@pytest.mark.parametrize(("listeners", "diplomas"), [(2, 0), (3, 1)])
def test_9_6_the_best_listener_gets_a_diploma_if_three_took_part(listeners, diplomas):
    logs = {
        "EW1AA": "0700 EW2BB 1 FR 1 CT",
        "EW2BB": "0700 EW1AA 1 CT 1 FR",
        "EW1-001": "0700 EW1AA 1 FR EW2BB 1 CT",
    }
    logs |= {f"EW1-00{n}": "0700 EW1AA 1 FR EW2BB" for n in range(2, listeners + 1)}
    ranking = make_protocol(Judged(CW, logs).results).rankings[-1]
    assert ranking.id == "swl"
    assert sum(row.diploma for row in ranking.rows) == diplomas


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        ("Иванов Иван, МС, Петров Пётр, 1 разряд", []),
        ("Иванов Иван, МС, Петров Пётр, 2 разряд", ["team_ranks"]),
        ("Иванов Иван, МС", ["team_too_small"]),
        ("Иванов Иван, МС, Петров Пётр, МС, Орлов Юрий, МС", ["team_too_large"]),
    ],
)
def test_5_1_team_size_and_ranks_warn_the_judges(names, codes):
    contest = field(1, header=f"CATEGORY: MULTI-OP; NAME: {names}")
    assert [problem.code for _, problem in make_protocol(contest.results).team_warnings] == codes
    assert places(contest, "multi-op") == [1]


def test_findings_name_missing_logs_uniques_and_costly_logs():
    logs = {
        call: f"080{n} EW9ZZ 1 FR {n + 1} CT; 081{n} EW8YY 2 FR {n + 1} OK; 0820 {CALLS[n ^ 1]} 3 FR 3 FR"
        for n, call in enumerate(CALLS[:6])
    }
    logs["EW9ZZ"] = "0900 EW7XX 1 CT 1 MO"
    findings = Judged(CW, logs).results.findings
    assert findings.missing_logs == [("EW8YY", 6), ("EW7XX", 1)]
    assert findings.uniques == [("EW7XX", "EW9ZZ")]
    assert findings.costly_logs == [("EW9ZZ", 6, 6)]
