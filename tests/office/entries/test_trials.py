"""A log that comes before the contest begins."""

from datetime import date

import pytest

from tests.support.mails import faulty_log, log
from tests.support.world import DAY, END, HOUR, MINUTE, WINDOW, kinds


@pytest.fixture
def trial(desk):
    desk.now = END - 20 * DAY
    [answer] = desk.send_log(sender="organizer@example.org")
    return answer


def test_it_is_answered_and_counted_for_nothing(desk, desk_cli, trial):
    assert trial.kind == "trial"
    desk.restart()
    desk.work()
    status = desk_cli("status", "--json")
    assert status.json["faults"] == []
    assert status.json["contests"][0]["logs"] == {}
    assert desk.places() == {}
    assert b"EW1AA" not in desk.public_files()["logs.html"]


def test_it_claims_no_call(desk, trial):
    desk.now = END + MINUTE
    assert kinds(desk.send_log()) == ["accepted"]


def test_its_faults_are_shown(desk, trial):
    [answer] = desk.send_log(content=faulty_log())
    assert answer.kind == "trial"
    assert "099 FR EW9ZZ" in answer.text
    assert desk.waiting() == []


def test_the_same_file_after_the_contest_is_a_new_log_at_its_own_time(desk, trial):
    desk.now = WINDOW + HOUR
    assert kinds(desk.send_log(sender="organizer@example.org")) == ["accepted"]
    assert desk.history().conditions_met == []


def test_a_date_that_was_a_week_late_is_mended(desk):
    desk.contests[0]["date"] = date(2013, 10, 13)
    assert kinds(desk.send_log()) == ["trial"]
    del desk.contests[0]["date"]
    desk.restart()
    assert kinds(desk.work()) == ["accepted"]
    assert desk.history().conditions_met == ["window"]


def test_an_accepted_log_that_becomes_a_trial_is_told_to_its_sender_and_the_judges(desk):
    desk.send_log(content=log())
    desk.contests[0]["date"] = date(2013, 10, 8)
    desk.restart()
    assert kinds(desk.work()) == ["decision"]
    assert desk.waiting() == ["forgive 1"]


def test_a_trial_that_comes_to_life_does_not_take_the_call_from_an_accepted_log(desk):
    undated = b"CALL: EW1AA\n7:00 EW2BB 1FR 1FR"
    desk.contests[0]["date"] = date(2013, 10, 7)
    desk.send_log(content=undated, sender="other@example.org")
    desk.now = END + DAY + MINUTE
    desk.send_log(content=undated + b"\n7:05 EW3CC 2FR 1FR")
    del desk.contests[0]["date"]
    desk.restart()
    assert desk.statuses() == {1: "held", 2: "accepted"}
