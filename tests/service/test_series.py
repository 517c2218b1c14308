"""A running robot goes from one round to the next by itself."""

import pytest

from robot.demo.servers import wait_until
from robot.reports.i18n.voice import Voice
from robot.service.in_force import office_in_force
from robot.service.reloading import ReloadAnswer, ask_to_reload, describe_change
from robot.service.robot import Robot
from tests.service.test_reload import supervised
from tests.support.mails import log_mail
from tests.support.series import FIRST, SECOND, after_round, make_series, round_log
from tests.support.world import DEADLINE, HOUR


@pytest.mark.slow
def test_a_running_robot_takes_the_next_round_and_publishes_the_last(world):
    make_series(world, id="cw", auto_publish="preliminary")
    with supervised(world):
        world.deliver(log_mail("EW1AA", round_log(1)), log_mail("EW2BB", round_log(1, "EW2BB", ["EW1AA"])))
        world.await_receipts(2)
        world.clock.jump(after_round(2))
        world.deliver(log_mail("EW1AA", round_log(2)))
        world.await_receipts(3)
        world.clock.jump(DEADLINE + HOUR)
        wait_until(
            lambda: [letter.kind for letter in world.post.delivered].count("results") == 2, "results", 90
        )

        make_series(world, 'every = "sunday"\nskip = [2013-10-20]')
        blocks = describe_change(world.path, world.clock(), "en")
        subjects = [Voice("en")(block.text) for block in blocks if type(block).__name__ == "Heading"]
        assert [subject.split()[-1] for subject in subjects] == [FIRST, SECOND]
        assert ask_to_reload(world.path) is not ReloadAnswer.NOT_RUNNING
        assert not office_in_force(world.path).has("cw-20131020")
    assert world.column("SELECT contest FROM submissions ORDER BY id") == [FIRST, FIRST, SECOND]
    assert world.column("SELECT contest FROM runs WHERE stage = 'preliminary'") == [FIRST]


def test_a_dry_run_writes_no_round_to_the_site(world):
    make_series(world, id="cw")
    world.clock.jump(after_round(2))
    world.deliver(log_mail("EW1AA", round_log(2)))
    letters = []
    Robot(world.open_office(), world.clock).rehearse(
        lambda letter: letters.append((letter.kind, letter.contest))
    )
    assert ("accepted", SECOND) in letters
    assert not world.site.parent.exists()
