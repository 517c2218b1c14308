"""Gives each line its verdict and its points, in the order of docs/judging.md."""

from collections.abc import Container, Iterable
from itertools import pairwise
from operator import attrgetter

from robot.judging.model import Line
from robot.judging.pairing import differ
from robot.judging.placing import by_minute
from robot.logs.callsigns import latin
from robot.logs.model import Exchange
from robot.memo import Memo
from robot.rulebook import Rules, Timetable
from robot.rulebook.model import Scope

ScopeKey = tuple[int | str, ...]


def scope_columns(scope: Scope, timetable: Timetable, lines: list[Line]) -> list[Iterable[int | str]]:
    """For each part of `scope`, the tour, band or mode of every line."""
    first, length = timetable.first, timetable.tour_minutes
    return [
        [(line.minute - first) // length + 1 for line in lines]
        if name == "tour"
        else map(attrgetter(name), lines)
        for name in scope
    ]


def corrected_exchange(line: Line) -> bool:
    stated = line.qso.sent
    return line.sent is not stated and any(
        now and now != was for now, was in zip(line.sent, stated, strict=True)
    )


class Referee:
    def __init__(self, rules: Rules, timetable: Timetable) -> None:
        self._rules = rules
        self._timetable = timetable
        self._tolerance = rules.matching.tolerance_minutes
        self._allowed: Memo[tuple[float, str, str], bool] = Memo(lambda key: self._in_segment(*key))
        self._by_exchange = any(rule.received or rule.same for rule in rules.points)
        self._values: Memo[tuple[str, str], float] = Memo(lambda key: self._value(*key, (), ()))
        self._listed = [
            {
                rules.field_at(name): {_spelled(value) for value in values}
                for name, values in rule.received.items()
            }
            for rule in rules.points
        ]
        credit = rules.credit
        self._shares = {
            "confirmed": 1,
            "systematic_time": credit.systematic,
            "systematic_exchange": credit.systematic,
            "busted_exchange": credit.busted_exchange,
            "partner_busted_exchange": credit.partner_busted_exchange,
            "partner_busted_call": credit.partner_busted_call,
        }

    def judge(self, lines: list[Line], logs: Container[str], credited: Container[str]) -> None:
        """`logs` are the calls that sent one; `credited` are absent calls that still give points."""
        shares, no_log = self._shares, self._rules.credit.no_log
        for line in [line for line in lines if not line.verdict]:
            if line.partner is not None:
                line.verdict = verdict = self._compare(line, line.partner)
                line.share = shares.get(verdict, 0)
                if verdict.startswith("partner") and (line.shift or corrected_exchange(line)):
                    line.share *= self._rules.credit.systematic
            elif line.qso.call in logs:
                line.verdict = "not_in_log"
            else:
                line.verdict = "no_log"
                line.share = no_log if line.qso.call in credited else 0
        self._judge_alone(lines)

    def claim(self, lines: list[Line]) -> None:
        """Judges a log on its own, as if every partner confirmed it."""
        for line in lines:
            line.verdict, line.share = "confirmed", 1
        self._judge_alone(lines)

    def overrule(self, line: Line, verdict: str) -> None:
        line.verdict = verdict
        line.share = self._shares.get(verdict, 0)
        line.points = line.share * self.value(line)
        line.cause = None

    def slot(self, line: Line) -> ScopeKey:
        return tuple(part for [part] in scope_columns(self._rules.repeats.per, self._timetable, [line]))

    def own_fault(self, line: Line) -> str:
        """What is wrong with a line whatever any other line says."""
        qso = line.qso
        if qso.mark == "excluded":
            return "excluded"
        if not self._timetable.first <= line.minute <= self._timetable.last:
            return "out_of_period"
        if not self._allowed[qso.khz, line.band, line.mode]:
            return "out_of_band"
        return qso.mark

    def value(self, line: Line) -> float:
        """The points of the QSO if confirmed."""
        if self._by_exchange:
            return self._value(line.band, line.mode, line.qso.sent, line.qso.rcvd)
        return self._values[line.band, line.mode]

    def _compare(self, line: Line, other: Line) -> str:
        if line.qso.call != other.owner:
            return "busted_call"
        if other.qso.call != line.owner:
            return "partner_busted_call"
        if line.band != other.band and differ(line.band, other.band):
            return "band_mismatch"
        if line.mode != other.mode and differ(line.mode, other.mode):
            return "mode_mismatch"
        if line.minute != other.minute:
            if abs(line.minute - other.minute) > self._tolerance:
                return "time_mismatch"
            if self._timetable.tours > 1 and self._timetable.tour(line.minute) != self._timetable.tour(
                other.minute
            ):
                return "tour_mismatch"
        if line.rcvd != other.sent:
            return "busted_exchange"
        if line.sent != other.rcvd:
            return "partner_busted_exchange"
        if line.shift:
            return "systematic_time"
        return "systematic_exchange" if corrected_exchange(line) else "confirmed"

    def _judge_alone(self, lines: list[Line]) -> None:
        """The verdicts that need no other log outrank those that do."""
        repeats = self._rules.repeats
        hasty = self._too_soon(lines)
        first, last, allowed = self._timetable.first, self._timetable.last, self._allowed
        values = None if self._by_exchange else self._values
        lines = sorted(lines, key=by_minute)
        calls = [line.qso.call for line in lines]
        slots = zip(calls, *scope_columns(repeats.per, self._timetable, lines), strict=True)
        taken: dict[ScopeKey, Line] = {}
        for line, slot in zip(lines, slots, strict=True):
            qso, share = line.qso, line.share
            if qso.mark or not (first <= line.minute <= last and allowed[qso.khz, line.band, line.mode]):
                line.verdict, line.share = self.own_fault(line), 0
            elif slot in taken and not 0 < repeats.after_minutes <= line.minute - taken[slot].minute:
                line.verdict, line.share, line.cause = "dupe", 0, taken[slot]
            elif hasty and line in hasty:
                line.verdict, line.share, line.cause = "too_soon", 0, hasty[line]
            elif share:
                taken[slot] = line
                value = self.value(line) if values is None else values[line.band, line.mode]
                line.points = value if share == 1 else share * value
            elif not repeats.retry_lost:
                taken[slot] = line

    def _too_soon(self, lines: list[Line]) -> dict[Line, Line]:
        gap = self._rules.repeats.gap_minutes
        return {
            line: before
            for before, line in pairwise(lines if gap else ())
            if before.qso.call == line.qso.call and 0 <= line.minute - before.minute < gap
        }

    def _in_segment(self, khz: float, band: str, mode: str) -> bool:
        return any(
            (not mode or mode in segment.modes)
            and (segment.from_khz <= khz <= segment.to_khz if khz else band in ("", segment.band))
            for segment in self._rules.segment
        )

    def _value(self, band: str, mode: str, sent: Exchange, rcvd: Exchange) -> float:
        """The first [[points]] rule that fits."""
        for rule, listed in zip(self._rules.points, self._listed, strict=True):
            same = self._rules.field_at(rule.same) if rule.same else None
            if (
                rule.band in ("", band)
                and rule.mode in (None, mode)
                and all(rcvd[at] in values for at, values in listed.items())
                and (same is None or rcvd[same] == sent[same])
            ):
                return rule.points
        return 0


def _spelled(value: str | int) -> str:
    """A value from the rules, written as the reader writes it."""
    text = latin(str(value))
    return str(int(text)) if text.isdecimal() else text
