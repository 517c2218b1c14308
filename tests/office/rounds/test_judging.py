"""Judges, digests and jobs in a series."""

import json
import shutil

import pytest

from robot.office import contests_with_jobs
from tests.office.results.test_names import files_with, named
from tests.support.mails import JUDGE, faulty_log, mail
from tests.support.phrases import says
from tests.support.series import FIRST, SECOND, THIRD, after_round, make_series, play_round, round_log
from tests.support.world import DAY, DEADLINE, HOUR


def with_jobs(desk):
    with desk.office.database.reading() as db:
        return [contest.id for contest in contests_with_jobs(desk.office, db, desk.now)]


def actions(desk, contest):
    return desk.look(lambda state: [decision.action for decision in state.all_decisions], contest)


def finish_first_round(desk):
    make_series(desk, auto_publish="final")
    play_round(desk, 1)
    for days in (0, 4, 5, 6):
        desk.work(DEADLINE + days * DAY + HOUR)


def test_a_command_names_a_round_only_if_it_fits_several(desk):
    make_series(desk)
    play_round(desk, 1)
    play_round(desk, 2)
    desk.send_log("EW3CC", round_log(1, "EW3CC"))
    desk.command("checklog EW3CC")
    assert (actions(desk, FIRST), actions(desk, SECOND)) == (["checklog"], [])

    refusal = desk.answer(mail("JUDGE checklog EW1AA", sender=JUDGE, text="Checked"))
    assert says(refusal, "refused.which_contest", ids=[FIRST, SECOND])
    desk.command(f"{SECOND} checklog EW1AA")
    desk.command("2013-10-13 checklog EW2BB")
    assert actions(desk, SECOND) == ["checklog", "checklog"]


def test_the_command_line_asks_only_when_two_rounds_are_unfinished(desk, desk_cli):
    make_series(desk)
    play_round(desk, 1)
    assert FIRST in desk_cli("logs").err
    play_round(desk, 2)
    assert desk_cli("logs").status == 2
    assert desk_cli("logs", "--contest", "2013-10-13").status == 0
    desk.work(DEADLINE + HOUR)
    assert desk_cli("judge", "publish", "preliminary").status == 0
    assert (actions(desk, FIRST), actions(desk, SECOND)) == (["publish"], [])


def test_a_judge_moves_a_log_to_another_round(desk):
    make_series(desk)
    play_round(desk, 2)
    desk.decide("move 1 2013-10-06", contest=SECOND)
    assert actions(desk, FIRST) == ["moved_in"]


def test_a_protest_goes_to_the_published_round(desk):
    make_series(desk, auto_publish="preliminary")
    play_round(desk, 1)
    play_round(desk, 2)
    desk.work(DEADLINE + HOUR)
    desk.mail(mail("Протест EW1AA", text="Не согласен со снятием связи"))
    assert desk.rows("SELECT contest FROM protests") == [(FIRST,)]


def test_rounds_with_no_logs_make_no_noise(desk):
    make_series(desk, auto_publish="final")
    for number in range(1, 6):
        assert desk.digests(after_round(number)) == []
    assert desk.rows("SELECT id FROM outbox") == desk.rows("SELECT id FROM runs") == []


def test_each_round_reminds_once(desk):
    make_series(desk)
    desk.send_log(content=faulty_log())
    letters = [letter for day in range(30) for letter in desk.work(after_round(1) + (day + 1) * DAY)]
    assert [letter.kind for letter in letters] == ["reminder"]


def test_a_finished_round_rests_until_something_comes_for_it(desk, desk_cli):
    finish_first_round(desk)
    assert with_jobs(desk) == [THIRD]
    assert [contest["id"] for contest in json.loads(desk_cli("status", "--json").out)["contests"]] == [THIRD]
    assert desk.digests(desk.now + DAY) == []
    desk.send_log("EW3CC", round_log(1, "EW3CC"))
    assert with_jobs(desk) == [FIRST, THIRD]
    assert len(desk.digests(desk.now + DAY)) == 1
    desk.work()
    assert with_jobs(desk) == [THIRD]


@pytest.mark.slow
def test_a_name_hidden_in_an_earlier_round_leaves_the_seasons_diploma(desk):
    make_series(desk, "every = [2013-10-06, 2013-10-13]\n[season]\nrounds = 2", auto_publish="final")
    play_round(desk, 1)
    desk.send_log("EW3CC", named(round_log(1, "EW3CC", ["EW4DD"]), "Тайнов Иван"))
    desk.send_log("EW4DD", round_log(1, "EW4DD", ["EW3CC"]))
    play_round(desk, 2)
    for days in (0, 4, 7, 11, 12, 13):
        desk.work(DEADLINE + days * DAY + HOUR)
    assert "diplomas/season_single-op-EW3CC.pdf" in files_with(desk, "Тайнов", SECOND)
    desk.decide("hide EW3CC", contest=FIRST)
    desk.work()
    assert files_with(desk, "Тайнов", SECOND) == []


def test_a_refusal_comes_from_the_only_round_that_has_the_log(desk, desk_cli):
    make_series(desk)
    play_round(desk, 1)
    play_round(desk, 2)
    assert says(desk_cli("judge", "accept", "1", "--preview").err, "rounds.taken", id=FIRST)


def test_a_round_that_has_not_begun_does_not_hold_up_a_season(desk):
    make_series(desk, 'every = "first sunday"\n[season]\nrounds = 1', auto_publish="final")
    play_round(desk, 1)
    for days in (0, 4):
        desk.work(DEADLINE + days * DAY + HOUR)
    assert "diplomas/season_single-op-EW1AA.pdf" in desk.public_files(FIRST)
    assert desk.protocol(FIRST).season.title == desk.office.find(FIRST).configured_rules.title


def test_a_purge_needs_the_round_and_spares_the_others(desk, desk_cli):
    finish_first_round(desk)
    play_round(desk, 3)
    assert desk_cli("purge", "--yes").status == 2
    assert desk_cli("purge", "--yes", "--contest", FIRST).status == 0
    assert ["@" in log.sender for log in desk.submissions()] == [False, False, True, True]


def test_a_round_that_is_never_made_final_rests_too(desk):
    make_series(desk)
    play_round(desk, 1)
    desk.work(DEADLINE + 59 * DAY)
    assert FIRST in with_jobs(desk)
    desk.work(DEADLINE + 61 * DAY)
    assert FIRST not in with_jobs(desk)


def test_the_lost_site_of_a_resting_round_is_written_again(desk):
    finish_first_round(desk)
    files = desk.public_files(FIRST)
    shutil.rmtree(desk.site.parent)
    desk.work()
    assert desk.public_files(FIRST) == files
    assert f"../{FIRST}/index.html" in (desk.site.with_name("cw") / "index.html").read_text("utf-8")


def test_a_restore_takes_back_the_site_of_a_later_publication(desk):
    make_series(desk)
    play_round(desk, 2)
    desk.work(after_round(4))
    backup = desk.back_up()
    desk.decide("publish preliminary", contest=SECOND)
    desk.work()
    assert "protocol.pdf" in desk.public_files(SECOND)
    desk.restore(backup)
    desk.work()
    assert "protocol.pdf" not in desk.public_files(SECOND)


def test_skipping_a_round_that_has_logs_is_a_fault(desk, desk_cli):
    make_series(desk)
    play_round(desk, 2)
    desk.work()
    make_series(desk, 'every = "sunday"\nskip = [2013-10-13]')
    [fault] = json.loads(desk_cli("status", "--json").out)["faults"]
    assert says(fault, "rounds.lost_round", id=SECOND)
    assert says(desk_cli("reload").out, "rounds.lost_round", id=SECOND)


def test_changed_rules_are_applied_to_an_unfinished_round_at_the_start(desk):
    make_series(desk)
    desk.work(after_round(3))
    assert [letter.kind for letter in desk.send_log(content=round_log(1))] == ["checklog"]
    make_series(desk, 'every = "sunday"\n[deadlines]\nlogs_days = 20')
    desk.restart()
    assert [letter.kind for letter in desk.letters()] == ["accepted"]


def test_a_title_joins_the_rounds_of_two_series_that_belong_together(desk):
    make_series(desk)
    period = 'date = 2013-10-05\nevery = "saturday"\nskip = [2013-10-19]'
    ssb = f'extends = "by-championship-2013-ssb"\n[period]\n{period}'
    (desk.folder / "ssb.toml").write_text(ssb, "utf-8")
    desk.contests.append({**desk.contests[0], "rules": "ssb.toml", "id": "ssb"})
    parts = [desk.office.parts_of_title(desk.office.find(name)) for name in (SECOND, THIRD)]
    assert [[part.id for part in found] for found in parts] == [["ssb-20131012"], []]
