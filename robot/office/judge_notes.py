"""Notes for the judges: what people have written that a judge must read."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.contest import Contest
from robot.office.letters.origin import Origin
from robot.store.kinds import NoteKind
from robot.store.tables import JudgeNote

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
    """The oldest first. `after` is the number of the last one that is not wanted."""
    query = select(JudgeNote).where(JudgeNote.contest == contest.id, JudgeNote.id > after)
    return list(db.scalars(query.order_by(JudgeNote.id)))
