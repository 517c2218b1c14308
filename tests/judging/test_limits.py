"""[[limit]]: operating time, and changes of band or mode."""

import pytest

from robot.logs import Category
from tests.support.phrases import says
from tests.support.tryout import MULTI, qso, stranger

BY_COUNTRY = 'multiplier = [{ each = "country", per = ["band"] }]\n'


def log(plan):
    """Each QSO of the plan is minute/band/mode/transmitter, of which the later parts may be left out."""
    lines = []
    for number, step in enumerate(plan.split()):
        minute, band, mode, transmitter = [*step.split("/"), "", "", ""][:4]
        lines.append(qso(stranger(number), int(minute), band or 20, mode or "CW", transmitter=transmitter))
    return lines


@pytest.mark.parametrize(
    ("limit", "plan", "points"),
    [
        ("operating_minutes = 100", "0 50 100 101", [1, 1, 1, 0]),
        ("operating_minutes = 60", "500 559 560 561", [1, 1, 1, 0]),  # the clock starts at the first QSO
        ("operating_minutes = 60", "0 50 110 120 121", [1, 1, 1, 1, 0]),  # 60 minutes are a break
        ("operating_minutes = 60", "0 50 109", [1, 1, 0]),  # 59 are not
        ("operating_minutes = 20, break_minutes = 30", "0 30 60 80 81", [1, 1, 1, 1, 0]),
        # Only the pause of 100 is a break: 40 + 10 + 1 minutes are operated.
        ("operating_minutes = 50, break_minutes = 30, most_breaks = 1", "0 40 140 150 151", [1, 1, 1, 1, 0]),
        ("stay_minutes = 10", "0/20 9/40 10/40", [1, 0, 1]),
        ("stay_minutes = 10", "0/20 5/40 6/20", [1, 0, 1]),  # a breach does not move the station
        ("stay_minutes = 10", "0/20 9/20 10/40 19/20 20/20", [1, 1, 1, 0, 1]),
        ("stay_minutes = 10", "0/20/CW 1/20/PH", [1, 1]),
        ('stay_minutes = 10, on = ["mode"]', "0/20/CW 1/40/CW 2/40/PH 10/40/PH", [1, 1, 0, 1]),
        ('stay_minutes = 10, on = ["band", "mode"]', "0/20/CW 1/40/CW 2/20/PH 10/40/PH", [1, 0, 0, 1]),
        ("changes_per_hour = 2", "0/20 1/40 2/20 3/40 4/20 60/40", [1, 1, 1, 0, 1, 1]),
        ("changes_per_hour = 1", "58/20 59/40 60/20 61/40", [1, 1, 1, 0]),  # by the clock's hours
        # Band and mode at once are one change.
        ('changes_per_hour = 2, on = ["band", "mode"]', "0/20/CW 1/40/PH 2/40/CW 3/40/PH", [1, 1, 1, 0]),
        ("changes_per_hour = 1", "0/20//0 1/40//1 2/20//0 3/40//1", [1, 1, 0, 1]),
        ("changes_per_hour = 1, each_transmitter = true", "0/20//0 1/40//1 2/15//0 3/80//1", [1, 1, 1, 1]),
        ("changes_per_hour = 1, each_transmitter = true", "0/20//0 1/40//1 2/15//0 3/20//0", [1, 1, 1, 0]),
        ('stay_minutes = 10, breach = "warn"', "0/20 1/40", [1, 1]),
    ],
)
def test_which_qsos_break_a_limit(tryout, limit, plan, points):
    assert tryout.judge(f"limit = [{{ {limit} }}]", {"EW1AA": log(plan)}).points("EW1AA") == points


@pytest.mark.parametrize(
    ("who", "header", "bound"),
    [
        ('operator = "multi"', MULTI, True),
        ('operator = "multi"', "CATEGORY-OPERATOR: SINGLE-OP", False),
        ('power = ["low"]', "CATEGORY-POWER: LOW", True),
        ('power = ["low"]', "CATEGORY-POWER: QRP", False),
        ('header = { transmitter = "TWO" }', "CATEGORY: MULTI-TWO", True),
        ('header = { transmitter = "TWO" }', "CATEGORY-TRANSMITTER: ONE", False),
        ('own = { country = "EU" }', "", True),
        ('own = { not_country = "EU" }', "", False),
    ],
)
def test_whom_a_limit_binds(tryout, who, header, bound):
    judged = tryout.judge(f"limit = [{{ {who}, stay_minutes = 10 }}]", {"EW1AA": [header, *log("0/20 1/40")]})
    assert judged.score("EW1AA") == 2 - bound


def test_a_new_multiplier_may_be_worked_on_another_band(tryout):
    lines = [qso("DL1AA"), qso("F5BB", 1, 40), qso("F5CC", 2, 40), qso("DL2DD", 3), qso("F5EE", 10, 40)]
    limit = "limit = [{ stay_minutes = 10, except_multipliers = true }]"
    assert tryout.judge(BY_COUNTRY + limit, {"EW1AA": lines}).points("EW1AA") == [1, 1, 0, 1, 1]


def test_the_multiplier_transmitter(tryout):
    plan = [("DL1AA", 20, 0), ("F5BB", 40, 1), ("F5CC", 40, 1), ("G3DD", 15, 1), ("DL2EE", 20, 0)]
    lines = [qso(call, at, band, transmitter=signal) for at, (call, band, signal) in enumerate(plan)]
    lines += [qso("I1FF", 11, 20, transmitter=1), qso("G3GG", 12, 15, transmitter=1)]
    limit = "limit = [{ stay_minutes = 10, multiplier_transmitter = 1 }]"
    judged = tryout.judge(BY_COUNTRY + limit, {"EW1AA": lines})
    assert judged.points("EW1AA") == [1, 1, 0, 0, 1, 0, 1]
    kinds = [breach.kind for breach in judged.results.entries["EW1AA"].breaches]
    assert kinds == ["no_multiplier", "stay", "same_band"]
    assert judged.score("EW1AA") == 4 * 3


def test_a_removed_qso_confirms_the_partner_and_may_be_worked_again(tryout):
    logs = {
        "EW1AA": [MULTI, qso("DL1CC"), qso("EW2BB", 5, 40), qso("EW2BB", 30, 40)],
        "EW2BB": [qso("EW1AA", 5, 40), qso("EW1AA", 30, 40)],
    }
    text = 'matching.cross_check = true\nlimit = [{ operator = "multi", stay_minutes = 10 }]'
    judged = tryout.judge(text, logs)
    assert judged.verdicts("EW1AA") == ["no_log", "band_change", "confirmed"]
    assert judged.verdicts("EW2BB") == ["confirmed", "dupe"]
    assert says(judged.report("EW1AA"), "problem.band_stay", count=5, limit=10)


@pytest.mark.parametrize(
    ("limit", "verdict"), [("stay_minutes = 10", "band_change"), ("operating_minutes = 1", "over_time")]
)
def test_a_breach_may_keep_a_share_or_cost_a_penalty(tryout, limit, verdict):
    text, logs = f"limit = [{{ {limit} }}]\npoints = [{{ points = 4 }}]\n", {"EW1AA": log("0/20 1/20 2/40")}
    judged = tryout.judge(text + f"credit.{verdict} = 0.25", logs)
    assert judged.verdicts("EW1AA")[2] == verdict
    assert judged.score("EW1AA") == 4 + 4 + 1
    assert tryout.judge(text + f"penalties.times.{verdict} = 0.5", logs).score("EW1AA") == 4 + 4 - 2


def test_a_breach_makes_a_check_log_unless_a_judge_set_the_category(tryout):
    text, logs = 'limit = [{ stay_minutes = 10, breach = "checklog" }]', {"EW1AA": log("0/20 1/40")}
    judged = tryout.judge(text, logs)
    assert judged.results.entries["EW1AA"].check_log == "limit"
    assert judged.places("all") == {}
    assert tryout.judge(text, logs, EW1AA={"category": Category("single")}).places("all") == {"EW1AA": 1}


def test_a_breach_moves_the_entry_to_another_class(tryout):
    text = """
    standing = [{ id = "multi", title = { en = "Multi" }, split_by = "transmitter" }]
    limit = [{ changes_per_hour = 1, breach = "reclassify", becomes = "MULTI-MULTI" }]
    """
    logs = {"EW1AA": ["CATEGORY: MULTI-ONE", *log("0/20 1/40 2/20")]}
    judged = tryout.judge(text, logs | {"EW2BB": ["CATEGORY: MULTI-ONE", *log("0/20 1/40")]})
    assert judged.places("multi-one") == {"EW2BB": 1}
    assert judged.places("multi-unlimited") == {"EW1AA": 1}
    assert judged.score("EW1AA") == 3
    assert says(judged.report("EW1AA"), "problem.band_changes", count=2, limit=1)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ('operator = "multi"', "give operating_minutes, stay_minutes or changes_per_hour"),
        ('stay_minutes = 10, breach = "reclassify"', "go together"),
        ('stay_minutes = 10, becomes = "MULTI-MULTI"', "go together"),
        ('stay_minutes = 10, breach = "reclassify", becomes = "BIG"', "'BIG' is no category"),
        ('stay_minutes = 10, breach = "removed"', "Did you mean 'remove'"),
        ("stay_minutes = 10, except_multipliers = true", "there is no [[multiplier]]"),
        ("stay_minutes = 10, multiplier_transmitter = 0", "there is no [[multiplier]]"),
        ("stay_minutes = 10, on = []", "on must be"),
        ('stay_minutes = 10, on = ["band", "band"]', "on must be"),
        ("stay_minutes = 10, most_breaks = 4", "most_breaks needs operating_minutes"),
        ("operating_minutes = 60, each_transmitter = true", "need stay_minutes or changes_per_hour"),
        ('stay_minutes = 10, header = { transmiter = "ONE" }', "Did you mean 'transmitter'"),
    ],
)
def test_a_limit_that_cannot_work_is_refused(tryout, limit, words):
    assert words in tryout.refusal(f"limit = [{{ {limit} }}]")
