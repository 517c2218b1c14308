"""Signs for the judges, an incomplete log, and the notes of a check report."""

import io

from openpyxl import load_workbook

from robot.office import current_files
from robot.reports.documents.check_report import CheckReports
from tests.judging.test_full_level import PARTNERS, WPX, qso, with_partners
from tests.support.judged import Judged
from tests.support.mails import log
from tests.support.phrases import says
from tests.support.world import DEADLINE, HOUR

BANDS = [1820, 3520, 7020, 14020, 21020, 28020]


def signs(judged):
    return [(sign.kind, sign.call, sign.count, sign.whom) for sign in judged.results.findings.signs]


def everybody_works_everybody():
    return {
        call: [
            qso(call, theirs, other, mine, mine + theirs)
            for theirs, other in enumerate(PARTNERS, 1)
            if other != call
        ]
        for mine, call in enumerate(PARTNERS, 1)
    }


def judged_of(logs):
    return Judged(WPX, {call: ";".join(lines) for call, lines in logs.items()})


def test_an_honest_contest_shows_no_sign():
    assert signs(judged_of(everybody_works_everybody())) == []


def test_many_uniques_cost_nothing_and_are_listed_in_the_report():
    logs = everybody_works_everybody()
    calls = [f"W{digit}ABC" for digit in range(5)]
    logs["F5BB"] += [qso("F5BB", 20 + at, call, 50, 30 + at) for at, call in enumerate(calls)]
    judged = judged_of(logs)
    assert signs(judged) == [("uniques", "F5BB", 5, "")]
    assert all(judged.points("F5BB"))
    assert says(judged.report("F5BB"), "report.uniques_are", calls=", ".join(calls))


def test_a_call_that_works_one_entrant_or_one_club():
    logs = everybody_works_everybody()
    logs["F5BB"] += [qso("F5BB", 20 + at, "F6ZZ", at + 1, 30 + at, khz) for at, khz in enumerate(BANDS)]
    for call in PARTNERS[2:5]:
        logs[call].insert(0, "CLUB: Alpha")
        logs[call] += [qso(call, 30 + at, "G9ZZ", 7, 40 + at, khz) for at, khz in enumerate(BANDS[:2])]
    assert signs(judged_of(logs))[:2] == [
        ("one_entrant", "F6ZZ", 6, "F5BB"),
        ("one_club", "G9ZZ", 6, "Alpha"),
    ]


def test_a_wrong_clock():
    assert ("clock", "OK1XX", 60, "") in signs(with_partners(lambda at: {"minute": at + 60}))


def test_times_that_move_where_the_band_changes():
    logs = {call: [] for call in [*PARTNERS, "OK1XX"]}
    for stint, khz in enumerate(BANDS[:4]):
        for at, call in enumerate(PARTNERS):
            minute, serial = 30 * stint + 2 * at, 8 * stint + at + 1
            logs[call].append(qso(call, stint + 1, "OK1XX", serial, minute, khz))
            logs["OK1XX"].append(qso("OK1XX", serial, call, stint + 1, minute + 4 * (at == 7), khz))
    assert ("moved", "OK1XX", 3, "") in signs(judged_of(logs))


def test_the_report_says_who_miscopied_the_entrant():
    judged = Judged(WPX, {"DL1AA": qso("DL1AA", 5, "F5BB", 9), "F5BB": qso("F5BB", 9, "DL1AB", 5)})
    assert judged.points("DL1AA") == [1]
    assert says(judged.report("DL1AA"), "report.miscopy", line=2, call="F5BB", copied="DL1AB", sent="DL1AA")


def test_what_an_incomplete_log_lacks_costs_no_more_than_a_missing_log():
    logs = {"DL1AA": qso("DL1AA", 5, "F5BB", 9), "F5BB": qso("F5BB", 20, "W1AW", 5, 50)}
    assert Judged(WPX, logs).tally("DL1AA").penalty == 1
    judged = Judged(WPX, logs, F5BB={"incomplete": True})
    assert (judged.verdicts("DL1AA"), judged.score("DL1AA")) == (["no_log"], 1)
    [line] = judged.results.entries["DL1AA"].lines
    assert [reason.key for reason in CheckReports(judged.results).reason(line)] == ["reason.incomplete"]


def test_the_command_for_an_incomplete_log_and_its_undo(desk):
    desk.change_rules("[credit]\nno_log = 1")
    desk.send_log("EW1AA", log("EW1AA", ["EW2BB"]))
    desk.send_log("EW2BB", log("EW2BB", ["EW9ZZ"]))

    def score():
        return desk.protocol().places_of("EW1AA")[0][1].score

    desk.decide("incomplete EW2BB")
    assert score() == 4
    desk.decide("undo 1")
    assert score() == 0


def test_signs_reach_the_digest_and_its_workbook_but_no_public_file(desk):
    calls = [f"EW{digit}ZZ" for digit in range(1, 7)]
    desk.send_log("EW1AA", log("EW1AA", calls))
    desk.send_log("EW2BB", log("EW2BB", ["EW3CC"]))
    desk.send_log("EW3CC", log("EW3CC", ["EW2BB"]))
    digest = desk.digest(DEADLINE + HOUR)
    assert says(digest, "suspicion.uniques", count=6, total=6)

    def mentions(workbook):
        cells = [
            cell for sheet in load_workbook(io.BytesIO(workbook)) for row in sheet.values for cell in row
        ]
        return any(says(str(cell), "suspicion.uniques") for cell in cells)

    assert mentions(next(digest.message.iter_attachments()).get_content())
    public = desk.look(lambda state: dict(current_files(desk.office, state)))
    assert not mentions(public["results.xlsx"])
    assert b"signs" not in public["results.json"]
