"""Clause 6.7.1: a wrong clock or a wrong district in three or more lines in a row."""

import pytest

from tests.support.judged import CW, NAKHODKA, Judged

PARTNERS = ("EW2BB", "EW3CC", "EW4DD", "EW5EE", "EW6FF")
DISTRICTS = ("CT", "OK", "LE", "MO", "SO")


def at(minute):
    return f"{7 + minute // 60:02}{minute % 60:02}"


def one_against_many(errors, stated=("FR",) * 5, start=5):
    """EW1AA works a new partner every two minutes, with his clock off by `errors`."""
    logs = {"EW1AA": ""}
    for n, error in enumerate(errors):
        logs["EW1AA"] += f"{at(start + 2 * n + error)} {PARTNERS[n]} {n + 1} {stated[n]} 1 {DISTRICTS[n]};"
        logs[PARTNERS[n]] = f"{at(start + 2 * n)} EW1AA 1 {DISTRICTS[n]} {n + 1} FR"
    return logs


def test_a_run_of_two_is_two_time_errors():
    contest = Judged(CW, one_against_many([0, 5, 5]))
    assert contest.verdicts("EW1AA") == ["confirmed", "time_mismatch", "time_mismatch"]
    assert contest.score("EW3CC") == 0


@pytest.mark.parametrize("errors", [[5, 5, 5], [-4, -4, -4], [60, 60, 60], [9, 10, 11]])
def test_a_run_of_three_gives_the_owner_half_and_his_partners_all(errors):
    contest = Judged(CW, one_against_many(errors))
    assert contest.verdicts("EW1AA") == ["systematic_time"] * 3
    assert contest.score("EW1AA") == 3 * (1 + 2 + 1) / 2
    assert [contest.score(call) for call in PARTNERS[:3]] == [4, 4, 4]


def test_different_errors_are_no_run():
    assert Judged(CW, one_against_many([5, 15, 25])).verdicts("EW1AA") == ["time_mismatch"] * 3


def test_a_right_line_breaks_a_run():
    verdicts = Judged(CW, one_against_many([10, 10, 0, 10, 10])).verdicts("EW1AA")
    assert verdicts == ["time_mismatch", "time_mismatch", "confirmed", "time_mismatch", "time_mismatch"]


def test_a_line_with_no_partner_neither_breaks_nor_lengthens_a_run():
    logs = one_against_many([5, 5, 5, 5])
    del logs["EW3CC"]
    assert Judged(CW, logs).verdicts("EW1AA") == [
        "systematic_time",
        "no_log",
        "systematic_time",
        "systematic_time",
    ]
    del logs["EW4DD"]
    assert Judged(CW, logs).verdicts("EW1AA") == ["time_mismatch", "no_log", "no_log", "time_mismatch"]


def test_a_run_with_one_partner_shows_no_culprit():
    mine = ";".join(f"{at(30 * n + 5)} EW2BB {n + 1} FR {n + 1} CT" for n in range(3))
    theirs = ";".join(f"{at(30 * n + 10)} EW1AA {n + 1} CT {n + 1} FR" for n in range(3))
    assert Judged(CW, {"EW1AA": mine, "EW2BB": theirs}).verdicts("EW1AA") == ["time_mismatch"] * 3


@pytest.mark.parametrize("start", [22, 172])
def test_tours_and_the_period_are_judged_on_corrected_times(start):
    assert Judged(CW, one_against_many([6, 6, 6], start=start)).verdicts("EW1AA") == ["systematic_time"] * 3


@pytest.mark.parametrize(
    ("errors", "start"),
    [([5, 5, 4], 26), ([-5, -5, -4], 25), ([4, 5, 5], 0), ([-5, -5, -4], 175)],
    ids=["a tour's first minute", "a tour's last", "the contest's first", "the contest's last"],
)
def test_a_correction_never_parts_two_lines_logged_in_one_tour(errors, start):
    contest = Judged(CW, one_against_many(errors, start=start))
    assert contest.verdicts("EW1AA") == ["systematic_time"] * 3
    assert [contest.score(call) for call in PARTNERS[:3]] == [4, 4, 4]


def test_lines_in_different_tours_both_as_logged_and_as_corrected_are_lost():
    assert Judged(CW, one_against_many([5, 5, 6], start=25)).verdicts("EW4DD") == ["tour_mismatch"]


@pytest.mark.parametrize("other_error", [-5, -4, -3, 3, 5, 8, 9, 12, 60])
def test_two_stations_with_wrong_clocks_work_each_other(other_error):
    logs = {"EW1AA": "", "EW9ZZ": ""}
    for n in range(4):
        minute, serial = 5 + 4 * n, n + 1 + (n > 1)
        logs["EW1AA"] += f"{at(minute + 5)} {PARTNERS[n]} {serial} FR 1 CT;"
        logs["EW9ZZ"] += f"{at(minute + 1 + other_error)} {PARTNERS[n]} {serial} OK 2 CT;"
        logs[PARTNERS[n]] = f"{at(minute)} EW1AA 1 CT {serial} FR; {at(minute + 1)} EW9ZZ 2 CT {serial} OK"
        if n == 1:
            logs["EW1AA"] += f"{at(11 + 5)} EW9ZZ 3 FR 3 OK;"
            logs["EW9ZZ"] += f"{at(11 + other_error)} EW1AA 3 OK 3 FR;"
    contest = Judged(CW, logs)
    assert contest.verdicts("EW1AA") == contest.verdicts("EW9ZZ") == ["systematic_time"] * 5
    assert all(contest.verdicts(call) == ["confirmed"] * 2 for call in PARTNERS[:4])


def test_a_bonus_that_a_confirmed_qso_also_earns_is_paid_in_full():
    logs = {call: text.replace("OK", "CT") for call, text in one_against_many([0, 5, 5, 5]).items()}
    tally = Judged(CW, logs).tally("EW1AA")
    assert tally.qso_points == 1 + 3 * 0.5
    assert tally.bonus == (2 + 1 + 1) + (1 + 3 * 0.5)  # districts CT, LE and MO; four stations


def test_a_wrong_district_twice_is_two_busts():
    contest = Judged(CW, one_against_many([0, 0, 0], stated=("FR", "XX", "XX")))
    assert contest.verdicts("EW1AA") == ["confirmed", "partner_busted_exchange", "partner_busted_exchange"]


def test_a_wrong_district_three_times_is_systematic():
    contest = Judged(CW, one_against_many([0, 0, 0], stated=("XX",) * 3))
    assert contest.verdicts("EW1AA") == ["systematic_exchange"] * 3
    assert contest.score("EW1AA") == 6
    assert contest.verdicts("EW2BB") == ["confirmed"]
    assert contest.score("EW2BB") == 4


def test_a_right_district_breaks_the_run():
    contest = Judged(CW, one_against_many([0] * 5, stated=("XX", "XX", "FR", "XX", "XX")))
    assert "systematic_exchange" not in contest.verdicts("EW1AA")


def test_in_nakhodka_the_owner_gets_nothing_and_the_partner_keeps_his_points():
    logs = {"RA0AA": ";".join(f"131{n} 3550 CW UA0B{x} 59900{n + 1} 599001" for n, x in enumerate("BCD"))}
    logs |= {f"UA0B{x}": f"130{n} 3550 CW RA0AA 599001 59900{n + 1}" for n, x in enumerate("BCD")}
    contest = Judged(NAKHODKA, logs)
    assert contest.score("RA0AA") == 0
    assert contest.score("UA0BB") == 65
