"""Tells the sender of a log what is wrong in it, and shows how it should look."""

from collections import defaultdict
from collections.abc import Iterator

from robot.judging import CheckedLog
from robot.logs import Log, Problem
from robot.logs.formats import format_of
from robot.logs.model import Quotes
from robot.reports.documents.blocks import Block, Card, Tone, first_few
from robot.reports.documents.examples import (
    ANY_CONTEST,
    GAP,
    SAMPLE_CALL,
    category_line,
    line_with_gaps,
    sample_line,
)
from robot.reports.i18n.rule_phrases import periods, segments
from robot.reports.i18n.voice import Text, problem_text

_MOST_IN_FULL = 5  # problems of one kind; more of them are summed up
_SHOWN_OF_MANY = 3
_MOST_LINE_NUMBERS = 60
_MOST_CATEGORIES = 12
_LINE_FAULTS = {
    "missing_field",
    "missing_call",
    "missing_date",
    "missing_time",
    "missing_mode",
    "no_band",
    "bad_date",
    "bad_time",
    "bad_mode",
    "bad_frequency",
    "bad_exchange",
    "strange_field",
    "extra_field",
    "two_readings",
}
_CATEGORY_FAULTS = {"unknown_category", "category_letter", "category_band"}
_CALLSIGN_FAULTS = {"no_callsign", "bad_callsign"}
_NAME_FAULTS = {"no_name", "no_rank", "name_not_russian"}


def problem_cards(problems: list[Problem], log: Log, checked: CheckedLog | None) -> list[Block]:
    """Says each finding once, with its lines. Many findings of one kind are summed up after the first few."""
    kinds: dict[str, dict[str, list[Problem]]] = defaultdict(lambda: defaultdict(list))
    for problem in problems:
        kinds[problem.code][repr(problem.args)].append(problem)
    quotes = log.quotes() if any(problem.line for problem in problems) else None
    cards: list[Block] = []
    for findings in (list(kind.values()) for kind in kinds.values()):
        shown = findings if len(findings) <= _MOST_IN_FULL else findings[:_SHOWN_OF_MANY]
        cards += [_card(equal, quotes, log, checked) for equal in shown]
        if rest := [problem for equal in findings[len(shown) :] for problem in equal]:
            numbers = first_few([problem.line for problem in rest], _MOST_LINE_NUMBERS)
            cards.append(Card(Text("receipt.more_alike", count=len(rest)), numbers, tone=_tone(rest[0])))
    return cards


def _tone(problem: Problem) -> Tone:
    return "bad" if problem.severity == "error" else "wait"


def _card(equal: list[Problem], quotes: Quotes | None, log: Log, checked: CheckedLog | None) -> Card:
    """For problems that differ only in their line. Each error must be mended, so more of those are quoted."""
    first = equal[0]
    if first.severity != "error":
        quoted = equal[:1]
    else:
        quoted = equal if len(equal) <= _MOST_IN_FULL else equal[:_SHOWN_OF_MANY]
    shown: list[tuple[object, str]] = []
    for problem in quoted:
        quote = quotes[problem.line] if quotes and problem.line else ""
        if quote:
            label = Text("receipt.written") if len(equal) == 1 else Text("receipt.line", line=problem.line)
            shown.append((label, quote))
        for example in _examples(problem, quote, log, checked):
            if all(example != earlier for _, earlier in shown):
                shown.append((Text("receipt.fill_in" if GAP in example else "receipt.example"), example))
    title = lines_text([problem.line for problem in equal if problem.line])
    return Card(title, (problem_text(first), _context(first, checked)), shown, tone=_tone(first))


def lines_text(lines: list[int], most: int = _MOST_LINE_NUMBERS) -> Text | None:
    """Such as: Lines 5, 7–12."""
    if len(lines) < 2:
        return Text("receipt.line", line=lines[0]) if lines else None
    runs: list[tuple[int, int]] = []
    for line in sorted(set(lines)):
        if runs and runs[-1][1] == line - 1:
            runs[-1] = (runs[-1][0], line)
        else:
            runs.append((line, line))
    spans = [str(first) if first == last else f"{first}–{last}" for first, last in runs]
    return Text("receipt.lines", lines=first_few(spans, most))


def _examples(problem: Problem, quote: str, log: Log, checked: CheckedLog | None) -> list[str]:
    """Gives right lines to show beside the problem. Some formats bring their own."""
    log_format = format_of(log)
    if log_format.sample_for_any_error:
        return [log_format.sample_qso] if problem.severity == "error" else []
    if log_format.sample_qso and problem.code in _LINE_FAULTS:
        return [log_format.sample_qso]
    if log_format.sample_headers is not None:
        header = log_format.sample_headers.get(problem.code)
        return [header] if header else []
    return list(_made_up_examples(problem.code, quote, log, checked))


def _made_up_examples(code: str, quote: str, log: Log, checked: CheckedLog | None) -> Iterator[str]:
    if code in _LINE_FAULTS:
        yield line_with_gaps(quote, checked) if checked else ANY_CONTEST
    elif code == "outside_contest" and checked:
        yield sample_line(checked)
    elif code in _CATEGORY_FAULTS and checked:
        different = list(dict.fromkeys(map(category_line, checked.rules.standing)))
        yield from different[:_MOST_CATEGORIES]
    elif code in _CALLSIGN_FAULTS:
        yield f"CALLSIGN: {log.callsign or SAMPLE_CALL}"
    elif code in _NAME_FAULTS:
        yield "NAME: Фамилия Имя Отчество, 1 разряд"


def _context(problem: Problem, checked: CheckedLog | None) -> object:
    """Gives the part of the rules that a problem is about."""
    if checked and problem.code in ("outside_contest", "out_of_period"):
        return periods(checked.timetable)
    if checked and problem.code == "out_of_band":
        return Text("receipt.segments", segments=segments(checked.rules))
    return None
