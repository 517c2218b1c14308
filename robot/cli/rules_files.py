"""`logrobot rules`: lists the shipped rules files, and explains any one in plain words."""

from datetime import date

from robot.cli.terminal import show
from robot.errors import UsageError
from robot.judging.example import example_scores
from robot.reports.documents.rules_explained import explain_example, explain_rules
from robot.reports.documents.slips import slip_blocks
from robot.reports.i18n.voice import Voice
from robot.rulebook import Timetable, load_rules, shipped_rules
from robot.rulecheck import check_rules
from robot.service.timing import utc_now
from robot.shipped import shipped


def list_rules(language: str) -> None:
    _print_rules(shipped_rules(), language)
    print(f"\n{Voice(language).phrase('reload.examples')}")
    _print_rules(sorted(path.stem for path in shipped("rules").glob("examples/*.toml")), language)


def _print_rules(names: list[str], language: str) -> None:
    for rules in map(load_rules, names):
        print(f"{rules.name:<26} {rules.period.date}  {rules.title.say(language)}")


def show_rules(name: str, day: date | None, language: str) -> None:
    rules, as_written = load_rules(name, day), load_rules(name)
    scores = example_scores(as_written)
    show(
        [
            *explain_rules(rules, day or utc_now().date()).blocks,
            *explain_example(as_written, scores),
            *slip_blocks(check_rules(name)),
        ],
        Voice(language, Timetable(rules).zone),
    )
    if as_written.example and any(scores.get(call) != due for call, due in as_written.example.scores.items()):
        raise UsageError(
            "{name}: [example]: the rules do not give the scores that the example expects.", name=name
        )
