import pytest

from tests.support.judged import NAKHODKA, NRAU, Judged


def mirrored(*qsos, header=""):
    """RA0AA's QSOs, as (time, kHz and mode, call), each faultlessly logged by the partner."""
    logs = {"RA0AA": header}
    for n, (time, where, call) in enumerate(qsos, 1):
        logs["RA0AA"] += f";{time} {where} {call} 59 {n} 59 {n}"
        logs[call] = logs.get(call, "") + f";{time} {where} RA0AA 59 {n} 59 {n}"
    return Judged(NAKHODKA, logs)


@pytest.mark.parametrize(
    ("where", "points"),
    [("3650 PH", 10), ("3550 CW", 15), ("1850 PH", 20), ("1850 CW", 30), ("1829 CW", 0), ("3671 PH", 0)],
)
def test_5_1_5_4_points_by_band_and_mode(where, points):
    assert mirrored(("1300", where, "UA0BB")).points("RA0AA") == [points]


def test_5_2_the_report_is_not_compared():
    contest = Judged(
        NAKHODKA, {"RA0AA": "1300 3550 CW UA0BB 599001 579001", "UA0BB": "1300 3550 CW RA0AA 599 1 599 1"}
    )
    assert contest.verdicts("RA0AA") == ["confirmed"]


@pytest.mark.parametrize(("second", "verdict"), [("1304", "too_soon"), ("1305", "confirmed")])
def test_5_3_four_minutes_against_five(second, verdict):
    assert (
        mirrored(("1300", "3550 CW", "UA0BB"), (second, "3650 PH", "UA0BB")).verdicts("RA0AA")[1] == verdict
    )


def test_5_3_another_station_in_between_lifts_the_wait():
    contest = mirrored(
        ("1300", "3550 CW", "UA0BB"), ("1301", "3550 CW", "UA0CC"), ("1302", "3650 PH", "UA0BB")
    )
    assert contest.verdicts("RA0AA") == ["confirmed"] * 3
    assert contest.verdicts("UA0BB") == ["confirmed", "too_soon"]


def test_5_3_a_qso_that_came_too_soon_does_not_use_the_slot():
    contest = mirrored(
        ("1300", "3550 CW", "UA0BB"),
        ("1302", "3650 PH", "UA0BB"),
        ("1310", "3650 PH", "UA0BB"),
        ("1320", "3650 PH", "UA0BB"),
    )
    assert contest.verdicts("RA0AA") == ["confirmed", "too_soon", "confirmed", "dupe"]


def test_5_5_6_2_a_bonus_on_each_band_and_single_band_standings():
    qsos = ("1300", "3550 CW", "UA0BB"), ("1310", "1850 CW", "UA0BB"), ("1340", "1850 CW", "UA0BB")
    contest = mirrored(*qsos, header="CATEGORY: SINGLE-OP 160M")
    assert contest.score("RA0AA") == 15 + 30 + 30 + 2 * 50
    assert [row.tally.score for row in contest.rows("single-op-b-160")] == [30 + 30 + 50]


def test_different_bands_cost_both():
    contest = Judged(
        NAKHODKA, {"RA0AA": "1300 3550 CW UA0BB 599 1 599 1", "UA0BB": "1300 1850 CW RA0AA 599 1 599 1"}
    )
    assert contest.verdicts("RA0AA") == contest.verdicts("UA0BB") == ["band_mismatch"]


def test_a_log_in_local_time_runs_across_midnight():
    logs = {"RA0AA": "2355 3550 CW UA0BB 599 1 599 1; 0005 3550 CW UA0BB 599 2 599 2"}
    logs["UA0BB"] = "1355 3550 CW RA0AA 599 1 599 1; 1405 3550 CW RA0AA 599 2 599 2"
    assert Judged(NAKHODKA, logs).verdicts("RA0AA") == ["confirmed"] * 2


def test_4_1_only_area_0_is_ranked():
    contest = mirrored(
        ("1300", "3550 CW", "UA3BB"), ("1301", "3550 CW", "R0CC"), ("1302", "3550 CW", "JA0DD")
    )
    assert set(contest.places("single-op-a")) == {"RA0AA", "R0CC"}


@pytest.mark.parametrize(
    ("copied", "points", "score"),
    [("599 1 UU", 2, 2), ("599 9 UU", 1, 1), ("579 1 UU", 1, 1), ("599 1 PP", 1, 0)],
)
def test_nrau_each_side_answers_for_its_own_copy(copied, points, score):
    contest = Judged(
        NRAU, {"ES1AA": f"0900 3520 OH2BB 599 1 TL {copied}", "OH2BB": "0905 3520 ES1AA 599 1 UU 599 1 TL"}
    )
    assert contest.points("ES1AA") == [points]
    assert contest.score("ES1AA") == score
    assert contest.points("OH2BB") == [2]


def test_nrau_a_repeat_counts_if_the_earlier_qso_earned_nothing():
    mine = "0900 3520 OH2BB 599 1 TL 599 9 UU; 1000 3520 OH2BB 599 2 TL 599 1 UU"
    mine += "; 1030 3520 OH2BB 599 3 TL 599 2 UU"
    contest = Judged(NRAU, {"ES1AA": mine, "OH2BB": "1000 3520 ES1AA 599 1 UU 599 2 TL"})
    assert contest.verdicts("ES1AA") == ["not_in_log", "confirmed", "dupe"]


@pytest.mark.parametrize(("holders", "points"), [(9, 0), (10, 1)])
def test_nrau_a_station_without_a_log_counts_from_ten_logs_on(holders, points):
    logs = {f"ES1A{chr(65 + n)}": f"090{n} 3520 OH2BB 599 1 TL 599 {n + 1} UU" for n in range(holders)}
    assert Judged(NRAU, logs).points("ES1AA") == [points]
