"""The demo's untidy logs draw the receipts that they are there to show, and cost nobody a point."""

from robot.demo import championship as demo
from robot.judging import Entrant, check_log, judge
from robot.logs import read_log
from robot.rulebook import Timetable, load_rules

RULES = load_rules(demo.RULES)


def read(content):
    return read_log(content, Timetable(RULES).shape)


def outcome(parcels):
    results = judge((Entrant(read(parcel.corrected or parcel.content)) for parcel in parcels), RULES)
    return {
        call: (entry.log.operators, entry.category, [line.verdict for line in entry.lines], entry.tally.score)
        for call, entry in results.entries.items()
    }


def test_untidy_logs_score_as_the_clean_ones(monkeypatch):
    untidy = demo.championship(RULES)
    monkeypatch.setattr(demo, "READABLE", ())
    clean = demo.championship(RULES)
    changed = [(parcel, other) for parcel, other in zip(untidy, clean, strict=True) if parcel != other]
    assert outcome(untidy) == outcome(clean)

    def codes(parcel):
        return {problem.code for problem in check_log(read(parcel.content), RULES).problems}

    warned = [codes(parcel) - codes(other) for parcel, other in changed]
    assert warned == [set(), set(), set(), {"read_as"}, {"own_call_right"}, {"may_be_cut"}]


def test_a_log_without_serials_is_returned_and_then_corrected():
    [parcel] = [parcel for parcel in demo.championship(RULES) if b" 000 " in parcel.content]
    assert [problem.code for problem in check_log(read(parcel.content), RULES).problems] == [
        "no_serials_rcvd"
    ]
    assert check_log(read(parcel.corrected), RULES).accepted
