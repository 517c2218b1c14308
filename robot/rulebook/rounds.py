"""One round of a series: its own rules, and the QSOs that were made in it."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from msgspec.structs import replace

from robot.logs import Qso
from robot.logs.model import DAY
from robot.rulebook.calendar import Round
from robot.rulebook.model import Rules
from robot.rulebook.timetable import minutes_of

_MARGIN = DAY  # a QSO this near to a round may be meant for it, whatever its clock
_DAYS_AHEAD = 2  # the margin, and a zone that is ahead of UTC


def rules_of_round(rules: Rules, day: date) -> Rules:
    """Those of a single contest. So a change to the calendar changes nothing in the other rounds."""
    return replace(rules, period=replace(rules.period, date=day, every="", skip=(), moved={}))


def qsos_by_round(rules: Rules, qsos: Iterable[Qso]) -> Counter[Round]:
    """Each dated QSO counts for the round that is nearest to it, if one is within a day."""
    calendar, period = rules.period.calendar, rules.period
    assert calendar
    length = (period.spans[-1][1].date() - period.date).days
    near: dict[int, dict[Round, tuple[int, int]]] = {}  # by the QSO's day: each round's first and last minute
    counts: Counter[Round] = Counter()
    for minute, count in Counter(qso.minute for qso in qsos if qso.minute >= DAY).items():
        today = minute // DAY
        if today not in near:
            first, last = today - length - _DAYS_AHEAD, today + _DAYS_AHEAD
            days = map(date.fromordinal, range(max(first, 1), min(last, date.max.toordinal()) + 1))
            near[today] = {held: _ends(rules, held) for held in map(calendar.held_on, days) if held}
        away = {held: max(start - minute, minute - end, 0) for held, (start, end) in near[today].items()}
        if away and min(away.values()) <= _MARGIN:
            counts[min(away, key=away.__getitem__)] += count
    return counts


def _ends(rules: Rules, held: Round) -> tuple[int, int]:
    parts = minutes_of(rules_of_round(rules, held.day).period)
    return parts[0][0], parts[-1][1]
