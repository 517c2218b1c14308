"""How many replies of each kind an address gets in a day, and whose part of the mail quota they use.

Proven mail, mail of unknown origin, forged mail and uploads each draw on budgets of their own, so
noise and forgery cannot use up an entrant's or a judge's.
"""

from datetime import datetime, timedelta
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.letters.outbox import STRANGER
from robot.store.kinds import LetterState, Proof
from robot.store.tables import Letter

_FEW = 3
_MANY_TIMES = 10
_KNOWN_AFTER = timedelta(hours=1)


class Budget(StrEnum):
    """What a reply answers. Each command has a budget of its own, stored as "command" and its name."""

    LOG = "log"
    FAULTY = "faulty"
    PROTEST = "protest"
    COMMAND = "command"
    ANSWER = "answer"  # the yes or no to a question of ours
    QUESTION = "question"  # we ask a log's first sender about somebody else's request
    LINK = "link"  # somebody asks that an entrant be sent the link to his page
    REFUSAL = "refusal"
    NOISE = "noise"


class Cap(Enum):
    """The most replies in a day."""

    FEW = auto()
    USUAL = auto()  # replies_per_sender_per_day
    MANY = auto()
    EACH_CALL = auto()  # the usual for one call, and many in all: a club's secretary sends many logs


class Reserve(Enum):
    """Who, without proof, is answered from the part of the quota that a flood cannot reach."""

    NOBODY = auto()
    ENTRANT = auto()  # one who is known already
    JUDGE = auto()
    EVERYBODY = auto()


class Terms(NamedTuple):
    cap: Cap
    reserve: Reserve
    answers_last: bool  # over the cap, the last request is still answered, later


# Anybody can forge or type a stranger's address, so those get only a few replies of each kind.
TERMS = {
    Budget.LOG: Terms(Cap.EACH_CALL, Reserve.ENTRANT, answers_last=True),
    Budget.FAULTY: Terms(Cap.USUAL, Reserve.ENTRANT, answers_last=True),
    Budget.PROTEST: Terms(Cap.USUAL, Reserve.ENTRANT, answers_last=True),
    Budget.COMMAND: Terms(Cap.USUAL, Reserve.JUDGE, answers_last=True),
    Budget.ANSWER: Terms(Cap.MANY, Reserve.EVERYBODY, answers_last=True),
    Budget.QUESTION: Terms(Cap.FEW, Reserve.NOBODY, answers_last=False),
    Budget.LINK: Terms(Cap.FEW, Reserve.NOBODY, answers_last=False),
    Budget.REFUSAL: Terms(Cap.USUAL, Reserve.NOBODY, answers_last=False),
    Budget.NOISE: Terms(Cap.USUAL, Reserve.NOBODY, answers_last=False),
}


class Outcome(Enum):
    SEND = auto()
    DEFER = auto()
    DROP = auto()


def stored_name(budget: str, proof: Proof) -> str:
    """A budget as `Letter.budget` has it."""
    return f"{budget} {proof}".strip()


def charge(db: Session, contest: Contest, reply: Letter, name: str, proof: Proof, now: datetime) -> Outcome:
    """Marks a reply with its budget and its part of the quota, and says whether the budget has room."""
    budget = Budget(name.partition(" ")[0])
    terms = TERMS[budget]
    reply.budget = stored_name(name, proof)
    reply.unproven = not _is_reserved(db, contest, reply, terms.reserve, proof, now)
    if proof is Proof.FORGED or (budget is Budget.NOISE and reply.unproven):
        reply.priority = STRANGER
    dubious = proof in (Proof.FORGED, Proof.TYPED)
    cap = Cap.FEW if dubious else terms.cap
    if _has_room(db, reply, cap, contest.config.replies_per_sender_per_day, now):
        return Outcome.SEND
    if terms.answers_last and not dubious:
        return Outcome.DEFER
    return Outcome.DROP


def _is_reserved(
    db: Session, contest: Contest, reply: Letter, reserve: Reserve, proof: Proof, now: datetime
) -> bool:
    if proof is not Proof.UNKNOWN:
        return proof is Proof.PROVEN
    if reserve is Reserve.JUDGE:
        return reply.recipient in contest.judges
    if reserve is Reserve.ENTRANT:
        receipts = select(Letter.queued_at).filter_by(recipient=reply.recipient, kind="accepted")
        times = db.scalars(receipts).all()
        return 0 < len(times) <= _FEW and min(times) < now - _KNOWN_AFTER
    return reserve is Reserve.EVERYBODY


def _has_room(db: Session, reply: Letter, cap: Cap, usual: int, now: datetime) -> bool:
    few, many = min(usual, _FEW), usual * _MANY_TIMES
    for_one_call, in_all = {
        Cap.FEW: (few, few),
        Cap.USUAL: (usual, usual),
        Cap.MANY: (many, many),
        Cap.EACH_CALL: (usual, many),
    }[cap]
    recent = select(Letter.callsign).where(
        Letter.recipient == reply.recipient,
        Letter.budget == reply.budget,
        Letter.state != LetterState.DEFERRED,
        Letter.queued_at.between(now - timedelta(days=1), now + timedelta(minutes=1)),
    )
    calls = db.scalars(recent).all()
    return len(calls) < in_all and calls.count(reply.callsign) < for_one_call
