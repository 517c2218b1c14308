"""The recurring jobs go on whatever the clock does, and `status` notices when they do not."""

import pytest

from robot.demo.servers import wait_until
from robot.office import Office
from robot.service.pulse import stalled_jobs
from tests.support.mails import log_mail
from tests.support.world import DEADLINE, HOUR, MINUTE


def stalled(world):
    office = Office(world.config)
    with office.database.reading() as db:
        found = stalled_jobs(office, db, world.clock())
    office.database.close()
    return [text.key for text in found]


def await_reading(world):
    query = f"SELECT abs(strftime('%s', at) - {world.clock().timestamp()}) < 60 FROM marks"
    wait_until(lambda: world.column(f"{query} WHERE key LIKE 'read %'") == [1], "the mailbox to be read")


@pytest.mark.slow
@pytest.mark.parametrize("step", [30 * MINUTE, 3 * HOUR])
def test_jobs_go_on_after_the_clock_is_set_back(world, office_cli, step):
    world.run(log_mail())
    world.clock.jump(DEADLINE + 5 * HOUR)
    with world.running():
        wait_until(lambda: world.column("SELECT id FROM runs"), "the first scoring")
        world.clock.jump(world.clock() - step)
        world.deliver(log_mail("EW2BB"))
        wait_until(lambda: len(world.column("SELECT id FROM runs")) == 2, "the second scoring")
        wait_until(lambda: b"EW2BB" in (world.site / "logs.html").read_bytes(), "the list of logs")
        wait_until(lambda: office_cli("status").status == 0, "a healthy status")


@pytest.mark.parametrize("step", [-3 * HOUR, 3 * HOUR])
@pytest.mark.parametrize(
    ("job", "key"),
    [("quick_jobs", "transport.stalled_quick"), ("long_jobs_are_due", "transport.stalled_long")],
)
def test_status_notices_jobs_that_stand_still(world, office_cli, monkeypatch, job, key, step):
    world.contests[0]["digest_at"] = []
    monkeypatch.setattr(f"robot.service.robot.{job}", lambda *_: 1 / 0)
    with world.running():
        world.clock.jump(world.clock() + step)
        await_reading(world)
        wait_until(lambda: stalled(world) == [key], "the other jobs to go on")
        assert office_cli("status").status == 3


def test_a_stopped_robot_is_one_fault(world, office_cli):
    world.run()
    world.clock.jump(world.clock() + 3 * HOUR)
    assert len(office_cli("status", "--json").json["faults"]) == 1
