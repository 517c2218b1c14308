"""After a restore, or a clock that was ahead, nothing is sent twice and nothing stops."""

import pytest

from robot.service.sent_files import SENT_FILE
from tests.support.mails import log_mail
from tests.support.phrases import says
from tests.support.world import DAY, DEADLINE, HOUR, WINDOW, kinds


@pytest.fixture
def backup(world, judge, office_cli):
    """It is made while the results wait in the outbox. Then they leave, and one more log comes."""
    world.run(at=DEADLINE + HOUR)
    judge("publish preliminary")
    path = office_cli("backup").out.strip()
    assert kinds(world.answers(log_mail("EW3CC"))) == ["checklog", "results", "results"]
    world.clock.jump(DEADLINE + 2 * HOUR)
    return path


def test_a_restore_reads_later_mail_again_and_repeats_no_letter(world, backup, office_cli):
    assert office_cli("restore", backup).status == 0
    assert world.answers() == []
    assert world.column("SELECT count(*) FROM submissions") == [3]
    assert kinds(world.answers(log_mail("EW4DD"))) == ["checklog"]
    assert office_cli("status").status == 0


@pytest.mark.parametrize(("flags", "sent"), [([], 3), (["--drop"], 0)])
@pytest.mark.slow
def test_where_it_is_not_known_what_has_left_a_person_decides(world, backup, office_cli, flags, sent):
    (world.folder / "data" / SENT_FILE).unlink()
    office_cli("restore", backup)
    assert world.answers() == []
    assert office_cli("status").status == 3
    office_cli("mail", "resend", *flags)
    assert len(world.answers()) == sent
    assert office_cli("status").status == 0


def test_digests_go_on_after_the_clock_was_ahead(world, judge):
    world.run(at=DEADLINE + 300 * DAY)
    world.run(at=WINDOW + DAY)
    assert "EW3CC" in world.digest(log_mail("EW3CC")).text
    assert says(world.digest(at=DEADLINE + HOUR), "digest.at_deadline")
