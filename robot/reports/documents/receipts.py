"""The answer to a log: a receipt, or a request for correction."""

from collections import defaultdict
from collections.abc import Iterator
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
from robot.reports.documents.examples import ANY_CONTEST, SAMPLE_CALL, category_line, example_line
from robot.reports.i18n.voice import Text, band_text, clock_text, last_minute, problem_text
from robot.rulebook import Rules, Timetable
from robot.rulebook.timetable import from_minute

_MOST_IN_FULL = 5  # problems of one kind; more of them are summed up
_SHOWN_OF_MANY = 3
_MOST_LINE_NUMBERS = 60
_MOST_CATEGORIES = 12
_TONES: dict[Status, Tone] = {Status.ACCEPTED: "good", Status.CORRECTION: "bad"}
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
    status, call = receipt.status, receipt.callsign
    deadline = last_minute(checked.timetable.deadline)
    still_open = not receipt.final and receipt.counts_at < checked.timetable.deadline
    errors = _problems(receipt, "error", Text("receipt.errors"), checked)
    title = Text(f"receipt.{status}_title", call=call) if call else Text("receipt.nameless_title")

    blocks: list[Block] = [Banner(title, checked.rules.title, _TONES.get(status, "wait"))]
    if status is Status.CORRECTION:
        blocks.append(
            Para(Text("receipt.correct_by" if still_open else "receipt.correct_late", deadline=deadline))
        )
    blocks += [Para(remark, "wait") for remark in receipt.remarks]
    blocks += errors
    blocks.append(_facts(receipt, checked))
    blocks += _problems(receipt, "warning", Text("receipt.warnings"), checked)
    if still_open or (errors and not receipt.final):
        blocks += _how_to_send_again(receipt, checked.log)
    if still_open and not errors and status is not Status.TRIAL:
        blocks.append(Para(Text("receipt.last_counts", deadline=deadline)))
    return Document(Text(f"receipt.{status}_subject", number=receipt.number), blocks)


def _problems(receipt: Receipt, severity: str, heading: Text, checked: CheckedLog) -> list[Block]:
    problems = [problem for problem in receipt.problems if problem.severity == severity]
    return [Heading(heading), *problem_cards(problems, checked.log, checked)] if problems else []


def _how_to_send_again(receipt: Receipt, log: Log) -> list[Block]:
    how = Text(
        "receipt.how_band" if log.band else "receipt.how",
        address=receipt.address,
        call=receipt.callsign or Text("receipt.your_call"),
        file=(receipt.callsign or SAMPLE_CALL).replace("/", "_"),
    )
    return [Heading(Text("receipt.how_title")), Para(how)]


def _facts(receipt: Receipt, checked: CheckedLog) -> Facts:
    log = checked.log
    rows: list[tuple[str, object]] = [("number", receipt.number), ("time", receipt.counts_at)]
    if log.qsos:
        rows += understood(log, checked)
    if receipt.in_window is not None and receipt.status is Status.ACCEPTED and checked.timetable.window:
        limit = last_minute(checked.timetable.window)
        window = Text("receipt.window_met" if receipt.in_window else "receipt.window_missed", limit=limit)
        rows.append(("window", window))
    return Facts([(Text(f"fact.{key}"), value) for key, value in rows])


def operators_text(log: Log) -> object:
    return [(person.name or person.call or "—", _rank_text(person)) for person in log.operators] or "—"


def _rank_text(person: Operator) -> object:
    if person.rank.isdigit():
        return Text("receipt.rank_figure", rank=person.rank)
    return f"({person.rank})" if person.rank else ""


def understood(log: Log, checked: CheckedLog | None) -> list[tuple[str, object]]:
    """Says what the robot made of a log, for its sender to verify. The phrase fact.<name> labels each row."""
    rows: list[tuple[str, object]] = [("call", log.callsign or "—"), ("name", operators_text(log))]
    if not checked:
        return [*rows, ("qsos", len(log.qsos))]
    rows += [("category", checked.entry.category), ("qsos", len(log.qsos))]
    if log.band:
        rows.append(("band", band_text(log.band)))
    if log.club and checked.rules.team:
        rows.append(("club", log.club))
    rows.append(("clock", clock_text(checked.entry.local_time)))
    if checked.accepted:
        rows.append(("claimed", checked.entry.tally.score))
        if log.claimed_score:
            rows.append(("own_claim", log.claimed_score))
    return rows


def problem_cards(problems: list[Problem], log: Log, checked: CheckedLog | None) -> list[Block]:
    """Makes a card for each problem, but many of one kind are summed up after the first few."""
    kinds: dict[str, list[Problem]] = defaultdict(list)
    for problem in problems:
        kinds[problem.code].append(problem)
    quotes = log.quotes() if any(problem.line for problem in problems) else None
    cards: list[Block] = []
    for alike in kinds.values():
        tone: Tone = "bad" if alike[0].severity == "error" else "wait"
        shown = alike if len(alike) <= _MOST_IN_FULL else alike[:_SHOWN_OF_MANY]
        for problem in shown:
            quote = quotes[problem.line] if quotes and problem.line else ""
            cards.append(_problem_card(problem, quote, tone, log, checked))
        if rest := alike[len(shown) :]:
            numbers = first_few([problem.line for problem in rest], _MOST_LINE_NUMBERS)
            cards.append(Card(Text("receipt.more_alike", count=len(rest)), numbers, tone=tone))
    return cards


def _problem_card(problem: Problem, quote: str, tone: Tone, log: Log, checked: CheckedLog | None) -> Card:
    lines = [(Text("receipt.written"), quote)] if quote else []
    lines += [(Text("receipt.example"), example) for example in _examples(problem, quote, log, checked)]
    title = Text("receipt.line", line=problem.line) if problem.line else None
    return Card(title, (problem_text(problem), _context(problem, checked)), lines, tone=tone)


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
        yield example_line(quote, checked) if checked else ANY_CONTEST
    elif code == "outside_contest" and checked:
        yield example_line("", checked)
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


def periods(timetable: Timetable) -> tuple[Text, ...]:
    """Says when each part of the contest begins and ends."""
    return tuple(
        Text(
            "receipt.period_more" if at else "receipt.period", start=from_minute(first), end=from_minute(last)
        )
        for at, (first, last) in enumerate(timetable.parts)
    )


def segments(rules: Rules) -> list[object]:
    """Says on which frequencies and in which modes the contest is worked."""
    return [
        (band_text(part.band), f"({'/'.join(part.modes)})")
        if part.bands
        else Text("word.segment", low=part.from_khz, high=part.to_khz, modes="/".join(part.modes))
        for part in rules.segment
    ]
