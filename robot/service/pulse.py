"""Records that the recurring jobs go on, so that `status` can tell when they do not."""

from datetime import datetime, timedelta
from enum import StrEnum

from sqlalchemy.orm import Session

from robot.office import Office
from robot.office.health.faults import unread_mailboxes
from robot.office.health.mailboxes import CLOCK_SLACK
from robot.reports.i18n.voice import Text
from robot.store.queries import set_mark
from robot.store.tables import Mark

_BETWEEN_RECORDS = timedelta(seconds=30)
_LONGEST_SCORING = timedelta(hours=1)
_FEWEST_RECORDS_BEFORE_ALERT = 4


class Jobs(StrEnum):
    QUICK = "quick"  # alerts, reminders and the list of logs
    LONG = "long"  # scoring, publication and digests


class Pulse:
    """Keeps in the database the time when each kind of jobs last ran."""

    def __init__(self, office: Office) -> None:
        self._office = office
        alert_after = timedelta(minutes=office.config.alert_after_minutes)
        self._interval = min(_BETWEEN_RECORDS, alert_after / _FEWEST_RECORDS_BEFORE_ALERT)
        self._recorded: dict[Jobs, datetime] = {}

    def beat(self, jobs: Jobs, now: datetime) -> None:
        """Notes that these jobs are done for now. It spares the disk most of the writes."""
        last = self._recorded.get(jobs)
        if last and abs(now - last) < self._interval:
            return
        with self._office.database.writing() as db:
            set_mark(db, f"jobs {jobs}", now)
        self._recorded[jobs] = now


def stalled_jobs(office: Office, db: Session, now: datetime) -> list[Text]:
    """The jobs that stand still in a running robot. A stopped one shows in its unread mailboxes."""
    if len(unread_mailboxes(office, db, now)) == len(office.config.mailbox):
        return []
    usual = timedelta(minutes=office.config.alert_after_minutes)
    found = []
    for jobs, patience in ((Jobs.QUICK, usual), (Jobs.LONG, max(usual, _LONGEST_SCORING))):
        mark = db.get(Mark, f"jobs {jobs}")
        if mark and not now - patience <= mark.at <= now + CLOCK_SLACK:
            found.append(Text(f"transport.stalled_{jobs}", at=mark.at))
    return found
