"""Marks a log that has lost QSOs, for example in a computer's crash."""

from robot.office.decisions.command import CALL, Command
from robot.office.decisions.request import Request
from robot.office.entries.rulings import Rulings
from robot.store.tables import Decision


class Incomplete(Command):
    """What the log lacks then costs its partners no more than a missing log would. Its own place stays."""

    name = "incomplete"
    position = 145
    arguments = (CALL,)

    def draft(self, request: Request) -> None:
        request.record(request.history(request.words[0]).callsign)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.incomplete = True
