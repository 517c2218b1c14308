"""Results that go out by themselves."""

import pytest

from robot.office import audit_line
from robot.reports.i18n.voice import Voice
from tests.support.mails import faulty_log, mail
from tests.support.phrases import says
from tests.support.series import FIRST, make_series, play_round
from tests.support.world import DAY, DEADLINE, HOUR

AFTER_DEADLINE = DEADLINE + HOUR
AFTER_PROTESTS = AFTER_DEADLINE + 3 * DAY + HOUR


def stages(desk, at):
    desk.work(at)
    return [run.stage for run in desk.publications()]


@pytest.fixture
def played(desk):
    make_series(desk, auto_publish="final")
    play_round(desk, 1)
    return desk


def test_results_go_out_after_the_deadline_and_after_the_protest_time(played):
    assert stages(played, DEADLINE - HOUR) == []
    assert stages(played, AFTER_DEADLINE) == ["preliminary"]
    assert stages(played, AFTER_PROTESTS - 2 * HOUR) == ["preliminary"]
    assert stages(played, AFTER_PROTESTS) == ["preliminary", "final"]
    line = audit_line(played.office.find(FIRST), played.decisions()[-1], public=True)
    assert says(Voice("ru")(line), "rounds.robot")


@pytest.mark.parametrize(("setting", "published"), [(None, []), ("preliminary", ["preliminary"])])
def test_a_single_contest_goes_only_as_far_as_its_config_allows(desk, setting, published):
    desk.contests[0]["auto_publish"] = setting
    desk.send_two_logs()
    desk.work(AFTER_DEADLINE)
    assert stages(desk, AFTER_PROTESTS) == published


def test_an_uncorrected_log_holds_the_results_until_a_judge_decides(played):
    played.send_log("EW3CC", faulty_log("EW3CC"))
    assert stages(played, AFTER_DEADLINE) == []
    played.decide("checklog EW3CC", contest=FIRST)
    assert stages(played, None) == ["preliminary"]


def test_a_protest_holds_the_final_results(played):
    played.work(AFTER_DEADLINE)
    played.mail(mail("Протест EW1AA", text="Не согласен со снятием связи"))
    assert stages(played, AFTER_PROTESTS) == ["preliminary"]


def test_changed_places_are_open_to_protests_again(played):
    played.work(AFTER_DEADLINE)
    played.decide("checklog EW2BB", contest=FIRST)
    assert stages(played, AFTER_PROTESTS) == ["preliminary", "preliminary"]


def test_nothing_goes_out_by_itself_after_a_withdrawal(played):
    played.work(AFTER_DEADLINE)
    played.decide("withdraw", contest=FIRST)
    assert stages(played, AFTER_PROTESTS) == ["preliminary"]
    played.decide("publish preliminary", contest=FIRST)
    played.work()
    assert stages(played, AFTER_PROTESTS + 9 * DAY) == ["preliminary", "preliminary"]


def test_a_wrong_setting_is_refused_with_the_possible_ones(desk, desk_cli):
    desk.contests[0]["auto_publish"] = "yes"
    answer = desk_cli("status")
    assert answer.status == 2
    assert "final, off, preliminary" in answer.err
