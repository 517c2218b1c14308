"""Answers whoever wrote or uploaded, within his budgets."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from robot.office.budgets import Budget, Outcome, charge
from robot.office.contests import Contest, Office
from robot.office.outbox import letter, queue, tie_to_mail
from robot.reports.blocks import Document
from robot.store.kinds import Proof
from robot.store.tables import Letter, Mail, Note

NOTE_LENGTH = 4000
_DEFERRAL = timedelta(hours=1)


class Origin(NamedTuple):
    """Who sent something, when, and how far that can be believed."""

    sender: str
    arrived: datetime
    proof: Proof = Proof.UNKNOWN
    mail: Mail | None = None  # the stored mail or upload
    subject: str | None = None  # None unless it came by mail
    dated: datetime | None = None
    thread: Sequence[str] | None = None
    follows: int | None = None  # the upload whose page this one was sent from
    mends: int | None = None  # the version that that page showed


def reply(
    db: Session,
    contest: Contest,
    origin: Origin,
    kind: str,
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
    answer = letter(contest, kind, to or origin.sender, document, now, call=call, thread=thread)
    if origin.mail:
        tie_to_mail(db, answer, origin.mail)
    outcome = charge(db, contest, answer, budget, origin.proof, now)
    if outcome is not Outcome.SEND:
        add_note(db, contest, origin, "capped", origin.subject or "", call)
    if outcome is Outcome.DROP:
        return
    if outcome is Outcome.DEFER:
        # The last of them may be the real one, so it takes the place of any that was deferred before.
        db.execute(
            delete(Letter).filter_by(state="deferred", recipient=answer.recipient, budget=answer.budget)
        )
        answer.state = "deferred"
    queue(db, answer, origin.arrived)


def release_deferred(office: Office, now: datetime) -> None:
    due = (Letter.state == "deferred", ~Letter.queued_at.between(now - _DEFERRAL, now + _DEFERRAL))
    with office.database.reading() as db:
        if not db.scalar(select(Letter.id).where(*due).limit(1)):
            return
    with office.database.writing() as db:
        db.execute(update(Letter).where(*due).values(state="waiting"))


def shortened(text: str, length: int) -> str:
    """Its end is kept too: people write below what they quote."""
    return text if len(text) <= length else f"{text[: length // 2]}\n…\n{text[-length // 2 + 3 :]}"


def add_note(db: Session, contest: Contest, origin: Origin, kind: str, text: str, call: str) -> None:
    """Something for the judges to read."""
    mail_id = origin.mail.id if origin.mail else None
    facts = {"mail_id": mail_id, "sender": origin.sender, "at": origin.arrived}
    db.add(Note(contest=contest.id, kind=kind, callsign=call, text=shortened(text, NOTE_LENGTH), **facts))
