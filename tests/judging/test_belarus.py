"""The 2013 championship, clause by clause. A line is: time, call, what was sent, what was received."""

import pytest

from robot.reports.i18n.voice import Voice
from tests.support.judged import CUP, CW, SSB, Judged
from tests.support.phrases import says


def pair(mine, theirs, rules=CW, **facts):
    return Judged(rules, {"EW1AA": mine, "EW2BB": theirs}, **facts)


def both(contest):
    return contest.verdicts("EW1AA"), contest.verdicts("EW2BB")


@pytest.mark.parametrize(
    ("time", "verdict"),
    [("0659", "out_of_period"), ("0700", "confirmed"), ("0959", "confirmed"), ("1000", "out_of_period")],
)
def test_3_1_the_first_and_last_minutes_count(time, verdict):
    contest = pair(
        f"0800 EW2BB 1 FR 1 CT; 0830 EW9X 2 FR 1 CT; {time} EW2BB 3 FR 2 CT",
        f"0800 EW1AA 1 CT 1 FR; 0830 EW9X 3 CT 2 CT; {time} EW1AA 2 CT 3 FR",
    )
    assert contest.verdicts("EW1AA")[-1] == verdict


def test_3_1_one_log_in_local_time_and_the_other_in_utc():
    contest = pair("0705 EW2BB 1 FR 1 CT", "0405 EW1AA 1 CT 1 FR")
    assert both(contest) == (["confirmed"], ["confirmed"])
    assert [entry.local_time for entry in contest.results.entries.values()] == [True, False]


@pytest.mark.parametrize(
    ("rules", "where", "verdict"),
    [
        (CW, "3530 CW", "confirmed"),
        (CW, "3595 CW", "confirmed"),
        (CW, "3500 CW", "confirmed"),
        (CW, "3529 CW", "out_of_band"),
        (CW, "3596 CW", "out_of_band"),
        (CW, "3550 PH", "out_of_band"),
        (SSB, "3600 PH", "confirmed"),
        (SSB, "3701 PH", "out_of_band"),
    ],
)
def test_3_3_frequencies(rules, where, verdict):
    assert pair(f"0700 {where} EW2BB 1 FR 1 CT", "0700 EW1AA 1 CT 1 FR", rules).verdicts("EW1AA") == [verdict]


def test_3_3_the_partner_of_an_out_of_band_line_is_judged_by_his_own():
    assert both(pair("0700 3520 EW2BB 1 FR 1 CT", "0700 3531 EW1AA 1 CT 1 FR")) == (
        ["out_of_band"],
        ["confirmed"],
    )


def test_3_4_a_foreign_call_is_unranked_but_confirms():
    contest = Judged(CW, {"EW1AA": "0700 UA3AA 1 FR 1 CT", "UA3AA": "0700 EW1AA 1 CT 1 FR"})
    assert contest.places() == {"EW1AA": 1}
    assert contest.score("EW1AA") == 4


def test_6_1_one_qso_with_a_station_in_each_tour():
    contest = pair(
        "0700 EW2BB 1 FR 1 CT; 0729 EW2BB 2 FR 2 CT; 0730 EW2BB 3 FR 3 CT",
        "0700 EW1AA 1 CT 1 FR; 0729 EW1AA 2 CT 2 FR; 0730 EW1AA 3 CT 3 FR",
    )
    assert contest.verdicts("EW1AA") == ["confirmed", "dupe", "confirmed"]


def test_6_1_a_repeat_is_a_dupe_even_if_the_first_qso_was_lost_and_it_still_confirms():
    contest = pair("0700 EW2BB 1 FR 9 CT; 0720 EW2BB 2 FR 1 CT", "0720 EW1AA 1 CT 2 FR")
    assert both(contest) == (["not_in_log", "dupe"], ["confirmed"])


@pytest.mark.parametrize(
    ("theirs", "verdict"),
    [("0712", "confirmed"), ("0708", "confirmed"), ("0713", "time_mismatch"), ("0707", "time_mismatch")],
)
def test_6_1_two_minutes_apart_against_three(theirs, verdict):
    assert both(pair("0710 EW2BB 1 FR 1 CT", f"{theirs} EW1AA 1 CT 1 FR")) == ([verdict], [verdict])


def test_a_time_error_of_an_hour_is_not_reported_as_not_in_log():
    contest = pair("0710 EW2BB 1 FR 1 CT", "0810 EW1AA 1 CT 1 FR")
    assert both(contest) == (["time_mismatch"], ["time_mismatch"])
    assert "0810 EW1AA 1 CT 1 FR" in contest.report("EW1AA")


def test_6_4_serials_compare_as_numbers():
    assert both(pair("0700 EW2BB 001 FR 1 CT", "0700 EW1AA 0001 CT 01 FR")) == (["confirmed"], ["confirmed"])


def test_6_6_points_districts_in_each_tour_and_each_station_once():
    contest = Judged(
        CW,
        {
            "EW1AA": "0700 EW2BB 1 FR 1 CT; 0701 EW3CC 2 FR 1 CT; 0730 EW2BB 3 FR 2 CT",
            "EW2BB": "0700 EW1AA 1 CT 1 FR; 0730 EW1AA 2 CT 3 FR",
            "EW3CC": "0701 EW1AA 1 CT 2 FR",
        },
    )
    assert contest.score("EW1AA") == 3 * 1 + 2 * 2 + 2 * 1


@pytest.mark.parametrize("copied", ["7 CT", "1 OK"])
def test_6_7_1_a_miscopied_exchange_costs_both(copied):
    contest = pair(f"0700 EW2BB 1 FR {copied}", "0700 EW1AA 1 CT 1 FR")
    assert both(contest) == (["busted_exchange"], ["partner_busted_exchange"])
    assert contest.score("EW1AA") == contest.score("EW2BB") == 0


@pytest.mark.parametrize("call", ["EW2BD", "EW2B", "EW2BBB", "EU2BB", "E2WBB", "EW2BB/P"])
def test_6_7_1_a_miscopied_call_costs_both(call):
    assert both(pair(f"0700 {call} 1 FR 1 CT", "0700 EW1AA 1 CT 1 FR")) == (
        ["busted_call"],
        ["partner_busted_call"],
    )


@pytest.mark.parametrize("line", ["0700 EU7XYZ 1 FR 1 CT", "0700 EW2BD 7 FR 44 OK", "0720 EW2BD 1 FR 1 CT"])
def test_a_bust_needs_a_near_miss_that_agrees_in_time_and_exchange(line):
    assert both(pair(line, "0700 EW1AA 1 CT 1 FR")) == (["no_log"], ["not_in_log"])


def test_6_7_2_different_tours_however_close_in_time():
    assert both(pair("0729 EW2BB 1 FR 1 CT", "0730 EW1AA 1 CT 1 FR")) == (
        ["tour_mismatch"],
        ["tour_mismatch"],
    )


@pytest.mark.parametrize(("mark", "penalty"), [("", 2), ("DUPE", 0)])
def test_6_7_3_an_unmarked_dupe_costs_two_points(mark, penalty):
    contest = pair(f"0700 EW2BB 1 FR 1 CT; 0710 EW2BB 2 FR 2 CT {mark}", "0700 EW1AA 1 CT 1 FR")
    assert contest.score("EW1AA") == 4 - penalty


@pytest.mark.parametrize(
    ("serials", "penalty"), [((1, 2, 3), 0), ((1, 2, 5), 4), ((2, 3, 4), 2), ((1, 1, 1), 4), ((1, 1, 3), 4)]
)
def test_6_7_4_skipped_and_reused_serials(serials, penalty):
    log = ";".join(f"070{n} EW{n + 1}ZZ {serial} FR 1 CT" for n, serial in enumerate(serials))
    assert Judged(CW, {"EW1AA": log}).score("EW1AA") == -penalty


def test_an_x_qso_earns_and_costs_nothing_but_confirms():
    contest = pair("X-QSO: 3550 CW 2013-10-06 0700 EW1AA 1 FR EW2BB 1 CT", "0700 EW1AA 1 CT 1 FR")
    assert both(contest) == (["excluded"], ["confirmed"])
    assert contest.score("EW1AA") == 0


@pytest.mark.parametrize(
    ("heard", "points"),
    [
        ("0700 EW1AA 1 FR EW2BB 1 CT", [3]),
        ("0700 EW1AA 1 FR EW2BB", [1]),
        ("0700 EW1AA 1 FR EW2BB 9 CT", [1]),
        ("0703 EW1AA 1 FR EW2BB 1 CT", [0]),
        ("0700 EW1AA 1 FR EW3CC 1 CT", [0]),
        ("0700 EW1AA 1 FR EW2BB 1 CT; 0701 EW2BB 1 CT EW1AA 1 FR", [3, 0]),
    ],
)
@pytest.mark.parametrize("rules", [CW, CUP])
def test_6_8_listeners(rules, heard, points):
    logs = {"EW1AA": "0700 EW2BB 1 FR 1 CT", "EW2BB": "0700 EW1AA 1 CT 1 FR", "EW1-001": heard}
    logs = {
        call: text.replace("070", "080").replace(" EW", " CW EW", 1).replace("0801 EW", "0801 CW EW")
        for call, text in logs.items()
    }
    contest = Judged(rules, logs)
    assert contest.points("EW1-001") == points
    assert contest.places("swl") == {"EW1-001": 1}


def test_6_8_one_qso_heard_on_both_sides_of_a_tours_border_counts_once():
    heard = "0729 EW1AA 1 FR EW2BB 1 CT; 0730 EW1AA 1 FR EW2BB 1 CT"
    logs = {"EW1AA": "0729 EW2BB 1 FR 1 CT", "EW2BB": "0729 EW1AA 1 CT 1 FR", "EW1-001": heard}
    contest = Judged(CW, logs)
    assert contest.verdicts("EW1-001") == ["confirmed", "dupe"]
    assert contest.points("EW1-001") == [3, 0]


def test_6_8_a_listeners_report_says_that_only_one_exchange_was_right():
    heard = "0700 EW1AA 1 FR EW2BB 9 CT"
    logs = {"EW1AA": "0700 EW2BB 1 FR 1 CT", "EW2BB": "0700 EW1AA 1 CT 1 FR", "EW1-001": heard}
    report = Judged(CW, logs).report("EW1-001")
    assert says(report, "report.line", verdict=Voice("en").phrase("report.one_side"), points=1)


def test_a_report_names_no_tour_that_does_not_exist():
    report = pair("0959 EW2BB 1 FR 1 CT", "1000 EW1AA 1 CT 1 FR; 0900 EW3CC 2 CT 1 OK").report("EW1AA")
    assert says(report, "reason.partner_out_of_period_local", call="EW2BB", theirs="10:00")


def test_a_report_gives_the_dates_where_they_differ():
    theirs = "QSO: 3550 CW 2013-10-07 0400 EW2BB 1 CT EW1AA 1 FR"
    report = pair("0700 EW2BB 1 FR 1 CT", theirs).report("EW1AA")
    assert says(
        report, "reason.time_mismatch_local", mine="06.10.2013 07:00", call="EW2BB", theirs="07.10.2013 07:00"
    )


def test_6_8_a_listener_confirms_nothing():
    contest = Judged(CW, {"EW1AA": "0700 EW2BB 1 FR 1 CT", "EW1-001": "0700 EW1AA 1 FR EW2BB 1 CT"})
    assert contest.verdicts("EW1AA") == ["no_log"]


@pytest.mark.parametrize("why", ["late", "disqualified", "faulty"])
def test_6_9_8_2_8_3_a_check_log_is_unranked_but_confirms(why):
    contest = pair("0700 EW2BB 1 FR 1 CT", "0700 EW1AA 1 CT 1 FR", EW2BB={"check_log": why})
    assert contest.places() == {"EW1AA": 1}
    assert contest.score("EW1AA") == 4


def test_8_3_the_readable_lines_of_a_faulty_log_confirm():
    contest = pair("0700 EW2BB 1 FR 1 CT", "0700 EW1AA 1 CT 1 FR; 0705 EW3CC 2 CT 1")
    assert contest.places() == {"EW1AA": 1}
    assert contest.score("EW1AA") == 4
    assert contest.results.entries["EW2BB"].log.unreadable == [3]


def test_cup_6_1_a_qso_in_each_mode_but_bonuses_once():
    contest = pair(
        "0730 CW EW2BB 1 FR 1 CT; 0735 PH EW2BB 2 FR 2 CT; 0759 PH EW2BB 3 FR 3 CT; 0800 PH EW2BB 4 FR 4 CT",
        "0730 CW EW1AA 1 CT 1 FR; 0735 PH EW1AA 2 CT 2 FR; 0759 PH EW1AA 3 CT 3 FR; 0800 PH EW1AA 4 CT 4 FR",
        CUP,
    )
    assert contest.verdicts("EW1AA") == ["confirmed", "confirmed", "dupe", "confirmed"]
    assert contest.score("EW1AA") == 3 + 2 * 2 + 1  # the Cup has no penalties


def test_cup_6_1_a_cross_mode_qso_does_not_count():
    contest = pair("0730 CW EW2BB 1 FR 1 CT", "0730 PH EW1AA 1 CT 1 FR", CUP)
    assert both(contest) == (["mode_mismatch"], ["mode_mismatch"])


def test_cup_5_2_a_single_mode_standing_counts_only_that_mode():
    contest = pair(
        "CATEGORY: Single Op - CW; 0730 CW EW2BB 1 FR 1 CT; 0735 PH EW2BB 2 FR 2 CT",
        "0730 CW EW1AA 1 CT 1 FR; 0735 PH EW1AA 2 CT 2 FR",
        CUP,
    )
    scores = {
        name: {row.entry.callsign: row.tally.score for row in contest.rows(f"single-op{name}")}
        for name in ("", "-cw", "-mix")
    }
    assert scores == {"": {"EW1AA": 5, "EW2BB": 5}, "-cw": {"EW1AA": 4}, "-mix": {"EW2BB": 5}}


def test_with_no_category_several_operators_are_a_team():
    contest = pair("NAME: Иванов Иван, МС, Петров Пётр, КМС; 0700 EW2BB 1 FR 1 CT", "0700 EW1AA 1 CT 1 FR")
    assert contest.places("multi-op") == {"EW1AA": 1}
    assert contest.places() == {"EW2BB": 1}
