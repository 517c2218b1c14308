"""Notes for the judges: what people have written that a judge must read."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.letters.origin import Origin
from robot.store.kinds import NoteKind
from robot.store.tables import JudgeNote, Submission

NOTE_LENGTH = 4000


def shortened(text: str, length: int) -> str:
    """Cuts the middle out of a long text. Its end is kept, since people write below what they quote."""
    return text if len(text) <= length else f"{text[: length // 2]}\n…\n{text[-length // 2 + 3 :]}"


def add_note(db: Session, contest: Contest, origin: Origin, kind: NoteKind, text: str, call: str) -> None:
    """Something for the judges to read."""
    mail_id = origin.mail.id if origin.mail else None
    facts = {"mail_id": mail_id, "sender": origin.sender, "at": origin.arrived}
    db.add(
        JudgeNote(contest=contest.id, kind=kind, callsign=call, text=shortened(text, NOTE_LENGTH), **facts)
    )


def notes_of(db: Session, contest: Contest, after: int = 0) -> list[JudgeNote]:
    """All that judges must read, the oldest first. `after` is the number of the last that is not wanted."""
    query = select(JudgeNote).where(
        JudgeNote.contest == contest.id, JudgeNote.id > after, JudgeNote.kind != NoteKind.COURTESY
    )
    return list(db.scalars(query.order_by(JudgeNote.id)))


def words_beside(db: Session, log: Submission) -> list[str]:
    """All that its sender wrote beside a log, even mere courtesy."""
    notes = select(JudgeNote.text).filter_by(contest=log.contest, mail_id=log.mail_id, callsign=log.callsign)
    return list(dict.fromkeys(filter(None, db.scalars(notes.order_by(JudgeNote.id))))) if log.mail_id else []


def last_note(db: Session, contest: Contest) -> int:
    notes = (
        select(func.max(JudgeNote.id))
        .filter_by(contest=contest.id)
        .where(JudgeNote.kind != NoteKind.COURTESY)
    )
    return db.scalar(notes) or 0
