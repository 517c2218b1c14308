"""The docs' references are complete, their examples work, and their samples are what the robot writes."""

import os
import re
import tomllib

import pytest

from robot.cli.arguments import make_parser
from robot.judging.model import VERDICTS
from robot.office import Office, judges_commands, orders_in
from robot.reports.i18n.languages import load_phrases
from robot.rulebook import Rules
from robot.rulebook.model import CALL_FACTS, CLAUSE_TOPICS
from robot.tomlfile import known_keys
from tests.logs.samples import checked
from tests.support.mails import address
from tests.support.paths import CASES, ROOT
from tests.support.world import DAY, DEADLINE, files

DOCS = ROOT / "docs"
READMES = [ROOT / "README.md", ROOT / "README.ru.md"]

# A block of docs/samples.md, with the comment that names it.
SAMPLE = re.compile(r"(?P<opening><!-- sample: (?P<name>[^>]+) -->\n```text\n)(?P<text>.*?)```", re.S)
CODE_BLOCK = re.compile(r"```.*?```", re.S)


def page(name):
    return (DOCS / name).read_text("utf-8")


def code_blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def code_block_beginning(text, language, beginning):
    return next(block for block in code_blocks(text, language) if block.startswith(beginning))


def recipes():
    _, _, rest_of_page = page("rules.md").partition("## Recipes")
    return code_blocks(rest_of_page, "toml")


def test_the_rules_reference_has_every_key():
    names = {key.rpartition(".")[2] for key, _ in known_keys(Rules)} - {"ru", "en"}
    names |= {*CLAUSE_TOPICS, *CALL_FACTS}
    reference = page("rules-reference.md")
    assert [name for name in names if not re.search(rf"`\[*{name}\]*`", reference)] == []


def test_the_tutorial_lists_every_example():
    examples = [path.name for path in ROOT.glob("rules/examples/*.toml")]
    assert [name for name in examples if name not in page("rules.md")] == []


@pytest.mark.parametrize("recipe", recipes())
def test_a_recipe_can_be_added_to_the_worked_example(cli, tmp_path, recipe):
    (tmp_path / "sprint.toml").write_text(code_block_beginning(page("rules.md"), "toml", "title"), "utf-8")
    (tmp_path / "own.toml").write_text(f'extends = "sprint"\n{recipe}', "utf-8")
    shown = cli("rules", "show", tmp_path / "own.toml")
    assert shown.err == ""
    assert shown.status == 0


def test_the_russian_tutorial_has_the_same_files(cli, tmp_path):
    """So the recipes above are its recipes too. Only the comments differ."""
    russian, english = (code_blocks(page(name), "toml") for name in ("rules.ru.md", "rules.md"))
    assert len(russian) > 5
    assert [block for block in russian if tomllib.loads(block) not in map(tomllib.loads, english)] == []
    for block in russian[:2]:
        (tmp_path / "own.toml").write_text(block, "utf-8")
        assert cli("rules", "show", tmp_path / "own.toml").status == 0


def test_every_verdict_is_described():
    assert [verdict for verdict in VERDICTS if f"`{verdict}`" not in page("judging.md")] == []


def test_the_help_shows_every_judges_command(cli):
    shown = cli("judge", "--help").out
    assert [command.usage for command in judges_commands().values() if command.usage not in shown] == []


@pytest.mark.parametrize("name", ["judges.md", "judges.ru.md"])
def test_the_judges_guide_pairs_each_command_with_its_other_name(name):
    pairs = re.findall(r"^\| `(\w+)[^`]*`(?: °)? \| `(\w+)", page(name), re.M)
    russian = load_phrases("ru")
    expected = {frozenset((action, russian[f"command.{action}"])) for action in judges_commands()}
    assert {frozenset(pair) for pair in pairs} == expected


@pytest.mark.parametrize("name", ["judges.md", "judges.ru.md"])
def test_the_sample_mail_of_the_judges_guide_is_understood(name):
    contest = Office(ROOT / "config.example.toml").contests[0]
    [sample] = code_blocks(page(name), "text")
    orders = orders_in(contest, sample)
    assert [order.words[0] for order in orders] == ["inspector", "disqualify", "rank", "publish"]
    assert [order.words[0] for order in orders if order.reason] == ["disqualify", "rank"]


@pytest.mark.parametrize("name", ["organizer.md", "organizer.ru.md"])
def test_the_added_language_loads(tmp_path, name):
    (tmp_path / "languages").mkdir()
    (tmp_path / "languages/be.toml").write_text(code_block_beginning(page(name), "toml", "[receipt"), "utf-8")
    assert list(load_phrases("be", tmp_path)) == ["receipt.accepted_title"]


def test_every_command_is_listed():
    commands = re.findall(r"^    (\w+)", make_parser("en").format_help(), re.M)
    assert len(commands) > 10
    assert [name for name in commands if f"`{name}" not in page("commands.md")] == []


def test_every_json_key_is_listed(cli):
    logs = CASES / "by-cup-2018" / "logs"
    of_score = cli("score", logs, "--rules", "by-cup-2018", "--json").json
    of_check = cli("check", logs / "EU1DMA.cbr", "--json").json
    keys = {*of_score, *of_score["entries"][0], *of_check}
    assert [key for key in keys if not re.search(f'[`"]{key}[`"]', page("commands.md"))] == []


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [path.name for path in DOCS.glob("*.md") if f"(docs/{path.name})" not in readme] == []


def test_the_participants_samples_are_accepted_without_a_warning():
    russian, english = code_blocks(page("participants.md"), "text")
    assert checked(russian).problems == []
    assert checked(english).problems == []


def prose(path):
    return CODE_BLOCK.sub("", path.read_text("utf-8"))


def anchors(path):
    """Returns the anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.+)$", prose(path), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(source, link):
    file, _, anchor = link.partition("#")
    target = source.parent / file if file else source
    if not target.exists():
        return False
    return not anchor or anchor in anchors(target)


@pytest.mark.parametrize("path", [*READMES, *sorted(DOCS.glob("*.md"))], ids=lambda path: path.name)
def test_links_lead_to_a_file_and_its_heading(path):
    links = re.findall(r"\]\(([^)]+)\)", prose(path))
    assert [link for link in links if not leads_somewhere(path, link)] == []


def test_the_link_test_finds_a_missing_heading(tmp_path):
    source = tmp_path / "page.md"
    source.write_text("## Чей отчёт, `check --json`\n```sh\n# comment\n```\n", "utf-8")
    assert leads_somewhere(source, "page.md#чей-отчёт-check---json")
    assert not leads_somewhere(source, "#comment")
    assert not leads_somewhere(source, "page.md#other")
    assert not leads_somewhere(source, "other.md")


def as_sample(letter):
    return as_text(f"Subject: {letter.message['Subject']}\n\n{letter.text}")


def as_text(text):
    return "".join(f"{line.rstrip()}\n" for line in text.lstrip("\ufeff").strip().splitlines())


def letters_to_first_entrant(desk, logs):
    """Plays a contest of the logs in docs/samples.md, and returns what EW1AA is sent."""
    [receipt] = desk.send_log("EW1AA", logs["log EW1AA"].encode())
    for call in ("EW2BB", "EW3CC"):
        desk.send_log(call, logs[f"log {call}"].encode())
    desk.work(at=DEADLINE + DAY)
    letters = desk.decide("publish preliminary") + desk.work()
    [report] = [letter for letter in letters if letter.recipient == address("EW1AA")]
    assert receipt.kind == "accepted"
    assert report.kind == "results"
    [attached] = files(report).values()
    return {"receipt": as_sample(receipt), "results": as_sample(report), "report": as_text(attached)}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_samples_are_what_the_robot_writes(desk, language):
    """After rewording a letter, run this test with UPDATE_SAMPLES=1, and without -n, to rewrite the page."""
    shown = page("samples.md")
    samples = {block["name"]: block["text"] for block in SAMPLE.finditer(shown)}
    desk.top["languages"] = [language]
    letters = letters_to_first_entrant(desk, samples)
    written = {f"{name} {language}": text for name, text in letters.items()}
    assert written.keys() <= samples.keys()

    samples |= written
    expected = SAMPLE.sub(lambda block: f"{block['opening']}{samples[block['name']]}```", shown)
    if os.environ.get("UPDATE_SAMPLES"):
        (DOCS / "samples.md").write_text(expected, "utf-8", newline="\n")
    assert page("samples.md") == expected, "To rewrite docs/samples.md, run this test with UPDATE_SAMPLES=1"
