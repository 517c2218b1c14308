"""Every phrase that the code can ask for exists, in both languages."""

import pytest

from robot.judging.model import VERDICTS
from robot.judging.status import CheckLogReason, PrizeCondition, Status
from robot.office import judges_commands
from robot.office.state import Phase
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.languages import load_phrases, placeholders
from robot.reports.i18n.voice import Voice
from robot.service.pulse import Jobs
from robot.store.kinds import NoteKind
from tests.reports.phrase_keys import keys_named_in
from tests.support.paths import ROOT

PHRASES, RUSSIAN = load_phrases("en"), load_phrases("ru")
RECORDED_BY_A_BUTTON = set(PrizeCondition) - {PrizeCondition.WINDOW}

# Keys that the code makes from a value, and all the values that there are.
FAMILIES = {
    "note.{}": NoteKind,
    "status.{}": Status,
    "receipt.{}_title": Status,
    "receipt.{}_subject": Status,
    "check_log.{}": CheckLogReason,
    "unmet.{}": PrizeCondition,
    "button.{}": RECORDED_BY_A_BUTTON,
    "why.{}": RECORDED_BY_A_BUTTON,
    "phase.{}": Phase,
    "web.stage_{}": Phase,
    "stage.{}": Stage,
    "transport.stalled_{}": Jobs,
    "verdict.{}": VERDICTS,
    "decision.{}": judges_commands(),
    "command.{}": judges_commands(),
    "command_help.{}": judges_commands(),
}


def test_every_phrase_that_the_code_names_exists():
    named = set()
    for path in (ROOT / "robot").rglob("*.py"):
        named |= keys_named_in(path.read_bytes())
    assert len(named) > 600
    assert named - PHRASES.keys() == set()


@pytest.mark.parametrize("pattern", FAMILIES)
def test_every_value_has_its_phrase(pattern):
    assert {pattern.format(value) for value in FAMILIES[pattern]} - PHRASES.keys() == set()


@pytest.mark.parametrize(
    ("source", "keys"),
    [
        ('Text("a.b", n=1)', {"a.b"}),
        ('Text("a.b" if late else "a.c")', {"a.b", "a.c"}),
        ('def f():\n key = "a.b" if late else "a.c"\n return self._say.phrase(key)', {"a.b", "a.c"}),
        ('def _phrase_key():\n return "a.b"', {"a.b"}),
        ('Voice(language)("a.b", n=1)', {"a.b"}),
        ('short_letter(state.contest, "x", "bad")', {"notice.x", "notice.x_title"}),
        ('short_letter(contest, key="x")', {"notice.x", "notice.x_title"}),
        ('CommandRefused("x", call=call)', {"refused.x"}),
        ('action("x", f"undo {number}")', {"button.x", "why.x"}),
        ('mail.note(db, "x", text)', {"note.x"}),
        ('columns("x", "y")', {"column.x", "column.y"}),
        ('warning("x", line)', {"problem.x"}),
        ('logger.warning("x")', set()),
    ],
)
def test_each_way_to_name_a_phrase_is_found(source, keys):
    assert keys_named_in(source) == keys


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
