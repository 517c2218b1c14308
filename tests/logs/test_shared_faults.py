"""Small contests that each show one kind of fault in a log, and real logs as they were sent."""

import json

import pytest

from robot.logs import read_log
from robot.rulebook import Timetable, load_rules
from tests.logs.samples import checked
from tests.support.paths import shared

# For each case: the log at fault, whether it is accepted, and the codes that its sender must be told.
CASES = {
    "adif-counter-as-sent-zone": ("S51QQ.adi", False, {"sent_missing"}),
    "adif-locator-in-two-fields": ("UR7QQA.adi", True, set()),
    "adif-state-beside-serial": ("DL1QQA.adi", True, set()),
    "adif-unclaimed-qso": ("K1QQZ.adi", True, set()),
    "all-band-on-one-band": ("K1QQZ.cbr", True, {"one_band_worked"}),
    "csv-call-row": ("EW1AA.csv", True, set()),
    "db-reports": ("UR7QQA.cbr", True, set()),
    "edi-dupe-advice": ("OK2QQA.edi", True, set()),
    "edi-section-by-number": ("OK2QQA.edi", True, set()),
    "no-transmitter-column": ("K1QQZ.cbr", False, {"no_transmitters"}),
    "sent-zone-left-out": ("K1QQZ.cbr", False, {"sent_missing"}),
    "short-locator-earns-km": ("OK2QQA.edi", True, {"odd_exchange"}),
    "town-as-operator": ("EW1AA.cbr", True, set()),
}
ABOUT_THE_HEADER = {"no_name", "no_category", "no_power", "no_header"}


def case(name):
    folder = shared(f"faults/logs/{name}")
    return folder, json.loads((folder / "case.json").read_text("utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_the_sender_is_told_the_cause_and_the_scores_are_right(cli, name):
    folder, facts = case(name)
    file, accepted, codes = CASES[name]
    result = checked((folder / file).read_bytes(), facts["rules"])
    assert {problem.code for problem in result.problems} - ABOUT_THE_HEADER == codes
    assert result.accepted == accepted
    entries = cli("score", folder, "--rules", facts["rules"], "--json").json["entries"]
    due = facts.get("scores", {})
    assert {entry["callsign"]: entry["score"] for entry in entries if entry["callsign"] in due} == due


@pytest.mark.parametrize(
    ("name", "operator"), [("edi-section-by-number", "multi"), ("town-as-operator", "single")]
)
def test_the_category(name, operator):
    folder, facts = case(name)
    file, _, _ = CASES[name]
    assert checked((folder / file).read_bytes(), facts["rules"]).entry.category.operator == operator


def test_a_table_pasted_from_word_is_kept(desk):
    folder, _ = case("table-pasted-from-word")
    desk.answer((folder / "mail.eml").read_bytes())
    desk.send_log("EW2BB", (folder / "EW2BB.cbr").read_bytes())
    assert [submission.callsign for submission in desk.submissions()] == ["EW1RC", "EW2BB"]
    [check_log] = desk.protocol().check_logs
    assert (check_log.callsign, check_log.qsos) == ("EW1RC", 4)


def test_every_real_line_with_a_call_confirms_its_partner():
    folder = shared("data/yr20rro-2024")
    shape = Timetable(load_rules(str(folder / "rules.toml"))).shape
    logs = [read_log(path.read_bytes(), shape) for path in (folder / "as-sent").iterdir()]
    assert sum(len(log.qsos) for log in logs) == 4491
    assert sum(len(log.unreadable) for log in logs) == 4  # three lack a received field, and one its call
    assert sum(len(log.fragments) for log in logs) == 3
