"""Slips in the calendar of a series."""

from collections.abc import Iterator

from robot.rulebook import Rules
from robot.rulebook.source import Source
from robot.rulecheck.slip import Found


def slips(rules: Rules, source: Source) -> Iterator[Found]:
    period = rules.period
    calendar = period.calendar
    if not calendar:
        return
    if not calendar.is_planned(period.date):
        first = next(calendar.onward()).planned
        yield Found("date_off_pattern", ("period", "date"), date=str(period.date), first=str(first))
    for key, days in (("skip", period.skip), ("moved", tuple(period.moved))):
        for day in days:
            if not calendar.is_planned(day):
                yield Found("no_such_round", ("period", key), date=str(day))
