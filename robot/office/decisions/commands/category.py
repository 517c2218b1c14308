"""Commands that say where an entry is ranked, if at all."""

from collections.abc import Iterator
from itertools import product

from robot.judging.categories import entered_category, takes, with_names
from robot.judging.status import CheckLogReason
from robot.logs import Category
from robot.logs.category import read_category
from robot.office.contest import Contest
from robot.office.decisions.command import CALL, Argument, Command, CommandRefused, Options
from robot.office.decisions.request import Request
from robot.office.entries.rulings import Rulings
from robot.office.office import Office
from robot.rulebook import Rules, Standing
from robot.rulebook.section import listed
from robot.store.tables import Decision

_OPERATORS = {"single": "SINGLE-OP", "multi": "MULTI-OP", "listener": "SWL"}


class SetCategory(Command):
    name = "category"
    position = 60
    arguments = (CALL, Argument("WORDS", "words", many=True))

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        return {"words": [(words, read_category(words)) for words in _usual_categories(contest.rules)]}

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


def _usual_categories(rules: Rules) -> Iterator[str]:
    """Those that some standing takes, in Cabrillo's words. One with further headers must be typed."""
    bands = ["all", *rules.bands] if len(rules.bands) > 1 else ["all"]
    modes = ["mixed", *rules.modes] if len(rules.modes) > 1 else ["mixed"]
    powers = ["high", "low", "qrp"] if rules.by_power else [""]
    for operator, band, mode, power in product(_OPERATORS, bands, modes, powers):
        if any(_has_place_for(standing, operator, band, mode, power) for standing in rules.standing):
            words = (_OPERATORS[operator], band, mode.replace("PH", "SSB"), power)
            yield " ".join(filter(None, words)).upper()


def _has_place_for(standing: Standing, operator: str, band: str, mode: str, power: str) -> bool:
    split = listed(standing.split_by)
    return (
        operator in ([standing.operator] if standing.operator else ["single", "multi"])
        and ((standing.takes_band(band) if standing.band else band == "all") or "band" in split)
        and (mode == (standing.mode or "mixed") or "mode" in split)
        and (not standing.power or power in standing.power)
    )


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
