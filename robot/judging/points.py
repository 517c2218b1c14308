"""What a QSO is worth, and how much of that its verdict leaves."""

from typing import NamedTuple

from msgspec.structs import asdict

from robot.judging.conditions import Contact, contact_test
from robot.judging.lookup import Lookup
from robot.judging.model import Line, Verdict
from robot.judging.register import Register
from robot.rulebook import Rules
from robot.rulebook.scoring import Points
from robot.rulebook.stations import spelled


class Price(NamedTuple):
    """A confirmed QSO's points, and how they come about."""

    points: float
    rule: int | None = None  # the [[points]] table that gave them
    times: float = 1
    km: float | None = None
    rings: int | None = None
    factor: int | None = None  # the [[factor]] table that gave `times`


def shares(rules: Rules) -> dict[Verdict, float]:
    """For each verdict, the share of a QSO's points that it keeps."""
    credit: dict[str, float] = asdict(rules.credit)
    systematic = credit.pop("systematic")
    return {Verdict(name): share for name, share in credit.items()} | {
        Verdict.SYSTEMATIC_TIME: systematic,
        Verdict.SYSTEMATIC_EXCHANGE: systematic,
        Verdict.CONFIRMED: 1,
        Verdict.UNCHECKED: 1,
        Verdict.EXCLUDED: 0,
        Verdict.UNREADABLE: 0,
    }


class Pricer:
    """Applies the [[points]] and [[factor]] tables. `prices(lines)` gives each line's Price."""

    def __init__(self, register: Register) -> None:
        rules = self._rules = register.rules
        self._points = [(rule, contact_test(rule)) for rule in rules.points]
        self._factors = [(rule.times, contact_test(rule)) for rule in rules.factor]
        by = [rule.by for rule in rules.points if rule.by]
        self.prices = Lookup(register, [*rules.points, *rules.factor], self._price, own=by, other=by).each

    def pay(self, lines: list[Line]) -> None:
        """Gives each line its points and its penalty. A line that its owner marked costs nothing."""
        times = self._rules.penalties.times
        for line, price in zip(lines, self.prices(lines), strict=True):
            if line.share == 1:
                line.points = price.points
            else:
                line.points = line.share * price.points
                line.penalty = 0 if line.qso.mark else times.get(line.verdict, 0) * price.points

    def _price(self, contact: Contact) -> Price:
        """The first [[points]] table that fits gives the points."""
        for number, (rule, fits) in enumerate(self._points):
            if not fits(contact):
                continue
            points = _from_table(rule, contact)
            if points is None:
                continue
            km = contact.km if rule.by_distance else None
            rings = contact.rings if rule.per_ring else None
            points += (rule.points or 0) + rule.per_ring * (rings or 0)
            if rule.per_km and km:
                points += km // rule.per_km
            factor = next((at for at, (_, holds) in enumerate(self._factors) if holds(contact)), None)
            times = 1 if factor is None else self._factors[factor][0]
            return Price(points * times, number, times, km, rings, factor)
        return Price(0)


def _from_table(rule: Points, contact: Contact) -> float | None:
    """The points in the rule's `table`: 0 if it has none, and None if it lacks either station."""
    if not rule.table:
        return 0
    rows = {spelled(value): row for value, row in rule.table.items()}
    mine, theirs = contact.own[rule.by], contact.other[rule.by]
    return rows[mine][list(rows).index(theirs)] if mine in rows and theirs in rows else None
