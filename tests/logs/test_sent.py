"""A fault in what a log says it sent costs its partners nothing."""

import pytest

from robot.logs.model import MISSING
from tests.logs.samples import checked
from tests.support.judged import Judged

ROWS = [("1200", "DL1AA", "14"), ("1201", "JA1BB", "25"), ("1202", "PY2CC", "11")]


def cabrillo(sent, own="K1XX", end=""):
    lines = (
        f"QSO: 14020 CW 2024-11-23 {time} {own} {sent.format(n=n)} {call} 599 {zone} {end}"
        for n, (time, call, zone) in enumerate(ROWS, 1)
    )
    return "\n".join(lines)


def partners_verdict(text):
    partner = "QSO: 14020 CW 2024-11-23 1200 DL1AA 599 14 K1XX 599 05"
    [verdict] = Judged("cq-ww-cw", {"K1XX": text, "DL1AA": partner}).verdicts("DL1AA")
    return verdict


@pytest.mark.parametrize(
    ("text", "code", "accepted"),
    [
        (cabrillo("599"), "sent_missing", False),
        (cabrillo(""), "sent_missing", False),
        (cabrillo("", end="0"), "sent_missing", False),
        (cabrillo("", own="K1XY"), "sent_missing", False),
        (cabrillo("599 00{n}"), "sent_counter", False),
        (cabrillo("599 0"), "sent_impossible", True),
        (cabrillo("599 MA"), "sent_impossible", True),
    ],
)
def test_a_fault_in_every_line_is_said_once(text, code, accepted):
    result = checked(f"CALLSIGN: K1XX\n{text}", "cq-ww-cw")
    assert [problem.code for problem in result.problems if problem.line] == [code]
    assert result.accepted == accepted
    assert [qso.sent[1] for qso in result.log.qsos] == [MISSING] * 3
    assert partners_verdict(text) == "confirmed"


def test_one_line_without_it_is_a_fragment():
    text = cabrillo("599 05").replace("599 05", "", 1)
    assert checked(f"CALLSIGN: K1XX\n{text}", "cq-ww-cw").log.unreadable == [2]
    assert partners_verdict(text) == "confirmed"


def test_what_the_line_does_state_is_still_compared():
    logs = {
        "EW1AA": "0705 EW2BB 001 003 CT;0706 EW3CC 002 007 BR",
        "EW2BB": "0705 EW1AA 003 CT 001 FR",
        "EW3CC": "0706 EW1AA 007 BR 009 FR",
    }
    judged = Judged("by-championship-2013-cw", logs)
    assert judged.verdicts("EW2BB") + judged.verdicts("EW3CC") == ["confirmed", "busted_exchange"]


def test_a_table_with_only_received_exchanges():
    log = checked("CALL: EW1AA\n0705 EW2BB 013 CT\n0706 EW3CC 007 BR\n0709 EW4DD 021 MI").log
    assert {qso.sent for qso in log.fragments} == {(MISSING, MISSING)}
    assert [qso.rcvd for qso in log.fragments] == [("13", "CT"), ("7", "BR"), ("21", "MI")]


def test_a_frequency_and_a_mode_are_no_exchange():
    result = checked("CALL: EW1AA\n06.10.2013 0702 3550 CW EW4DD 003 FR 005")
    assert [problem.code for problem in result.problems if problem.line] == ["missing_field"]
    assert [(qso.sent, qso.rcvd) for qso in result.log.fragments] == [(("3", "FR"), ("5", MISSING))]


def test_reports_in_decibels_are_passed_over():
    [qso] = checked("QSO: 14074 DG 2024-08-24 1300 UR7AA -10 KN76 HA1BB R+03 JN86", "ww-digi").log.qsos
    assert (qso.sent, qso.rcvd) == (("KN76",), ("JN86",))


@pytest.mark.parametrize(("numbered", "codes"), [(False, ["no_transmitters"]), (True, [])])
def test_two_transmitters_need_their_column(numbered, codes):
    lines = [
        f"QSO: {14020 + n % 2 * 7000} CW 2024-11-23 12{n:02} K1XX 5 DL{n}AA 14 {str(n % 2) * numbered}"
        for n in range(12)
    ]
    result = checked("\n".join(["CALLSIGN: K1XX", "CATEGORY: MULTI-TWO", *lines]), "cq-ww-cw")
    assert [problem.code for problem in result.problems if problem.line] == codes
