"""Multipliers and bonuses: the things that count once in a tour, band, mode or contest."""

from collections import Counter
from collections.abc import Sequence
from operator import itemgetter

from robot.judging.conditions import Contact, contact_test
from robot.judging.lookup import Lookup
from robot.judging.model import Award, Line, Subject, Verdict
from robot.judging.register import Register
from robot.judging.repeats import ScopeKey, scope_columns
from robot.logs.callsigns import LOCATOR
from robot.rulebook import Timetable
from robot.rulebook.scoring import Bonus, Counted, Multiplier
from robot.rulebook.section import listed
from robot.rulebook.stations import Station

_BUSTED_EXCHANGE = Verdict.BUSTED_EXCHANGE  # looked up once, for speed


class MultiplierRule:
    """Counts what one [[multiplier]] or [[bonus]] table asks for."""

    def __init__(self, rule: Counted, register: Register, timetable: Timetable) -> None:
        self.rule = rule
        self._timetable = timetable
        self._names = listed(rule.each)
        self._fields = {field.name: field for field in register.rules.exchange if field.name in self._names}
        self._places = [register.rules.field_at(name) for name in self._fields]
        self._has_several = len(self._names) == 1 and any(field.several for field in self._fields.values())
        self._fits = contact_test(rule)
        self._values = Lookup(register, [rule], self._worked, **{rule.of: self._names})
        self._own = Lookup(register, [], lambda contact: self._value(contact.own), own=self._names)

    def keys(self, lines: list[Line]) -> list[ScopeKey]:
        """For each line a key: the tour, band or mode that it counts in, and then its `counted_value`."""
        scopes = scope_columns(self.rule.per, self._timetable, lines)
        return list(zip(*scopes, self._values.each(lines), strict=True))

    def earned(self, lines: list[Line]) -> dict[ScopeKey, float]:
        """The key of each thing counted, with the best share among its QSOs."""
        whole, flawed = [], []
        for line in lines:
            if line.share == 1 and line.verdict is not _BUSTED_EXCHANGE:
                whole.append(line)
            elif line.share:
                flawed.append(line)
        earned: dict[ScopeKey, float] = dict.fromkeys(self.keys(whole), 1)
        for key, line in zip(self.keys(flawed), flawed, strict=True):
            if earned.get(key, 0) < line.share and not self._miscopied(line):
                earned[key] = line.share
        if self.rule.own_counts:
            earned |= dict.fromkeys(self._own_keys(whole + flawed), 1)
        if self._has_several:
            earned = _one_by_one(earned)
        if self.rule.min_qsos > 1:
            qsos = Counter(single for key in self.keys(whole + flawed) for single in self._singles(key))
            earned = {key: share for key, share in earned.items() if qsos[key] >= self.rule.min_qsos}
        return {key: share for key, share in earned.items() if counted_value(key)}

    def _singles(self, key: ScopeKey) -> list[ScopeKey]:
        return list(_one_by_one({key: 1})) if self._has_several else [key]

    def amount(self, key: ScopeKey, share: float) -> float:
        """The points of a bonus, or the weight of a multiplier."""
        rule = self.rule
        if isinstance(rule, Bonus):
            return rule.points * share
        assert isinstance(rule, Multiplier)
        band = str(key[rule.per.index("band")]) if rule.band_weights else ""
        return rule.band_weights.get(band, rule.weight)

    def total(self, lines: list[Line]) -> float:
        earned, rule = self.earned(lines), self.rule
        if isinstance(rule, Multiplier) and not rule.band_weights:
            return rule.weight * len(earned)
        return sum(self.amount(key, share) for key, share in earned.items())

    def _own_keys(self, lines: list[Line]) -> list[ScopeKey]:
        scopes = scope_columns(self.rule.per, self._timetable, lines)
        return list(zip(*scopes, self._own.each(lines), strict=True))

    def _miscopied(self, line: Line) -> bool:
        """Whether the exchange was busted in the very fields that this rule counts."""
        other = line.partner
        if line.verdict is not _BUSTED_EXCHANGE or self.rule.of == "own":
            return False
        if other is None:
            return any(testimony.at in self._places for testimony in line.told(Subject.THEIR_EXCHANGE))
        return any(other.sent[at] != line.rcvd[at] for at in self._places)

    def _worked(self, contact: Contact) -> str:
        return self._value(getattr(contact, self.rule.of)) if self._fits(contact) else ""

    def _value(self, station: Station) -> str:
        """What the station counts as, such as its zone; empty if that is unknown or impossible."""
        for name, field in self._fields.items():
            if not field.allows(station[name]):
                return ""
            if field.kind == "locator" and not LOCATOR.fullmatch(station[name]):
                return ""
        length = self.rule.prefix_length or None
        if self._has_several:
            return "/".join(part[:length] for part in station[self._names[0]].split("/"))
        values = [station[name][:length] for name in self._names]
        return " ".join(values) if all(values) else ""


def _one_by_one(earned: dict[ScopeKey, float]) -> dict[ScopeKey, float]:
    """A value such as CLE/ELK counts as each of its parts."""
    singles: dict[ScopeKey, float] = {}
    for (*scope, value), share in earned.items():
        for part in str(value).split("/"):
            singles[*scope, part] = max(share, singles.get((*scope, part), 0))
    return singles


# What a key of `MultiplierRule.keys` counts, such as a zone. It is empty if the QSO brings nothing.
counted_value = itemgetter(-1)


def awards(counters: Sequence[MultiplierRule], lines: list[Line]) -> list[Award]:
    """Lists the bonuses or multipliers one by one, for the check report."""
    found = []
    for number, counter in enumerate(counters):
        for key, share in sorted(counter.earned(lines).items()):
            found.append(Award(number, key[:-1], str(counted_value(key)), counter.amount(key, share)))
    return found
