"""The docs' references are complete, and their examples work."""

import re

import pytest

from robot.cli.arguments import make_parser
from robot.judging.model import VERDICTS
from robot.office import Office, judges_commands, orders_in
from robot.reports.i18n.languages import load_phrases
from robot.rulebook import Rules
from robot.rulebook.model import CALL_FACTS, CLAUSE_TOPICS
from robot.tomlfile import known_keys
from tests.logs.samples import checked
from tests.support.paths import CASES, ROOT


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_rules_reference_has_every_key():
    names = {key.rpartition(".")[2] for key, _ in known_keys(Rules)} - {"ru", "en"} | set(CLAUSE_TOPICS)
    names |= set(CALL_FACTS)
    assert [name for name in names if not re.search(rf"`\[*{name}\]*`", page("rules-reference.md"))] == []


def test_the_tutorial_lists_every_example():
    assert [
        path.name for path in ROOT.glob("rules/examples/*.toml") if path.name not in page("rules.md")
    ] == []


@pytest.mark.parametrize(
    "recipe", re.findall(r"```toml\n(.*?)```", page("rules.md").partition("## Recipes")[2], re.S)
)
def test_a_recipe_can_be_added_to_the_worked_example(cli, tmp_path, recipe):
    (tmp_path / "sprint.toml").write_text(
        re.search(r"```toml\n(title.*?)```", page("rules.md"), re.S)[1], "utf-8"
    )
    (tmp_path / "own.toml").write_text(f'extends = "sprint"\n{recipe}', "utf-8")
    shown = cli("rules", "show", tmp_path / "own.toml")
    assert (shown.status, shown.err) == (0, "")


def test_every_verdict_and_decision_is_described(cli):
    assert all(f"`{verdict}`" in page("judging.md") for verdict in VERDICTS)
    assert all(command.usage in cli("judge", "--help").out for command in judges_commands().values())


@pytest.mark.parametrize("name", ["judges.md", "judges.ru.md"])
def test_the_judges_guide_pairs_each_command_with_its_other_name(name):
    contest = Office(ROOT / "config.example.toml").contests[0]
    pairs = re.findall(r"^\| `(\w+)[^`]*`(?: °)? \| `(\w+)", page(name), re.M)
    assert {frozenset(pair) for pair in pairs} == {
        frozenset((action, load_phrases("ru")[f"command.{action}"])) for action in judges_commands()
    }
    orders = orders_in(contest, re.search(r"```text\n(.*?)```", page(name), re.S)[1])
    assert [(one.words[0], bool(one.reason)) for one in orders] == [
        ("inspector", False),
        ("disqualify", True),
        ("rank", True),
        ("publish", False),
    ]


@pytest.mark.parametrize("name", ["organizer.md", "organizer.ru.md"])
def test_the_added_language_loads(tmp_path, name):
    (tmp_path / "languages").mkdir()
    (tmp_path / "languages/be.toml").write_text(
        re.search(r"```toml\n(\[receipt.*?)```", page(name), re.S)[1], "utf-8"
    )
    assert list(load_phrases("be", tmp_path)) == ["receipt.accepted_title"]


def test_every_command_is_listed():
    commands = re.findall(r"^    (\w+)", make_parser("en").format_help(), re.M)
    assert len(commands) > 10
    assert [name for name in commands if f"`{name}" not in page("commands.md")] == []


def test_every_json_key_is_listed(cli):
    logs = CASES / "by-cup-2018" / "logs"
    scored = cli("score", logs, "--rules", "by-cup-2018", "--json").json
    checked = cli("check", logs / "EU1DMA.cbr", "--json").json
    keys = {*scored, *scored["entries"][0], *checked}
    assert [key for key in keys if not re.search(f'[`"]{key}[`"]', page("commands.md"))] == []


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in readme] == []


def test_the_participants_samples_are_accepted_without_a_warning():
    samples = re.findall(r"```text\n(.*?)```", page("participants.md"), re.S)
    assert [checked(sample).problems for sample in samples] == [[], []]


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\(([^)#]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
