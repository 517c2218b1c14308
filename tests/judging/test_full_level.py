"""[matching] level = "full": one log's fault costs nobody else."""

import pytest
from msgspec.structs import replace

from benchmarks import faulty_logs
from robot.judging import Entrant, judge
from robot.logs import read_log
from robot.rulebook import Timetable, load_rules
from tests.support.judged import Judged
from tests.support.paths import shared
from tests.support.phrases import says

WPX, WW = "cq-wpx-cw", "cq-ww-cw"
PARTNERS = ["DL1AA", "F5BB", "G3CC", "I2DD", "SP5EE", "HA1FF", "LZ2GG", "YO3HH"]


def qso(own, sent, call, rcvd, minute=0, khz=14020, mode="CW", day="2025-05-24"):
    return f"QSO: {khz} {mode} {day} {12 + minute // 60}{minute % 60:02} {own} 599 {sent} {call} 599 {rcvd}"


def ww(*words, **options):
    return qso(*words, day="2024-11-23", **options)


def with_partners(faulty, heard="OK1XX"):
    """OK1XX works each partner, one a minute. `faulty` gives what he logs wrongly in each QSO."""
    logs = {call: qso(call, 9, heard, at + 1, at) for at, call in enumerate(PARTNERS)}
    lines = (
        qso("OK1XX", **{"sent": at + 1, "call": call, "rcvd": 9, "minute": at} | faulty(at))
        for at, call in enumerate(PARTNERS)
    )
    return Judged(WPX, logs | {"OK1XX": ";".join(lines)})


def partners_verdicts(judged):
    return [judged.verdicts(call)[0] for call in PARTNERS]


FAULTS = {
    "clock": lambda at: {"minute": at + 60},
    "drifting clock": lambda at: {"minute": 20 + 40 * at},
    "band": lambda at: {"khz": 7000},
    "mode": lambda at: {"mode": "PH"},
    "shifted serials": lambda at: {"sent": at + 2},
    "made-up serials": lambda at: {"sent": 50 + 7 * at},
}


@pytest.mark.parametrize("fault", FAULTS)
def test_partners_keep_their_qsos_whatever_a_log_has_wrong_throughout(fault):
    judged = with_partners(FAULTS[fault])
    assert set(partners_verdicts(judged)) == {"confirmed"}
    assert set(judged.verdicts("OK1XX")) == {"systematic_time" if "clock" in fault else "systematic_exchange"}
    assert judged.points("OK1XX") == [1] * 8


@pytest.mark.parametrize("fault", ["clock", "band", "mode", "shifted serials"])
@pytest.mark.parametrize(("length", "kept"), [(3, 8), (2, 6)])
def test_three_qsos_make_a_run_and_two_do_not(fault, length, kept):
    judged = with_partners(lambda at: FAULTS[fault](at) if 3 <= at < 3 + length else {})
    assert partners_verdicts(judged).count("confirmed") == kept
    assert judged.verdicts("OK1XX")[:3] == ["confirmed"] * 3


@pytest.mark.parametrize("heard", ["OK1XX/P", "DL/OK1XX", "OL7M"])
def test_a_log_that_misstates_its_own_call(heard):
    judged = with_partners(lambda at: {}, heard)
    assert set(partners_verdicts(judged)) == {"confirmed"}
    assert judged.results.entries["DL1AA"].lines[0].worked == heard
    assert says(judged.report("OK1XX"), "testimony.own_call", agreeing=8, asked=8, value=heard)


@pytest.mark.parametrize("second", [{"sent": 14}, {"khz": 7000}, {"mode": "PH"}], ids=str)
def test_a_wrong_clock_and_a_second_fault_cost_no_partner_without_serials(second):
    logs = {call: ww(call, 14, "OK1XX", 15, at) for at, call in enumerate(PARTNERS)}
    lines = (
        ww("OK1XX", **{"sent": 15, "call": call, "rcvd": 14, "minute": at + 60} | second)
        for at, call in enumerate(PARTNERS)
    )
    assert set(partners_verdicts(Judged(WW, logs | {"OK1XX": ";".join(lines)}))) == {"confirmed"}


def test_short_received_serials_are_read_beside_missing_sent_ones():
    judged = with_partners(lambda at: {"sent": ""})
    assert set(partners_verdicts(judged)) == {"confirmed"}
    assert set(judged.verdicts("OK1XX")) == {"systematic_exchange"}


def test_a_partners_own_miscopy_is_still_his():
    logs = {call: ww(call, 14, "OK1XX", 15 if at != 3 else 16, at) for at, call in enumerate(PARTNERS)}
    logs["OK1XX"] = ";".join(ww("OK1XX", 28, call, 14, at) for at, call in enumerate(PARTNERS))
    assert partners_verdicts(Judged(WW, logs)) == [*["confirmed"] * 3, "busted_exchange", *["confirmed"] * 4]


def test_who_works_three_wrong_clocks_in_a_row_is_not_blamed():
    late, others = PARTNERS[:3], PARTNERS[3:]
    logs = {call: [] for call in PARTNERS}
    for row, call in enumerate(late):
        for column, other in enumerate(others):
            minute = 3 * column + row
            logs[call].append(qso(call, column + 1, other, row + 1, minute + 60))
            logs[other].append(qso(other, row + 1, call, column + 1, minute))
    judged = Judged(WPX, {call: ";".join(lines) for call, lines in logs.items()})
    assert {verdict for call in others for verdict in judged.verdicts(call)} == {"confirmed"}
    assert {verdict for call in late for verdict in judged.verdicts(call)} == {"systematic_time"}


def test_the_basic_level_corrects_none_of_this(tmp_path):
    (tmp_path / "basic.toml").write_text(f'extends = "{WPX}"\n[matching]\nlevel = "basic"')
    logs = {call: qso(call, 9, "OK1XX", at + 1, at) for at, call in enumerate(PARTNERS)}
    logs["OK1XX"] = ";".join(qso("OK1XX", at + 2, call, 9, at) for at, call in enumerate(PARTNERS))
    judged = Judged(tmp_path / "basic.toml", logs)
    assert set(partners_verdicts(judged)) == {"busted_exchange"}
    assert judged.results.findings.costly_logs == [("OK1XX", 8, 8)]


def absent(zones, call="K1ZZ", minutes=None):
    minutes = minutes or range(len(zones))
    logs = {own: ww(own, 14, call, zone, at) for own, zone, at in zip(PARTNERS, zones, minutes, strict=False)}
    judged = Judged(WW, logs)
    return judged, [own for own in logs if judged.verdicts(own) != ["no_log"]]


@pytest.mark.parametrize(
    ("zones", "busted"),
    [
        ([5, 4, 5, 5, 5], ["F5BB"]),
        ([5, 4, 5, 5], []),  # only three agree
        ([5, 4, 5, 3, 5, 5], []),  # not three in four
        ([5, 5, 5, 5, 5, 5, 4, 4], []),  # it has moved
        ([5, 4, 5, 5, 5, 5, 4, 5], ["F5BB", "LZ2GG"]),
    ],
)
def test_a_station_without_a_log_is_judged_by_what_others_copied(zones, busted):
    assert absent(zones)[1] == busted


def test_the_report_shows_how_many_logs_agree():
    judged, _ = absent([5, 4, 5, 5, 5])
    assert judged.verdicts("F5BB") == ["busted_exchange"]
    assert says(judged.report("F5BB"), "testimony.their_exchange", agreeing=4, asked=5, value="5", copied="4")


def test_a_mobile_may_move_on_after_its_last_qso():
    assert absent([5, 5, 5, 5, 4], "K1ZZ/M")[1] == []


@pytest.mark.parametrize(
    ("serial", "also", "verdict"),
    [
        (102, {}, "busted_call"),
        (7, {}, "no_log"),
        (102, {"LZ2GG": qso("LZ2GG", 1, "K1ZB", 110, 9)}, "no_log"),
    ],
)
def test_a_lone_call_one_slip_from_a_known_station(serial, also, verdict):
    logs = {call: qso(call, 9, "K1ZZ", 100 + at, at) for at, call in enumerate(PARTNERS[:5])}
    judged = Judged(WPX, logs | also | {"G3CC": qso("G3CC", 9, "K1ZB", serial, 2)})
    assert judged.verdicts("G3CC") == [verdict]


def test_a_station_that_is_busy_on_another_band_is_not_the_lone_call():
    logs = {call: qso(call, 9, "K1ZZ", 100 + at, at) for at, call in enumerate(PARTNERS[:5])}
    judged = Judged(WPX, logs | {"G3CC": qso("G3CC", 9, "K1ZB", 102, 2, khz=7020)})
    assert judged.verdicts("G3CC") == ["no_log"]


@pytest.mark.parametrize(("apart", "verdict"), [(130, "no_log"), (40, "busted_exchange")])
def test_a_portable_station_needs_hours_to_move(apart, verdict):
    places = zip(PARTNERS, ["JO65FR"] * 3 + ["JO66GR"] + ["JO65FR"] * 2, [0, 1, 2, 0, 0, 1], strict=False)
    day = load_rules("iaru-r1-145").period.date.isoformat()
    logs = {
        own: qso(
            own,
            "1 JO60AA",
            "OZ7RV/P",
            f"{at + 1} {place}",
            180 + late + apart * min(max(at - 2, 0), 2),
            144300,
            day=day,
        )
        for at, (own, place, late) in enumerate(places)
    }
    assert Judged("iaru-r1-145", logs).verdicts("I2DD") == [verdict]


def test_first_serials_do_not_take_a_qso_from_a_station_that_others_worked():
    logs = {call: qso(call, 9, "JA1ZZ", at + 2, at + 1) for at, call in enumerate(PARTNERS[:5])}
    judged = Judged(WPX, logs | {"OK1XX": qso("OK1XX", 1, "JA1ZZ", 1), "LY2ND": qso("LY2ND", 1, "OK1XX", 1)})
    assert judged.verdicts("OK1XX") + judged.verdicts("LY2ND") == ["no_log", "not_in_log"]


def test_a_log_that_has_both_similar_calls_has_worked_two_stations():
    logs = {call: ww(call, 14, "K1ZZ", 5, at) for at, call in enumerate(PARTNERS[:5])}
    logs["G3CC"] += ";" + ww("G3CC", 14, "K1ZB", 5, 3)
    assert Judged(WW, logs).verdicts("G3CC") == ["no_log", "no_log"]


@pytest.mark.parametrize(
    ("his", "hers", "serials", "verdicts"),
    [
        ("SM5S", "LY2ND", (55, 87), ["busted_call", "partner_busted_call"]),
        ("SM5ACO", "LY3ND", (55, 87), ["busted_call", "busted_call"]),
        ("W1AW", "JA1ZZ", (55, 87), ["busted_call", "busted_call"]),
        ("W1AW", "JA1ZZ", (1, 1), ["no_log", "no_log"]),
    ],
)
def test_both_serials_show_a_bust_however_wrong_the_calls(his, hers, serials, verdicts):
    sent, received = serials
    logs = {"LY2ND": qso("LY2ND", sent, his, received), "SM5ACQ": qso("SM5ACQ", received, hers, sent)}
    judged = Judged(WPX, logs)
    assert judged.verdicts("LY2ND") + judged.verdicts("SM5ACQ") == verdicts


@pytest.mark.parametrize(("own", "heard"), [("F5BB", "F5BB/QRP"), ("F5BB/QRP", "F5BB")])
def test_qrp_is_no_part_of_a_call(own, heard):
    judged = Judged(WPX, {"DL1AA": qso("DL1AA", 5, heard, 9), own: qso(own, 9, "DL1AA", 5)})
    assert judged.verdicts("DL1AA") + judged.verdicts(own) == ["confirmed", "confirmed"]


@pytest.mark.slow
@pytest.mark.parametrize("name", [WW, WPX])
def test_hardly_a_sound_line_is_lost_among_faulty_logs(name):
    counted = faulty_logs.count(load_rules(name), 150, 70_000, seed=2)
    assert counted.sound > 50_000
    assert counted.lost < counted.sound / 10_000
    assert counted.paid < counted.wrong / 20


def test_the_romanian_logs_as_they_were_sent():
    folder = shared("data/yr20rro-2024")
    rules = load_rules(str(folder / "rules.toml"))
    rules = replace(
        rules, matching=replace(rules.matching, level="full"), credit=replace(rules.credit, systematic=1)
    )
    logs = [read_log(path.read_bytes(), Timetable(rules).shape) for path in (folder / "as-sent").iterdir()]
    entries = judge(map(Entrant, logs), rules).entries
    assert sum(line.share > 0 for entry in entries.values() for line in entry.lines) >= 4050
