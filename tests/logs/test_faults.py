"""Logs as people type them. Each folder of tests/faults has one fault; its kind is tried in other forms."""

from functools import cache

import pytest

from robot.judging import Entrant, judge
from robot.logs import Field, Shape, read_log
from robot.logs.callsigns import names_call
from robot.reports.documents.examples import line_with_gaps
from robot.reports.i18n.voice import Voice
from tests.logs.samples import NAME, checked
from tests.support.judged import CUP, NAKHODKA
from tests.support.paths import ROOT
from tests.support.phrases import says

FAULTS = ROOT / "tests" / "faults"
CLEAN, PARTNER = ((FAULTS / "00-clean" / name).read_text("utf-8") for name in ("EW1AA.cbr", "EW2BB.cbr"))
LINE = "QSO: 3562 CW 2018-10-07 0505 EW1AA 003 FR EW2BB 012 CT"  # the eighth
ADIF = [(None, "no_name"), (None, "no_category")]


def folder(number):
    [path] = FAULTS.glob(f"{number:02}-*")
    return path


@cache
def check(number):
    [path] = folder(number).glob("EW1AA.*" if number < 30 else "UA0LAA.*")
    return checked(path.read_bytes(), CUP if number < 30 else NAKHODKA)


def told(result):
    return [(problem.line, problem.code) for problem in result.problems]


def outcome(text):
    """What EW1AA is told, and the scores of EW1AA and EW2BB."""
    mine, theirs = checked(text, CUP), checked(PARTNER, CUP)
    entries = judge([Entrant(mine.log), Entrant(theirs.log)], mine.rules).entries
    return told(mine), entries["EW1AA"].tally.score, entries["EW2BB"].tally.score


def slip(old, new):
    assert old in LINE
    return outcome(CLEAN.replace(LINE, LINE.replace(old, new)))


@pytest.mark.parametrize(
    ("number", "accepted", "problems"),
    [
        *((number, True, []) for number in (0, 1, 3, 5, 6, 10, 11, 13, 15, 16, 19, 22, 26, 30, 31, 32)),
        *((number, True, [(None, "no_category")]) for number in (17, 18)),
        *((number, True, ADIF) for number in (20, 23)),
        *((number, True, [(4, "empty_standing")]) for number in (12, 33)),
        (2, False, [(8, "missing_field")]),
        (4, True, [(8, "odd_call")]),
        (7, True, [(6, "own_call_right")]),
        (8, False, [(6, "no_serials_rcvd")]),
        (9, True, [(9, "may_be_cut")]),
        (14, False, [(4, "category_conflict")]),
        (21, False, [(None, "no_callsign"), *((line, "bad_exchange") for line in range(1, 7)), *ADIF]),
        (24, True, [*ADIF, (6, "adif_two_times")]),
        (25, True, [(line, code) for line in (7, 9, 11) for code in ("mode_against_report", "dupe")]),
    ],
)
def test_what_the_sender_is_told(number, accepted, problems):
    assert check(number).accepted == accepted
    assert told(check(number)) == problems


@pytest.mark.parametrize(
    ("number", "scores", "lost"),
    [
        *((number, [13, 13], []) for number in (0, 1, 5, 6, 7, 10, 11, 20, 22, 23)),
        (2, [12, 13], ["unreadable"]),
        *((number, [12, 12], ["busted_call", "partner_busted_call"]) for number in (3, 4)),
        (8, [0, 13], ["busted_exchange"] * 6),
        (26, [0, 0], ["busted_exchange"] * 6 + ["partner_busted_exchange"] * 6),
        (30, [90, 90], []),
    ],
)
def test_scores_and_verdicts(cli, number, scores, lost):
    result = cli("score", folder(number), "--rules", CUP if number < 30 else NAKHODKA, "--json").json
    entries = sorted(result["entries"], key=lambda entry: entry["callsign"])
    assert [entry["score"] for entry in entries] == scores
    assert [
        qso["verdict"] for entry in entries for qso in entry["qsos"] if qso["verdict"] != "confirmed"
    ] == lost


@pytest.mark.parametrize(
    ("number", "name", "rank"),
    [
        (15, "Иванов Б.Р.", "КМС"),
        (16, NAME, "МС"),
        (17, NAME, "МС"),
        (18, NAME, "1"),
        (19, "Мар'янаў Вячаслаў Іванавіч", "КМС"),
    ],
)
def test_the_one_operator(number, name, rank):
    assert [(operator.name, operator.rank) for operator in check(number).log.operators] == [(name, rank)]
    assert check(number).entry.category.operator == "single"


@pytest.mark.parametrize(("number", "mode"), [(13, "CW"), (31, "mixed"), (32, "PH")])
def test_the_category(number, mode):
    category = check(number).entry.category
    assert category.operator == "single"
    assert category.band == "all"
    assert category.mode == mode


def test_messages_name_both_lines_and_the_empty_standing(cli):
    def message(number):
        answer = cli("check", folder(number) / "EW1AA.cbr", "--rules", CUP, "--json").json
        return answer["problems"][0]["message"]

    assert says(message(14), "problem.category_conflict", earlier=3, line=4)
    assert says(message(12), "problem.empty_standing")
    [empty] = check(12).problems
    assert Voice("en")(empty.args["standing"]).endswith("CW")
    assert Voice("en")(empty.args["standing"]) in message(12)


def test_the_partners_clean_log_is_not_taken_for_swapped():
    assert told(checked(PARTNER, CUP)) == []


def test_four_digits_in_adifs_frequency_are_megahertz():
    data = (folder(20) / "EW1AA.adi").read_bytes().replace(b"<FREQ:14>3.560000000100", b"<FREQ:4>3400")
    assert read_log(data).qsos[0].band == "9cm"


@pytest.mark.parametrize("name", ["EW1AAcw2026.log", "ew1aa_cw.cbr", "2026EW1AA.txt", "EW1AAssb.log"])
def test_a_file_name_that_runs_on_names_the_call(name):
    assert [names_call(name, call) for call in ("EW1AA", "EW1A", "EW1AAC")] == [True, False, False]


def test_six_digits_are_two_numbers():
    shape = Shape((Field("previous", "number"), Field("serial", "serial")))
    [qso] = read_log(b"QSO: 3550 CW 2018-10-07 0505 EW1AA 007004 EW2BB 012009", shape).qsos
    assert qso.sent == ("7", "4")
    assert qso.rcvd == ("12", "9")


def test_a_mode_outside_the_rules_is_reported_on_its_own_line():
    text = CLEAN.replace("2018-10-07", "2013-10-06").replace("MIXED", "SSB")
    assert (4, "other_mode") in told(checked(text))
    assert (4, "unknown_category") in told(checked(CLEAN.replace("MIXED", "RTTY"), CUP))
    assert slip("CW", "RY") == ([(8, "out_of_band")], 12, 12)


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
@pytest.mark.parametrize("byte", b"\0\x07\x0c\x1a\x1b\x1f\x7f\x81\x8d\x98\xa0\xad", ids=hex)
def test_an_invisible_byte_anywhere_in_a_line(byte, encoding):
    line = LINE.encode()
    for at in range(len(line) + 1):
        data = CLEAN.encode(encoding).replace(line, line[:at] + bytes([byte]) + line[at:])
        assert outcome(data) == ([], 13, 13), at


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(
            ("CW", mode)
            for mode in ("cw", "CW-R", "CW/R", "CWU", "A1A", "CW.", "тлг", "Тлг.", "ЦВ", "телеграф")
        ),
        *(
            ("3562", khz)
            for khz in ("3562кГц", "3562 кГц", "3,562", "3.562 МГц", "3562.", "80м", "80 м", "3,5")
        ),
        *(("2018-10-07", day) for day in ("07.10.18", "7.10.2018г.", "07.10.2018 г.", "07.10", "2018–10–07")),
        *(("0505", time) for time in ("05-05", "05,05", "05ч05", "0505z", "0505.", "0505 UTC")),
        *(("QSO:", tag) for tag in ("QSO", "QSO;", "QSO::", "QS0:", "QSO-", "3. QSO:", "QSOЖ", "ЙЫЩ:", "")),
        *(("EW2BB", call) for call in ("ew2bb", "EW2ВВ", "EW2BB.", "EW2BB,", "(EW2BB)", "EW2\u200bBB")),
        *(
            ("003 FR", sent)
            for sent in ("003-FR", "003.FR", "599003FR", "599/003/FR", "5nn003fr", "(003 FR)")
        ),
        *(
            (pair, pair.replace(" ", ""))
            for pair in ("3562 CW", "CW 2018", "07 0505", "0505 EW1AA", "EW1AA 003")
        ),
        *(
            (pair, pair.replace(" ", ""))
            for pair in ("FR EW2BB", "EW2BB 012", "003 FR EW2BB", "EW2BB 012 CT")
        ),
        ("EW1AA 003 FR EW2BB 012 CT", "EW1AA003FR EW2BB012CT"),
    ],
)
def test_a_form_with_one_meaning_is_as_clean(old, new):
    assert slip(old, new) == ([], 13, 13)


@pytest.mark.parametrize("mode", ["SSB", "LSB", "USB", "FONE", "J3E", "ТЛФ", "ССБ", "телефон", "РН"])
def test_other_names_for_phone(mode):
    assert outcome(CLEAN.replace(" PH ", f" {mode} ")) == ([], 13, 13)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("3562", "З562"),
        ("-10-", "-1O-"),
        ("0505", "О5О5"),
        ("003", "ОО3"),
        ("003", "00З"),
        ("012", "0I2"),
        *(("EW2BB", call) for call in ("EW2 BB", "EW 2BB", "EW 2 BB", "EW-2-BB")),
        ("EW1AA", "EW 1 AA"),
    ],
)
def test_a_likely_reading_is_taken_and_told(old, new):
    assert slip(old, new) == ([(8, "read_as")], 13, 13)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        *(
            ("012 CT", rcvd, "missing_field")
            for rcvd in ("", "012", "CT", "599", "012 ??", "??? CT", "--- --")
        ),
        *(("012 CT", rcvd, "bad_exchange") for rcvd in ("599 012", "012 C T", "012 CT (плохо слышно)")),
        *(("CW", mode, "bad_mode") for mode in ("CQ", "XW", "C W")),
        *(("3562", khz, "bad_frequency") for khz in ("3 562", "35б2")),
        *(("2018-10-07", day, "bad_date") for day in ("2018 10 07", "07102018", "7.X.2018", "2018-13-07")),
        ("CW ", "", "missing_mode"),
        ("2018-10-07 ", "", "missing_date"),
        ("EW1AA ", "", "missing_call"),
        ("EW2BB", "EW2BB EW2BB", "bad_exchange"),
        ("EW1AA 003 FR EW2BB", "EW2BB 003 FR", "missing_call"),
        *(("003 FR", sent, "missing_field") for sent in ("003", "FR", "")),
    ],
)
def test_a_returned_line_that_shows_what_was_sent_confirms_the_partner(old, new, code):
    assert slip(old, new) == ([(8, code)], 12, 13)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("012 CT", "013", "missing_field"),
        ("012 CT", "MI", "missing_field"),
        ("0505", "05 05", "bad_time"),
        ("0505 ", "", "missing_time"),
        ("EW2BB ", "", "missing_call"),
        ("FR", "ФР", "russian_letters"),
        ("EW2BB", "EW2B?", "odd_call"),
        ("012", "01б", "odd_exchange"),
    ],
)
def test_a_line_that_proves_nothing_costs_that_qso_alone(old, new, code):
    assert slip(old, new) == ([(8, code)], 12, 12)


@pytest.mark.parametrize("gap", [" ", ""])
def test_two_qsos_on_one_line_are_returned_and_both_confirm(gap):
    assert outcome(CLEAN.replace(f"\n{LINE}", gap + LINE)) == ([(7, "extra_field")], 11, 13)


def table(row):
    rows = [
        row.format(
            n=n,
            khz=w[1],
            mode=w[2],
            day=w[3],
            time=w[4],
            sent=" ".join(w[6:8]),
            call=w[8],
            rcvd=" ".join(w[9:]),
        )
        for n, w in enumerate(map(str.split, CLEAN.splitlines()[5:11]), 1)
    ]
    return "\n".join([*CLEAN.splitlines()[1:5], *rows])


@pytest.mark.parametrize(
    "row",
    [
        "{mode} {time} {call} {sent} {rcvd}",
        "{time} {call} {mode} {sent} {rcvd}",
        "{time} {call} {sent} {rcvd} {mode}",
        "{time} {call} {sent} {rcvd} {khz} {mode}",
        "{time} {mode} {call} {sent} {rcvd} {khz}",
        "{call} {sent} {rcvd} {time} {mode}",
        "{mode} {call} {sent} {rcvd} {time}",
        "{call} {day} {time} {khz} {mode} {sent} {rcvd}",
        "{n}. {day} {time} 80 {mode} {call} {sent} {rcvd}",
        "{time} {mode} EW1AA {call} {sent} {rcvd}",
        "{time} - {mode} - {call} - {sent} - {rcvd}",
        "{time},{mode},{call},{sent},{rcvd}",
        "{mode} {time}{call} {sent} / {rcvd}",
        "QSO: {day} {time} {khz} {mode} EW1AA {sent} {call} {rcvd}",
        "{n} QSO: {khz} {mode} {day} {time} EW1AA {sent} {call} {rcvd}",
    ],
)
def test_other_orders_of_columns(row):
    assert outcome(table(row)) == ([], 13, 13)


@pytest.mark.parametrize("end", ["1 2", "15", "Петр Минск", "слышно было очень плохо"])
def test_points_and_remarks_are_no_exchange(end):
    problems = [(line, "line_end") for line in range(5, 11)]
    assert outcome(table("{n} {time} {mode} {call} {sent} {rcvd} " + end)) == (problems, 13, 13)


def test_only_the_remark_is_quoted_from_a_row_with_semicolons():
    problems = checked(table("{time};{mode};{call};{sent};{rcvd};Петр Минск"), CUP).log.problems
    assert {problem.args["value"] for problem in problems if problem.code == "line_end"} == {"Петр Минск"}


@pytest.mark.parametrize("leads", ["_23456", "234567", "112233"])
def test_a_column_of_row_or_tour_numbers_is_no_band(leads):
    text = table("@{n} {time} {mode} {call} {sent} {rcvd}")
    for number, lead in enumerate(leads, 1):
        text = text.replace(f"@{number}", lead.strip("_"))
    assert outcome(text) == ([], 13, 13)


@pytest.mark.parametrize(
    "row", ["7.10 {time} {mode} {call} {sent} {rcvd}", "{n},{time},{khz},{mode},{call},{sent},{rcvd}"]
)
def test_a_short_date_or_a_comma_after_the_row_number(row):
    assert outcome(table(row)) == ([], 13, 13)


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("012 CT", "CT", ([(7, "missing_field")], 12, 13)),
        ("0505 CW EW2BB", "0505 CW", ([(7, "missing_call")], 12, 12)),
    ],
)
def test_a_gap_in_a_table_with_points(old, new, result):
    assert outcome(table("{time} {mode} {call} {sent} {rcvd} 3").replace(old, new)) == result


def test_a_mode_as_a_heading_is_given_to_the_line_below():
    assert outcome(table("{mode}\n{time} {call} {sent} {rcvd}")) == ([], 13, 13)


def test_a_report_among_the_sent_serials_is_warned_of():
    assert slip("003 FR", "599 FR")[0] == [(8, "report_for_serial")]


@pytest.mark.parametrize(("old", "new"), [("012 CT", "0 12 CT"), ("QSO:", "XQSO:"), ("QSO:", "X QSO:")])
def test_these_cost_the_partner_nothing(old, new):
    assert slip(old, new)[1:] == (12, 13)


def test_a_digit_of_another_script_is_no_transmitter():
    assert slip("012 CT", "012 CT \u0663") == ([(8, "bad_exchange")], 12, 13)


def text_fields(*fields):
    return Shape((Field("rst", "rst"), Field("serial", "serial"), *fields))


def test_an_optional_text_does_not_swallow_the_transmitter():
    line = b"CALLSIGN: G3BB\nQSO: 3520 CW 2024-03-02 1200 G3BB 599 4 EU-005 EW1AA 599 1 0"
    [qso] = read_log(line, text_fields(Field("island", "text", optional=True))).qsos
    assert qso.rcvd == ("599", "1", "")
    assert qso.transmitter == "0"


def test_a_glued_text_is_not_cut_as_if_it_held_a_call():
    line = b"CALLSIGN: EW1AA\nQSO: 3520 CW 2024-03-02 1200 EW1AA 599 1 54N 27O UA3BB 599 4 57N85O"
    assert read_log(line, text_fields(Field("north", "text"), Field("east", "text"))).unreadable == [2]


def test_a_report_glued_to_a_text():
    line = b"CALLSIGN: EW1AA\nQSO: 3520 CW 2024-03-02 1200 EW1AA 599 A02 DL1BB 599B01"
    assert read_log(line, Shape((Field("rst", "rst"), Field("dok", "text")))).qsos[0].rcvd == ("599", "B01")


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("<QSO_DATE:7>2018107 <CNTY:2>CT", "bad_date"),
        ("<QSO_DATE:8>20181007 <STATE:2>MI <CNTY:2>CT", "adif_exchange"),
    ],
)
def test_an_adif_record_in_doubt_is_returned_and_still_confirms(fields, code):
    common = "<STATION_CALLSIGN:5>EW1AA <CALL:5>EW2BB <TIME_ON:4>0434 <FREQ:4>3.56 <MODE:2>CW"
    log = checked(f"{common} <STX_STRING:4>1 FR <SRX:1>3 {fields} <EOR>", CUP).log
    assert log.problems[-1].code == code
    assert [qso.sent for qso in log.fragments] == [("1", "FR")]


@pytest.mark.parametrize(
    ("sides", "code"),
    [
        ("001 FR {rcvd}", "no_serials_sent"),
        ("599 FR {rcvd}", "no_serials_sent"),
        ("{sent} 59 CT", "no_serials_rcvd"),
    ],
)
def test_what_cannot_be_serials(sides, code):
    result = checked(table("{time} {mode} {call} " + sides), CUP)
    assert not result.accepted
    assert told(result) == [(5, code)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(
            ("CALLSIGN:", tag)
            for tag in ("Позывной", "Позывной -", "Позывной сигнал:", "CALLSING:", "Пазыўны:")
        ),
        *(("NAME:", tag) for tag in ("ФИО", "Ф.И.О.", "Ф.И.О:", "Ф. И. О.:", "Фамилия, имя, отчество:")),
    ],
)
def test_other_names_for_a_tag(old, new):
    text = CLEAN.replace(old, new)
    assert outcome(text) == ([], 13, 13)
    assert checked(text, CUP).log.name == NAME


@pytest.mark.parametrize("name", ["Jiří Novák", "Zdeněk Dvořák", "Tomáš Kočí"])
def test_a_czech_name_in_its_code_page(name):
    assert checked(CLEAN.replace(f"{NAME}, КМС", name).encode("cp1250"), CUP).log.name == name


def test_a_district_and_serial_that_look_like_a_locator():
    assert checked(CLEAN.replace("012 CT", "OK12"), CUP).log.qsos[2].rcvd == ("12", "OK")


def test_a_remark_on_the_rig_is_no_qso():
    assert outcome(CLEAN.replace("NAME", "Трансивер UW3DI 100 Вт\nNAME")) == ([(5, "skipped_line")], 13, 13)


@pytest.mark.parametrize(
    ("old", "new", "problems", "score"),
    [
        ("<SRX_STRING:6>012 CT", "<SRX_STRING:5>012 CT", [], 13),
        ("<SRX_STRING:6>012 CT", "<SRX_STRING:3>012", [(6, "adif_exchange")], 12),
        ("<FREQ:5>3.562", "<FREQ:3>abc", [(6, "bad_frequency")], 12),
        ("3.562 <MODE:2>CW", "3.562", [(6, "missing_mode")], 12),
    ],
)
def test_an_adif_record_edited_by_hand_confirms_the_partner(old, new, problems, score):
    text = (folder(23) / "EW1AA.adi").read_text("utf-8").replace(old, new)
    assert outcome(text) == ([*problems, *ADIF], score, 13)


@pytest.mark.parametrize(
    ("row", "code", "verdict"),
    [
        *(
            (f"1311 3630 PH RW0LBB {exchange}", "missing_field", "confirmed")
            for exchange in ("59 002 59", "59 002", "59002", "59002 59", "59 002 --")
        ),
        ("3630 PH RW0LBB 59 002 59 009", "missing_time", "not_in_log"),
        ("1311 3630 PH 59002 59009", "missing_call", "not_in_log"),
    ],
)
def test_a_short_line_in_a_table_of_numbers(row, code, verdict):
    rows = ["1305 3520 CW RW0LBB 599 001 599 004", row, "1340 3525 CW RW0LBB 599 003 599 015"]
    mine = checked("\n".join(["CALL: UA0LAA", "CATEGORY: SO", f"NAME: {NAME}", *rows]), NAKHODKA)
    theirs = checked((folder(30) / "RW0LBB.cbr").read_bytes(), NAKHODKA)
    entries = judge([Entrant(mine.log), Entrant(theirs.log)], mine.rules).entries
    assert told(mine) == [(5, code)]
    assert entries["RW0LBB"].lines[1].verdict == verdict


@pytest.mark.parametrize(("old", "new"), [("3562", "3 562"), ("0505", "05 05"), ("2018-10-07", "07 10 2018")])
def test_the_example_keeps_the_lines_own_frequency_and_time(old, new):
    assert line_with_gaps(LINE.replace(old, new), check(0)) == LINE
