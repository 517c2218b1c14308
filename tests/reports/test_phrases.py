import re

import pytest

from robot.judging.model import VERDICTS
from robot.office import judges_commands
from robot.reports.i18n.languages import load_phrases, placeholders
from robot.reports.i18n.voice import Voice
from tests.support.paths import ROOT

PHRASES, RUSSIAN = load_phrases("en"), load_phrases("ru")
SOURCE = "".join(path.read_text("utf-8") for path in (ROOT / "robot").rglob("*.py"))


def test_every_phrase_that_the_code_names_exists():
    named = set(re.findall(r'(?:Text|say|say\.phrase)\(\s*"(\w+\.\w+)"', SOURCE))
    named |= {
        f"problem.{code}" for code in re.findall(r'(?:error|warning|Fault|OverLimit)\(\s*"(\w+)"', SOURCE)
    }
    named |= {f"refused.{code}" for code in re.findall(r'Refused\(\s*"(\w+)"', SOURCE)}
    named |= {f"note.{kind}" for kind in re.findall(r'\.note\(\s*"(\w+)"', SOURCE)}
    named |= {f"verdict.{verdict}" for verdict in VERDICTS} | {
        f"decision.{action}" for action in judges_commands()
    }
    assert len(named) > 200
    assert named - PHRASES.keys() == set()


def test_both_languages_say_the_same_values():
    # A subject joins both languages, so it gives each value once.
    assert RUSSIAN.keys() == PHRASES.keys()
    differing = {key for key, en in PHRASES.items() if placeholders(RUSSIAN[key]) != placeholders(en)}
    assert {key for key in differing if not key.endswith("subject")} - {"command_help.line"} == set()


@pytest.mark.parametrize(
    ("score", "said"), [(1, "1 очко"), (3, "3 очка"), (11, "11 очков"), (21, "21 очко"), (1.5, "1,5 очка")]
)
def test_russian_plurals(score, said):
    assert Voice("ru")("pdf.with_score", score=score) == f"с результатом {said}"
