"""Points that only a judge can award."""

import re

from robot.office.decisions.command import CALL, Argument, Command, CommandRefused
from robot.office.decisions.request import Request
from robot.office.entries.rulings import Rulings
from robot.store.tables import Decision


class GiveBonus(Command):
    """The points are added after multiplying. Several such decisions add up, and a minus takes points off."""

    name = "bonus"
    position = 147
    arguments = (CALL, Argument("POINTS", "points"))

    def draft(self, request: Request) -> None:
        call, written = request.words
        history = request.history(call)
        number = written.replace("−", "-").replace(",", ".")
        if not re.fullmatch(r"[+-]?[0-9]{1,7}(\.[0-9]{1,2})?", number) or not float(number):
            raise CommandRefused("points", points=written[:20])
        request.record(history.callsign, points=float(number))

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.bonus += decision.details["points"]
