"""A new format is one file in robot/logs/readers/."""

import sys

import pytest

from robot.logs import Field, Shape, read_log, readers
from robot.logs.contacts import without_contacts
from robot.logs.formats import format_of, known_formats
from tests.logs.samples import CLEAN, TXT

READER = """
from robot.logs.exchange import field_value
from robot.logs.fields import read_time
from robot.logs.formats import Format
from robot.logs.model import Field, LineFault, Qso


def values(word, shape):
    # One for each field of the rules. The toy has a serial, and nothing else.
    fields = shape.exchange or [Field("serial", "serial")]  # with no rules, only the format is checked
    return tuple((field.kind == "serial" and field_value(field, word)) or "" for field in fields)


def read(log, lines, shape):
    for number, line in enumerate(lines, 1):
        match line.split():
            case ["STATION", call, *_]:
                log.callsign = call
            case ["WORKED", time, call, sent, rcvd, *_]:
                sent, rcvd = values(sent, shape), values(rcvd, shape)
                qso = Qso(number, 0, "80m", "CW", read_time(time), log.callsign, sent, call, rcvd)
                log.qsos.append(qso)
            case ["WORKED", *_]:
                log.reject(number, LineFault("missing_field"))


TOY = Format("toy", recognises=lambda text: text.startswith("TOY"), read=read, preference=5)
"""
LOG = b"""TOY
STATION EW1XX ivan@example.org
HOME Minsk, Lenina 5
WORKED 0705 EW2AA 001 003 tel 123 45 67
WORKED 0710
"""


@pytest.fixture
def toy_format(tmp_path, monkeypatch):
    (tmp_path / "toy.py").write_text(READER, "utf-8")
    monkeypatch.setattr(readers, "__path__", [*readers.__path__, str(tmp_path)])
    known_formats.cache_clear()
    yield
    known_formats.cache_clear()
    sys.modules.pop(f"{readers.__name__}.toy", None)


def test_a_new_reader_is_found(toy_format):
    log = read_log(LOG)
    assert log.format == "toy"
    assert format_of(log).preference == 5
    assert log.callsign == "EW1XX"
    assert [qso.call for qso in log.qsos] == ["EW2AA"]
    assert log.unreadable == [5]


def test_a_new_reader_gives_a_normalised_value_for_each_field(toy_format):
    [qso] = read_log(LOG, Shape((Field("rst", "rst"), Field("serial", "serial")))).qsos
    assert (qso.sent, qso.rcvd) == (("", "1"), ("", "3"))


def test_a_new_reader_leaves_other_formats_alone(toy_format):
    assert read_log(CLEAN.encode()).format == "cabrillo"
    assert read_log(TXT.encode()).format == "txt"


def test_a_format_without_rewritings_loses_what_is_not_read(toy_format):
    assert without_contacts(LOG) == b"TOY\nSTATION EW1XX\n\nWORKED 0705 EW2AA 001 003\nWORKED\n"


def test_a_file_that_is_no_log_has_a_record_too():
    assert format_of(read_log(b"Hello")).name == ""


def test_a_file_with_the_signs_of_both_edi_and_adif_is_adif():
    assert read_log(b"[REG1TEST;1]\n<CALL:5>EW2AA<EOR>").format == "adif"
