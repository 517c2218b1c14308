"""The sum at the end of a check report. It is built from the lines, not from the score, so it proves it."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from robot.judging import Line
from robot.judging.model import Tally
from robot.judging.multipliers import awards
from robot.judging.referee import Referee
from robot.reports.documents.blocks import Block, Grid, Para
from robot.reports.i18n.rule_phrases import condition_text, each_text, station_text, worth_text
from robot.reports.i18n.voice import Text, band_text

_ALIGN = "lrr"


class _Term(NamedTuple):
    """A row of the sum."""

    what: object
    working: object  # such as 12 × 3
    amount: float


class _Rate(NamedTuple):
    """How a QSO was paid."""

    rule: int  # which of the [[points]] tables
    times: float
    share: float


def score_sum(referee: Referee, lines: list[Line], tally: Tally, listener: bool) -> Iterator[Block]:
    if tally.bands:
        terms = []
        for band, part in tally.bands.items():
            band_terms, band_total = _sum(
                referee, [line for line in lines if line.band == band], part, listener
            )
            yield Para(band_text(band))
            yield Grid((), band_terms, _ALIGN, band_total)
            terms.append(_Term(band_text(band), "", part.score))
        terms += _serial_penalties(referee, tally)
        total = _Term(Text("fact.score"), "", sum(term.amount for term in terms))
    else:
        terms, total = _sum(referee, lines, tally, listener)
    yield Grid((), terms, _ALIGN, total)
    if tally.factor != 1:
        total = _product(Text("report.score_factor"), total.amount, tally.factor)
        yield Grid((), [], _ALIGN, total)
    if extras := [
        *_bonuses(referee, [] if listener else lines, after_multiplying=True),
        *_entry_bonuses(referee, tally),
    ]:
        terms = [_Term(Text("report.so_far"), "", total.amount), *extras]
        total = _Term(Text("fact.score"), "", sum(term.amount for term in terms))
        yield Grid((), terms, _ALIGN, total)
    if tally.leader:
        best, gets = tally.leader
        working = (total.amount, "/", best, "×", gets)
        yield Grid((), [], _ALIGN, _Term(Text("report.share_of_leader"), working, tally.score))


def _entry_bonuses(referee: Referee, tally: Tally) -> Iterator[_Term]:
    for number, points in tally.entry_bonuses:
        rule = referee.rules.entry_bonus[number]
        when = station_text(referee.rules, rule.own) or Text("when.everyone")
        yield _Term(
            Text("report.declared_bonus") if rule.declared else Text("report.entry_bonus", when=when),
            "",
            points,
        )
    if tally.judges_bonus:
        yield _Term(Text("report.judges_bonus"), "", tally.judges_bonus)


def _sum(referee: Referee, lines: list[Line], tally: Tally, listener: bool) -> tuple[list[_Term], _Term]:
    """Gives the terms and their total, for a whole log or for one band."""
    if listener:
        terms = _listeners_points(lines)
    else:
        terms = [*_qso_points(referee, lines), *_bonuses(referee, lines, after_multiplying=False)]
    if tally.qtcs and referee.rules.qtc:
        terms.append(_product("QTC", tally.qtcs, referee.rules.qtc.points))
    terms += _qso_penalties(referee, lines, tally)
    terms += _serial_penalties(referee, tally)
    points = sum(term.amount for term in terms)
    if tally.multipliers is None:
        return terms, _Term(Text("fact.score"), "", points)
    return terms, _product(Text("report.times_multipliers"), points, tally.multipliers)


def _product(what: object, count: float, each: float) -> _Term:
    return _Term(what, (count, "×", each), count * each)


def _listeners_points(lines: list[Line]) -> list[_Term]:
    counts = Counter(line.points for line in lines if line.points)
    return [_product(Text("report.qso_points"), counts[each], each) for each in sorted(counts, reverse=True)]


def _qso_points(referee: Referee, lines: list[Line]) -> Iterator[_Term]:
    """Gives a term for each [[points]] table, and each amount that it came to."""
    rules = referee.rules
    # Plain tuples, because this runs for every QSO of the contest.
    paid = Counter(
        (price.rule or 0, price.times, line.share, line.points)
        for line, price in zip(lines, referee.pricer.prices(lines), strict=True)
        if line.points
    )
    counts: dict[_Rate, dict[float, int]] = {}
    for (number, times, share, points), count in paid.items():
        counts.setdefault(_Rate(number, times, share), {})[points] = count
    for rate in sorted(counts, key=lambda rate: (rate.rule, rate.times, -rate.share)):
        rule, what = rules.points[rate.rule], _rate_text(referee, rate)
        amounts = sorted(counts[rate].items(), reverse=True)
        if rule.per_km or rule.per_ring:  # nearly every QSO has an amount of its own
            total = sum(count * each for each, count in amounts)
            yield _Term((what, "—", worth_text(rules, rule)), "Σ", total)
        else:
            yield from (_product(what, count, each) for each, count in amounts)


def _rate_text(referee: Referee, rate: _Rate) -> object:
    when = condition_text(referee.rules, referee.rules.points[rate.rule])
    label = Text("report.qsos_when", when=when) if when else Text("report.qso_points")
    factor = Text("report.factor", times=rate.times) if rate.times != 1 else None
    return label, factor, _part_credit(rate.share)


def _bonuses(referee: Referee, lines: list[Line], after_multiplying: bool) -> Iterator[_Term]:
    rules = referee.rules
    if all(bonus.after_multiplying != after_multiplying for bonus in rules.bonus):
        return
    earned = [
        award
        for award in awards(referee.scorer.bonuses, lines)
        if rules.bonus[award.rule].after_multiplying == after_multiplying
    ]
    earned.sort(key=lambda award: (award.rule, -award.amount))
    for (number, each), alike in groupby(earned, lambda award: (award.rule, award.amount)):
        bonus = rules.bonus[number]
        what = Text("report.bonus_for", what=each_text(rules, bonus))
        yield _product((what, _part_credit(each / (bonus.points or 1))), len(list(alike)), each)


def _qso_penalties(referee: Referee, lines: list[Line], tally: Tally) -> Iterator[_Term]:
    counts = Counter((line.verdict, line.penalty) for line in lines if line.penalty)
    for (verdict, each), count in sorted(counts.items()):
        yield _product(Text("report.penalty_for", what=Text(f"verdict.{verdict}")), count, -each)
    if tally.unmarked_dupes and (each := referee.rules.penalties.unmarked_dupe):
        yield _product(Text("report.dupe_penalty"), len(tally.unmarked_dupes), -each)


def _serial_penalties(referee: Referee, tally: Tally) -> Iterator[_Term]:
    penalties = referee.rules.penalties
    if tally.skipped and penalties.skipped_serial:
        yield _product(Text("report.skipped_penalty"), tally.skipped, -penalties.skipped_serial)
    if tally.reused_serials and penalties.reused_serial:
        yield _product(Text("report.reused_penalty"), len(tally.reused_serials), -penalties.reused_serial)


def _part_credit(share: float) -> Text | None:
    return Text("report.part_credit", percent=100 * share) if 0 < share < 1 else None
