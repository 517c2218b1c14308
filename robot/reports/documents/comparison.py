"""Words a comparison with a committee's table."""

from collections.abc import Iterator

from robot.comparison import Comparison
from robot.comparison.gaps import Gap
from robot.comparison.settings import Change
from robot.reports.documents.blocks import Banner, Block, Grid, Heading, Items, Para, Tone, first_few
from robot.reports.i18n.rule_phrases import field_title, per_text
from robot.reports.i18n.voice import Text
from robot.rulebook import Rules

_MOST_CALLS = 30
_MOST_LINES = 8


def comparison_blocks(comparison: Comparison) -> list[Block]:
    same, total = len(comparison.same), comparison.compared
    tone: Tone = "good" if same == total and total else "wait"
    blocks: list[Block] = [
        Banner(Text("compare.agree", same=same, total=total), comparison.rules.title, tone),
        Para(Text("compare.columns", columns=comparison.columns)),
    ]
    for key, calls in (("without_log", comparison.without_log), ("without_score", comparison.without_score)):
        if calls:
            blocks.append(Para(Text(f"compare.{key}", calls=first_few(calls, _MOST_CALLS))))
    if comparison.different:
        head = [Text(f"compare.{key}") for key in ("call", "ours", "official", "lines")]
        rows = [(gap.callsign, gap.ours, gap.official, _gap_text(gap)) for gap in comparison.different]
        blocks += [Heading(Text("compare.different")), Grid(head, rows, "lrrl"), *_suggestions(comparison)]
    return blocks


def _gap_text(gap: Gap) -> Text:
    if not gap.lines:
        return Text("compare.unexplained")
    lines = [
        Text("compare.line", line=line.qso.line, verdict=Text(f"verdict.{line.verdict}"))
        for line in gap.lines
    ]
    direction = "paid" if gap.official > gap.ours else "refused"
    return Text(
        f"compare.{'if' if gap.is_exact else 'perhaps'}_{direction}", lines=first_few(lines, _MOST_LINES)
    )


def _suggestions(comparison: Comparison) -> Iterator[Block]:
    total = comparison.compared
    for number, (changes, same) in enumerate(comparison.suggestions):
        yield Heading(Text("compare.another" if number else "compare.best", same=same, total=total))
        yield Items(
            [(change_text(change, comparison.rules), f"({setting_text(change)})") for change in changes]
        )
    if not comparison.suggestions:
        yield Para(Text("compare.no_fit"), "wait")
    elif left := total - comparison.suggestions[0].same:
        yield Para(Text("compare.no_whole_fit", count=left), "wait")


def setting_text(change: Change) -> str:
    """As it is written in a rules file."""
    value = list(change.value) if isinstance(change.value, tuple) else change.value
    return f"{change.name} = " + repr(value).replace("'", '"').lower()


def change_text(change: Change, rules: Rules) -> object:
    value = change.value
    match change.key:
        case ("credit", "systematic"):
            return Text("change.systematic", percent=100 * value)
        case ("credit", verdict):
            return Text("change.credit", verdict=Text(f"verdict.{verdict}"), percent=100 * value)
        case ("penalties", "times", verdict):
            return Text("change.times", verdict=Text(f"verdict.{verdict}"), times=value)
        case ("exchange", name, _):
            return Text(f"change.compared_{str(value).lower()}", field=field_title(rules, name))
        case ("repeats", "per"):
            return Text("change.per", per=per_text(value))
    setting = change.key[-1]
    if isinstance(value, bool | str):
        return Text(f"change.{setting}_{str(value).lower()}")
    return Text(f"change.{setting}" if value else f"change.{setting}_0", n=value)
