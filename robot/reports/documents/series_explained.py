"""The calendar of a series, in plain words."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

from robot.reports.i18n.voice import Text
from robot.rulebook.calendar import LAST, WEEKDAYS, Calendar, Monthly, Weekly
from robot.rulebook.model import Period

_DATES_SHOWN = 5


def explain_series(period: Period, today: date | None) -> Iterator[Text]:
    """Nothing for a contest that is held once. With `today`, what is past is left out."""
    calendar, since = period.calendar, today or date.min
    if not calendar:
        return
    yield _pattern(calendar)
    dates = [held.day for held in islice(calendar.onward(since), _DATES_SHOWN)]
    yield Text("rounds.next_dates", dates=dates) if dates else Text("rounds.no_more")
    if skipped := sorted(day for day in period.skip if day >= since and calendar.is_planned(day)):
        yield Text("rounds.skipped", dates=skipped)
    for planned, day in sorted(period.moved.items()):
        if max(planned, day) >= since and calendar.is_planned(planned):
            yield Text("rounds.moved", planned=planned, day=day)


def _pattern(calendar: Calendar) -> Text:
    pattern, first = calendar.pattern, next(calendar.onward()).day
    if isinstance(pattern, Weekly):
        weekday = Text(f"rounds.{WEEKDAYS[pattern.first.weekday()]}")
        if pattern.weeks == 1:
            return Text("rounds.weekly", weekday=weekday, first=first)
        return Text("rounds.every_weeks", weeks=pattern.weeks, weekday=weekday, first=first)
    if isinstance(pattern, Monthly):
        which = [
            Text("rounds.last" if number == LAST else f"rounds.number_{number}") for number in pattern.which
        ]
        weekday = Text(f"rounds.{WEEKDAYS[pattern.weekday]}")
        return Text("rounds.monthly", which=which, weekday=weekday, first=first)
    return Text("rounds.listed", first=first)
