"""Rules that fit no QSO or are hidden by earlier ones, and QSOs that no rule fits."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from msgspec import convert

from robot.rulebook import Rules
from robot.rulebook.scoring import Condition, Points
from robot.rulebook.source import Source
from robot.rulecheck.regions import Box, Space
from robot.rulecheck.slip import Found

_FEW_KM = range(2, 11)  # nobody gives one point for every three kilometres


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    score_factors = [Condition(own=factor.own) for factor in rules.score_factor]
    for table, conditions in (
        ("points", rules.points),
        ("factor", rules.factor),
        ("score_factor", score_factors),
    ):
        yield from _first_fit(table, conditions, rules, source)
    for table, counted in (("bonus", rules.bonus), ("multiplier", rules.multiplier)):
        space = Space(rules, counted)
        for at, rule in enumerate(counted):
            if space.is_empty(space.reach(rule).maybe):
                yield Found("fits_nothing", (table, at), table=table)
            elif rule in counted[:at]:
                yield Found(
                    "twice", (table, at), table=table, earlier=source.spot(table, counted.index(rule)).line
                )
    yield from _factors_that_meet(rules, source)
    yield from _unpaid_qsos(rules, source)
    yield from _distances(rules.points)


def _sure_box(space: Space, rule: Condition) -> Box | None:
    """A table of points fits only the values that it has."""
    return None if isinstance(rule, Points) and rule.table else space.reach(rule).surely


def _first_fit(table: str, conditions: Sequence[Condition], rules: Rules, source: Source) -> Iterator[Found]:
    """In these lists only the first table that fits applies."""
    space = Space(rules, conditions)
    earlier: dict[int, Box] = {}
    for at, rule in enumerate(conditions):
        box = space.reach(rule).maybe
        if space.is_empty(box):
            yield Found("fits_nothing", (table, at), table=table)
        elif space.is_covered(box, list(earlier.values())):
            first = next(
                one for one, other in earlier.items() if not space.is_empty(space.common(box, other))
            )
            yield Found("hidden", (table, at), table=table, earlier=source.spot(table, first).line)
        if (sure := _sure_box(space, rule)) is not None:
            earlier[at] = sure


def _factors_that_meet(rules: Rules, source: Source) -> Iterator[Found]:
    """One factor for a mode and one for a band look as if both applied to a QSO that has both."""
    space = Space(rules, rules.factor)
    boxes = [space.reach(factor).surely for factor in rules.factor]
    for (first, one), (second, other) in combinations(enumerate(boxes), 2):
        both, times = space.common(one, other), (rules.factor[first].times, rules.factor[second].times)
        is_nested = space.is_covered(one, [other]) or space.is_covered(other, [one])
        if 1 not in times and 0 not in times and not is_nested and not space.is_covered(both, boxes[:first]):
            line = source.spot("factor", first).line
            yield Found(
                "two_factors", ("factor", second), earlier=line, first=times[0], product=times[0] * times[1]
            )


def _unpaid_qsos(rules: Rules, source: Source) -> Iterator[Found]:
    space = Space(rules, rules.points)
    boxes = [space.reach(rule).maybe for rule in rules.points]
    having = [file for file in source.files if file.has(("points",))]
    if len(having) > 1 and not space.is_covered({}, boxes):
        dropped = convert(having[1].table["points"], list[Points], strict=False)
        if _fit_every_qso(rules, dropped):
            yield Found("parents_dropped", ("points",), parent=having[1].path.name)
            return
    if unpaid := space.channels_outside(boxes):
        channels = [" ".join(channel) for channel in unpaid if isinstance(channel, tuple)]
        yield Found("no_points", ("points",), channels=channels)


def _fit_every_qso(rules: Rules, points: list[Points]) -> bool:
    space = Space(rules, points)
    return space.is_covered({}, [space.reach(rule).maybe for rule in points])


def _distances(points: Sequence[Points]) -> Iterator[Found]:
    steps = [rule for rule in points if rule.from_km or rule.to_km]
    has_rest = len(steps) < len(points)
    for at, rule in enumerate(points):
        if rule.per_km in _FEW_KM:
            yield Found("per_km", ("points", at, "per_km"), km=rule.per_km)
        below = max((step.to_km for step in steps if 0 < step.to_km < rule.from_km), default=0)
        middle = (below + rule.from_km) / 2
        is_covered = any(step.from_km <= middle <= (step.to_km or middle) for step in steps)
        if below and not is_covered and (rule.from_km - below == 1 or not has_rest):
            yield Found("km_gap", ("points", at, "from_km"), below=below, above=rule.from_km)
