"""A check report says each thing once, by its reader's own clock."""

from tests.support.judged import CUP, NAKHODKA, Judged
from tests.support.phrases import says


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
    mine = "CATEGORY: SINGLE-OP 80M;1305 3520 CW RW0LBB 59 001 59 001;1315 1840 CW RW0LBB 59 002 59 002"
    theirs = "1305 3520 CW UA0LAA 59 001 59 001;1315 1840 CW UA0LAA 59 002 59 002"
    judged = Judged(NAKHODKA, {"UA0LAA": mine, "RW0LBB": theirs})
    assert "Score: 145" in judged.report("UA0LAA")  # he stands in the overall table too
