"""The holder's answer to "Is this log yours?". It is recorded as a decision, so a judge can undo it."""

from robot.office.decisions.command import RECEIPT, Command, CommandRefused
from robot.office.decisions.request import Request
from robot.office.entries.news import News
from robot.office.entries.ownership import Ownership
from robot.office.entries.rulings import HoldersYes, Rulings
from robot.office.state import ContestState
from robot.reports.i18n.voice import Text
from robot.store.tables import Decision


class _HoldersWord(Command):
    """Its words are the receipt number and the address of him who answers."""

    arguments = (RECEIPT,)
    given_by_judges = False
    addresses = ("holder",)

    def draft(self, request: Request) -> None:
        receipt, address = request.words
        version = request.version(receipt)
        history = request.history(version.submission.callsign)
        waits = version.held and version.ownership.holder_may_answer
        if not waits:
            raise CommandRefused("already_decided")
        if not history.is_holder(address):
            raise CommandRefused("not_holder")
        request.record(version.submission.callsign, submission=version.number, holder=address)


class Vouch(_HoldersWord):
    name = "vouch"
    position = 900

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.on_senders.append(HoldersYes(decision.details["submission"], decision.details["holder"]))

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        news.send_receipt(state, decision.details["submission"], Text("remark.vouched"))


class Disown(_HoldersWord):
    """It settles nothing: two people claim one call, so the judges decide."""

    name = "disown"
    position = 910
    is_public = False

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).disowned = True

    def follow_up(self, state: ContestState, decision: Decision, news: News) -> None:
        found = state.find(decision.details["submission"])
        if found and found[1].ownership is Ownership.DISPUTED:
            version = found[1]
            news.tell(state.contest, version.submission, Text("news.disputed", number=version.number))
