"""Protests: numbered and acknowledged in time, politely refused after it."""

from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.entries.timing import sending_time
from robot.office.judge_notes import NOTE_LENGTH, add_note, shortened
from robot.office.letters.budgets import Budget
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import short_letter
from robot.office.letters.replies import reply
from robot.office.state import ContestState
from robot.reports.documents.blocks import Document, Para
from robot.reports.i18n.rule_phrases import clause_text
from robot.store.kinds import LetterKind, NoteKind
from robot.store.tables import JudgeNote, Protest

_LENGTH = 20_000


def protest(db: Session, contest: Contest, origin: Origin, call: str, text: str, now: datetime) -> Document:
    """Returns the answer, which is also mailed. The same words from the same sender get the first answer."""
    state = ContestState(db, contest)
    sent, publication = sending_time(origin.arrived, origin.dated), state.publication
    lodged = _lodged_before(state, origin, call, text)
    is_new = not lodged
    if lodged or not publication or not (state.final or sent >= state.protests_close(publication)):
        lodged = lodged or _lodge(state, origin, call, text, sent)
        kind, document = (
            LetterKind.PROTEST,
            short_letter(contest, "protest_taken", "good", number=lodged.number, at=lodged.at),
        )
    else:
        kind, document = LetterKind.PROTEST_REFUSED, _too_late(state, state.protests_close(publication))
        is_new = not _noted_before(state, origin, text)
        if is_new:
            add_note(db, contest, origin, NoteKind.LATE_PROTEST, text, call)
    if is_new or origin.mail:  # a second click needs no second letter
        history = state.history(call)
        entrant = history and any(file.submission.sender == origin.sender for file in history.files)
        reply(
            db,
            contest,
            origin,
            kind,
            document,
            now,
            budget=Budget.PROTEST if entrant else Budget.NOISE,
            call=call,
        )
    return document


def _lodged_before(state: ContestState, origin: Origin, call: str, text: str) -> Protest | None:
    """Among the open ones: after an answer, the same words are a new protest."""
    same = (call, origin.sender, shortened(text, _LENGTH))
    return next((old for old in state.open_protests if (old.callsign, old.sender, old.text) == same), None)


def _noted_before(state: ContestState, origin: Origin, text: str) -> bool:
    same = {"kind": NoteKind.LATE_PROTEST, "sender": origin.sender, "text": shortened(text, NOTE_LENGTH)}
    return (
        state.db.scalar(select(JudgeNote.id).filter_by(contest=state.contest.id, **same).limit(1)) is not None
    )


def _lodge(state: ContestState, origin: Origin, call: str, text: str, sent: datetime) -> Protest:
    lodged = Protest(
        contest=state.contest.id,
        number=1 + max((earlier.number for earlier in state.protests), default=0),
        callsign=call,
        mail_id=origin.mail.id if origin.mail else None,
        sender=origin.sender,
        at=sent,
        text=shortened(text, _LENGTH),
    )
    state.db.add(lodged)
    return lodged


def _too_late(state: ContestState, closed: datetime) -> Document:
    clause = clause_text(state.contest.rules, "protests")
    key = "protest_final" if state.final else "protest_late"
    return short_letter(state.contest, key, "wait", [Para(clause)] if clause else [], until=closed)
