"""Adds judged lines up: QSO points, bonuses, multipliers and penalties."""

from collections.abc import Sequence

from robot.judging.model import CONFIRMED, Award, Line, Tally
from robot.judging.verdicts import ScopeKey, scope_key
from robot.rulebook import Rules, Timetable
from robot.rulebook.model import Bonus, Multiplier


class Scorer:
    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._rules = rules
        self._scopes = {
            rule.per: scope_key(rule.per, timetable) for rule in (*rules.bonus, *rules.multiplier)
        }

    def tally(self, lines: list[Line], whole_log: list[Line]) -> Tally:
        """`lines` are those that count in a standing; serials run through the whole log."""
        rules, penalties = self._rules, self._rules.penalties
        tally = count_lines(lines)
        tally.bonus = sum(rule.points * sum(self._earned(rule, lines).values()) for rule in rules.bonus)
        if rules.multiplier:
            tally.multipliers = sum(len(self._earned(rule, lines)) for rule in rules.multiplier)
        tally.unmarked_dupes = [
            line.qso.line for line in lines if line.verdict == "dupe" and not line.qso.mark
        ]
        if penalties.skipped_serial or penalties.reused_serial:
            self._check_serials(tally, whole_log)
        tally.penalty = (
            penalties.unmarked_dupe * len(tally.unmarked_dupes)
            + penalties.skipped_serial * tally.skipped
            + penalties.reused_serial * len(tally.reused_serials)
        )
        return tally

    def awards(self, rules: Sequence[Multiplier], lines: list[Line]) -> list[Award]:
        """The bonuses or multipliers one by one, for the check report."""
        return [
            Award(number, scope, value, rule.points * share if isinstance(rule, Bonus) else 1)
            for number, rule in enumerate(rules)
            for (scope, value), share in sorted(self._earned(rule, lines).items())
        ]

    def _earned(self, rule: Multiplier, lines: list[Line]) -> dict[tuple[ScopeKey, str], float]:
        """Each thing counted, with the best share among the QSOs that brought it."""
        scope = self._scopes[rule.per]
        at = None if rule.each == "station" else self._rules.field_at(rule.each)
        length = rule.prefix_length or None
        earned: dict[tuple[ScopeKey, str], float] = {}
        for line in lines:
            if not line.share:
                continue
            if at is None:
                value = line.qso.call if line.partner is None else line.partner.owner
            else:
                value = line.qso.rcvd[at]
                if (
                    line.verdict == "busted_exchange"
                    and line.partner
                    and line.partner.sent[at] != line.rcvd[at]
                ):
                    continue
            key = (scope(line), value[:length])
            if earned.get(key, 0) < line.share and (at is None or self._rules.exchange[at].allows(value)):
                earned[key] = line.share
        return earned

    def _check_serials(self, tally: Tally, lines: list[Line]) -> None:
        at = self._rules.serial_at or 0
        sent: set[int] = set()
        used: set[int] = set()
        for line in lines:
            if not line.qso.sent[at].isdecimal():
                continue
            serial = int(line.qso.sent[at])
            sent.add(serial)
            if line.qso.mark != "excluded":
                if serial in used:
                    tally.reused_serials.append(line.qso.line)
                used.add(serial)
        previous = 0
        for serial in sorted(sent):
            if serial > previous + 1:
                tally.skipped_serials.append((previous + 1, serial - 1))
            previous = serial


def count_lines(lines: list[Line]) -> Tally:
    """Points, and the two counts behind the tie-break. Marked dupes and X-QSO lines claim nothing."""
    tally = Tally()
    points: float = 0
    claimed = confirmed = 0
    for line in lines:
        points += line.points
        if line.share == 1 or line.verdict in CONFIRMED:
            confirmed += 1
            claimed += 1
        elif not line.qso.mark:
            claimed += 1
    tally.qso_points, tally.claimed, tally.confirmed = points, claimed, confirmed
    return tally
