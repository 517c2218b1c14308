"""Help, argparse's complaints and `init`, in both languages."""

import io
import re

import pytest

from robot.config import load_config
from robot.reports.i18n.languages import load_phrases
from tests.support.judged import CUP
from tests.support.paths import CASES

COMMANDS = [
    key.removeprefix("help.")
    for key in load_phrases("en")
    if re.fullmatch(r"help\.(\w+|mail \w+|rules \w+)", key)
]
COMMANDS.remove("number")
ENGLISH = re.compile(r"\b(the|an?|of|usage|options|arguments?|error|expected|invalid|FILE|FOLDER)\b")


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_page(cli, command):
    english, russian = (cli(*command.split(), "--help", "--lang", language) for language in ("en", "ru"))
    assert english.status == 0
    assert russian.status == 0
    assert english.out.startswith(f"usage: logrobot {command}")
    assert not re.search("[а-яА-Я]", english.out)
    assert russian.out.startswith(f"вызов: logrobot {command}")
    assert ENGLISH.findall(russian.out.partition("decisions:")[0]) == []


@pytest.mark.parametrize(
    "line", ["--lang ru rules list", "rules --lang ru list", "rules list --lang=ru", "rules list --la ru"]
)
def test_the_language_may_stand_anywhere(cli, line):
    assert cli(*line.split()) == cli("rules", "list", "--lang", "ru") != cli("rules", "list")


def test_the_flag_overrides_the_variable(cli, monkeypatch):
    monkeypatch.setenv("LOGROBOT_LANG", "ru")
    assert "команды:" in cli().out
    assert "commands:" in cli("--lang", "en").out


def test_words_after_two_hyphens_are_no_flags(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "--lang").write_bytes((CASES / CUP / "logs" / "EU1DMA.cbr").read_bytes())
    assert "--lang: accepted" in cli("check", "--", "--lang").out


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("check", "нужно указать: ФАЙЛ"),
        ("chek", "'chek' не подходит"),
        ("run --twice", "неизвестные аргументы: --twice"),
        ("run --config", "нужно одно значение"),
        ("score x --with y", "нужно значений: 2"),
        ("mail show x", "нужно целое число"),
        ("rules show x --date soon", "запишите дату"),
        ("init --provider post", "Служба «post» неизвестна"),
        ("init --provider gmail --username cw --address cw", "неверный адрес"),
    ],
)
def test_wrong_usage_in_russian(cli, tmp_path, monkeypatch, line, said):
    monkeypatch.chdir(tmp_path)
    result = cli("--lang", "ru", *line.split())
    assert result.status == 2
    assert said in result.err
    assert ENGLISH.findall(result.err) == []


def test_init_at_a_keyboard_in_russian(cli, tmp_path, monkeypatch):
    answers = f"outlook\ncw@example.org\n\n{CUP}\nзавтра\n\nj@example.org\n42\nhttps://x\nExample.org\n"
    keyboard = type("Keyboard", (io.StringIO,), {"isatty": lambda self: True})
    monkeypatch.setattr("sys.stdin", keyboard(answers))
    monkeypatch.chdir(tmp_path)
    result = cli("init", "--lang", "ru")
    assert result.status == 0
    assert ENGLISH.findall(result.out) == []
    assert all(said in result.out for said in ("запишите дату", "Нужен только", "logrobot login"))
    assert "/example.org/oauth2/" in load_config(tmp_path / "config.toml").smtp.oauth.token_url
