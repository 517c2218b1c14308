"""Multipliers and bonuses: the things that count once in a tour, band, mode or contest."""

from collections.abc import Sequence

from robot.judging.conditions import Contact, Lookup, Register, contact_test
from robot.judging.model import Award, Line
from robot.judging.repeats import ScopeKey, scope_columns
from robot.logs.callsigns import LOCATOR
from robot.rulebook import Timetable
from robot.rulebook.scoring import Bonus, Multiplier
from robot.rulebook.section import listed
from robot.rulebook.stations import Station


class Counter:
    """One [[multiplier]] or [[bonus]] table."""

    def __init__(self, rule: Multiplier, register: Register, timetable: Timetable) -> None:
        self.rule = rule
        self._timetable = timetable
        self._names = listed(rule.each)
        self._fields = {field.name: field for field in register.rules.exchange if field.name in self._names}
        self._places = [register.rules.field_at(name) for name in self._fields]
        self._fits = contact_test(rule)
        self._values = Lookup(register, [rule], self._worked, other=self._names)
        self._own = Lookup(register, [], lambda contact: self._value(contact.own), own=self._names)

    def keys(self, lines: list[Line]) -> list[ScopeKey]:
        """For each line its tour, band or mode, and then what it brings there; that is empty for nothing."""
        scopes = scope_columns(self.rule.per, self._timetable, lines)
        return list(zip(*scopes, self._values.each(lines), strict=True))

    def earned(self, lines: list[Line]) -> dict[ScopeKey, float]:
        """Each thing counted, with the best share among its QSOs."""
        whole = [line for line in lines if line.share == 1 and line.verdict != "busted_exchange"]
        earned: dict[ScopeKey, float] = dict.fromkeys(self.keys(whole), 1)
        rest = [
            line for line in lines if line.share and (line.share < 1 or line.verdict == "busted_exchange")
        ]
        for key, line in zip(self.keys(rest), rest, strict=True):
            if earned.get(key, 0) < line.share and (line.verdict != "busted_exchange" or self._copied(line)):
                earned[key] = line.share
        if self.rule.own_counts:
            paid = whole + rest
            scopes = scope_columns(self.rule.per, self._timetable, paid)
            earned |= dict.fromkeys(zip(*scopes, self._own.each(paid), strict=True), 1)
        return {key: share for key, share in earned.items() if key[-1]}

    def _copied(self, line: Line) -> bool:
        other = line.partner
        return other is None or all(other.sent[at] == line.rcvd[at] for at in self._places)

    def _worked(self, contact: Contact) -> str:
        return self._value(contact.other) if self._fits(contact) else ""

    def _value(self, station: Station) -> str:
        for name, field in self._fields.items():
            if not field.allows(station[name]) or (
                field.kind == "locator" and not LOCATOR.fullmatch(station[name])
            ):
                return ""
        values = [station[name][: self.rule.prefix_length or None] for name in self._names]
        return " ".join(values) if all(values) else ""


def awards(counters: Sequence[Counter], lines: list[Line]) -> list[Award]:
    """The bonuses or multipliers one by one, for the check report."""
    return [
        Award(number, key[:-1], str(key[-1]), one.rule.points * share if isinstance(one.rule, Bonus) else 1)
        for number, one in enumerate(counters)
        for key, share in sorted(one.earned(lines).items())
    ]
