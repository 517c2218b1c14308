"""Forms that must give the same result as the clean file."""

import re
import unicodedata

import pytest

from robot.logs import read_log
from tests.logs.samples import CLEAN, FIRST, NAME, TXT, checked, meaning
from tests.support.judged import CUP, CW, NAKHODKA, SSB
from tests.support.paths import shared


def test_the_clean_file():
    result = checked(CLEAN)
    assert result.problems == []
    assert result.log.callsign == "EW1XX"
    assert result.log.name == NAME
    qso = result.log.qsos[0]
    assert qso.line == 5
    assert qso.khz == 3550
    assert qso.call == "EW2AA"
    assert qso.sent == ("1", "FR")
    assert qso.rcvd == ("3", "CT")
    assert result.entry.tally.score == 3 + 3 * 2 + 2


@pytest.mark.parametrize("text", [CLEAN, TXT], ids=["cabrillo", "txt"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "koi8-r", "cp866"]
)
def test_encodings(text, encoding):
    assert meaning(text.encode(encoding)) == meaning(CLEAN)


@pytest.mark.parametrize("name", ["Jürgen Müller", "Søren Kjærgård", "Åke Öberg", "José Núñez"])
def test_latin_1(name):
    assert checked(CLEAN.replace(f"{NAME}, МС", name).encode("latin-1")).log.name == name


def test_decomposed_letters_and_a_stray_byte_in_utf_8():
    text = CLEAN.replace(NAME, "Фёдоров Сергей")
    assert checked(unicodedata.normalize("NFD", text)).log.name == "Фёдоров Сергей"
    assert meaning(text.encode().replace("МС".encode(), "МС ".encode() + b"\xeb")) == meaning(text)


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
@pytest.mark.parametrize("name", ["ИВАНОВ ИВАН", "петров пётр", "Ким Юрий", "Щерба Я.Ю."])
def test_a_short_name_is_enough_to_tell_the_code_page(name, encoding):
    assert checked(CLEAN.replace(f"{NAME}, МС", name).encode(encoding)).log.name == name


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(("\n", end) for end in ("\r", "\r\n", "\r\r\n", "\n\n", "  \n", "\n   ")),
        *((" ", space) for space in ("\t", "\xa0", "   ")),
        ("END-OF-LOG:\n", "END-OF-LOG:\r\n\x1a"),
        ("QSO: ", "QSO:"),
        ("CALLSIGN:", "CALLSIGN :"),
        # Letter case, and Cyrillic twins.
        *(("EW1XX", call) for call in ("ew1xx", "ЕW1ХХ", "еw1хх")),
        ("QSO", "qso"),
        ("QSO", "QSО"),
        ("CALLSIGN", "САLLSIGN"),
        ("CW", "СW"),
        ("CT", "СТ"),
        ("OK", "ок"),
        ("001", "ØØ1"),
        ("0705", "Ø7Ø5"),
        # Cabrillo 2, 3 and ERMAK.
        *(
            ("CATEGORY-OPERATOR: SINGLE-OP", f"CATEGORY: {words}")
            for words in ("SINGLE-OP ALL HIGH", "Single Op - CW", "SO", "один оператор")
        ),
        ("NAME:", "X-CLUB: 1\nSOAPBOX:\nLOCATION: MI\nWHATEVER: 3550 CW\nNAME:"),
        ("END-OF-LOG:\n", ""),
        ("START-OF-LOG: 3.0", "Здравствуйте, судьи!\nВот мой отчёт.\nSTART-OF-LOG: 2.0"),
        (f"NAME: {NAME}, МС", "NAME:\nOPERATORS: Иванов, Иван, Иванович, 1975, МС, EW1XX, 1,"),
        (f"NAME: {NAME}, МС", "OPERATORS: Иванов Иван Иванович 1975 МС EW1XX 1"),
        (
            f"NAME: {NAME}, МС",
            f"OPERATORS: {NAME} 1975 МС EW1XX 1\n"
            "OPERATORS: Петров, Пётр, Петрович, 1950, МС, EW1YY, 1, тренер",
        ),
        # The exchange.
        *(
            ("001 FR", sent)
            for sent in (
                "1 FR",
                "0001 FR",
                "001FR",
                "FR 001",
                "FR001",
                "599 001 FR",
                "599001 FR",
                "59001 FR",
                "001/FR",
            )
        ),
        *(("003 CT", rcvd) for rcvd in ("3CT", "CT 003", "579 003 CT", "5NN 003 CT")),
        # Other columns.
        ("003 CT", "003 CT 0"),
        ("003 CT", "003 CT 1"),
        *(("3550", frequency) for frequency in ("03550", "3550.5", "3550,5", "3.550", "3500", "80", "80M")),
        *(("0705", time) for time in ("07:05", "705", "7:05", "07.05", "07:05:30")),
        *(("2013-10-06", day) for day in ("06.10.2013", "6.10.13", "2013/10/06", "20131006", "06-Oct-2013")),
        # Wrapped by a mail program, or out of order.
        *(("EW2AA 003 CT", wrapped) for wrapped in ("\nEW2AA 003 CT", "EW2AA\n003 CT", "EW2AA 003\nCT")),
    ],
)
def test_other_ways_to_write_the_same_cabrillo(old, new):
    assert old in CLEAN
    assert meaning(CLEAN.replace(old, new)) == meaning(CLEAN)
    assert len(read_log(CLEAN.replace(old, new).encode()).qsos) == 3


@pytest.mark.parametrize("day", ["06/10/2013", "10/06/2013"])
def test_the_contests_day_settles_a_date_that_is_otherwise_a_question(day):
    text = CLEAN.replace("2013-10-06", day)
    assert meaning(text) == meaning(CLEAN)
    assert {problem.code for problem in read_log(text.encode()).problems} == {"two_readings"}


@pytest.mark.parametrize("time", ["1300", "2300", "0010", "0020", "0040"])
def test_a_time_is_not_taken_for_a_band(time):
    [qso] = checked(f"CALL: RA0AA\n{time} 1850 CW UA0BB 599001 599001", NAKHODKA).log.qsos
    assert qso.band == "160m"
    assert qso.minute == int(time[:2]) * 60 + int(time[2:])


def test_lines_out_of_time_order():
    assert meaning(CLEAN.replace(f"{FIRST}\n", "").replace("END-OF-LOG", f"{FIRST}\nEND-OF-LOG")) == meaning(
        CLEAN
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "NAME:",
            "ADRESS: ул.Садовая д.1 кв.1 220000\nADDRESS-STATE-Минской обл.\nCLAIMED-SCORE: XXXX\n\nNAME:",
        ),
        ("021 CT\n", "021 CT\n…\n"),
        (" EW2AA", " CW EW2AA"),
        (" EW2AA", " 3550 CW EW2AA"),
        (" ", "\t"),
        ("0705", "7:05"),
        ("0705 EW2AA 001 FR", "0705 001 FR EW2AA"),
        ("0705 EW2AA 001 FR 003 CT", "0705;EW2AA;001;FR;003;CT"),
        ("0705 ", "Время Позывной Передан Принят\n0705 "),
    ],
)
def test_other_ways_to_write_the_same_txt(old, new):
    assert meaning(TXT.replace(old, new)) == meaning(CLEAN)


@pytest.mark.parametrize("mode", ["PH", "SSB", "LSB", "ssb", "РН"])
@pytest.mark.parametrize(
    "exchange", ["59001 UA0BB 59012", "59 001 UA0BB 59012", "59 1 UA0BB 57 12", "001 UA0BB 012"]
)
def test_a_report_and_serial_in_either_form(mode, exchange):
    [line] = checked(
        f"CALLSIGN: RA0AA\nQSO: 3650 {mode} 2020-03-06 1300 RA0AA {exchange}", NAKHODKA
    ).entry.lines
    assert line.mode == "PH"
    assert line.sent[1] == "1"
    assert line.rcvd[1] == "12"


def test_dupe_is_a_mark_and_no_field():
    assert checked(CLEAN.replace("003 CT", "003 CT dupe")).log.qsos[0].mark == "dupe"


@pytest.mark.parametrize(
    ("written", "rank"),
    [
        ("МС", "МС"),
        ("MC", "МС"),
        ("к.м.с.", "КМС"),
        ("1 разряд", "1"),
        ("I разряд", "1"),
        ("1р", "1"),
        ("II", "2"),
        ("б/р", "б/р"),
        ("мсмк", "МСМК"),
    ],
)
def test_ranks(written, rank):
    assert meaning(CLEAN.replace("МС", written))[2] == [(NAME, rank)]


def test_ermak_gives_each_operator_a_line():
    team = "OPERATORS: Иванов, Иван, Иванович, 1975, КМС, EW1XX, 1,\n"
    team += "OPERATORS: Орлова, Анна, Юрьевна, 1990, 2, EW1YY, 3,"
    assert meaning(CLEAN.replace(f"NAME: {NAME}, МС", team))[2] == [
        (NAME, "КМС"),
        ("Орлова Анна Юрьевна", "2"),
    ]


def test_adif():
    def record(time, serial, call, rcvd):
        fields = {"CALL": call, "QSO_DATE": "20131006", "TIME_ON": time, "FREQ": "3.55", "MODE": "CW"}
        fields |= {"STATION_CALLSIGN": "EW1XX", "STX": serial, "STX_STRING": "FR", "SRX_STRING": rcvd}
        return "".join(f"<{name}:{len(value)}>{value} " for name, value in fields.items()) + "<EOR>\n"

    text = "Export\n<ADIF_VER:3>3.1<EOH>\n" + record("040500", "1", "EW2AA", "003 CT")
    text += record("0410", "2", "EU1BB", "10 OK") + record("0440", "3", "EW2AA", "021CT")
    accepted, call, _, _, lines = meaning(text)
    assert accepted
    assert call == "EW1XX"
    assert lines == meaning(CLEAN)[4]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ((f"NAME: {NAME}, МС", ""), "no_name"),
        ((", МС", ""), "no_rank"),
        (("CATEGORY-OPERATOR: SINGLE-OP", ""), "no_category"),
        (("003 FR", "005 FR"), "skipped_serials"),
        (("003 FR", "002 FR"), "reused_serial"),
        (("0740", "0720"), "unmarked_dupe"),
    ],
)
def test_what_only_deserves_a_warning(change, code):
    result = checked(CLEAN.replace(*change))
    assert result.accepted
    assert [problem.code for problem in result.problems] == [code]


@pytest.mark.parametrize(
    ("file", "start", "end", "rules", "call", "qsos"),
    [
        ("by-championship-2013", "START-OF-LOG", "END-OF-LOG:", SSB, "EW2XX", 3),
        ("by-championship-2013", "CALL: ", "…", CW, "EW1XX", 2),
        ("by-cup-2018", "START-OF-LOG", "END-OF-LOG:", None, "EW1XX", 4),  # its dates are of 2016
        ("by-cup-2018", "CALL: ", "008 SK", None, "EU9AA", 2),  # its times are before the start
    ],
)
def test_the_samples_in_the_regulations_as_printed(file, start, end, rules, call, qsos):
    text = re.search(f"{start}.*?{end}", shared(f"regulations/{file}.txt").read_text("utf-8"), re.S)[0]
    log = checked(text, rules or CUP).log
    assert log.callsign == call
    assert len(log.qsos) == qsos
    assert log.unreadable == []
    assert log.operators[0].rank in ("МС", "1")
    assert all(problem.severity == "warning" for problem in read_log(text.encode()).problems)
    assert not rules or checked(text, rules).accepted
