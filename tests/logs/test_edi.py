"""EDI, with the oddities that real files have. The records are made up."""

from datetime import date

import pytest

from robot.judging import check_log
from robot.logs import read_log
from robot.rulebook import Timetable, load_rules

RULES = load_rules("ok-vhf-activity")
RECORD = "260118;0857;OK1BB;1;59;029;59;008;;JO70UK;3;;;;"
MINUTE = date(2026, 1, 18).toordinal() * 1440 + 8 * 60 + 57
PLAIN = ("2m", "PH", MINUTE, ("59", "29", "JN89JM"), "OK1BB", ("59", "8", "JO70UK"))


def edi(*records, **keys):
    header = {"TDate": "20260118;20260118", "PCall": "OK2AA", "PWWLo": "JN89JM", "PSect": "SINGLE"}
    header |= {"PBand": "144 MHz", "RName": "Jan Novak", **keys}
    lines = ["[REG1TEST;1]", *(f"{key}={value}" for key, value in header.items() if value is not None)]
    records = records or [RECORD]
    return "\r\n".join([*lines, "[Remarks]", f"[QSORecords;{len(records)}]", *records, ""])


def read(text, encoding="utf-8"):
    return read_log(text.encode(encoding), Timetable(RULES).shape)


def contents(log):
    return [(qso.band, qso.mode, qso.minute, qso.sent, qso.call, qso.rcvd) for qso in log.qsos]


def codes(log):
    return [(problem.severity, problem.code) for problem in log.problems]


@pytest.mark.parametrize(
    "text",
    [
        edi(),
        edi().replace("REG1TEST", "REGITEST"),
        "\ufeff" + edi(),
        "\r\n\r\n" + edi(),
        "# made by a logger\r\n" + edi(),
        "[WinContest]\r\nVersion=3\r\n" + edi(),
        edi().replace("PCall", "pcall").replace("PWWLo", "PWWLO"),
        edi(Radr1="Brno", CQSOp="3", PAdress="misspelt"),
        edi().replace("PBand", "PCall=OK2AA\r\nPBand"),
        edi(TDate="20260118"),
        edi(TDate="20250906;20250907"),
        edi(TDate=None),
        edi().replace("QSORecords;1", "QSORecords;0"),
        edi() + "[END;a logger]\r\n",
        edi() + "[END]\r\n",
        edi().replace("[Remarks]", "[Remarks]\r\n[good conditions]\r\nPBand=432 MHz"),
        edi(RECORD + ";"),
        edi(RECORD[:-1]),
        edi(";" * 14, RECORD),
        edi(RECORD + "\r\n\r\n"),
        edi(RECORD.replace(";", " ; ")),
        edi("20" + RECORD),
        edi(RECORD.replace(";3;", ";;")),
        edi(RECORD.replace(";3;", ";127;")),  # kilometres, where the contest counts rings
        edi(RECORD.lower(), PCall="ok2aa", PWWLo="jn89jm"),
        edi(RECORD.replace("029", "29").replace("008", "0008")),
        edi(RECORD.replace("008", "008/")),
        edi(RECORD.replace("029", "029/B")),
        edi(RECORD.replace("59;008", "59008;")),
        edi(RECORD.replace("59;008", ";59008")),
        edi(RECORD.replace("008;;JO70UK", "008 JO70UK;;")),
        edi(RECORD.replace("008;;JO70UK", "008JO70UK;;")),
    ],
)
def test_an_oddity_that_changes_nothing(text):
    log = read(text)
    assert log.format == "edi"
    assert log.callsign == "OK2AA"
    assert contents(log) == [PLAIN]
    assert codes(log) == []
    assert check_log(log, RULES).entry.tally.score == 3 * 2


@pytest.mark.parametrize(
    ("name", "encoding"), [("Jiří Novák", "utf-8"), ("Иван Петров", "cp1251"), ("Jiří Novák", "cp1250")]
)
def test_encodings(name, encoding):
    log = read(edi(RName=name), encoding)
    assert contents(log) == [PLAIN]
    assert check_log(log, RULES).accepted
    assert encoding == "cp1250" or log.name == name


@pytest.mark.parametrize(
    ("band", "spellings"),
    [
        ("2m", "144 MHz|145 MHz|144 MHZ|144|145"),
        ("70cm", "430 MHz|432 MHz|432MHz|432|435 MHz"),
        ("23cm", "1,3 GHz|1.3 GHz"),
        ("13cm", "2,3 GHz"),
        ("9cm", "3,4 GHz"),
        ("6cm", "5,7 GHz"),
        ("3cm", "10 GHz"),
        ("1.2cm", "24 GHz"),
        ("6mm", "47 GHz"),
        ("4mm", "76 GHz"),
    ],
)
def test_bands(band, spellings):
    assert {read(edi(PBand=spelling)).qsos[0].band for spelling in spellings.split("|")} == {band}


@pytest.mark.parametrize(
    ("section", "operator", "power"),
    [
        *((section, "single", "") for section in ("SINGLE", "single", "SO", "SOSB", "SOMB", "A. Individual")),
        *((section, "single", "low") for section in ("SO-LP", "144 MHz SOLP-DX")),
        ("SINGLE-OP HIGH", "single", "high"),
        *((section, "multi", "") for section in ("MULTI", "mo", "MOMB")),
        *((section, "checklog", "") for section in ("CHECK", "CHECK LOG")),
        *((section, "", "") for section in ("01", "")),
    ],
)
def test_classes(section, operator, power):
    log = read(edi(PSect=section))
    assert log.category.operator == operator
    assert log.category.power == power
    assert check_log(log, RULES).accepted


@pytest.mark.parametrize(
    ("written", "watts", "power"),
    [
        ("100W", 100, "low"),
        ("20 w", 20, "low"),
        ("8,5", 8.5, "low"),
        ("101", 101, "high"),
        ("1 kW", 1000, "high"),
        ("GS1B", None, "high"),
        ("", None, "high"),
    ],
)
def test_watts_give_the_power_class(written, watts, power):
    log = read(edi(SPowe=written))
    assert log.watts == watts
    assert check_log(log, load_rules("nac-144")).entry.category.power == power


def test_modes():
    codes = ["", *"0123456789"]
    log = read(edi(*(RECORD.replace(";1;", f";{code};") for code in codes)))
    assert [qso.mode for qso in log.qsos] == ["", "", "PH", "CW", "", "", "PH", "PH", "DG", "DG", "DG"]
    assert check_log(read(edi(RECORD.replace(";1;", ";;"))), RULES).entry.tally.score == 6


def test_the_rest_of_the_header():
    log = read(edi(PSect="MULTI", PClub="OK2KAA", MOpe1="OK2AB;OK2AC", MOpe2="OK2AD", CToSc="99"))
    assert log.club == "OK2KAA"
    assert log.claimed_score == 99
    assert log.name == "Jan Novak"
    assert [person.call for person in log.operators] == ["", "OK2AB", "OK2AC", "OK2AD"]


def test_fewer_records_than_promised_are_a_warning():
    assert codes(read(edi().replace("QSORecords;1", "QSORecords;5"))) == [("warning", "records_missing")]


def test_an_empty_report_and_serial_pass_only_where_the_rules_spare_them():
    text = edi(RECORD.replace("59;008", ";"))
    assert read(text).qsos[0].rcvd == ("", "", "JO70UK")
    assert codes(read(text)) == []
    strict = read_log(text.encode(), Timetable(load_rules("iaru-r1-145")).shape)
    assert codes(strict) == [("error", "missing_field")]


@pytest.mark.parametrize("locator", ["J780CH", "N16SQ"])
def test_a_bad_locator_is_told_and_earns_nothing(locator):
    log = read(edi(RECORD, RECORD.replace("OK1BB", "OK1CC").replace("JO70UK", locator)))
    assert codes(log) == [("warning", "odd_exchange")]
    assert check_log(log, RULES).entry.tally.score == 3 * 2


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (edi(PBand=None), "no_edi_band"),
        (edi(PBand="VHF"), "no_edi_band"),
        (edi(PWWLo=None), "no_locator"),
        (edi(PWWLo="JN8"), "no_locator"),
        (edi(PCall=None), "no_callsign"),
        (edi(PCall="Jan"), "bad_callsign"),
        (edi(RECORD.replace("0857", "2857")), "bad_time"),
        (edi(RECORD.replace("0857", "")), "missing_time"),
        (edi(RECORD.replace("260118", "261318")), "bad_date"),
        (edi(RECORD.replace("OK1BB", "")), "missing_call"),
        (edi(RECORD.replace("JO70UK", "")), "missing_field"),
        (edi() + edi(PBand="432 MHz"), "two_logs"),
    ],
)
def test_a_fault_is_named(text, code):
    assert codes(read(text)) == [("error", code)]


MARKED = edi(
    RECORD,
    "260118;0858;ERROR;1;59;030;59;009;;JN69OU;0;;;;",
    "260118;;ERROR;;;031;;;;;0;;;;",
    "260118;0900;OK1CC;1;59;032;59;010;;JN89IW;2;;;;D",
    "260118;0901;OK1BB;1;59;033;59;011;;JO70UK;3;;;;",
)


@pytest.mark.parametrize(
    ("ignore", "verdicts", "score"),
    [
        ("false", ["confirmed", "excluded", "dupe", "dupe"], 3 * 2),
        ("true", ["confirmed", "confirmed", "confirmed", "dupe"], (3 + 4 + 2) * 3),
    ],
)
def test_error_records_and_dupes(tmp_path, ignore, verdicts, score):
    (tmp_path / "own.toml").write_text(f'extends = "ok-vhf-activity"\nrepeats.ignore_marks = {ignore}')
    log = read(MARKED)
    entry = check_log(log, load_rules(str(tmp_path / "own.toml"))).entry
    assert codes(log) == [("warning", "skipped_line")]
    assert [line.verdict for line in entry.lines] == verdicts
    assert entry.tally.score == score


@pytest.fixture
def folder(tmp_path):
    """2 m: (3 + 4) x 3. 70 cm: the same station again, 3 x 2."""
    (tmp_path / "b.edi").write_text(
        edi(RECORD, "260118;0900;OK1CC;2;599;030;599;010;;JN69OU;4;;;;"), newline=""
    )
    (tmp_path / "a.edi").write_text(edi(PBand="432 MHz"), newline="")
    return tmp_path


def test_a_file_for_each_band_makes_one_entry(cli, folder):
    scored = cli("score", folder, "--rules", "ok-vhf-activity", "--json")
    [entry] = scored.json["entries"]
    assert scored.status == 0
    assert entry["score"] == 21 + 6
    assert scored.json["duplicate_logs"] == []
    assert [(qso["band"], qso["line"], qso["points"]) for qso in entry["qsos"]] == [
        ("2m", 10, 3),
        ("2m", 11, 4),
        ("70cm", 10, 3),
    ]
    tables = {table["id"]: table["rows"][0]["score"] for table in scored.json["standings"]}
    assert tables == {"single-op-2m": 21, "single-op-70cm": 6}


def test_two_files_for_one_band_are_rivals(cli, folder):
    (folder / "c.edi").write_text(edi(PBand="145 MHz"), newline="")
    scored = cli("score", folder, "--rules", "ok-vhf-activity", "--json")
    assert scored.status == 1
    assert scored.json["entries"][0]["score"] == 27
    assert [rivals["files"] for rivals in scored.json["duplicate_logs"]] == [["b.edi", "c.edi"]]


def test_two_records_on_one_line_are_returned_and_still_confirm():
    log = read(edi(RECORD + RECORD.replace("OK1BB", "OK1CC")))
    assert codes(log) == [("error", "extra_field")]
    assert [qso.call for qso in log.fragments] == ["OK1BB", "OK1CC"]


@pytest.mark.parametrize("serial", ["59008", "599008"])
def test_a_report_typed_again_before_the_serial(serial):
    assert contents(read(edi(RECORD.replace(";008;", f";{serial};")))) == [PLAIN]


def test_an_own_locator_shorter_than_the_rules_ask_is_returned():
    assert codes(read(edi(PWWLo="JN89"))) == [("error", "no_locator")]


def test_the_responsible_operator_is_listed_once():
    log = read(edi(PSect="MULTI", RCall="OK2AC", MOpe1="OK2AB;OK2AC"))
    assert [(person.name, person.call) for person in log.operators] == [("Jan Novak", "OK2AC"), ("", "OK2AB")]


@pytest.mark.parametrize("end", ["DUPE", " dupe", ";DUPE", "D DUPE"])
def test_the_word_dupe_marks_a_record(end):
    [qso] = read(edi(RECORD + end)).qsos
    assert qso.mark == "dupe"
