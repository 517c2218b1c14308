"""Mails the documents that judges ask for. Making one may take a scoring, so it is a long job."""

from datetime import datetime

from robot.office.contest import Contest
from robot.office.decisions.catalogue import command_of
from robot.office.letters.language import language_for
from robot.office.letters.outbox import letter, queue
from robot.office.office import Office
from robot.office.state import ContestState
from robot.store.tables import Decision


def document_key(decision: Decision) -> str:
    return f"{decision.action} {decision.id}"


def send_document(office: Office, contest: Contest, decision: Decision, now: datetime) -> None:
    with office.database.reading() as db:
        kind, document, files, copy_to = command_of(decision).document(
            office, ContestState(db, contest), decision
        )
    recipients = contest.judges_to_answer(decision.who)
    if copy_to and copy_to not in recipients:
        recipients.append(copy_to)
    with office.database.writing() as db:
        for number, to in enumerate(recipients):
            key = f"{document_key(decision)} {number}" if number else document_key(decision)
            outgoing = letter(
                contest,
                kind,
                to,
                document,
                now,
                language_for(db, contest, to, decision.callsign),
                call=decision.callsign,
                key=key,
                files=files,
            )
            queue(db, outgoing, decision.at)
