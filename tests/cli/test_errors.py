"""Error messages in Russian."""

import ast
import re

import pytest

from robot.reports.i18n.languages import error_patterns, placeholders
from tests.support.judged import CUP
from tests.support.paths import ROOT

WORDED_BY = ("UsageError", "ServiceError", "Invalid", "message")


def worded_errors():
    """Each pattern in the source, with the names of the values that it is given."""
    for path in sorted((ROOT / "robot").rglob("*.py")):
        for call in ast.walk(ast.parse(path.read_bytes())):
            named = isinstance(call, ast.Call) and getattr(call.func, "id", "") in WORDED_BY
            if named and isinstance(call.args[0], ast.Constant):
                yield call.args[0].value, {keyword.arg for keyword in call.keywords}


def names_in(pattern):
    return placeholders(pattern.replace("{{", "").replace("}}}", "}"))


def has_words(pattern):
    return re.search("[a-z]{2}", re.sub(r"\{\w+\}|extends|contest #", "", pattern))


def test_every_error_has_a_translation_with_its_values():
    worded = list(worded_errors())
    english = {pattern for pattern, _ in worded if has_words(pattern)}
    russian = error_patterns("ru")
    assert russian.keys() == english
    for pattern, values in worded:
        if values:
            assert names_in(pattern) == values, pattern
            assert names_in(russian.get(pattern, pattern)) == values, pattern


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        (
            "[matching]\ntolerance = 2",
            "неизвестный ключ 'tolerance' в [matching]. Может быть, 'tolerance_minutes'?",
        ),
        ("[matching]\ntolerance_minutes = []", "ожидается целое число, а здесь список в квадратных скобках"),
        ("[matching]\ntolerance_minutes = -1", "matching.tolerance_minutes: ожидается целое число >= 0"),
        ('[period]\nzone = "{Minsk}"', "period: часовой пояс zone = '{Minsk}' неизвестен"),
        ("[period]\ndate = 03.10.2027", "Пишите дату как год-месяц-день"),
        ('title = "Кубок"', 'title: название пишется так: { ru = "...", en = "..." }.'),
    ],
)
def test_a_mistake_in_a_rules_file_is_explained_in_russian(cli, tmp_path, setting, said):
    path = tmp_path / "own.toml"
    path.write_text(f'extends = "{CUP}"\n{setting}\n', "utf-8")
    answer = cli("rules", "show", path, "--lang", "ru")
    assert answer.status == 2
    assert said in answer.err
