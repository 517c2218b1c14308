"""What some decisions would do, shown to the judge before he makes them."""

from collections.abc import Iterator

from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.decisions.request import Proposal
from robot.office.entries.history import LogHistory
from robot.office.results.scoring import quick_protocol
from robot.reports.documents.blocks import Block, Card, Heading, Items, Para, first_few
from robot.reports.documents.tables import moves
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision

_MOST_MOVES = 40


def preview(proposal: Proposal, with_reasons: bool = True) -> list[Block]:
    """A form asks for the reason below the preview, so there it is shown without."""
    decisions = proposal.decisions()
    blocks: list[Block] = [_card(proposal, decision, with_reasons) for decision in decisions]
    for contest in proposal.contests:
        bearing = [
            decision for decision in proposal.decisions(contest) if command_of(decision).bears_on_results
        ]
        if bearing:
            blocks += _entries(proposal, contest, bearing)
            blocks += _places(proposal, contest)
    for command in dict.fromkeys(map(command_of, decisions)):
        blocks += command.preview(proposal)
    return blocks


def _card(proposal: Proposal, decision: Decision, with_reason: bool) -> Card:
    command = command_of(decision)
    text = list(command.remarks(proposal, decision))
    if with_reason and decision.reason:
        if command.is_public:
            text.append(Text("decision.public_why", reason=decision.reason))
        else:
            text.append(
                Text("preview.letter" if command.reason_is_letter else "decision.why", reason=decision.reason)
            )
    cautions = list(command.cautions(proposal, decision))
    if decision.details.get("own"):
        cautions.insert(0, Text("preview.own_entry"))
    return Card(command.describe(decision), (*text, *cautions) or None, tone="wait" if cautions else "plain")


def _entries(proposal: Proposal, contest: Contest, decisions: list[Decision]) -> Iterator[Block]:
    """Says where another file would count, or the entry would have another status."""
    for call in dict.fromkeys(decision.callsign for decision in decisions):
        before, after = proposal.before(contest).history(call), proposal.after(contest).history(call)
        if not before or not after:
            continue
        if _numbers(before) != _numbers(after):
            files = [(f"№{file.number}", file.submission.sender) for file in after.files]
            yield Para(
                Text("preview.counts", call=call, new=files or "—", old=_numbers(before) or "—"), "wait"
            )
        if after.files and after.check_log and after.check_log is not before.check_log:
            reason = Text(f"check_log.{after.check_log}")
            yield Para(Text("preview.check_log", call=call, reason=reason), "wait")


def _numbers(history: LogHistory) -> list[str]:
    return [f"№{file.number}" for file in history.files]


def _places(proposal: Proposal, contest: Contest) -> Iterator[Block]:
    before = proposal.before(contest)
    was = None if before.final else quick_protocol(proposal.office, before)
    if not was:
        return
    would = quick_protocol(proposal.office, proposal.after(contest))
    moved = moves(was, would) if would else []
    elsewhere = contest is not proposal.contest
    yield Heading(Text("preview.places_in", id=contest.id) if elsewhere else Text("preview.places"))
    yield Items(first_few(moved, _MOST_MOVES)) if moved else Para(Text("preview.same"))
