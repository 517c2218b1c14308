"""The part of a check report that adds up: points, bonuses, multipliers, penalties and the sum."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from robot.judging import Entry, Line
from robot.judging.checks.lines import ranges
from robot.judging.model import Tally
from robot.judging.multipliers import awards
from robot.judging.referee import Referee
from robot.reports.documents.blocks import Block, Chart, Grid, Heading, Items, Para
from robot.reports.documents.tables import columns
from robot.reports.i18n.rule_phrases import (
    clause_text,
    condition_text,
    counted_text,
    each_text,
    scope_text,
    worth_text,
)
from robot.reports.i18n.voice import Text, band_text
from robot.rulebook.timetable import from_minute

Ledger = list[tuple[object, object, float]]


class Reckoning:
    def __init__(self, referee: Referee) -> None:
        self._referee = referee
        self._rules = referee.rules
        self._scorer = referee.scorer
        self._starts, self._spans = referee.timetable.spans()

    def blocks(self, entry: Entry) -> Iterator[Block]:
        lines = [] if entry.log.listener else entry.lines
        yield from self._by_tour(entry)
        yield from self._each_qso(lines)
        yield from self.awards(lines)
        yield from self._penalties(entry.tally)
        yield Heading(Text("report.sum"))
        yield from self.sums(entry.lines, entry.tally, entry.log.listener)

    def _by_tour(self, entry: Entry) -> list[Block]:
        timetable, spans = self._referee.timetable, range(len(self._starts))
        counts, points, bonuses = ([0.0 for _ in spans] for _ in range(3))
        for line in entry.lines:
            if line.points:
                at = self._spans.get(line.minute, 0 if line.minute < timetable.first else -1)
                counts[at] += 1
                points[at] += line.points
        for award in awards(self._scorer.bonuses, [] if entry.log.listener else entry.lines):
            per = self._rules.bonus[award.rule].per
            if "tour" in per and timetable.tours > 1:
                bonuses[min(max(int(award.scope[per.index("tour")]) - 1, 0), spans[-1])] += award.amount
        offset = timetable.local_offset * entry.local_time
        starts = [f"{from_minute(start + offset):%H:%M}" for start in self._starts]
        width = 5 if any(bonuses) else 4
        grid = Grid(
            columns("tour" if timetable.tours > 1 else "number", "from", "qsos", "points", "bonus")[:width],
            [(at + 1, starts[at], counts[at], points[at], bonuses[at])[:width] for at in spans],
            "rlrrr"[:width],
            ("", "Σ", sum(counts), sum(points), sum(bonuses))[:width],
        )
        title = Text("report.by_tour" if timetable.tours > 1 else "report.by_time")
        return [Heading(title), Chart(title, [(starts[at], points[at] + bonuses[at]) for at in spans]), grid]

    def _each_qso(self, lines: list[Line]) -> Iterator[Block]:
        """A distance cannot be checked from a total, so each one is shown."""
        at = self._rules.locator_at
        if at is None or not any(rule.by_distance for rule in self._rules.points):
            return
        by_ring = any(rule.per_ring for rule in self._rules.points)
        rows = [
            (
                line.qso.line,
                line.qso.call,
                line.qso.rcvd[at],
                price.rings if by_ring else _km(price.km),
                line.points,
            )
            for line, price in zip(lines, self._referee.pricer.prices(lines), strict=True)
            if line.points
        ]
        yield Heading(Text("report.distances"))
        yield Grid(columns("line", "call", "locator", "rings" if by_ring else "km", "points"), rows, "rllrr")

    def awards(self, lines: list[Line], headed: bool = True) -> Iterator[Block]:
        for kind, counters in (("bonuses", self._scorer.bonuses), ("multipliers", self._scorer.multipliers)):
            earned = awards(counters, lines)
            if earned and headed:
                yield Heading(Text(f"report.{kind}"))
            for number, of_rule in groupby(earned, lambda award: award.rule):
                rule = counters[number].rule
                full = getattr(rule, "points", 1)
                rows = []
                for scope, group in groupby(of_rule, lambda award: award.scope):
                    alike = list(group)
                    names: object = ", ".join(award.value for award in alike)
                    if any(award.amount != full for award in alike):
                        names = [
                            (a.value, Text("report.part", n=a.amount) if a.amount != full else None)
                            for a in alike
                        ]
                    rows.append((scope_text(rule.per, scope), names, sum(award.amount for award in alike)))
                yield Para((counted_text(self._rules, rule), clause_text(self._rules, "bonus")))
                yield Grid((), rows, "llr", ("Σ", "", sum(row[2] for row in rows)) if len(rows) > 1 else ())

    def _penalties(self, tally: Tally) -> Iterator[Block]:
        penalties = self._rules.penalties
        items = [
            (Text(f"report.{key}", which=which), clause_text(self._rules, topic))
            for key, price, which, topic in (
                ("dupes_in", penalties.unmarked_dupe, tally.unmarked_dupes, "dupe"),
                ("skipped", penalties.skipped_serial, ranges(tally.skipped_serials, 1000), "serials"),
                ("reused_in", penalties.reused_serial, tally.reused_serials, "serials"),
            )
            if price and which
        ]
        if items:
            yield from (Heading(Text("report.penalties")), Items(items))

    def sums(self, lines: list[Line], tally: Tally, listener: bool = False) -> Iterator[Block]:
        """Built from the lines, not from the score."""
        if tally.bands:
            rows: Ledger = []
            for band, part in tally.bands.items():
                grid = self._sum([line for line in lines if line.band == band], part, listener)
                yield from (Para(band_text(band)), grid)
                rows.append((band_text(band), "", part.score))
            rows += self._serial_penalties(tally)
            grid = Grid((), rows, "lrr", (Text("fact.score"), "", sum(row[2] for row in rows)))
        else:
            grid = self._sum(lines, tally, listener)
        yield grid
        if tally.factor != 1:
            yield Grid(
                (), [], "lrr", (Text("report.score_factor"), (grid.total[2], "×", tally.factor), tally.score)
            )

    def _sum(self, lines: list[Line], tally: Tally, listener: bool) -> Grid:
        rules = self._rules
        rows = self._qso_points(lines, listener)
        earned = Counter((a.rule, a.amount) for a in awards(self._scorer.bonuses, [] if listener else lines))
        for (number, each), count in sorted(earned.items(), key=lambda item: (item[0][0], -item[0][1])):
            what = Text("report.bonus_for", what=each_text(rules, rules.bonus[number]))
            rows.append(
                ((what, _part(each / (rules.bonus[number].points or 1))), (count, "×", each), count * each)
            )
        for (verdict, each), count in sorted(
            Counter((x.verdict, x.penalty) for x in lines if x.penalty).items()
        ):
            rows.append(
                (
                    Text("report.penalty_for", what=Text(f"verdict.{verdict}")),
                    (count, "×", -each),
                    -count * each,
                )
            )
        if (count := len(tally.unmarked_dupes)) and (each := rules.penalties.unmarked_dupe):
            rows.append((Text("report.dupe_penalty"), (count, "×", -each), -count * each))
        rows += self._serial_penalties(tally)
        total = sum(amount for _, _, amount in rows)
        if tally.multipliers is None:
            return Grid((), rows, "lrr", (Text("fact.score"), "", total))
        working = (total, "×", tally.multipliers)
        return Grid((), rows, "lrr", (Text("report.times_multipliers"), working, total * tally.multipliers))

    def _qso_points(self, lines: list[Line], listener: bool) -> Ledger:
        """A row for each [[points]] table, and each amount that it came to."""
        rules = self._rules
        prices = [None] * len(lines) if listener else self._referee.pricer.prices(lines)
        paid = Counter(
            (
                (price.rule or 0) if price else -1,
                price.times if price else 1,
                -line.share if price else -1,
                line.points,
            )
            for line, price in zip(lines, prices, strict=True)
            if line.points
        )
        rows: Ledger = []
        for (number, times, share), group in groupby(
            sorted(paid, key=lambda k: (*k[:3], -k[3])), lambda key: key[:3]
        ):
            rule = rules.points[number]
            when = [] if number < 0 else condition_text(rules, rule)
            label = Text("report.qsos_when", when=when) if when else Text("report.qso_points")
            what = (label, Text("report.factor", times=times) if times != 1 else None, _part(-share))
            keys = list(group)
            if number >= 0 and (rule.per_km or rule.per_ring):
                rows.append(
                    ((what, "—", worth_text(rules, rule)), "Σ", sum(paid[key] * key[3] for key in keys))
                )
            else:
                rows += [(what, (paid[key], "×", key[3]), paid[key] * key[3]) for key in keys]
        return rows

    def _serial_penalties(self, tally: Tally) -> Ledger:
        penalties = self._rules.penalties
        return [
            (Text(f"report.{key}"), (count, "×", -each), -count * each)
            for key, count, each in (
                ("skipped_penalty", tally.skipped, penalties.skipped_serial),
                ("reused_penalty", len(tally.reused_serials), penalties.reused_serial),
            )
            if count and each
        ]


def _part(share: float) -> Text | None:
    return Text("report.part_credit", percent=100 * share) if 0 < share < 1 else None


def _km(distance: float | None) -> float | None:
    """Cut, not rounded: 43.996 km must not look like a full 44."""
    return None if distance is None else int(distance * 10) / 10
