"""An organizer's copy of a released templates folder keeps working."""

import tarfile

import pytest

from robot.reports.i18n.languages import LANGUAGES, load_phrases
from tests.support.mails import JUDGE, faulty_log, mail
from tests.support.paths import ROOT
from tests.support.world import DAY, DEADLINE, HOUR, files, words


@pytest.fixture(params=["0001", "0002"])
def released(request, tmp_path):
    with tarfile.open(ROOT / "tests" / "fixtures" / request.param / "templates.tar.xz") as archive:
        archive.extractall(tmp_path / "released", filter="data")
    return tmp_path / "released" / "templates"


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_released_phrase_is_still_known_with_all_its_values(released, language):
    assert load_phrases(language, released).keys() == load_phrases(language).keys()


@pytest.mark.slow
def test_a_whole_contest_is_played_with_them(desk, released):
    desk.top["templates_dir"] = str(released)
    letters = desk.send_two_logs() + desk.send_log("EW3CC", faulty_log("EW3CC"))
    assert "В таком виде отчёт нельзя принять в зачёт" in words(letters[-1])
    letters += [desk.digest(DEADLINE + HOUR), desk.answer(mail("JUDGE help", sender=JUDGE))]
    letters += desk.command("inspector EW1AA") + desk.command("publish preliminary")
    desk.work(desk.now + 4 * DAY)
    letters += desk.command("publish final")

    assert {letter.kind for letter in letters} == {
        *("accepted", "correction", "digest", "command_refused", "command_done", "results", "protocol")
    }
    assert all(letter.message["X-Logrobot-Id"] and letter.message["X-Logrobot-Contest"] for letter in letters)
    assert "protocol.pdf" in files(letters[-1])
    assert b"EW1AA" in desk.public_files()["index.html"]
