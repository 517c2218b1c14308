"""Words what `rules check` has found."""

from robot.reports.documents.blocks import Block, Card, Grid, Heading, Para, first_few
from robot.reports.i18n.voice import Text
from robot.rulecheck import Slip
from robot.rulecheck.usage import Usage

_MOST_CALLS = 20


def slip_place(slip: Slip) -> Text:
    return Text("slips.place", file=slip.path.name, line=slip.line)


def slip_text(slip: Slip) -> Text:
    return Text(f"slip.{slip.code}", **slip.values)


def slip_line(slip: Slip) -> Text:
    return Text("slips.at", place=slip_place(slip), what=slip_text(slip))


def slip_blocks(slips: list[Slip]) -> list[Block]:
    if not slips:
        return [Para(Text("slips.none"), "good")]
    cards = [Card(slip_place(slip), slip_text(slip), tone="bad") for slip in slips]
    return [Heading(Text("slips.found", count=len(slips))), *cards, Para(Text("slips.if_meant"))]


def usage_blocks(usage: Usage) -> list[Block]:
    rows = [
        (
            f"[[{use.table}]] {use.number}",
            Text("slips.place", file=use.spot.path.name, line=use.spot.line),
            use.uses,
            None if use.uses else Text("slips.never"),
        )
        for use in usage.rules
    ]
    head = [Text("slips.rule"), Text("slips.where"), Text("slips.uses"), None]
    blocks: list[Block] = [Heading(Text("slips.usage")), Grid(head, rows, "llrl")]
    if usage.qsos_without_points:
        blocks.append(Para(Text("slips.unpaid", count=usage.qsos_without_points), "wait"))
    if calls := usage.calls_without_standing:
        blocks.append(Para(Text("slips.unplaced", calls=first_few(calls, _MOST_CALLS)), "wait"))
    return blocks
