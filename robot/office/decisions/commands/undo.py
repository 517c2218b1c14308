"""Undoing a decision. It is one more decision, and whatever rested on the first falls with it."""

from collections.abc import Iterator

from robot.office.decisions.catalogue import command_of
from robot.office.decisions.command import Argument, Command, CommandRefused
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.news import News
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision, Submission


class Undo(Command):
    name = "undo"
    position = 230
    arguments = (Argument("DECISION", "decision"),)
    works_after_final = True  # for names
    can_be_undone = False

    def draft(self, request: Request) -> None:
        [number] = request.words
        target = next((made for made in request.state.decisions if str(made.id) == number), None)
        if not target:
            raise CommandRefused("decision", number=number[:20])
        command = command_of(target)
        if not command.can_be_undone:
            raise CommandRefused("already_sent")
        if request.state.final and not command.changes_names:
            raise CommandRefused("final")
        if "twin" not in target.details:
            request.record(target.callsign, decision=target.id)
            return
        twin, there = target.details["twin"], target.details["contest"]
        other = request.office.find(there)
        if other and request.proposal.after(other).final:
            raise CommandRefused("final")
        request.record(target.callsign, decision=target.id, twin=twin, contest=there)
        request.record_in(there, self.name, target.callsign, decision=twin)

    def remarks(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        if undone := proposal.db.get(Decision, decision.details["decision"]):
            yield Text("preview.undoes", what=command_of(undone).describe(undone))

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        undone = state.db.get_one(Decision, decision.details["decision"])
        command = command_of(undone)
        if command.tells_sender:
            log = state.db.get_one(Submission, undone.details["submission"])
            news.tell_of_decision(
                state.contest, log, Text("decision.undone", what=command.describe(undone)), decision
            )
