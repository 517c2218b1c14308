"""Finds the round that a judge means when he names only the series."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.decisions.command import CommandRefused, Order
from robot.office.decisions.deciding import propose
from robot.office.office import Office
from robot.office.open_rounds import in_order, rounds_with_logs, unfinished_rounds
from robot.office.series import Series

_SAME_IN_ANY_ROUND = ("help", "unknown")
_NOT_IN_THIS_ROUND = ("receipt", "no_log", "protest", "decision")


def rounds_being_judged(db: Session, series: Series, now: datetime) -> list[Contest]:
    """The unfinished rounds that have begun. If there are none, the last one with logs, or the latest."""
    begun = [contest for contest in unfinished_rounds(db, series) if contest.timetable.start <= now]
    return begun or in_order(map(series.find, rounds_with_logs(db, series)[:1])) or [series.latest(now)]


def rounds_for_orders(
    office: Office,
    db: Session,
    series: Series,
    orders: Sequence[Order],
    who: str,
    now: datetime,
) -> list[Contest]:
    """The rounds in which the orders could be carried out. More than one means that he must name it.

    If they fit none, it is the round whose refusal tells him most.
    """
    judged = rounds_being_judged(db, series, now)
    unfinished = unfinished_rounds(db, series)
    with_logs = map(series.find, rounds_with_logs(db, series))
    last_finished = next((contest for contest in with_logs if contest not in unfinished), None)
    fitting, refusals = [], {}
    for contest in in_order([*judged, *unfinished, last_finished, series.latest(now)]):
        try:
            propose(office, db, contest, orders, who, now)
            fitting.append(contest)
        except CommandRefused as refusal:
            refusals[contest] = refusal.code
    if fitting:
        return fitting
    has_subject = [contest for contest, code in refusals.items() if code not in _NOT_IN_THIS_ROUND]
    if len(has_subject) == 1:
        return has_subject
    codes = {refusals[contest] for contest in judged}
    return judged[-1:] if len(codes) == 1 or codes & set(_SAME_IN_ANY_ROUND) else judged
