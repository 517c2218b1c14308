"""Adds judged lines up: QSO points, bonuses, multipliers and penalties."""

from robot.judging.model import CONFIRMED, Entry, Line, Tally, Verdict
from robot.judging.multipliers import MultiplierRule
from robot.judging.register import Register
from robot.judging.whole_entry import EntryRules
from robot.logs.model import Qtc
from robot.rulebook import Timetable
from robot.rulebook.stations import station_test

_DUPE = Verdict.DUPE  # looked up once, for speed
_MINUTES_FOR_QTCS = 15  # they follow the QSO with the station that takes them


class Scorer:
    """Makes the Tally of lines that have their verdicts and points."""

    def __init__(self, register: Register, timetable: Timetable) -> None:
        self._register = register
        self._rules = rules = register.rules
        self.bonuses = [MultiplierRule(rule, register, timetable) for rule in rules.bonus]
        self.multipliers = [MultiplierRule(rule, register, timetable) for rule in rules.multiplier]
        self.whole = EntryRules(register)
        self._factors = [(rule.times, station_test(rule.own)) for rule in rules.score_factor]

    def tally(self, lines: list[Line], entry: Entry) -> Tally:
        """Adds up `lines`, those that count in a standing. Serials are checked through the whole log."""
        rules, penalties = self._rules, self._rules.penalties
        qtcs = _qtcs_beside(lines, entry) if rules.qtc else []
        tally = self._sum(lines, qtcs)
        if rules.score_per_band:
            tally.bands = self._sum_each_band(lines, qtcs)
            if rules.multiplier:
                tally.multipliers = sum(part.multipliers or 0 for part in tally.bands.values())
        if penalties.skipped_serial or penalties.reused_serial:
            self._check_serials(tally, entry.lines + entry.fragments)
            tally.penalty += penalties.skipped_serial * tally.skipped
            tally.penalty += penalties.reused_serial * len(tally.reused_serials)
        if self._factors:
            station = self._register.entrant(entry)
            tally.factor = next((times for times, holds in self._factors if holds(station)), 1)
        tally.entry_bonuses, tally.judges_bonus = self.whole.bonuses(entry), entry.entrant.bonus
        tally.extra = tally.judges_bonus + sum(points for _, points in tally.entry_bonuses)
        for rule, counter in zip(rules.bonus, self.bonuses, strict=True):
            if rule.after_multiplying:
                tally.extra += counter.total(lines)
        tally.ties = self.whole.tie_values(lines, tally)
        return tally

    def _sum_each_band(self, lines: list[Line], qtcs: list[Qtc]) -> dict[str, Tally]:
        on_band = {band: [line for line in lines if line.band == band] for band in self._rules.bands}
        return {
            band: self._sum(part, [qtc for qtc in qtcs if qtc.band == band])
            for band, part in on_band.items()
            if part
        }

    def _sum(self, lines: list[Line], qtcs: list[Qtc]) -> Tally:
        tally = count_lines(lines)
        for rule, counter in zip(self._rules.bonus, self.bonuses, strict=True):
            if not rule.after_multiplying:
                tally.bonus += counter.total(lines)
        if self._rules.qtc:
            tally.qtcs, tally.qtc_points = len(qtcs), len(qtcs) * self._rules.qtc.points
        if self.multipliers:
            tally.multipliers = int(sum(counter.total(lines) for counter in self.multipliers))
        tally.penalty += self._rules.penalties.unmarked_dupe * len(tally.unmarked_dupes)
        return tally

    def _check_serials(self, tally: Tally, lines: list[Line]) -> None:
        """Notes in the tally which serials were sent twice, and which never."""
        at = self._rules.serial_at or 0
        sent: set[int] = set()
        used: set[int] = set()
        for line in lines:
            if not line.qso.sent[at].isdecimal():
                continue
            serial = int(line.qso.sent[at])
            sent.add(serial)
            if line.qso.mark not in ("excluded", "unreadable"):
                if serial in used:
                    tally.reused_serials.append(line.qso.line)
                used.add(serial)
        previous = 0
        for serial in sorted(sent):
            if serial > previous + 1:
                tally.skipped_serials.append((previous + 1, serial - 1))
            previous = serial


def _qtcs_beside(lines: list[Line], entry: Entry) -> list[Qtc]:
    """The QTCs that count. With only a part of the log, those sent on its bands and in its time."""
    qtcs = [qtc for qtc in entry.log.qtcs if qtc.line not in entry.qtc_faults]
    if lines is entry.lines:
        return qtcs
    bands = {line.band for line in lines}
    minutes = [line.minute for line in lines] or [0]
    first, last = min(minutes), max(minutes) + _MINUTES_FOR_QTCS
    return [qtc for qtc in qtcs if qtc.band in bands and first <= qtc.minute <= last]


def count_lines(lines: list[Line]) -> Tally:
    """Points, and the two counts behind the tie-break. Marked dupes and X-QSO lines claim nothing."""
    short = [line for line in lines if line.share != 1 and line.verdict not in CONFIRMED]
    return Tally(
        qso_points=sum([line.points for line in lines]),
        unmarked_dupes=[line.qso.line for line in short if line.verdict is _DUPE and not line.qso.mark],
        penalty=sum(line.penalty for line in short),
        claimed=len(lines) - sum(bool(line.qso.mark) for line in short),
        confirmed=len(lines) - len(short),
    )
