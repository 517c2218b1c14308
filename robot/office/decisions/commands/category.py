"""Commands that say where an entry is ranked, if at all."""

from robot.judging.categories import entered_category, takes, with_names
from robot.judging.status import CheckLogReason
from robot.logs import Category
from robot.logs.category import read_category
from robot.office.decisions.command import CALL, Argument, Command, CommandRefused
from robot.office.decisions.request import Request
from robot.office.entries.rulings import Rulings
from robot.store.tables import Decision


class SetCategory(Command):
    name = "category"
    position = 60
    arguments = (CALL, Argument("WORDS", "words", many=True))

    def draft(self, request: Request) -> None:
        history, rules = request.history(request.words[0]), request.contest.rules
        words = " ".join(request.words[1:])
        stated = with_names(read_category(words), rules)
        log = request.state.entrant(history).log
        entered = entered_category(log, rules, stated)
        if (entered.operator == "listener") != log.listener and entered.operator != "checklog":
            raise CommandRefused("listener", call=history.callsign)
        facts = request.contest.timetable.stations.facts[history.callsign]
        station = {**dict.fromkeys(rules.fields, ""), **facts, "power": entered.power}
        understood = stated != Category() and not stated.other
        exists = stated.band in ("", "all", *rules.bands) and stated.mode in ("", "mixed", *rules.modes)
        if not (
            understood and exists and any(takes(standing, entered, station) for standing in rules.standing)
        ):
            raise CommandRefused("category", words=words)
        request.record(history.callsign, category=words)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.category = read_category(decision.details["category"])


class MakeCheckLog(Command):
    name = "checklog"
    position = 80
    arguments = (CALL,)

    def draft(self, request: Request) -> None:
        request.record(request.history(request.words[0]).callsign)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.check_log = rulings.check_log or CheckLogReason.JUDGES


class Disqualify(MakeCheckLog):
    name = "disqualify"
    position = 90

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.check_log = CheckLogReason.DISQUALIFIED
