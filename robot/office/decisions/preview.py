"""What some decisions would do, shown to the judge before he makes them."""

from collections.abc import Iterator

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.decisions.request import Proposal
from robot.office.decisions.summary import alike, describe_all
from robot.office.entries.history import LogHistory
from robot.office.results.changes import place_changes
from robot.office.results.scoring import standings
from robot.reports.documents.blocks import Block, Card, Heading, Items, Para
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision


def preview(proposal: Proposal, with_reasons: bool = True) -> list[Block]:
    """A form asks for the reason below the preview, so there it is shown without."""
    decisions = proposal.decisions()
    blocks: list[Block] = [_card(proposal, group, with_reasons) for group in alike(decisions)]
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


def _card(proposal: Proposal, group: list[Decision], with_reason: bool) -> Card:
    """For decisions that differ only in their call."""
    decision = group[0]
    command = command_of(decision)
    text = list(command.remarks(proposal, decision))
    if with_reason and decision.reason:
        if command.is_public:
            text.append(Text("decision.public_why", reason=decision.reason))
        else:
            text.append(
                Text("preview.letter" if command.reason_is_letter else "decision.why", reason=decision.reason)
            )
    cautions = [caution for each in group for caution in command.cautions(proposal, each)]
    if with_reason and not command.reason_is_letter:
        cautions += _entrants_in_reason(proposal, decision)
    if decision.details.get("own"):
        cautions.insert(0, Text("preview.own_entry"))
    return Card(describe_all(group), (*text, *cautions) or None, tone="wait" if cautions else "plain")


def _entrants_in_reason(proposal: Proposal, decision: Decision) -> Iterator[Text]:
    """The judge may believe that he has decided on them too."""
    decided = {made.callsign for made in proposal.decisions()}
    named = dict.fromkeys(find_calls(decision.reason))
    if calls := [call for call in named if call not in decided and proposal.before().history(call)]:
        yield Text("preview.entrant_in_reason", calls=calls[:10])


def _entries(proposal: Proposal, contest: Contest, decisions: list[Decision]) -> Iterator[Block]:
    """Says where another file would count, or the entry would have another status."""
    for call in dict.fromkeys(decision.callsign for decision in decisions):
        before, after = proposal.before(contest).history(call), proposal.after(contest).history(call)
        if not before or not after:
            continue
        if _numbers(before) != _numbers(after):
            yield Para(_what_counts(call, before, after), "wait")
        if after.files and after.check_log and after.check_log is not before.check_log:
            reason = Text(f"check_log.{after.check_log}")
            yield Para(Text("preview.check_log", call=call, reason=reason), "wait")


def _what_counts(call: str, before: LogHistory, after: LogHistory) -> Text:
    old, new = _numbers(before), [(f"№{file.number}", file.submission.sender) for file in after.files]
    if not new:
        return Text("preview.counts_none", call=call, old=old)
    if not old:
        return Text("preview.counts_first", call=call, new=new)
    return Text("preview.counts", call=call, new=new, old=old)


def _numbers(history: LogHistory) -> list[str]:
    return [f"№{file.number}" for file in history.files]


def _places(proposal: Proposal, contest: Contest) -> Iterator[Block]:
    before = proposal.before(contest)
    if before.final:
        return
    was = standings(proposal.office, before).protocol
    decided = {decision.callsign for decision in proposal.decisions(contest)}
    would = standings(proposal.office, proposal.after(contest)).protocol
    moved = place_changes(was, would, decided)
    elsewhere = contest is not proposal.contest
    yield Heading(Text("preview.places_in", id=contest.id) if elsewhere else Text("preview.places"))
    yield Items(moved) if moved else Para(Text("preview.same"))
