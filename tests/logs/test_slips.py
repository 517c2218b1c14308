"""Slips and rare forms that could be misread in silence."""

import pytest

from robot.logs import Category, read_log
from robot.logs.category import read_category
from robot.logs.fields import read_frequency
from tests.logs.samples import CLEAN, FIRST, NAME, TXT, checked, meaning


def codes(log):
    return [(problem.line, problem.code) for problem in log.problems]


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        *((CLEAN, "QSO: 3560", f"{tag}: 3560") for tag in ("OSO", "QS", "КСО", "QOS")),
        (CLEAN, "МС\n", "МС "),
        (CLEAN, "003 CT", "#003 CT"),
        (CLEAN, "003 CT", "№3 CT"),
        (CLEAN, FIRST, f"QSO: freq mo date time call nr di call nr di\nQSO:\n{FIRST}"),
        (CLEAN, "QSO: 3560", "QSO:\n3560"),
        (CLEAN, "END-OF-LOG", "QTC: 3550 CW 2013-10-06 0705 EW1XX 1/10 EW2AA 0701 EU1BB 12\nEND-OF-LOG"),
        *(
            (text, "021 CT\n", f"021 CT\n{tail}\n")
            for text in (CLEAN, TXT)
            for tail in ("TOUR 2", "END OF LOG", "73 Ivan", "EW1XX, а/я 123, 220050")
        ),
        (TXT, "0710", "CW: 0710"),
        (TXT, "0710 EU1BB 002 FR", "0710 002 FR EU1BB"),
        (TXT, "002 FR ", "002 FR\n"),
        (TXT, "0710 EU1BB 002 FR 010 OK", "│ 0710 │ EU1BB │ 002 FR │ 010 OK │"),
        (TXT, "0710 EU1BB 002 FR 010 OK", "! 0710 ! EU1BB ! 002 FR ! 010 OK !"),
        (
            TXT,
            f"NAME: {NAME}, МС",
            "Фамилия: Иванов\nИмя: Иван\nОтчество: Иванович\nРазряд: МС\nПозывной: EW1YY",
        ),
    ],
)
def test_one_meaning_with_rules_and_without(text, old, new):
    changed = text.replace(old, new)
    assert changed != text
    assert meaning(changed) == meaning(CLEAN)
    bare = read_log(changed.encode())
    assert [qso.rcvd[-1] for qso in bare.qsos] == ["CT", "OK", "CT"]
    assert all(problem.severity == "warning" for problem in bare.problems)


@pytest.mark.parametrize("row", ["{n};{text}", "| {n} | {text} |", "{n}) {text}", "06.10 {text}"])
def test_a_first_column_that_is_no_frequency(row):
    lines = TXT.splitlines()
    rows = [row.format(n=n, text=text) for n, text in enumerate(lines[2:], 1)]
    assert meaning("\n".join(lines[:2] + rows)) == meaning(CLEAN)


@pytest.mark.parametrize("tag", ["NIL", "SOAPBOX: QSO"])
def test_a_qso_under_some_other_tag_is_reported(tag):
    assert codes(read_log(CLEAN.replace("QSO: 3570", f"{tag}: 3570").encode())) == [(7, "skipped_line")]


def test_a_loggers_name_and_version_are_no_qso():
    assert codes(read_log(f"CREATED-BY: Log4U Ver 1.02 25 juni 2012\n{CLEAN}".encode())) == []


@pytest.mark.parametrize("last", ["EW2AA 3 FR 21 CT", "07ж40 EW2AA 3 FR 21 CT"])
def test_a_last_txt_line_without_a_time_is_returned(last):
    assert checked(TXT.replace("0740 EW2AA 003 FR 021 CT", last)).log.unreadable == [5]


def test_received_before_sent_is_read_by_its_heading_and_otherwise_asked_about():
    rows = [f"07{n:02} EW{n}AA {n * 7 % 10 + 1} CT {n} FR" for n in range(1, 9)]
    headed = checked("\n".join(["CALL: EW1XX", "Время Позывной Принято Передано", *rows]))
    assert headed.accepted
    assert headed.log.qsos[0].sent == ("1", "FR")
    assert (2, "sides_swapped") in codes(checked("\n".join(["CALL: EW1XX", *rows])))


def test_without_rules_a_transmitters_number_is_no_part_of_the_exchange():
    text = CLEAN.replace("CT\n", "CT 0\n").replace("010 OK", "010 0")
    assert read_log(text.encode()).unreadable == [6]


def test_without_rules_many_short_lines_get_a_warning():
    log = read_log(CLEAN.replace(FIRST, "\n".join([FIRST] * 3 + [FIRST[:-3]] * 3)).encode())
    assert codes(log) == [(line, "short_line") for line in (8, 9, 10)]


@pytest.mark.parametrize("call", ["RAEM", "TM100", "RP75AB"])
def test_rare_calls(call):
    for text in (CLEAN.replace("EW1XX", call), CLEAN.replace("EU1BB", call)):
        for log in (read_log(text.encode()), checked(text).log):
            assert call in (log.callsign, log.qsos[1].call)
            assert log.unreadable == []


def test_a_space_before_a_calls_suffix():
    assert checked(CLEAN.replace("EU1BB", "EU1BB /P")).log.qsos[1].call == "EU1BB/P"


def test_gigahertz():
    assert [read_frequency(word)[1] for word in ("3.4G", "24G", "24")] == ["9cm", "1.2cm", "12m"]


@pytest.mark.parametrize(
    ("words", "category"),
    [
        ("Индивидуальные, команда", Category("single")),
        *((words, Category("multi")) for words in ("команда", "много операторов", "2 оператора")),
        ("SOQRP", Category("single", power="qrp")),
        ("SO80", Category("single", "80m")),
        ("SO 10 W", Category("single")),
    ],
)
def test_categories(words, category):
    assert read_category(words) == category


@pytest.mark.parametrize(
    ("header", "people"),
    [
        *(
            (f"NAME: {text}", [(NAME, "КМС")])
            for text in (
                *(f"{NAME}, {rank}" for rank in ("КМСУ", "КМС РБ", "КМСРБ", "КМС, Минск", "разряд: КМС")),
                *(f"{NAME}, {year} КМС" for year in ("1975 г.", "1975 года рождения,", "1975 г.р.,")),
                f"КМС {NAME}",
                f'"{NAME}" КМС',
                f"{NAME}/EW1XX КМС",
            )
        ),
        *((f"NAME: {NAME}, {rank}", [(NAME, "1")]) for rank in ("разряд 1", "І розряд")),
        (f"NAME: {NAME}, 1 категория", [(NAME, "")]),
        *((f"NAME: {name}", [(name, "")]) for name in ("Ivan I Ivanov", "John Mc Donald", "Иванов Г. Р.")),
        ("NAME: МС Иванов Иван, КМС Петров Пётр", [("Иванов Иван", "МС"), ("Петров Пётр", "КМС")]),
        (f"OPERATORS: {NAME} EW1XX КМС", [(NAME, "КМС")]),
        (f"OPERATORS: {NAME} 1975 EW1XX 1", [(NAME, "")]),
        (
            "OPERATORS: Иванов Иван 1975 МС EW1XX 1, Петров Пётр 1980 КМС EW1YY 2",
            [("Иванов Иван", "МС"), ("Петров Пётр", "КМС")],
        ),
        (
            "NAME: Радиоклуб\nOPERATORS: Иванов Иван 1975\nOPERATORS: Петров Пётр 1980",
            [("Иванов Иван", ""), ("Петров Пётр", "")],
        ),
    ],
)
def test_names_and_ranks(header, people):
    assert meaning(CLEAN.replace(f"NAME: {NAME}, МС", header))[2] == people


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize("name", ["ПОПОВ СЕРГЕЙ", "ЛЕБЕДЕВ ПЁТР"])
def test_capitals_are_not_taken_for_another_code_pages_small_letters(name, encoding):
    assert checked(CLEAN.replace(f"{NAME}, МС", name).encode(encoding)).log.name == name


def adif(*records, end="<EOR>"):
    usual = {"CALL": "EW2AA", "QSO_DATE": "20131006", "TIME_ON": "0405", "MODE": "CW", "BAND": "80M"}
    usual |= {"STATION_CALLSIGN": "EW1XX", "STX_STRING": "1 FR", "SRX_STRING": "3 CT"}
    lines = ("".join(f"<{k}:{len(v)}>{v}" for k, v in (usual | record).items()) for record in records)
    return checked(f"{end}\n".join(lines) + "<EOR>").log


@pytest.mark.parametrize(
    "record",
    [{"FREQ": "0"}, *({"SRX": "3", "SRX_STRING": text} for text in ("599 CT", "CT", "003 CT", "599003 CT"))],
)
def test_adif_fields_that_fill_each_other_in(record):
    [qso] = adif(record).qsos
    assert qso.band == "80m"
    assert qso.rcvd == ("3", "CT")


def test_an_adif_record_without_its_end_is_still_a_qso():
    assert [qso.call for qso in adif({}, {"CALL": "EU1BB"}, end="").qsos] == ["EW2AA", "EU1BB"]


def test_the_operators_of_an_adif_log_are_not_two_logs():
    log = adif(*({"STATION_CALLSIGN": "", "OPERATOR": call} for call in ("EW1AA", "EW1BB")))
    assert (None, "no_callsign") in codes(log)
