"""One reminder, a day before the deadline, for each log that is still uncorrected."""

from datetime import datetime, timedelta

from sqlalchemy import select

from robot.judging.status import Status
from robot.office.contest import Contest
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.office.letters.outbox import letter, queue, short_letter
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.documents.blocks import Para
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import LetterState
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mark


def send_reminders(office: Office, contest: Contest, now: datetime) -> None:
    """A sender who was asked for a correction within the last day needs no reminding."""
    deadline = contest.timetable.deadline
    due, key = deadline - timedelta(days=1), f"reminders {contest.id} {deadline.date()}"
    if not due <= now < deadline:
        return
    with office.database.reading() as db:
        if db.get(Mark, key) or not mail_is_read(db, mailboxes_of(office, contest), due):
            return
        requests = select(Letter).filter_by(contest=contest.id, kind="correction", state=LetterState.SENT)
        asked = {(request.callsign, request.recipient) for request in db.scalars(requests)}
        letters = []
        for call, history in ContestState(db, contest).histories.items():
            last = history.versions[-1].submission
            if history.status is Status.CORRECTION and last.arrived_at < due and (call, last.sender) in asked:
                how = Para(
                    Text("receipt.how", address=contest.address, call=call, file=call.replace("/", "_"))
                )
                document = short_letter(
                    contest, "reminder", "wait", [how], number=last.id, deadline=last_minute(deadline)
                )
                letters.append(
                    letter(contest, "reminder", last.sender, document, now, call=call, key=f"{key} {call}")
                )
    with office.database.writing() as db:
        for one in letters:
            queue(db, one, due)
        set_mark(db, key, now)
