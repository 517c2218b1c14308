"""The organizer changes the date, the rules or the id while logs are stored."""

from datetime import date

import pytest

from tests.support.judged import CW
from tests.support.mails import faulty_log, log, log_mail
from tests.support.world import DAY, DEADLINE, END, HOUR, WINDOW, follow, kinds, words

LEVEL = {"EW1AA": (1, 4), "EW2BB": (1, 4)}
NEXT_YEAR = date(2014, 10, 5)


@pytest.fixture(autouse=True)
def named(world):
    world.contests[0]["id"] = "cw"


def pair():
    return log_mail(), log_mail("EW2BB", log("EW2BB", ["EW1AA"]))


def change_rules(world, text):
    (world.folder / "own.toml").write_text(f'extends = "{CW}"\n{text}', "utf-8")
    world.contests[0]["rules"] = "own.toml"


def test_a_mended_date_ranks_returned_logs_at_their_first_time(world, office_cli, results):
    world.contests[0]["date"] = date(2013, 10, 5)
    assert kinds(world.answers(*pair(), log_mail("EW3CC", faulty_log("EW3CC")))) == ["correction"] * 3
    del world.contests[0]["date"]
    world.clock.jump(WINDOW + 2 * DAY)
    assert "their senders get a receipt (2): EW1AA, EW2BB" in office_cli("doctor").out
    assert world.column("SELECT kind FROM grants") == []
    receipts = world.answers()
    assert kinds(receipts) == ["accepted"] * 2
    for phrase in ("Time that counts: 6 October 2013, 10:10", "prize places: met", "need not send it again"):
        assert phrase in words(receipts[0])
    assert (results(), world.answers()) == (LEVEL, [])
    assert "have changed" not in office_cli("doctor").out


def test_mail_that_was_too_early_for_a_wrong_date_is_read_after_all(world, results):
    world.contests[0]["date"] = NEXT_YEAR
    assert world.answers(*pair()) == []
    del world.contests[0]["date"]
    assert (kinds(world.answers(at=WINDOW + DAY)), results()) == (["accepted"] * 2, LEVEL)


def test_mended_rules_rank_returned_logs(world, results):
    change_rules(world, '[entrants]\ncalls = ["EU*"]')
    assert kinds(world.answers(*pair())) == ["checklog"] * 2
    world.contests[0]["rules"] = CW
    assert (kinds(world.answers(at=WINDOW + DAY)), results()) == (["accepted"] * 2, LEVEL)


def test_a_log_from_another_address_does_not_slip_in_with_a_mended_date(world, office_cli, results):
    world.contests[0]["date"] = date(2013, 10, 5)
    world.run(*pair(), log_mail(content=log(worked=["EW9ZZ"]), sender="stranger@example.org"))
    del world.contests[0]["date"]
    assert "will wait for their first sender (1): EW1AA" in office_cli("doctor").out
    assert (kinds(world.answers()), results()) == (["accepted", "accepted", "replacement"], LEVEL)


@pytest.mark.parametrize(
    "change", ['[entrants]\ncalls = ["EU*"]', "[deadlines]\nlogs_days = 1"], ids=["calls", "deadline"]
)
def test_an_accepted_log_is_unranked_only_by_a_judge(world, office_cli, results, change):
    world.run(*pair(), at=END + 3 * DAY)
    change_rules(world, change)
    assert "stay ranked until the judges decide (2): EW1AA, EW2BB" in office_cli("doctor").out
    digest = world.digest()
    assert "EW1AA: log #1 does not meet the rules as they now stand" in words(digest)
    assert results().keys() == LEVEL.keys()
    world.confirm(follow(digest, "Make it a check log"))
    assert list(results()) == ["EW2BB"]


def test_a_date_that_leaves_accepted_logs_outside_is_a_fault(world, office_cli):
    world.run(*pair())
    world.contests[0]["date"] = date(2013, 10, 5)
    assert world.answers() == []
    status = office_cli("status", "--json")
    assert (status.status, status.json["contests"][0]["logs"]) == (3, {"accepted": 2})
    assert "(2: EW1AA, EW2BB) fall outside the contest" in status.json["faults"][0]
    del world.contests[0]["date"]
    assert (world.answers(), office_cli("status").status) == ([], 0)


def test_an_extended_deadline(world, results):
    world.run(log_mail())
    assert world.answer(pair()[1], at=DEADLINE + HOUR).kind == "checklog"
    change_rules(world, "[deadlines]\nlogs_days = 14")
    assert (kinds(world.answers()), results().keys()) == (["accepted"], LEVEL.keys())
    digest = words(world.digest())
    assert all(said in digest for said in ("Digest: receiving logs", "Deadline: 20 October 2013, 23:59"))
    assert "Digest: the deadline has passed" in world.digest(at=DEADLINE + 4 * DAY + HOUR).text


def test_doctor_shows_the_scores_that_will_change(world, office_cli):
    world.run(*pair())
    world.run(at=DEADLINE + HOUR)
    change_rules(world, "[[points]]\npoints = 9")
    assert "score 4 → 12" in office_cli("doctor").out
    assert "При следующем запуске" in office_cli("doctor", "--lang", "ru").out


@pytest.fixture
def renamed(world, office_cli):
    world.run(*pair())
    world.contests[0]["id"] = "new"
    world.run(at=WINDOW + DAY)
    for command in ("status", "doctor"):
        result = office_cli(command)
        assert (result.status, "logrobot archive cw" in " ".join(result.out.split())) == (3, True)


def test_logs_under_a_lost_id_come_back_with_the_id(world, renamed, office_cli, results):
    world.contests[0]["id"] = "cw"
    assert (office_cli("status").status, results()) == (0, LEVEL)


def test_logs_under_a_lost_id_are_archived_and_kept(world, renamed, office_cli):
    assert [office_cli("archive", name).status for name in ("new", "typo", "cw")] == [2, 2, 0]
    assert (office_cli("status").status, world.column("SELECT contest FROM submissions")) == (0, ["cw"] * 2)


def test_logs_under_a_lost_id_are_entered_under_the_new_one_once(world, renamed, office_cli, results):
    assert [office_cli("archive", "cw", "--into", "new").status for _ in range(2)] == [0, 2]
    assert (kinds(world.answers()), results(), office_cli("status").status) == (["accepted"] * 2, LEVEL, 0)
    assert [office_cli("archive", "cw", *more).status for more in ([], ["--into", "new"])] == [0, 2]


def test_a_log_sent_under_the_new_id_outranks_the_one_that_is_carried_over(world, renamed, office_cli):
    world.run(log_mail(content=log(worked=["EW2BB", "EW3CC"])))
    office_cli("archive", "cw", "--into", "new")
    assert [one.recipient for one in world.answers()] == ["ew2bb@example.org"]
    assert "3 EW1AA *" in " ".join(office_cli("logs").out.split())


def test_next_years_logs_cannot_fall_into_last_years_contest(world, office_cli):
    world.run(*pair())
    world.contests[0]["date"] = NEXT_YEAR
    world.clock.jump(END + 364 * DAY + HOUR / 6)
    world.deliver(log_mail(content=log(day=str(NEXT_YEAR))))
    refusal = office_cli("run", "--once")
    assert (refusal.status, '"cw-2014"' in refusal.err, office_cli("status").status) == (2, True, 3)
    world.contests[0]["id"] = "cw-2014"
    office_cli("archive", "cw")
    assert "prize places: met" in words(world.answers()[0])
    assert world.column("SELECT contest FROM submissions ORDER BY id") == ["cw", "cw", "cw-2014"]
    assert office_cli("status").status == 0
