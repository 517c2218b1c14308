"""Slips in the contest's time."""

from collections.abc import Iterator
from datetime import timedelta

from robot.logs.model import DAY
from robot.rulebook import Rules, Timetable
from robot.rulebook.source import Key, Source
from robot.rulecheck.slip import Found

_LONGEST_NIGHT = 18 * 60  # minutes. A contest that runs past midnight is shorter than this, or a whole day
_ROUND_MINUTES = 15


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    yield from _clock(rules, source)
    yield from _ends(rules)
    if Timetable(rules).tours == 1:
        for key in _keys_that_count_by_tour(rules):
            yield Found("no_tours", key)


def _clock(rules: Rules, source: Source) -> Iterator[Found]:
    period = rules.period
    start = Timetable(rules).start.astimezone(Timetable(rules).zone)
    if period.clock == "local" and not source.is_written("period", "zone"):
        yield Found("no_zone", ("period", "clock"))
    elif start.utcoffset() and period.local_logs and not source.is_written("period", "clock"):
        yield Found("no_clock", ("period", "zone"), start=period.start, local=f"{start:%H:%M}")


def _ends(rules: Rules) -> Iterator[Found]:
    period = rules.period
    for number, (opens, closes) in enumerate(period.spans):
        key = ("period", "then") if number else ("period", "end")
        minutes = (closes - opens) // timedelta(minutes=1) + 1
        wraps = opens.date() != closes.date() and (number or not period.extra_days)
        if wraps and _LONGEST_NIGHT < minutes < DAY:
            yield Found("end_before_start", key, end=f"{closes:%H:%M}", hours=round(minutes / 60, 1))
        elif minutes % (period.tour_minutes or _ROUND_MINUTES) == 1 and minutes > 1:
            yield Found(
                "end_on_the_hour", key, end=f"{closes:%H:%M}", last=f"{closes - timedelta(minutes=1):%H:%M}"
            )


def _keys_that_count_by_tour(rules: Rules) -> Iterator[Key]:
    if "tour" in rules.repeats.per:
        yield ("repeats", "per")
    for table, counted in (("multiplier", rules.multiplier), ("bonus", rules.bonus)):
        yield from ((table, at, "per") for at, rule in enumerate(counted) if "tour" in rule.per)
