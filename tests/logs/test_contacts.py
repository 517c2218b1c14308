"""Logs without their senders' contacts: nothing private is left, and they read and score the same."""

import re
from functools import cache

import pytest
from hypothesis import given

from robot.judging import Entrant, judge
from robot.logs import Shape, read_log
from robot.logs.contacts import without_contacts
from robot.logs.decoding import decode, split_lines
from robot.rulebook import Timetable, load_rules
from tests.logs import fuzzing
from tests.logs.samples import CLEAN, FIRST, NAME, TXT
from tests.support.judged import CUP, CW, NAKHODKA, NRAU
from tests.support.paths import CASES, ROOT, shared

VHF = "ok-vhf-activity"
FAULTS = sorted((ROOT / "tests" / "faults").glob("[0-9]*"))
REAL = {
    "nrau-baltic-2022-cw/logs": NRAU,
    "ok-vhf-activity-2026-01-144/logs": VHF,
    "yr20rro-2024/as-sent": "yr20rro-2024/rules.toml",
    "yr20rro-2024/mended": "yr20rro-2024/rules.toml",
    "cq-ww-cw-2024": "cq-ww-cw",
    "cq-wpx-cw-2025": "cq-wpx-cw",
}
PRIVATE = re.compile(r"(?i)садов|sadov|минск|minsk|example|220030|375|4567|45.67|спасибо|thanks|1950|кузнец")
CONTACTS = [
    "220030, г. Минск, ул. Садовая, д. 12, кв. 34",
    "ul. Sadovaya 12-34, Minsk 220030",
    "ew1xx@example.org",
    "+375 29 123-45-67",
    "тел. +375291234567",
    "8 0172 23 45 67",
    "0172 23 45 67",
    "Спасибо за тест, 73!",
]
ADIF = """Written by ew1xx@example.org
<PROGRAMID:7>Example <MY_NAME:37>Иванов Иван Иванович, МС, ул. Садовая <EOH>
<ADDRESS:20>ul. Sadovaya 1
Minsk
<STATION_CALLSIGN:5>EW1XX <CALL:5>EW2AA <QSO_DATE:8>20131006 <TIME_ON:4>0705 <FREQ:5>3.550 <MODE:2>CW
<STX_STRING:6>001 FR thanks <SRX_STRING:6>003 CT <EMAIL:17>ew2aa@example.org <MY_CNTY:5>Minsk <EOR>
<STATION_CALLSIGN:5>EW1XX <CALL:17>ew2aa@example.org <COMMENT:12><b>thanks</b> <EOR>
Спасибо! +375291234567
"""
EDI = """[REG1TEST;1]
TName=Provozni aktiv
PCall=OK2AA
PWWLo=JN89JM
PAdr1=Sadova 12
PSect=SINGLE
PBand=144 MHz
PClub=OK2KAA
RName=Jan Novak, tel. +375291234567
RAdr1=Sadova 12
RPoCo=220030
RPhon=+375291234567
RHBBS=ok2aa@example.org
MOpe1=OK2AA;ok2aa@example.org
SPowe=100
[Remarks]
Thanks for the contest
RName=Sadova 12
[QSORecords;3]
260118;0804;OK1BB;1;59;001;59;005;;JO70UK;120;;N;;;thanks
Sadova 12; Minsk; 220030
260118;0807;OK1CC;2;599;002;599;010;;JN69OU;thanks;;;;D
260118;0809;OK1DD;2;599;003;599;;;;;;;;;Sadova 12
[END; by ok2aa@example.org]
"""

rules_named = cache(load_rules)
# Each is tried in hundreds of places, so the quick run takes only the first.
EACH_CONTACT = [CONTACTS[0], *(pytest.param(contact, marks=pytest.mark.slow) for contact in CONTACTS[1:])]


@cache
def shape_of(rules):
    return Timetable(rules_named(rules)).shape if rules else Shape()


def purged(data, rules=CW):
    """The text without contacts, once it is seen to keep all that is promised."""
    data = data.encode() if isinstance(data, str) else data
    shape = shape_of(rules)
    bare = without_contacts(data, shape)
    before, after = read_log(data, shape), read_log(bare, shape)
    if not before.format:
        assert bare == b""
        return ""
    for part in ("format", "callsign", "category", "club", "operators", "qsos", "unreadable", "fragments"):
        assert getattr(after, part) == getattr(before, part), part
    assert without_contacts(bare, shape) == bare
    return bare.decode()


def scores(files, rules):
    logs = {log.callsign: log for log in (read_log(data, shape_of(rules)) for data in files) if log.callsign}
    entries = judge(list(map(Entrant, logs.values())), rules_named(rules)).entries
    return {
        call: (entry.tally.score, [line.verdict for line in entry.lines]) for call, entry in entries.items()
    }


def check_folder(folder, rules):
    files = [path.read_bytes() for path in sorted(folder.iterdir()) if path.suffix != ".json"]
    assert files
    texts = [purged(data, rules) for data in files]
    for data, text in zip(files, texts, strict=True):
        purged(data, None)
        assert "@" not in text
        assert not re.search(r"(?im)^(?:ADDRESS|SOAPBOX|EMAIL|[PR]Adr|RPhon|RHBBS)", text)
        if text:
            assert len(split_lines(text)) == len(split_lines(decode(data)))
    assert scores([text.encode() for text in texts], rules) == scores(files, rules)


def rules_of(fault):
    return CUP if fault.name < "30" else NAKHODKA


@pytest.mark.slow
@pytest.mark.parametrize("case", sorted(path.name for path in CASES.iterdir()))
def test_a_whole_contest_scores_the_same(case):
    check_folder(CASES / case / "logs", case)


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS, ids=lambda path: path.name)
def test_faulty_logs_score_the_same(fault):
    check_folder(fault, rules_of(fault))


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS, ids=lambda path: path.name)
def test_faulty_logs_score_the_same_though_no_shape_was_given(fault):
    files = [path.read_bytes() for path in sorted(fault.iterdir()) if path.suffix != ".json"]
    assert scores(map(without_contacts, files), rules_of(fault)) == scores(files, rules_of(fault))


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "rules"), REAL.items())
def test_real_logs_score_the_same(folder, rules):
    if rules.endswith(".toml"):
        rules = str(shared(f"data/{rules}"))
    check_folder(shared(f"data/{folder}"), rules)


@pytest.mark.parametrize("rules", [CW, None])
@pytest.mark.parametrize("text", [CLEAN, TXT])
def test_a_log_without_contacts_keeps_its_words(text, rules):
    assert purged(text, rules) == text.replace("CALL:", "CALLSIGN:")


@pytest.mark.parametrize(("rules", "text", "partner"), fuzzing.SAMPLES)
def test_the_samples(rules, text, partner):
    assert purged(text, rules)
    assert purged(partner, rules)


@pytest.mark.slow
@given(fuzzing.inputs())
def test_a_damaged_log_reads_the_same(case):
    rules, data, _ = case
    purged(data, rules)


@pytest.mark.parametrize("contact", EACH_CONTACT)
@pytest.mark.parametrize("label", ["", "ADDRESS: ", "Адрес: ", "SOAPBOX: ", "X-NOTE: ", "QSO: ", "CONTEST: "])
@pytest.mark.parametrize("text", [CLEAN, TXT], ids=["cabrillo", "txt"])
def test_a_line_of_contacts_goes_wherever_it_stands(text, label, contact):
    lines = text.splitlines()
    for at in range(len(lines) + 1):
        bare = purged("\n".join([*lines[:at], label + contact, *lines[at:]]))
        assert not PRIVATE.search(bare), bare
        assert bare.count("\n") == len(lines)


@pytest.mark.parametrize("contact", EACH_CONTACT)
@pytest.mark.parametrize("gap", [" ", ", ", " # "])
@pytest.mark.parametrize("after", ["START-OF-LOG: 3.0", "CALLSIGN: EW1XX", ", МС", FIRST, "END-OF-LOG:"])
def test_contacts_at_the_end_of_a_needed_line_go(after, gap, contact):
    bare = purged(CLEAN.replace(after, after + gap + contact))
    assert not PRIVATE.search(bare), bare


@pytest.mark.parametrize("contact", EACH_CONTACT)
@pytest.mark.parametrize("gap", [" ", ";", "\t", " # "])
def test_contacts_at_the_end_of_a_tables_row_go(gap, contact):
    bare = purged(TXT.replace("010 OK", f"010 OK{gap}{contact}"))
    assert not PRIVATE.search(bare), bare


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "koi8-r", "cp866", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_becomes_utf8(encoding, line_end):
    text = CLEAN.replace("NAME", "ADDRESS: г. Минск, ул. Садовая, 1\nNAME").replace("\n", line_end)
    assert purged(text.encode(encoding)) == CLEAN.replace("NAME", "\nNAME")


def test_ermak_loses_birth_years_and_the_trainer():
    people = (
        "OPERATORS: Иванов, Иван, Иванович, 1950, МС, EW1XX, 1\n"
        "OPERATORS: Петров, Пётр, Петрович, 01.02.1950, КМС, EW1YY, 2\n"
        "OPERATORS: Кузнецов, Олег, Ильич, 1950, МС, , тренер"
    )
    bare = purged(CLEAN.replace(f"NAME: {NAME}, МС", people))
    assert not PRIVATE.search(bare), bare
    assert "Петрович" in bare


def test_a_number_glued_to_a_name_goes():
    assert not PRIVATE.search(purged(CLEAN.replace("Иванович, МС", "Иванович+375291234567")))


def test_a_qso_that_ran_on_to_an_address_stays():
    assert purged(CLEAN.replace(FIRST, f"ADDRESS: ул. Садовая, 1 {FIRST}")) == CLEAN


def test_a_wrapped_qso_stays():
    text = CLEAN.replace("EW2AA 003 CT", "EW2AA\n003 CT")
    assert purged(text) == text


def test_a_heading_still_says_which_exchange_comes_first():
    rows = "Время;Позывной;Принял;Передал;Минск\n0705;EW2AA;003 CT;001 FR\n0710;EU1BB;010 OK;002 FR\n"
    bare = purged(f"CALL: EW1XX\n{rows}")
    assert not PRIVATE.search(bare)
    assert read_log(bare.encode(), shape_of(CW)).qsos[0].sent == ("1", "FR")


def test_a_line_that_parts_two_others_is_not_left_empty():
    bare = purged(CLEAN.replace("EW2AA 003 CT", "EW2AA\nСпасибо за тест всем\n003 CT"))
    assert not PRIVATE.search(bare)
    assert read_log(bare.encode(), shape_of(CW)).unreadable == [5]


@pytest.mark.parametrize("rules", [CW, None])
def test_adif(rules):
    bare = purged(ADIF, rules)
    assert not PRIVATE.search(bare), bare
    assert [qso.line for qso in read_log(bare.encode(), shape_of(rules)).qsos] == [3]


@pytest.mark.parametrize("records", [1, 2])
@pytest.mark.parametrize("end", ["", "\n", "\nСпасибо"])
def test_adif_on_one_line(records, end):
    record = " ".join(ADIF.splitlines()[4:6])
    assert not PRIVATE.search(purged(record * records + end))


def test_adif_keeps_a_county_that_is_the_exchange():
    bare = purged(ADIF.replace("<SRX_STRING:6>003 CT", "<SRX:1>3 <CNTY:2>CT"))
    assert "<CNTY:2>CT" in bare
    assert not PRIVATE.search(bare), bare


@pytest.mark.parametrize("rules", [VHF, None])
def test_edi(rules):
    bare = purged(EDI, rules)
    assert not PRIVATE.search(bare), bare
    assert "RName=Jan Novak\n" in bare


@pytest.mark.parametrize("contact", EACH_CONTACT)
@pytest.mark.parametrize("after", ["PCall=OK2AA", "PBand=144 MHz", "SPowe=100", "Provozni aktiv", ";;N;;"])
def test_contacts_at_the_end_of_an_edi_line_go(after, contact):
    bare = purged(EDI.replace(after, f"{after} {contact}"), VHF)
    assert not PRIVATE.search(bare), bare


@pytest.mark.parametrize("copied", ["003 CT", "003"])
@pytest.mark.parametrize("contact", ["тел. 4567", "+375291234567 спасибо", "ew1xx@example.org 220030"])
def test_a_faulty_line_keeps_only_what_confirms_the_partner(copied, contact):
    bare = purged(CLEAN.replace("003 CT", f"{copied} {contact}"))
    assert len(read_log(bare.encode(), shape_of(CW)).fragments) == 1
    assert not PRIVATE.search(bare), bare


@pytest.mark.parametrize(
    "data", [b"", b"\x89PNG\r\n\x1a\n" + bytes(300), b"%PDF-1.4", "Мой адрес: ул. Садовая, 1".encode()]
)
def test_a_file_that_is_no_log_gives_nothing(data):
    assert without_contacts(data) == b""
