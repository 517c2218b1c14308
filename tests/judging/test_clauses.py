"""Clauses of ordinary contests: tours with their own modes, mobiles, QTCs, declared bonuses, tie-breaks."""

import json

import pytest

from robot.errors import UsageError
from robot.judging import Entrant, check_log, judge
from robot.logs import read_log
from robot.reports.documents.blocks import Grid
from robot.reports.documents.check_report import CheckReports
from robot.rulebook import Timetable, load_rules
from tests.support.judged import Judged
from tests.support.paths import shared
from tests.support.phrases import says

BASE = """title = { en = "Sprint" }
period = { date = 2027-05-15, start = "07:00", end = "08:59", tour_minutes = 60 }
segment = [{ modes = ["CW", "PH", "RY", "DG"], bands = ["160m", "80m", "40m"] }]
exchange = [{ name = "serial", kind = "serial" }]
matching = { cross_check = false }
points = [{ points = 1 }]
standing = [{ id = "all", title = { en = "All" } }]
"""
TWO_MODE_TOURS = """
segment = [
    { modes = ["PH"], bands = ["80m", "40m"], tour = 1 },
    { modes = ["CW"], bands = ["80m", "40m"], tour = 2 },
]
"""


@pytest.fixture
def rules(tmp_path):
    def write(text, parent="base.toml"):
        (tmp_path / "base.toml").write_text(BASE)
        (tmp_path / "own.toml").write_text(f"extends = '{parent}'\n{text}")
        return tmp_path / "own.toml"

    return write


def qsos(*words):
    """Each is the time, the frequency, the mode and the call."""
    return ";".join(f"{qso} {number:03} {number + 10:03}" for number, qso in enumerate(words, 1))


def last_sum(results, call):
    grids = [block for block in CheckReports(results).document(call).blocks if isinstance(block, Grid)]
    return grids[-1].total[-1]


@pytest.mark.parametrize(
    "name",
    [
        "arrl-field-day",
        "pa-qso-party",
        "rsgb-80m-cc-data",
        "wae-cw",
        "ru-two-mode-tours",
        "sp-wloclawskie-2020",
    ],
)
def test_the_shared_contests(cli, rules, name):
    folder = shared(f"faults/contests/{name}")
    path = {
        "ru-two-mode-tours": rules(TWO_MODE_TOURS, folder / "rules.toml"),
        "sp-wloclawskie-2020": folder / "attempt-1.toml",
    }.get(name, name)
    report = json.loads(cli("score", folder / "logs", "--rules", path, "--json").out)
    scores = {entry["callsign"]: entry["score"] for entry in report["entries"] if not entry["check_log"]}
    assert scores == json.loads((folder / "expected.json").read_text())

    loaded = load_rules(str(path))
    logs = [read_log(log.read_bytes(), Timetable(loaded).shape) for log in (folder / "logs").iterdir()]
    results = judge(map(Entrant, logs), loaded)
    assert {call: last_sum(results, call) for call in scores} == scores
    if name == "rsgb-80m-cc-data":
        assert [(row["name"], row["score"]) for row in report["teams"][0]["rows"]] == [
            ("SAMPLE RC", 150),
            ("EXAMPLE ARS", 100),
        ]


def test_the_bonus_that_only_a_judge_can_award(desk):
    folder = shared("faults/contests/sp-tydzien-lok-2004")
    desk.contests[0] |= {
        "rules": str(folder / "rules.toml"),
        "date": load_rules(str(folder / "rules.toml")).period.date,
    }
    desk.now = desk.office.contests[0].timetable.end
    for path in (folder / "logs").iterdir():
        desk.send_log(path.stem, path.read_bytes())
    desk.decide("bonus SP3XEE 100")
    scores = {row.callsign: row.score for ranking in desk.protocol().rankings for row in ranking.rows}
    assert scores == json.loads((folder / "expected.json").read_text())


def test_judges_bonuses_add_up_and_can_be_undone(desk):
    desk.send_two_logs()

    def score():
        return desk.protocol().places_of("EW1AA")[0][1].score

    desk.decide("bonus EW1AA 100", "bonus EW1AA -2,5")
    assert score() == 101.5
    desk.decide("undo 1")
    assert score() == 1.5
    assert desk.refusal("bonus EW1AA nan") == "points"


def test_a_mode_for_each_tour_and_points_by_tour(rules):
    log = qsos("0700 3600 PH K1AA", "0710 3520 CW K2BB", "0800 3520 CW K3CC", "0810 3600 PH K4DD")
    judged = Judged(rules(TWO_MODE_TOURS + "factor = [{ tour = 2, times = 3 }]"), {"EW1AA": log})
    assert judged.verdicts("EW1AA") == ["unchecked", "out_of_band", "unchecked", "out_of_band"]
    assert judged.score("EW1AA") == 4


def test_a_repeat_can_void_the_first_qso_unless_it_is_marked(rules):
    log = qsos("0700 3520 CW K1AA", "0710 3520 CW K1AA", "0720 3520 CW K2BB", "0730 3520 CW K2BB") + " DUPE"
    judged = Judged(rules("[repeats]\nvoid_first = true\n[penalties]\nunmarked_dupe = 0.5"), {"EW1AA": log})
    assert judged.verdicts("EW1AA") == ["repeated", "dupe", "unchecked", "dupe"]
    assert judged.score("EW1AA") == 0.5
    assert says(judged.report("EW1AA"), "reason.repeated", earlier=3)


def test_an_entry_may_need_some_qsos_to_be_ranked(rules):
    path = rules('needs = [{ qsos = 2 }, { other = { call = "EW1HQ" }, own = { not_call = "EW1HQ" } }]')
    logs = {
        "EW1AA": qsos("0700 3520 CW EW1HQ", "0701 3520 CW K1AA"),
        "EW2BB": qsos("0700 3520 CW K2BB", "0701 3520 CW K1AA"),
        "EW3CC": qsos("0700 3520 CW EW1HQ"),
        "EW1HQ": qsos("0700 3520 CW EW1AA", "0701 3520 CW EW3CC"),
    }
    judged = Judged(path, logs)
    assert judged.places("all").keys() == {"EW1AA", "EW1HQ"}
    entry = judged.results.entries["EW3CC"]
    assert entry.check_log == "too_few"
    assert "too_few" in [problem.code for problem in check_log(entry.log, judged.rules).problems]
    assert says(judged.report("EW3CC"), "report.you_have", count=1)


@pytest.mark.parametrize(
    ("setting", "modes", "score"),
    [
        ("", ["PH", "PH", "RY", "DG", "DG"], 3),
        ('apart = ["FM", "FT8"]', ["PH", "FM", "RY", "DG", "FT8"], 5),
        ("digital_as_one = true", ["PH", "PH", "DG", "DG", "DG"], 2),
    ],
)
def test_modes_are_joined_or_apart(rules, setting, modes, score):
    segment = f'segment = [{{ modes = {json.dumps(sorted(set(modes)))}, bands = ["80m"] }}]'
    log = qsos(
        *(f"070{at} 3600 {mode} K1AA" for at, mode in enumerate(["SSB", "FM", "RTTY", "PSK31", "FT8"]))
    )
    judged = Judged(rules(f"{segment}\n[modes]\n{setting}"), {"EW1AA": log})
    assert [line.mode for line in judged.results.entries["EW1AA"].lines] == modes
    assert judged.score("EW1AA") == score


def test_fm_is_apart_in_adif_and_in_a_category_but_only_if_the_rules_say_so(rules):
    segment = 'segment = [{ modes = ["PH", "FM"], bands = ["2m"] }]'
    with pytest.raises(UsageError, match="PH"):
        load_rules(str(rules(segment)))
    shape = Timetable(load_rules(str(rules(f'{segment}\n[modes]\napart = ["FM"]')))).shape
    adif = b"<EOH><CALL:4>K1AA<QSO_DATE:8>20270515<TIME_ON:4>0700<BAND:2>2m<MODE:2>FM<STX:1>1<SRX:1>1<EOR>"
    assert [qso.mode for qso in read_log(adif, shape).qsos] == ["FM"]
    assert (
        read_log(b"CALLSIGN: EW1AA\nCATEGORY-MODE: FM\n0700 145500 FM K1AA 001 001", shape).category.mode
        == "FM"
    )


def test_a_standing_on_several_bands_and_an_exclusive_one(rules):
    path = rules(
        'standing = [{ id = "all", title = { en = "A" } },\n'
        '{ id = "low", title = { en = "L" }, band = ["160m", "80m"] },\n'
        '{ id = "youth", title = { en = "Y" }, header = { overlay = "Y*" }, exclusive = true }]'
    )
    log = qsos("0700 1820 CW K1AA", "0701 3520 CW K1AA", "0702 7020 CW K1AA")
    logs = {"EW1AA": log, "EW2BB": f"CATEGORY-BAND: 40M;{log}", "EW3CC": f"CATEGORY-OVERLAY: YOUTH;{log}"}
    judged = Judged(path, logs)
    assert [(row.entry.callsign, row.tally.score) for row in judged.rows("low")] == [("EW1AA", 2)]
    assert (set(judged.places("all")), set(judged.places("youth"))) == ({"EW1AA", "EW2BB"}, {"EW3CC"})


@pytest.mark.parametrize(
    ("tie_breaks", "places"),
    [
        ('{ by = "qsos" }', [1, 1]),
        ('{ by = "qsos" }, { by = "qsos", band = "160m" }', [2, 1]),
        ('{ by = "last_qso" }', [1, 2]),
        ('{ by = "minutes" }', [2, 1]),
        ('{ by = "minutes", wins = "more" }', [1, 2]),
    ],
)
def test_tie_breaks_apply_in_their_order(rules, tie_breaks, places):
    logs = {
        "EW1AA": qsos("0700 3520 CW K1AA", "0730 3520 CW K2BB"),
        "EW2BB": qsos("0740 1820 CW K1AA", "0741 3520 CW K1AA"),
    }
    judged = Judged(rules(f"tie_break = [{tie_breaks}]"), logs)
    assert [judged.places("all")[call] for call in logs] == places
    assert says(judged.report("EW1AA"), "report.tie_values")


def test_several_spellings_are_one_value(rules):
    field = '{ name = "power", kind = "text", spellings = [["KW", "1K", "1000"]] }'
    path = rules(f'exchange = [{{ name = "rst", kind = "rst" }}, {field}]\n[matching]\ncross_check = true')
    judged = Judged(
        path, {"EW1AA": "0700 3520 CW K1AA 599 1000 599 kw", "K1AA": "0700 3520 CW EW1AA 599 1K 599 KW"}
    )
    assert judged.verdicts("EW1AA") == judged.verdicts("K1AA") == ["confirmed"]


def test_a_list_can_be_kept_in_a_file(rules, tmp_path):
    path = rules(
        '[groups]\nmembers = { call = { file = "members.csv", column = 2 } }\n'
        '[[points]]\nother = { group = "members" }\npoints = 5'
    )
    with pytest.raises(UsageError, match=r"members\.csv"):
        load_rules(str(path))
    (tmp_path / "members.csv").write_bytes(
        "# Члены клуба\r\nИванов И. И.;k1aa\r\nПетров;К3СС\r\n".encode("cp1251")
    )
    log = qsos("0700 3520 CW K1AA", "0701 3520 CW K2BB", "0702 3520 CW K3CC")
    assert Judged(path, {"EW1AA": log}).points("EW1AA") == [5, 0, 5]


def wae(sent, copied):
    """W4AA reports QSOs to OK1CC. Each QTC is given by its last three words."""

    def log(own, worked, reported):
        qtcs = (f"QTC: 14020 CW 2007-08-11 1201 OK1CC 1/3 W4AA {qso}" for qso in reported)
        return ";".join([f"QSO: 14020 CW 2007-08-11 1200 {own} 599 1 {worked} 599 1", *qtcs])

    return {"W4AA": log("W4AA", "OK1CC", sent), "OK1CC": log("OK1CC", "W4AA", copied)}


@pytest.mark.parametrize(
    ("sent", "copied", "faults"),
    [
        (["0100 F5BB 14"], ["0100 F5BB 014"], ([], [])),
        (["0100 F5BB 14"], ["0100 F5BD 14"], ([], ["miscopied"])),
        (["0100 F5BB 14"], [], (["not_in_log"], [])),
        (["0100 F5BB 14"] * 2, ["0100 F5BB 14"] * 2, (["repeated"], ["repeated"])),
        (["0100 OK1CC 14"], ["0100 OK1CC 14"], (["not_allowed"], ["not_allowed"])),
        (
            [f"0100 F5BB {n}" for n in range(11)],
            [f"0100 F5BB {n}" for n in range(11)],
            (["too_many"], ["too_many"]),
        ),
    ],
)
def test_qtcs_are_checked_against_the_other_log(sent, copied, faults):
    judged = Judged("wae-cw", wae(sent, copied))
    for call, lines, expected in zip(("W4AA", "OK1CC"), (sent, copied), faults, strict=True):
        assert list(judged.results.entries[call].qtc_faults.values()) == expected
        assert judged.score(call) == 2 * (1 + len(lines) - len(expected))
        assert all(says(judged.report(call), f"problem.qtc_{fault}") for fault in expected)


def test_a_qtc_is_never_dropped_without_a_word():
    judged = Judged("cq-wpx-cw", wae(["0100 F5BB 14", "0100"], []))
    log = judged.results.entries["W4AA"].log
    assert {"qtcs_not_scored", "bad_qtc"} <= {
        problem.code for problem in check_log(log, judged.rules).problems
    }
    assert says(judged.report("W4AA"), "problem.qtcs_not_scored", count=1)


@pytest.mark.parametrize(
    ("soapbox", "extra"),
    [
        ("200 bonus points", 200),
        ("1,500 Bonus  Points", 1000),
        ("no bonus points", 0),
        ("2 stations, 3.5 bonus points", 0),
        ("1 200 bonus points", 1000),
    ],
)
def test_a_declared_bonus(rules, soapbox, extra):
    path = rules('entry_bonus = [{ declared = "{n} bonus points", most = 1000 }]')
    assert (
        Judged(path, {"EW1AA": f"SOAPBOX: {soapbox};0700 3520 CW K1AA 001 001"}).score("EW1AA") == 1 + extra
    )


@pytest.mark.parametrize(
    "line", ['"Ivanov, I.",EW1AA', "Иванов, И.;EW1AA;12", "Ivanov, I.\tEW1AA", "12 EW1AA"]
)
def test_a_comma_in_a_name_does_not_shift_the_columns_of_a_list(rules, tmp_path, line):
    (tmp_path / "members.csv").write_text(line, "utf-8")
    path = rules('[groups]\nmember = { call = { file = "members.csv", column = 2 } }')
    assert list(load_rules(str(path)).groups["member"]["call"]) == ["EW1AA"]
