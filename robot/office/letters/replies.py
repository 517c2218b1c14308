"""Answers whoever wrote or uploaded, within his budgets."""

from datetime import datetime, timedelta

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.judge_notes import add_note
from robot.office.letters.budgets import Budget, Outcome, charge
from robot.office.letters.language import language_for, remember_language
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import Kind, letter, queue, tie_to_mail
from robot.office.office import Office
from robot.reports.documents.blocks import Document
from robot.store.kinds import LetterState, NoteKind, Proof
from robot.store.tables import Letter

_DEFERRAL = timedelta(hours=1)


def reply(
    db: Session,
    contest: Contest,
    origin: Origin,
    kind: Kind,
    document: Document,
    now: datetime,
    *,
    budget: str = Budget.NOISE,
    call: str = "",
    to: str = "",
) -> None:
    """Every letter that a request causes goes through here, so this is the one guard against loops and spam.

    `budget` is a `Budget`, or "command" and the command's name.
    """
    if origin.proof is Proof.AUTOMATIC or not (to or origin.sender):
        return
    thread = None if to else origin.thread
    remember_language(db, origin)
    language = language_for(db, contest, to, call) if to else reply_language(db, contest, origin, call)
    answer = letter(contest, kind, to or origin.sender, document, now, language, call=call, thread=thread)
    if origin.mail:
        tie_to_mail(db, answer, origin.mail)
    outcome = charge(db, contest, answer, budget, origin.proof, now)
    if outcome is not Outcome.SEND:
        add_note(db, contest, origin, NoteKind.CAPPED, origin.subject or "", call)
    if outcome is Outcome.DROP:
        return
    if outcome is Outcome.DEFER:
        # The last of them may be the real one, so it takes the place of any that was deferred before.
        db.execute(
            delete(Letter).filter_by(
                state=LetterState.DEFERRED, recipient=answer.recipient, budget=answer.budget
            )
        )
        answer.state = LetterState.DEFERRED
    queue(db, answer, origin.arrived)


def reply_language(db: Session, contest: Contest, origin: Origin, call: str = "") -> str:
    return origin.language or language_for(db, contest, origin.sender, call)


def release_deferred(office: Office, now: datetime) -> None:
    due = (Letter.state == LetterState.DEFERRED, ~Letter.queued_at.between(now - _DEFERRAL, now + _DEFERRAL))
    with office.database.reading() as db:
        if not db.scalar(select(Letter.id).where(*due).limit(1)):
            return
    with office.database.writing() as db:
        db.execute(update(Letter).where(*due).values(state=LetterState.WAITING))
