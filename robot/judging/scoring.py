"""Adds judged lines up: QSO points, bonuses, multipliers and penalties."""

from collections.abc import Sequence
from itertools import filterfalse

from robot.judging.model import CONFIRMED, Award, Line, Tally
from robot.judging.verdicts import ScopeKey, scope_columns
from robot.rulebook import Rules, Timetable
from robot.rulebook.model import Bonus, Multiplier


class Scorer:
    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._rules = rules
        self._timetable = timetable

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
            Award(number, key[:-1], str(key[-1]), rule.points * share if isinstance(rule, Bonus) else 1)
            for number, rule in enumerate(rules)
            for key, share in sorted(self._earned(rule, lines).items())
        ]

    def _earned(self, rule: Multiplier, lines: list[Line]) -> dict[ScopeKey, float]:
        """Each thing counted, after its tour, band or mode, with the best share among its QSOs."""
        if rule.each == "station":
            lines = [line for line in lines if line.share]
            values = [line.qso.call if line.partner is None else line.partner.owner for line in lines]
        else:
            at = self._rules.field_at(rule.each)
            lines = [
                line
                for line in lines
                if line.share and (line.verdict != "busted_exchange" or _copied(line, at))
            ]
            values = [line.qso.rcvd[at] for line in lines]
            if invalid := set(filterfalse(self._rules.exchange[at].allows, set(values))):
                lines = [line for line in lines if line.qso.rcvd[at] not in invalid]
                values = [value for value in values if value not in invalid]
        if rule.prefix_length:
            values = [value[: rule.prefix_length] for value in values]
        earned: dict[ScopeKey, float] = {}
        keys = zip(*scope_columns(rule.per, self._timetable, lines), values, strict=True)
        for key, line in zip(keys, lines, strict=True):
            if line.share == 1 or earned.get(key, 0) < line.share:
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


def _copied(line: Line, at: int) -> bool:
    return line.partner is None or line.partner.sent[at] == line.rcvd[at]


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
