"""What callers of robot.judging may rely on, beyond the scores."""

import pytest

from robot.judging import Verdict, check_log
from robot.judging.model import VERDICTS
from robot.logs import read_log
from robot.rulebook import Timetable, load_rules
from tests.support.tryout import qso


@pytest.mark.parametrize("ruled", VERDICTS)
def test_a_judges_verdict_may_be_a_plain_string(tryout, ruled):
    logs = {"EW1AA": ["CATEGORY-OPERATOR: SINGLE-OP", qso("DL1AA")]}
    [line] = tryout.judge("", logs).results.entries["EW1AA"].lines
    [verdict] = tryout.judge("", logs, EW1AA={"verdicts": {line.qso.line: ruled}}).verdicts("EW1AA")
    assert verdict is Verdict(ruled)


def test_the_fit_counts_lines_in_the_period_and_in_the_segments(tryout):
    rules = load_rules(tryout.write(""))
    lines = [qso("DL1AA"), qso("DL2BB", 1, band=160), qso("DL3CC", 3000)]
    text = "\n".join(["CALLSIGN: EW1AA", *lines]).replace("<own>", "EW1AA")
    fit = check_log(read_log(text.encode(), Timetable(rules).shape), rules).fit
    assert fit.in_period == 2
    assert fit.in_segments == 1
