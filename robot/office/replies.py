"""Answers whoever wrote or uploaded, within budgets that noise and forgery cannot use up for him.

Each address has a daily budget for each kind of request. Mail that is proven to be his, mail that is
known to be forged, and uploads each draw on budgets of their own.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from robot.office.contests import Contest, Office
from robot.office.outbox import STRANGER, letter, queue
from robot.reports.blocks import Document
from robot.store.kinds import Proof
from robot.store.tables import Letter, Mail, Note

NOTE_LENGTH = 4000
_FEW = 3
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
    budget: str = "noise",
    call: str = "",
    to: str = "",
) -> None:
    """Every letter that a request causes goes through here, so this is the one guard against loops and spam.

    `budget` is noise, log, faulty, protest, question, answer, refusal, or "command" and its name.
    """
    if origin.proof == "automatic" or not (to or origin.sender):
        return
    thread = None if to else origin.thread
    one = letter(contest, kind, to or origin.sender, document, now, call=call, thread=thread)
    one.budget = f"{budget} {origin.proof}".strip()
    dubious = origin.proof in ("fail", "typed")
    one.priority = STRANGER if dubious or (budget == "noise" and origin.proof != "pass") else one.priority
    one.unproven = origin.proof != "pass" and (dubious or not _has_own_share(db, contest, one, budget, now))
    if origin.mail:
        # Of its own kind only: after a restore the same mail may, or may not, be parked first.
        earlier = db.scalar(select(func.count()).where(Letter.mail_id == origin.mail.id, Letter.kind == kind))
        one.mail_id, one.key = origin.mail.id, f"mail {origin.mail.fingerprint} {kind} {earlier}"
    cap = contest.config.replies_per_sender_per_day
    if _spent(db, one, min(cap, _FEW) if dubious or budget == "question" else cap, now):
        add_note(db, contest, origin, "capped", origin.subject or "", call)
        if dubious or budget in ("noise", "question", "refusal"):
            return
        # The last of them may be the real one, so it is answered, only later.
        db.execute(delete(Letter).filter_by(state="deferred", recipient=one.recipient, budget=one.budget))
        one.state = "deferred"
    queue(db, one, origin.arrived)


def _has_own_share(db: Session, contest: Contest, one: Letter, budget: str, now: datetime) -> bool:
    """A judge's commands, and a few replies to an entrant who is known already, never wait for a flood."""
    if budget == "answer" or (budget.startswith("command") and one.recipient in contest.judges):
        return True
    letters = select(Letter.queued_at).where(Letter.recipient == one.recipient, Letter.kind == "accepted")
    times = db.scalars(letters).all() if budget in ("log", "faulty", "protest") else []
    return 0 < len(times) <= _FEW and min(times) < now - timedelta(hours=1)


def _spent(db: Session, one: Letter, cap: int, now: datetime) -> bool:
    """A club's secretary sends many calls' logs, so each call's first receipt is spared the cap."""
    recent = select(Letter.callsign).where(
        Letter.recipient == one.recipient,
        Letter.budget == one.budget,
        Letter.state != "deferred",
        Letter.queued_at.between(now - timedelta(days=1), now + timedelta(minutes=1)),
    )
    calls = db.scalars(recent).all()
    if one.budget not in ("log", "log pass"):
        return len(calls) >= cap * (10 if one.budget.startswith("answer") else 1)
    return len(calls) >= 10 * cap or calls.count(one.callsign) >= cap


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
