"""The part of a check report that shows where the score comes from: tours, distances, bonuses, penalties."""

from collections.abc import Iterator
from itertools import groupby

from robot.judging import Entry, Line
from robot.judging.checks.lines import ranges
from robot.judging.model import Award, Tally
from robot.judging.multipliers import awards
from robot.judging.referee import Referee
from robot.reports.documents.blocks import Block, Chart, Grid, Heading, Items, Para
from robot.reports.documents.score_sum import score_sum
from robot.reports.documents.tables import columns
from robot.reports.i18n.rule_phrases import clause_text, counted_text, scope_text
from robot.reports.i18n.voice import Text
from robot.rulebook.scoring import Bonus, Counted
from robot.rulebook.timetable import from_minute

_MOST_SKIPPED_RANGES = 1000


class ScoreBreakdown:
    """A span is a tour, or a stretch of time in a contest that has no tours."""

    def __init__(self, referee: Referee) -> None:
        self._referee = referee
        self._rules = referee.rules
        self._scorer = referee.scorer
        self._timetable = referee.timetable
        self._starts, self._span_of_minute = referee.timetable.spans

    def blocks(self, entry: Entry) -> Iterator[Block]:
        worked = [] if entry.log.listener else entry.lines
        yield from self._by_span(entry, worked)
        yield from self._distances(worked)
        yield from self.awards(worked)
        yield from self._penalties(entry.tally)
        yield Heading(Text("report.sum"))
        yield from score_sum(self._referee, entry.lines, entry.tally, entry.log.listener)

    def _by_span(self, entry: Entry, worked: list[Line]) -> Iterator[Block]:
        has_tours = self._timetable.tours > 1
        offset = self._timetable.local_offset if entry.local_time else 0
        starts = [f"{from_minute(start + offset):%H:%M}" for start in self._starts]
        counts, points = self._points_by_span(entry.lines)
        bonuses = self._bonuses_by_span(worked)
        figures = {"qsos": counts, "points": points}
        if any(bonuses):
            figures["bonus"] = bonuses
        title = Text("report.by_tour" if has_tours else "report.by_time")
        yield Heading(title)
        yield Chart(title, [(start, points[at] + bonuses[at]) for at, start in enumerate(starts)])
        yield Grid(
            columns("tour" if has_tours else "number", "from", *figures),
            list(zip(range(1, len(starts) + 1), starts, *figures.values(), strict=True)),
            "rl" + "r" * len(figures),
            ("", "Σ", *map(sum, figures.values())),
        )

    def _points_by_span(self, lines: list[Line]) -> tuple[list[float], list[float]]:
        """Counts the paid QSOs and their points. One outside the contest goes to the first or last span."""
        counts, points = [0.0] * len(self._starts), [0.0] * len(self._starts)
        first_minute, last_span = self._timetable.first, len(self._starts) - 1
        for line in lines:
            if line.points:
                span = self._span_of_minute.get(line.minute, 0 if line.minute < first_minute else last_span)
                counts[span] += 1
                points[span] += line.points
        return counts, points

    def _bonuses_by_span(self, lines: list[Line]) -> list[float]:
        """Only a bonus that is given anew in each tour belongs to a span."""
        bonuses = [0.0] * len(self._starts)
        for award in awards(self._scorer.bonuses, lines):
            per = self._rules.bonus[award.rule].per
            if "tour" in per and self._timetable.tours > 1:
                tour = int(award.scope[per.index("tour")])
                nearest_tour = min(max(tour, 1), len(bonuses))
                bonuses[nearest_tour - 1] += award.amount
        return bonuses

    def _distances(self, lines: list[Line]) -> Iterator[Block]:
        """A distance cannot be checked from a total, so each one is shown."""
        locator_at = self._rules.locator_at
        if locator_at is None or not any(rule.by_distance for rule in self._rules.points):
            return
        by_ring = any(rule.per_ring for rule in self._rules.points)
        rows = []
        for line, price in zip(lines, self._referee.pricer.prices(lines), strict=True):
            if line.points:
                distance = price.rings if by_ring else _km(price.km)
                rows.append((line.qso.line, line.qso.call, line.qso.rcvd[locator_at], distance, line.points))
        yield Heading(Text("report.distances"))
        yield Grid(columns("line", "call", "locator", "rings" if by_ring else "km", "points"), rows, "rllrr")

    def awards(self, lines: list[Line], headed: bool = True) -> Iterator[Block]:
        """Lists the bonuses and multipliers that the lines earn, in a table for each rule."""
        for heading, counters in (
            (Text("report.bonuses"), self._scorer.bonuses),
            (Text("report.multipliers"), self._scorer.multipliers),
        ):
            earned = awards(counters, lines)
            if earned and headed:
                yield Heading(heading)
            for number, of_rule in groupby(earned, lambda award: award.rule):
                rule = counters[number].rule
                yield Para((counted_text(self._rules, rule), clause_text(self._rules, "bonus")))
                yield _awards_grid(rule, list(of_rule))

    def _penalties(self, tally: Tally) -> Iterator[Block]:
        penalties = self._rules.penalties
        skipped = ranges(tally.skipped_serials, _MOST_SKIPPED_RANGES)
        items = []
        if penalties.unmarked_dupe and tally.unmarked_dupes:
            items.append(
                (Text("report.dupes_in", which=tally.unmarked_dupes), clause_text(self._rules, "dupe"))
            )
        on_serials = clause_text(self._rules, "serials")
        if penalties.skipped_serial and skipped:
            items.append((Text("report.skipped", which=skipped), on_serials))
        if penalties.reused_serial and tally.reused_serials:
            items.append((Text("report.reused_in", which=tally.reused_serials), on_serials))
        if items:
            yield Heading(Text("report.penalties"))
            yield Items(items)


def _awards_grid(rule: Counted, earned: list[Award]) -> Grid:
    """Has a row for each tour, band or mode in which the rule counts anew."""
    rows = []
    for scope, group in groupby(earned, lambda award: award.scope):
        alike = list(group)
        full = rule.points if isinstance(rule, Bonus) else alike[0].amount
        weight = ("×", full) if full != 1 and not isinstance(rule, Bonus) else None
        names = (_names(alike, full), weight) if weight else _names(alike, full)
        rows.append((scope_text(rule.per, scope), names, sum(award.amount for award in alike)))
    total = ("Σ", "", sum(amount for _, _, amount in rows)) if len(rows) > 1 else ()
    return Grid((), rows, "llr", total)


def _names(earned: list[Award], full: float) -> object:
    """Names what was worked, with the amount of each that brought less than the full one."""
    if all(award.amount == full for award in earned):
        return ", ".join(award.value for award in earned)
    return [
        award.value if award.amount == full else (award.value, Text("report.part", n=award.amount))
        for award in earned
    ]


def _km(distance: float | None) -> float | None:
    """The distance is cut, not rounded: 43.996 km must not look like a full 44."""
    return None if distance is None else int(distance * 10) / 10
