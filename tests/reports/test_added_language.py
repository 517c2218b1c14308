"""An organizer adds a language, with no change to the code."""

import pytest

from robot.reports.i18n.voice import Voice
from tests.support.mails import JUDGE, faulty_log, log_mail, mail
from tests.support.world import DEADLINE, HOUR, words

ENGLISH = Voice("en")
BELARUSIAN = """
[receipt]
accepted_title = "{call}: ваша справаздача прынятая"
[command]
judge = "суддзя"
disqualify = "зняць"
"""


def add(world, name, text):
    path = world.folder / "own" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    world.top |= {"templates_dir": "own"}


@pytest.mark.parametrize("name", ["languages/be/letters.toml", "languages/be.toml"])
def test_what_a_language_lacks_is_said_in_english(world, name):
    add(world, name, BELARUSIAN)
    world.top["languages"] = ["be"]
    text = words(world.answer(log_mail()))
    assert "ваша справаздача прынятая" in text
    assert f"{ENGLISH.phrase('fact.number')}: 1" in text
    assert "кастрычніка" in text


@pytest.mark.slow
def test_three_languages_from_receipt_to_diploma_with_released_overrides(world):
    add(world, "languages/be/letters.toml", BELARUSIAN)
    add(world, "phrases/mine.toml", '[receipt]\naccepted_title = ["Спасибо, {call}!", "Thanks, {call}!"]')
    world.top["languages"] = ["be", "ru", "en"]
    world.top["all_languages"] = True
    receipt = world.answers(log_mail(), log_mail("EW2BB", faulty_log("EW2BB")))[0]
    assert all(said in receipt.text for said in ("прынятая", "Спасибо, EW1AA!", "Thanks, EW1AA!"))
    assert receipt.message["Subject"].count(ENGLISH("receipt.accepted_subject", number=1)) == 1
    world.run(at=DEADLINE + HOUR)
    world.confirm(mail("СУДДЗЯ зняць EW2BB", sender=JUDGE, text="Два сігналы"))
    world.command("", "award EW1AA: Ад суддзяў\npublish preliminary\npublish final early")
    assert world.column("SELECT action FROM decisions") == ["disqualify", "award", "publish", "publish"]
    assert (world.site / "diplomas" / "single-op-EW1AA.pdf").exists()


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("cs.toml", BELARUSIAN, "no phrases for 'be'"),
        ("be.toml", '[receipt]\nacepted_title = "x"', "accepted_title"),
        ("be.toml", '[receipt]\naccepted_title = "{kall}"', "no value named {kall}"),
    ],
)
def test_a_fault_in_a_language_is_named_at_the_start(world, office_cli, name, text, said):
    add(world, f"languages/{name}", text)
    world.top["languages"] = ["be"]
    result = office_cli("run", "--once")
    assert result.status == 2
    assert said in result.err
