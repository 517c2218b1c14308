"""Says which contest a misdirected log seems to belong to."""

from collections import Counter
from collections.abc import Iterable
from functools import cache

from robot.judging.validate import CheckedLog
from robot.logs import Problem, Qso, read_log
from robot.logs.model import DAY, error
from robot.rulebook import Rules, Timetable, load_rules, shipped_rules

_MARGIN = DAY // 2  # a log this near to a contest may be meant for it, whatever its clock


@cache
def _shipped() -> list[Rules]:
    return [load_rules(name) for name in shipped_rules()]


def contest_hints(checked: CheckedLog, others: Iterable[Rules] = ()) -> list[Problem]:
    """Names the likely contest of a returned log that has no QSO in this one."""
    if checked.accepted or checked.fit.in_period or not checked.log.format:
        return []
    log = read_log(checked.log.source)  # without rules: another contest's exchange may not fit these
    dated = [qso for qso in log.qsos if qso.minute >= DAY]
    if not dated:
        return []
    rules = _likely_contest(dated, [checked.rules, *others, *_shipped()])
    if rules is checked.rules:
        return []
    if rules is not None:
        return [error("other_contest", title=rules.title, name=rules.name, date=rules.period.date)]
    return [error("named_contest", value=log.contest)] if log.contest else []


def _likely_contest(qsos: list[Qso], contests: list[Rules]) -> Rules | None:
    """The first contest held when the QSOs were made. Those in their usual mode are tried first."""
    [(mode, _)] = Counter(qso.mode for qso in qsos).most_common(1)
    middle = qsos[len(qsos) // 2].minute
    for rules in sorted(contests, key=lambda rules: mode not in rules.modes):
        timetable = Timetable(rules)
        if timetable.first - _MARGIN <= middle <= timetable.last + _MARGIN:
            return rules
    return None
