"""One mail never holds up another: large ones, and ones that kill the process that reads them."""

import pytest

from robot.inbox import sorting
from tests.support.mails import log, log_mail, mail, zipped
from tests.support.world import kinds, words

LARGE = log().replace(b"END-OF-LOG", b"SOAPBOX: 73\r\n" * 20_000 + b"END-OF-LOG")


@pytest.mark.slow
@pytest.mark.parametrize(
    "files", [{"EW1AA.cbr": LARGE}, {"logs.zip": zipped({"EW1AA.cbr": LARGE})}], ids=["plain", "zip"]
)
def test_a_large_mail_is_answered_after_the_small_one_behind_it(world, files):
    letters = world.answers(mail("EW1AA", files), log_mail("EW2BB"))
    assert [(letter.recipient[:5], letter.kind) for letter in letters] == [
        ("ew2bb", "accepted"),
        ("ew1aa", "accepted"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("limit", "value", "said"), [("MOST_MIB", 1, "1 MiB"), ("MOST_SECONDS", 0, "0 s")])
def test_a_mail_over_its_budget_is_parked_and_its_sender_told(
    world, office_cli, monkeypatch, limit, value, said
):
    with monkeypatch.context() as tight:
        tight.setattr(f"robot.service.intake.{limit}", value)
        assert kinds(world.answers(log_mail(content=LARGE), log_mail("EW2BB"))) == [
            "accepted",
            "alert",
            "parked",
        ]
    status = office_cli("status", "--json")
    assert status.status == 3
    assert f"more than {said}" in status.json["faults"][0]
    office_cli("mail", "rerun", "1")
    assert kinds(world.answers()) == ["accepted"]


@pytest.fixture
def killed_once(world, monkeypatch):
    def die(mail):
        raise SystemExit

    with monkeypatch.context() as deadly, pytest.raises(SystemExit):
        deadly.setattr(sorting, "RULES", {"deadly": die})
        world.run(log_mail(), log_mail("EW2BB"))
    assert world.column("SELECT attempts FROM mails") == [1, 0]


@pytest.mark.slow
def test_a_mail_whose_reading_was_cut_short_is_tried_again_after_the_others(world, killed_once):
    assert [letter.recipient[:5] for letter in world.answers()] == ["ew2bb", "ew1aa"]


def test_after_the_second_time_it_is_parked(world, killed_once):
    with world.database() as db:
        db.execute("UPDATE mails SET attempts = 2 WHERE id = 1")
    letters = {letter.kind: letter for letter in world.answers()}
    assert sorted(letters) == ["accepted", "alert", "parked"]
    assert "stopped the robot twice" in words(letters["alert"])


@pytest.mark.slow
def test_a_robot_py_in_the_working_folder_is_not_run(world, monkeypatch):
    (world.folder / "robot.py").write_text("open('ran', 'w')")
    monkeypatch.chdir(world.folder)
    assert world.answer(log_mail(content=LARGE)).kind == "accepted"
    assert not (world.folder / "ran").exists()
