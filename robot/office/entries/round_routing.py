"""Finds the round of a series that a log belongs to."""

from datetime import datetime

from robot.logs import Log
from robot.logs.model import DAY
from robot.office.contest import Contest
from robot.reports.i18n.voice import Text
from robot.rulebook.rounds import qsos_by_round

_STRAY_SHARE = 0.25  # with fewer QSOs than this share of the best round's, a round has only mistyped dates


def round_of(log: Log, sent_to: Contest, arrived: datetime) -> tuple[Contest, tuple[Text, ...]]:
    """The round, and what the receipt must say if the log's dates alone did not tell it.

    A log that tells no round stays where it was sent, unless that round has yet to begin.
    """
    series = sent_to.series
    if not series or not log.qsos:
        return sent_to, ()
    fallback = sent_to if sent_to.timetable.start <= arrived else series.latest(arrived)
    if all(qso.minute < DAY for qso in log.qsos):
        return fallback, (Text("rounds.undated", date=fallback.rules.period.date),)
    counts = qsos_by_round(series.rules, log.qsos)
    least = _STRAY_SHARE * max(counts.values(), default=0)
    # A logger may export all earlier rounds too. Such a file is meant for the latest.
    meant = sorted((held for held in counts if counts[held] >= least), key=lambda held: held.day)
    rounds = map(series.contest_of, reversed(meant))
    likely = (one for one in rounds if (one.opens if len(meant) == 1 else one.timetable.start) <= arrived)
    found = next(likely, None)
    if not found:
        return fallback, (Text("rounds.no_round", date=fallback.rules.period.date),)
    return found, (Text("rounds.several", date=found.rules.period.date),) if len(counts) > 1 else ()
