"""The answer to a log: a receipt, or a request for correction."""

from datetime import datetime

from msgspec import Struct

from robot.judging import CheckedLog
from robot.judging.checks.files import NOT_PLAIN_TEXT
from robot.judging.standings import placed_tally
from robot.judging.status import Status
from robot.logs import Log, Operator, Problem
from robot.reports.documents.blocks import (
    Banner,
    Block,
    Card,
    Document,
    Facts,
    Heading,
    Para,
    Tone,
)
from robot.reports.documents.cabrillo_copy import cabrillo_copy
from robot.reports.documents.examples import SAMPLE_CALL
from robot.reports.documents.problem_cards import problem_cards
from robot.reports.i18n.voice import Text, band_text, clock_text, last_minute

_FACTS_IN_BRIEF = ("name", "category", "qsos", "band")
_TONES: dict[Status, Tone] = {Status.ACCEPTED: "good", Status.CORRECTION: "bad"}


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
    page: str = ""  # the link to his private page
    mendable: bool = False  # on that page


def receipt_letter(receipt: Receipt, checked: CheckedLog) -> Document:
    """The outcome and the next step come first."""
    status, call = receipt.status, receipt.callsign
    deadline = last_minute(checked.timetable.deadline)
    still_open = not receipt.final and receipt.counts_at < checked.timetable.deadline
    errors = _problems(receipt, "error", Text("receipt.errors"), checked)
    title = Text(f"receipt.{status}_title", call=call) if call else Text("receipt.nameless_title")

    is_document = any(problem.code == NOT_PLAIN_TEXT for problem in receipt.problems)
    files = [cabrillo_copy(checked, call)] if is_document and not receipt.final else []

    blocks: list[Block] = [Banner(title, checked.rules.title, _TONES.get(status, "wait"))]
    if status is Status.CORRECTION:
        blocks.append(Para(_when_to_correct(receipt, checked, still_open)))
    blocks += [Para(Text("receipt.copy_attached", file=file.name)) for file in files]
    blocks += [Para(remark, "wait") for remark in receipt.remarks]
    if errors and not receipt.final:
        blocks += [*errors, Para(_how_to_send_again(receipt, checked.log)), *_page(receipt, to_mend=True)]
        blocks.append(_facts(receipt, checked, in_brief=status is Status.CORRECTION))
        blocks += _problems(receipt, "warning", Text("receipt.warnings"), checked)
    else:
        blocks += [*errors, _facts(receipt, checked, in_brief=False)]
        blocks += _problems(receipt, "warning", Text("receipt.warnings"), checked)
        if still_open:
            until = None if status is Status.TRIAL else Text("receipt.last_counts", deadline=deadline)
            blocks.append(Card(Text("receipt.how_title"), (_how_to_send_again(receipt, checked.log), until)))
        blocks += _page(receipt, to_mend=False)
    return Document(Text(f"receipt.{status}_subject", number=receipt.number), blocks, files=files)


def _when_to_correct(receipt: Receipt, checked: CheckedLog, still_open: bool) -> object:
    """He who waits for the deadline may lose a medal, so the nearer limit is named first."""
    times = checked.timetable
    deadline = last_minute(times.deadline)
    if not still_open:
        return Text("receipt.correct_late", deadline=deadline)
    by_deadline = Text("receipt.correct_by", deadline=deadline)
    if times.window and receipt.counts_at < times.window and not checked.log.listener:
        return Text("receipt.correct_in_window", limit=last_minute(times.window)), by_deadline
    return by_deadline


def _page(receipt: Receipt, to_mend: bool) -> list[Block]:
    if not receipt.page:
        return []
    text = Text("receipt.mend_on_page" if to_mend and receipt.mendable else "receipt.page")
    return [Card(None, text, links=[(Text("receipt.page_button"), receipt.page)])]


def _problems(receipt: Receipt, severity: str, heading: Text, checked: CheckedLog) -> list[Block]:
    problems = [problem for problem in receipt.problems if problem.severity == severity]
    return [Heading(heading), *problem_cards(problems, checked.log, checked)] if problems else []


def _how_to_send_again(receipt: Receipt, log: Log) -> Text:
    return Text(
        "receipt.how_band" if log.band else "receipt.how",
        address=receipt.address,
        call=receipt.callsign or Text("receipt.your_call"),
        file=(receipt.callsign or SAMPLE_CALL).replace("/", "_"),
    )


def _facts(receipt: Receipt, checked: CheckedLog, in_brief: bool) -> Facts:
    """A returned log is read again when it comes back, so its receipt says less of how it was read."""
    log = checked.log
    rows: list[tuple[str, object]] = [("number", receipt.number), ("time", receipt.counts_at)]
    if log.qsos:
        rows += [row for row in understood(log, checked) if not in_brief or row[0] in _FACTS_IN_BRIEF]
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
        rows.append(("claimed", placed_tally(checked.entry, checked.referee).score))
        if log.claimed_score:
            rows.append(("own_claim", log.claimed_score))
    return rows
