"""A publication changes heading, tables, files and letters together, and mails only what has changed."""

from importlib.resources import files

import pytest
from sqlalchemy import update

from robot.errors import ServiceError
from robot.office import next_step
from robot.office.letters.resending import resend_lost
from robot.store.tables import Letter
from tests.support.mails import log
from tests.support.world import DEADLINE, HOUR, kinds
from tests.support.world import files as attachments


@pytest.fixture(autouse=True)
def preliminary(desk):
    desk.send_log()
    desk.send_log("EW2BB", log("EW2BB", ["EW1AA"]))
    desk.send_log("EW3CC", log("EW3CC", ["EW9ZZ"]))
    desk.work(DEADLINE + HOUR)
    desk.decide("publish preliminary")
    assert kinds(desk.work()) == ["results"] * 3


def shown(desk):
    """The heading, and the stage of the tables under it."""
    return desk.look(lambda state: (state.phase(desk.now), state.published.stage))


def progress(desk):
    return desk.look(lambda state: next_step(state, desk.now))[0].card.text.key


def test_the_heading_waits_for_the_tables(desk):
    desk.decide("disqualify EW1AA", "publish final early")
    assert shown(desk) == ("preliminary", "preliminary")
    assert progress(desk) == "agenda.publishing"
    desk.work()
    assert shown(desk) == ("final", "final")
    assert progress(desk) == "agenda.published"


def test_no_letter_leaves_and_no_page_changes_while_the_site_cannot_be_written(desk, monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    desk.decide("publish final early")
    with monkeypatch.context() as patch:
        patch.setattr("robot.office.results.site_folder.replace_folder", full)
        with pytest.raises(ServiceError):
            desk.work()
    assert desk.letters() == []
    assert shown(desk) == ("preliminary", "preliminary")
    assert kinds(desk.work()) == ["protocol", "results", "results", "results"]


def test_a_new_title_changes_the_reports_and_mails_nobody(desk):
    desk.change_rules('title = { ru = "Чемпионат, телеграф", en = "Championship, CW" }')
    desk.decide("publish preliminary")
    assert desk.work() == []
    assert "Чемпионат, телеграф" in desk.public_files()["reports/EW1AA.txt"].decode()


def test_an_edited_country_file_is_noticed_though_it_states_the_same_version(desk):
    shipped = (files("robot.geography") / "cty.csv").read_bytes()
    desk.contests[0]["rules"], desk.top["country_file"] = "cq-ww-cw", "cty.csv"
    seen = set()
    for content in (shipped, shipped.replace(b"EU EV EW", b"EU EV")):
        (desk.folder / "cty.csv").write_bytes(content)
        desk.restart()
        seen.add(desk.office.contests[0].basis)
    assert len(seen) == 2


@pytest.mark.parametrize("before", [True, False], ids=["bounced before", "bounced after"])
def test_withdrawn_results_are_never_sent_again(desk, before):
    def bounce():
        with desk.office.database.writing() as db:
            db.execute(update(Letter).filter_by(kind="results").values(state="bounced"))

    if before:
        bounce()
    desk.decide("withdraw")
    desk.work()
    if not before:
        bounce()
    assert resend_lost(desk.office) == 0
    assert desk.letters() == []


@pytest.mark.parametrize(("commands", "diplomas"), [([], 0), (["award EW3CC"], 1)])
def test_a_place_with_no_points_has_no_diploma_unless_a_judge_says_so(desk, commands, diplomas):
    assert desk.places()["EW3CC"] == (3, 0)
    desk.decide(*commands, "publish final early")
    [letter] = [letter for letter in desk.work() if letter.recipient == "ew3cc@example.org"]
    assert sum(name.startswith("diploma-") for name in attachments(letter)) == diplomas


def test_nobody_is_told_twice_that_the_same_results_are_withdrawn(desk):
    desk.decide("withdraw")
    assert kinds(desk.work()) == ["withdrawn"] * 3
    desk.decide("publish preliminary", "withdraw")
    assert desk.work() == []
