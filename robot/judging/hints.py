"""Says which contest a misdirected log seems to belong to."""

from collections import Counter
from collections.abc import Iterable
from functools import cache

from robot.judging.validate import CheckedLog
from robot.logs import Problem, read_log
from robot.logs.model import DAY, error
from robot.rulebook import Rules, Timetable, load_rules, shipped_rules


@cache
def _shipped() -> list[Rules]:
    return [load_rules(name) for name in shipped_rules()]


def contest_hints(checked: CheckedLog, others: Iterable[Rules] = ()) -> list[Problem]:
    """For a returned log with no QSO in the contest. Another contest's exchange may not even be readable."""
    if checked.accepted or checked.fit[0] or not checked.log.format:
        return []
    log = read_log(checked.log.source)
    dated = [qso for qso in log.qsos if qso.minute >= DAY]
    if not dated:
        return []
    mode = Counter(qso.mode for qso in dated).most_common(1)[0][0]
    middle = dated[len(dated) // 2].minute
    for rules in sorted((checked.rules, *others, *_shipped()), key=lambda rules: mode not in rules.modes):
        times = Timetable(rules)
        if times.first - DAY // 2 <= middle <= times.last + DAY // 2:
            if rules is checked.rules:
                return []
            return [error("other_contest", title=rules.title, name=rules.name, date=rules.period.date)]
    return [error("named_contest", value=log.contest)] if log.contest else []
