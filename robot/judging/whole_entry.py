"""The rules that look at an entry as a whole: its extra points, the QSOs that it needs, and tie-breaks."""

import re

from robot.judging.conditions import contact_test
from robot.judging.lookup import Lookup
from robot.judging.model import CONFIRMED, Entry, Line, Tally
from robot.judging.register import Register
from robot.logs.callsigns import latin
from robot.rulebook.scoring import Condition, EntryBonus, TieBreak
from robot.rulebook.stations import station_test

_WHOLE_NUMBER = "[0-9]{1,3}(?:,[0-9]{3})+|[0-9](?: [0-9]{3})|[0-9]{1,7}"  # 1,200 or 1 200 or 1200


class EntryRules:
    def __init__(self, register: Register) -> None:
        self._register = register
        self._rules = register.rules
        self._needs = [self._fitting(need) for need in self._rules.needs]
        self._tie_breaks = [self._fitting(tie_break) for tie_break in self._rules.tie_break]

    def _fitting(self, condition: Condition) -> Lookup[bool]:
        return Lookup(self._register, [condition], contact_test(condition))

    def bonuses(self, entry: Entry) -> list[tuple[int, float]]:
        """The number and the points of each [[entry_bonus]] that it earns."""
        if not self._rules.entry_bonus:
            return []
        station = self._register.entrant(entry)
        earned = [
            (number, _declared(rule, station["soapbox"]) if rule.declared else rule.points)
            for number, rule in enumerate(self._rules.entry_bonus)
            if station_test(rule.own)(station)
        ]
        return [(number, points) for number, points in earned if points]

    def unmet_needs(self, entry: Entry) -> list[tuple[int, int]]:
        """The number of each [[needs]] that it does not meet, and how many such QSOs it has."""
        if entry.log.listener or not self._needs:
            return []
        paid, station = [line for line in entry.lines if line.share], self._register.entrant(entry)
        counts = ((number, sum(fits.each(paid))) for number, fits in enumerate(self._needs))
        needs = self._rules.needs
        return [
            (at, count)
            for at, count in counts
            if count < needs[at].qsos and station_test(needs[at].own)(station)
        ]

    def tie_values(self, lines: list[Line], tally: Tally) -> list[float]:
        """One for each [[tie_break]]."""
        values = []
        for rule, fits in zip(self._rules.tie_break, self._tie_breaks, strict=True):
            fitting = [
                line for line, fit in zip(lines, fits.each(lines), strict=True) if fit and not line.qso.mark
            ]
            values.append(_tie_value(rule, fitting, tally))
        return values


def _tie_value(rule: TieBreak, lines: list[Line], tally: Tally) -> float:
    confirmed = [line for line in lines if line.share == 1 or line.verdict in CONFIRMED]
    match rule.by:
        case "share":
            return len(confirmed) / (len(lines) or 1)
        case "qsos":
            return len(confirmed)
        case "lost_qsos":
            return len(lines) - len(confirmed)
        case "multipliers":
            return tally.multipliers or 0
    minutes = [line.minute for line in confirmed] or [0]
    return max(minutes) if rule.by == "last_qso" else max(minutes) - min(minutes)


def _declared(rule: EntryBonus, soapbox: str) -> float:
    """The number that stands where the rule's words have {n}. Of several, the first."""
    before, _, after = (re.escape(" ".join(latin(part).split())) for part in rule.declared.partition("{n}"))
    found = re.search(rf"{before} ?(?<![0-9.,])({_WHOLE_NUMBER}) ?{after}", soapbox)
    points = int(re.sub("[, ]", "", found[1])) if found else 0
    return min(points, rule.most or points)
