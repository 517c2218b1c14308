"""A check report says each thing once, by its reader's own clock."""

from robot.judging import Entrant, check_log, judge
from robot.logs import read_log
from robot.reports.documents.check_report import CheckReports
from robot.reports.documents.protocol_builder import make_protocol
from robot.reports.documents.receipts import understood
from robot.reports.output.pdfs import extract_pdf
from robot.reports.output.rendering import Renderer
from robot.rulebook import Timetable, load_rules
from tests.support.judged import CUP, NAKHODKA, Judged
from tests.support.phrases import says
from tests.support.world import pdf_text


def test_a_clock_that_is_off_all_day_is_one_card():
    partners = [f"EW{n}BB" for n in range(2, 8)]
    logs = {call: f"080{n} CW EW1AA 001 CT 00{n + 1} FR" for n, call in enumerate(partners)}
    logs["EW1AA"] = ";".join(f"08{n + 7:02} CW {call} 00{n + 1} FR 001 CT" for n, call in enumerate(partners))
    judged = Judged(CUP, logs)
    assert judged.verdicts("EW1AA") == ["systematic_time"] * 6
    report = judged.report("EW1AA")
    assert report.count("systematic time error") == 1
    assert "Lines 2–7: systematic time error — 6 QSOs, 3 points in all" in report


def test_times_are_given_by_the_clock_of_the_readers_log():
    judged = Judged(CUP, {"EW1AA": "0738 CW EW2BB 001 FR 001 CT", "EW2BB": "0445 CW EW1AA 001 CT 001 FR"})
    local, utc = judged.report("EW1AA"), judged.report("EW2BB")
    assert says(local, "reason.time_mismatch_local", mine="07:38", theirs="07:45")
    assert says(local, "report.by_your_clock", time="07:45")
    assert "04:38" not in local
    assert says(utc, "reason.time_mismatch", mine="04:45", theirs="04:38")


def test_no_clause_is_cited_for_what_the_regulations_do_not_say():
    logs = {"UA0LAA": "1305 3520 CW RW0LBB 59 001 59 001", "RW0LBB": "1315 3520 CW UA0LAA 59 001 59 001"}
    report = Judged(NAKHODKA, logs).report("UA0LAA")
    assert says(report, "report.unsaid")
    assert not says(report, "report.clause", clause="6.1")


def test_a_one_band_entrant_is_shown_the_score_that_he_is_placed_with():
    lines = [
        "CALLSIGN: DL1AA",
        "CATEGORY: SINGLE-OP 20M HIGH",
        "QSO: 14050 CW {day} 0001 DL1AA 599 14 K1AA 599 05",
        "QSO: 7050 CW {day} 0101 DL1AA 599 14 JA1AA 599 25",
    ]
    rules = load_rules("cq-ww-cw")
    log = read_log("\n".join(lines).format(day=rules.period.date).encode(), Timetable(rules).shape)
    checked = check_log(log, rules)
    assert checked.entry.tally.score == 24
    assert dict(understood(log, checked))["claimed"] == 6
    facts = CheckReports(judge([Entrant(log)], rules)).facts("DL1AA")
    assert [value for label, value in facts.rows if getattr(label, "key", "") == "fact.score"] == [6]


def test_nakhodkas_own_way_of_writing_draws_no_warning():
    text = "CALL: UA0LAA\nCATEGORY: C\nNAME: Иванов Иван Иванович, МС\n1305 3520 CW RW0LBB 59001 59004"
    rules = load_rules(NAKHODKA)
    assert check_log(read_log(text.encode(), Timetable(rules).shape), rules).problems == []


def test_an_extract_says_which_standings_give_no_sport_ranks():
    logs = {"EW1AA": "CATEGORY: SO CW;0738 CW EW2BB 001 FR 001 CT", "EW2BB": "0738 CW EW1AA 001 CT 001 FR"}
    protocol = make_protocol(Judged(CUP, logs).results)
    text = pdf_text(extract_pdf(protocol, "EW1AA", Renderer(languages=("en",))))
    overall, _, cw = text.partition("Single operator, CW")
    assert says(cw, "pdf.no_sport_ranks")
    assert not says(overall, "pdf.no_sport_ranks")
