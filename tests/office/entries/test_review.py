"""The organizer changes the date, the rules or the id while logs are stored."""

from datetime import date

import pytest

from robot.reports.i18n.voice import Text, Voice
from tests.support.desk import buttons
from tests.support.judged import CW
from tests.support.mails import faulty_log, log, log_mail
from tests.support.phrases import says
from tests.support.world import (
    DAY,
    DEADLINE,
    END,
    HOUR,
    WINDOW,
    kinds,
    words,
)

LEVEL = {"EW1AA": (1, 4), "EW2BB": (1, 4)}
BOTH = ["EW1AA", "EW2BB"]
NEXT_YEAR = date(2014, 10, 5)


each_stricter_rule = pytest.mark.parametrize(
    "change", ['[entrants]\ncalls = ["EU*"]', "[deadlines]\nlogs_days = 1"], ids=["calls", "deadline"]
)


def has_fact(letter, label, value):
    return f"{Voice('ru')(Text(label))}: {value}" in words(letter)


def pair():
    return log_mail(), log_mail("EW2BB", log("EW2BB", ["EW1AA"]))


@pytest.fixture
def world(world):
    """For `doctor` and `run`, which talk to the servers, and for mail that is left in the mailbox."""
    world.contests[0]["id"] = "cw"
    return world


def change_rules(world, text):
    (world.folder / "own.toml").write_text(f'extends = "{CW}"\n{text}', "utf-8")
    world.contests[0]["rules"] = "own.toml"


def test_a_mended_date_ranks_returned_logs_at_their_first_time(desk):
    desk.contests[0]["date"] = date(2013, 10, 5)
    assert kinds(desk.mail(*pair(), log_mail("EW3CC", faulty_log("EW3CC")))) == ["correction"] * 3
    del desk.contests[0]["date"]
    receipts = desk.work(WINDOW + 2 * DAY)
    assert kinds(receipts) == ["accepted"] * 2
    assert has_fact(receipts[0], "fact.time", "6 октября 2013, 10:10")
    assert says(receipts[0], "receipt.window_met")
    assert says(receipts[0], "remark.reviewed")
    assert desk.standing() == LEVEL
    assert desk.work() == []


def test_mail_that_was_too_early_for_a_wrong_date_is_read_after_all(world, results):
    world.contests[0]["date"] = NEXT_YEAR
    assert world.answers(*pair()) == []
    del world.contests[0]["date"]
    assert kinds(world.answers(at=WINDOW + DAY)) == ["accepted"] * 2
    assert results() == LEVEL


def test_mended_rules_rank_returned_logs(desk):
    desk.change_rules('[entrants]\ncalls = ["EU*"]')
    assert kinds(desk.mail(*pair())) == ["checklog"] * 2
    desk.contests[0]["rules"] = CW
    assert kinds(desk.work(WINDOW + DAY)) == ["accepted"] * 2
    assert desk.standing() == LEVEL


def test_a_log_from_another_address_does_not_slip_in_with_a_mended_date(desk):
    desk.contests[0]["date"] = date(2013, 10, 5)
    desk.mail(*pair(), log_mail(content=log(worked=["EW9ZZ"]), sender="stranger@example.org"))
    del desk.contests[0]["date"]
    assert kinds(desk.work()) == ["accepted", "accepted", "replacement"]
    assert desk.standing() == LEVEL


@each_stricter_rule
def test_an_accepted_log_is_unranked_only_by_a_judge(desk, change):
    desk.mail(*pair(), at=END + 3 * DAY)
    desk.change_rules(change)
    digest = desk.digest()
    assert says(digest, "agenda.lapsed_title", call="EW1AA", number=1)
    assert desk.standing().keys() == LEVEL.keys()
    desk.confirm(buttons(digest)["checklog EW1AA"])
    assert list(desk.standing()) == ["EW2BB"]


def test_a_date_that_leaves_accepted_logs_outside_is_a_fault(desk, desk_cli):
    desk.mail(*pair())
    desk.contests[0]["date"] = date(2013, 10, 5)
    assert desk.work() == []
    status = desk_cli("status", "--json")
    assert status.status == 3
    assert status.json["contests"][0]["logs"] == {"accepted": 2}
    assert says(status.json["faults"][0], "health.idle_logs", count=2, calls=BOTH)
    del desk.contests[0]["date"]
    assert desk.work() == []
    assert desk_cli("status").status == 0


def test_an_extended_deadline(desk):
    desk.send_log()
    assert desk.answer(pair()[1], at=DEADLINE + HOUR).kind == "checklog"
    desk.work()
    desk.change_rules("[deadlines]\nlogs_days = 14")
    assert kinds(desk.work()) == ["accepted"]
    assert desk.standing().keys() == LEVEL.keys()
    digest = desk.digest()
    assert says(digest, "digest.title", stage=Text("phase.receiving"))
    assert has_fact(digest, "digest.deadline", "20 октября 2013, 23:59")
    assert says(desk.digest(at=DEADLINE + 4 * DAY + HOUR), "digest.title", stage=Text("digest.at_deadline"))


def test_doctor_foresees_what_a_mended_date_will_do_and_stores_nothing(world, office_cli):
    world.contests[0]["date"] = date(2013, 10, 5)
    world.run(*pair())
    del world.contests[0]["date"]
    assert says(office_cli("doctor").out, "doctor.will_accepted", count=2, calls=BOTH)
    assert world.column("SELECT kind FROM grants") == []
    world.run()
    afterwards = office_cli("doctor").out
    assert not says(afterwards, "doctor.changed")
    assert not says(afterwards, "doctor.changed_nothing")


def test_doctor_names_the_logs_that_will_be_held(world, office_cli):
    world.contests[0]["date"] = date(2013, 10, 5)
    world.run(*pair(), log_mail(content=log(worked=["EW9ZZ"]), sender="stranger@example.org"))
    del world.contests[0]["date"]
    assert says(office_cli("doctor").out, "doctor.will_held", count=1, calls="EW1AA")


@each_stricter_rule
def test_doctor_names_the_logs_that_will_no_longer_meet_the_rules(world, office_cli, change):
    world.run(*pair(), at=END + 3 * DAY)
    change_rules(world, change)
    assert says(office_cli("doctor").out, "doctor.will_lapsed", count=2, calls=BOTH)


def test_doctor_finds_logs_under_a_lost_id(world, office_cli):
    world.run(*pair())
    world.contests[0]["id"] = "new"
    result = office_cli("doctor")
    assert result.status == 3
    assert "logrobot archive cw" in " ".join(result.out.split())


def test_doctor_shows_the_scores_that_will_change(world, office_cli):
    world.run(*pair())
    world.run(at=DEADLINE + HOUR)
    change_rules(world, "[[points]]\npoints = 9")
    assert says(office_cli("doctor").out, "digest.moved", was=4, score=12)
    assert Voice("ru")(Text("doctor.changed")) in " ".join(office_cli("doctor", "--lang", "ru").out.split())


@pytest.fixture
def renamed(desk, desk_cli):
    desk.mail(*pair())
    desk.contests[0]["id"] = "new"
    desk.work(WINDOW + DAY)
    result = desk_cli("status")
    assert result.status == 3
    assert "logrobot archive cw" in " ".join(result.out.split())


def test_logs_under_a_lost_id_come_back_with_the_id(desk, renamed, desk_cli):
    desk.contests[0]["id"] = "cw"
    assert desk_cli("status").status == 0
    assert desk.standing() == LEVEL


def test_logs_under_a_lost_id_are_archived_and_kept(desk, renamed, desk_cli):
    assert [desk_cli("archive", name).status for name in ("new", "typo", "cw")] == [2, 2, 0]
    assert desk_cli("status").status == 0
    assert [submission.contest for submission in desk.submissions()] == ["cw"] * 2


def test_logs_under_a_lost_id_are_entered_under_the_new_one_once(desk, renamed, desk_cli):
    assert [desk_cli("archive", "cw", "--into", "new").status for _ in range(2)] == [0, 2]
    assert kinds(desk.work()) == ["accepted"] * 2
    assert desk.standing() == LEVEL
    assert desk_cli("status").status == 0
    assert [desk_cli("archive", "cw", *more).status for more in ([], ["--into", "new"])] == [0, 2]


def test_a_log_sent_under_the_new_id_outranks_the_one_that_is_carried_over(desk, renamed, desk_cli):
    desk.send_log(content=log(worked=["EW2BB", "EW3CC"]))
    desk_cli("archive", "cw", "--into", "new")
    assert [letter.recipient for letter in desk.work()] == ["ew2bb@example.org"]
    assert desk.scored() == [3]


def test_next_years_logs_cannot_fall_into_last_years_contest(world, office_cli):
    world.run(*pair())
    world.contests[0]["date"] = NEXT_YEAR
    world.clock.jump(END + 364 * DAY + HOUR / 6)
    world.deliver(log_mail(content=log(day=str(NEXT_YEAR))))
    refusal = office_cli("run", "--once")
    assert refusal.status == 2
    assert '"cw-2014"' in refusal.err
    assert office_cli("status").status == 3
    world.contests[0]["id"] = "cw-2014"
    office_cli("archive", "cw")
    assert says(world.answers()[0], "receipt.window_met")
    assert world.column("SELECT contest FROM submissions ORDER BY id") == ["cw", "cw", "cw-2014"]
    assert office_cli("status").status == 0
