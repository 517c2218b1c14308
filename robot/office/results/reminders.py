"""One reminder, a day before the deadline, for each log that is still uncorrected."""

from datetime import datetime, timedelta

from sqlalchemy import select

from robot.judging.status import Status
from robot.office.contest import Contest
from robot.office.health.mailboxes import mail_is_read, mailboxes_of
from robot.office.letters.language import language_for
from robot.office.letters.outbox import letter, queue, short_letter
from robot.office.office import Office
from robot.office.state import ContestState
from robot.reports.documents.blocks import Document, Para
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import LetterKind, LetterState
from robot.store.queries import set_mark
from robot.store.tables import Letter, Mark, Submission


def send_reminders(office: Office, contest: Contest, now: datetime) -> None:
    deadline = contest.timetable.deadline
    due, key = deadline - timedelta(days=1), f"reminders {contest.id} {deadline.date()}"
    if not due <= now < deadline:
        return
    with office.database.reading() as db:
        if db.get(Mark, key) or not mail_is_read(db, mailboxes_of(office, contest), due):
            return
        letters = []
        for call, log in _uncorrected(ContestState(db, contest), due).items():
            document = _reminder(contest, call, log)
            letters.append(
                letter(
                    contest,
                    LetterKind.REMINDER,
                    log.sender,
                    document,
                    now,
                    language_for(db, contest, log.sender, call),
                    call=call,
                    key=f"{key} {call}",
                )
            )
    with office.database.writing() as db:
        for reminder in letters:
            queue(db, reminder, due)
        set_mark(db, key, now)


def _uncorrected(state: ContestState, due: datetime) -> dict[str, Submission]:
    """The last log of each call whose sender was asked for a correction, unless that was just now."""
    requests = select(Letter).filter_by(
        contest=state.contest.id, kind=Status.CORRECTION, state=LetterState.SENT
    )
    asked = {(request.callsign, request.recipient) for request in state.db.scalars(requests)}
    found = {}
    for call, history in state.histories.items():
        last = history.versions[-1].submission
        if history.status is Status.CORRECTION and last.arrived_at < due and (call, last.sender) in asked:
            found[call] = last
    return found


def _reminder(contest: Contest, call: str, log: Submission) -> Document:
    how = Para(Text("receipt.how", address=contest.address, call=call, file=call.replace("/", "_")))
    deadline = last_minute(contest.timetable.deadline)
    return short_letter(contest, "reminder", "wait", [how], number=log.id, deadline=deadline)
