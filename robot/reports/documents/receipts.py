"""The answer to a log: a receipt, or a request for correction."""

from collections import defaultdict
from datetime import datetime

from msgspec import Struct

from robot.judging import CheckedLog
from robot.judging.status import Status
from robot.logs import Log, Operator, Problem
from robot.logs.formats import format_of
from robot.reports.documents.blocks import (
    Banner,
    Block,
    Card,
    Document,
    Facts,
    Heading,
    Para,
    Tone,
    first_few,
)
from robot.reports.documents.examples import ANY_CONTEST, category_line, example_line
from robot.reports.i18n.voice import Text, band_text, last_minute, problem_text
from robot.rulebook import Rules, Timetable
from robot.rulebook.timetable import from_minute

_QUOTED_PER_KIND = 5
_TONES: dict[Status, Tone] = {Status.ACCEPTED: "good", Status.CORRECTION: "bad"}
_LINE_FAULTS = {
    *("missing_field", "missing_call", "missing_date", "missing_time", "missing_mode", "no_band", "bad_date"),
    *(
        "bad_time",
        "bad_mode",
        "bad_frequency",
        "bad_exchange",
        "strange_field",
        "extra_field",
        "two_readings",
    ),
}


class Receipt(Struct):
    number: int
    status: Status
    callsign: str
    address: str
    counts_at: datetime
    problems: list[Problem]
    remarks: list[Text]  # what the office has to say beyond the log itself
    in_window: bool | None  # None where the contest has no window
    final: bool = False  # the results are, so no new version can count


def receipt_letter(receipt: Receipt, checked: CheckedLog) -> Document:
    rules, status, call = checked.rules, receipt.status, receipt.callsign
    deadline = last_minute(checked.timetable.deadline)
    errors = [problem for problem in receipt.problems if problem.severity == "error"]
    warnings = [problem for problem in receipt.problems if problem.severity == "warning"]
    title = Text(f"receipt.{status}_title", call=call) if call else Text("receipt.nameless_title")
    blocks: list[Block] = [Banner(title, rules.title, _TONES.get(status, "wait"))]
    open_still = not receipt.final and receipt.counts_at < checked.timetable.deadline
    if status is Status.CORRECTION:
        blocks.append(
            Para(Text("receipt.correct_by" if open_still else "receipt.correct_late", deadline=deadline))
        )
    blocks += [Para(remark, "wait") for remark in receipt.remarks]
    if errors:
        blocks += [Heading(Text("receipt.errors")), *problem_cards(errors, checked.log, checked)]
    blocks.append(_facts(receipt, checked))
    if warnings:
        blocks += [Heading(Text("receipt.warnings")), *problem_cards(warnings, checked.log, checked)]
    if open_still or (errors and not receipt.final):
        sample = call or "EW1XX"
        key = "receipt.how_band" if checked.log.band else "receipt.how"
        how = Text(
            key,
            address=receipt.address,
            call=call or Text("receipt.your_call"),
            file=sample.replace("/", "_"),
        )
        blocks += [Heading(Text("receipt.how_title")), Para(how)]
    if open_still and not errors and status is not Status.TRIAL:
        blocks.append(Para(Text("receipt.last_counts", deadline=deadline)))
    return Document(Text(f"receipt.{status}_subject", number=receipt.number), blocks)


def _facts(receipt: Receipt, checked: CheckedLog) -> Facts:
    log = checked.log
    rows: list[tuple[str, object]] = [("number", receipt.number), ("time", receipt.counts_at)]
    if log.qsos:
        rows += understood(log, checked)
    if receipt.in_window is not None and receipt.status is Status.ACCEPTED and checked.timetable.window:
        limit = last_minute(checked.timetable.window)
        rows.append(
            (
                "window",
                Text("receipt.window_met" if receipt.in_window else "receipt.window_missed", limit=limit),
            )
        )
    return Facts([(Text(f"fact.{key}"), value) for key, value in rows])


def operators_text(log: Log) -> object:
    def rank(one: Operator) -> object:
        return (
            Text("receipt.rank_figure", rank=one.rank) if one.rank.isdigit() else one.rank and f"({one.rank})"
        )

    return [(one.name or one.call or "—", rank(one)) for one in log.operators] or "—"


def understood(log: Log, checked: CheckedLog | None) -> list[tuple[str, object]]:
    """What the robot made of a log, for its sender to verify."""
    rows: list[tuple[str, object]] = [("call", log.callsign or "—"), ("name", operators_text(log))]
    if not checked:
        return [*rows, ("qsos", len(log.qsos))]
    rows += [("category", checked.entry.category), ("qsos", len(log.qsos))]
    rows += [("band", band_text(log.band))] * bool(log.band)
    rows += [("club", log.club)] * bool(log.club and checked.rules.team)
    rows.append(("clock", Text("receipt.local_clock" if checked.entry.local_time else "receipt.utc_clock")))
    if checked.accepted:
        rows.append(("claimed", checked.entry.tally.score))
        rows += [("own_claim", log.claimed_score)] * bool(log.claimed_score)
    return rows


def problem_cards(problems: list[Problem], log: Log, checked: CheckedLog | None) -> list[Block]:
    """One card for each problem, but many of one kind are summed up after the first few."""
    kinds: dict[str, list[Problem]] = defaultdict(list)
    for problem in problems:
        kinds[problem.code].append(problem)
    quotes = log.quotes() if any(problem.line for problem in problems) else None
    cards: list[Block] = []
    for alike in kinds.values():
        tone: Tone = "bad" if alike[0].severity == "error" else "wait"
        shown = alike if len(alike) <= _QUOTED_PER_KIND else alike[:3]
        for problem in shown:
            quote = quotes[problem.line] if quotes and problem.line else ""
            lines = [(Text("receipt.written"), quote)] if quote else []
            lines += [
                (Text("receipt.example"), example) for example in _examples(problem, quote, log, checked)
            ]
            title = Text("receipt.line", line=problem.line) if problem.line else None
            cards.append(Card(title, (problem_text(problem), _context(problem, checked)), lines, tone=tone))
        if rest := alike[len(shown) :]:
            numbers = first_few([problem.line for problem in rest], 60)
            cards.append(Card(Text("receipt.more_alike", count=len(rest)), numbers, tone=tone))
    return cards


def _examples(problem: Problem, quote: str, log: Log, checked: CheckedLog | None) -> list[str]:
    log_format = format_of(log)
    if log_format.sample_for_any_error:
        return [log_format.sample_qso] if problem.severity == "error" else []
    if log_format.sample_qso and problem.code in _LINE_FAULTS:
        return [log_format.sample_qso]
    if log_format.sample_headers is not None:
        header = log_format.sample_headers.get(problem.code)
        return [header] if header else []
    if problem.code in _LINE_FAULTS:
        return [example_line(quote, checked) if checked else ANY_CONTEST]
    if problem.code == "outside_contest" and checked:
        return [example_line("", checked)]
    if problem.code in ("unknown_category", "category_letter", "category_band") and checked:
        return list(dict.fromkeys(map(category_line, checked.rules.standing)))[:12]
    call = log.callsign or "EW1XX"
    fixed = {"no_callsign": f"CALLSIGN: {call}", "bad_callsign": f"CALLSIGN: {call}"}
    fixed |= dict.fromkeys(("no_name", "no_rank", "name_not_russian"), "NAME: Фамилия Имя Отчество, 1 разряд")
    return [fixed[problem.code]] if problem.code in fixed else []


def _context(problem: Problem, checked: CheckedLog | None) -> object:
    """The part of the rules that a problem is about."""
    if checked and problem.code in ("outside_contest", "out_of_period"):
        return periods(checked.timetable)
    if checked and problem.code == "out_of_band":
        return Text("receipt.segments", segments=segments(checked.rules))
    return None


def periods(timetable: Timetable) -> tuple[Text, ...]:
    return tuple(
        Text(
            "receipt.period_more" if at else "receipt.period", start=from_minute(first), end=from_minute(last)
        )
        for at, (first, last) in enumerate(timetable.parts)
    )


def segments(rules: Rules) -> list[object]:
    return [
        (band_text(part.band), f"({'/'.join(part.modes)})")
        if part.bands
        else Text("word.segment", low=part.from_khz, high=part.to_khz, modes="/".join(part.modes))
        for part in rules.segment
    ]
