"""Says many decisions in few words."""

from collections import defaultdict

from robot.office.contest import Contest
from robot.office.decisions.audit import audit_line, same_for
from robot.office.decisions.catalogue import command_of
from robot.office.letters.outbox import short_letter
from robot.reports.documents.blocks import Block, Document, Para
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision


def alike(decisions: list[Decision]) -> list[list[Decision]]:
    """Groups the decisions that differ only in their call, such as a list of inspectors."""
    groups: dict[object, list[Decision]] = defaultdict(list)
    for decision in decisions:
        listed = command_of(decision).lists_calls and not decision.details.get("own")
        key = (decision.action, decision.reason, repr(decision.details)) if listed else decision.id
        groups[key].append(decision)
    return list(groups.values())


def describe_all(group: list[Decision]) -> Text:
    first = group[0]
    return command_of(first).describe(same_for(first, [decision.callsign for decision in group]))


def done_letter(contest: Contest, decisions: list[Decision], more: list[Block]) -> Document:
    """The answer to a confirmation. Its subject says what was done."""
    groups = alike(decisions)
    first, *others = (_record(contest, group) for group in groups)
    if any(decision.details.get("stage") == Stage.FINAL for decision in decisions):
        more = [*more, Para(Text("notice.papers_follow"))]
    document = short_letter(contest, "done", "good", [*map(Para, others), *more], record=first)
    if len(decisions) == 1:
        document.subject = Text("notice.done_subject", what=describe_all(decisions))
    else:
        document.subject = Text("notice.done_many_subject", count=len(decisions))
    return document


def _record(contest: Contest, group: list[Decision]) -> Text:
    first, last = group[0], group[-1]
    line = audit_line(contest, same_for(first, [decision.callsign for decision in group]))
    if last is not first:
        line.args["number"] = f"{first.id}–{last.id}"
    return line
