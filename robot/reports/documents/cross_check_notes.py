"""The parts of a check report that only inform: the entrant's uniques, and who miscopied him."""

from collections.abc import Iterator

from robot.judging import Entry, Line
from robot.judging.model import Census, Sign
from robot.judging.signs import lines_with
from robot.logs.model import MISSING
from robot.reports.documents.blocks import Block, Heading, Items, Para, first_few
from robot.reports.i18n.voice import Text

_MOST_LISTED = 500


def unique_calls(entry: Entry, census: Census) -> list[str]:
    lines = [] if entry.log.listener else lines_with(Sign.UNIQUES, entry, census)
    return sorted({line.qso.call for line in lines})


def miscopies(entry: Entry) -> list[tuple[int, str, str, str]]:
    """For each QSO in which the partner erred: its line, his call, what he logged, and what is right."""
    unconfirmed = [line for line in entry.lines if line.verdict != "confirmed"]
    return sorted(found for line in unconfirmed if (found := _miscopy(line)))


def _miscopy(line: Line) -> tuple[int, str, str, str] | None:
    other = line.partner
    if not other:
        return None
    pairs = [
        (copy, sent) for copy, sent in zip(other.rcvd, line.sent, strict=True) if copy not in (sent, MISSING)
    ]
    if not line.answers_to(other.qso.call):
        pairs.insert(0, (other.qso.call, line.own_call))
    if not pairs:
        return None
    copied, sent = (" ".join(value or "—" for value in values) for values in zip(*pairs, strict=True))
    return line.qso.line, other.owner, copied, sent


def cross_check_notes(entry: Entry, census: Census) -> Iterator[Block]:
    if errors := miscopies(entry):
        yield Heading(Text("report.miscopied_you"))
        texts = [
            Text("report.miscopy", line=line, call=call, copied=copied, sent=sent)
            for line, call, copied, sent in errors
        ]
        yield Items(first_few(texts, _MOST_LISTED))
    if calls := unique_calls(entry, census):
        yield Heading(Text("report.uniques"))
        yield Para(Text("report.uniques_are", calls=first_few(calls, _MOST_LISTED)))
