"""Remembers the letters from each address that the server has rejected since it last took one."""

from datetime import datetime

from msgspec import Struct, convert, to_builtins
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.store.queries import mark_value, set_mark
from robot.store.tables import Letter, Mark

_KEY = "refused from "


class SmtpRejections(Struct):
    """The rejections for one sending address. The field names are stored in the database."""

    letters: list[int] = []
    # The recipients of letters that no other has overtaken: only they say anything about the account.
    recipients: list[str] = []
    resting: list[int] = []  # letters rejected in words that may mean a block, which a retry would prolong

    @property
    def of_everyone(self) -> bool:
        """Whether letters to different people were rejected, which puts the blame on the account."""
        return len(self.recipients) > 1

    def add(self, letter: Letter, overtaken: bool, may_be_block: bool) -> None:
        """Notes a rejected letter. It is `overtaken` if the server has taken another since it was queued."""
        if letter.id not in self.letters:
            self.letters.append(letter.id)
        if not overtaken and letter.recipient not in self.recipients:
            self.recipients.append(letter.recipient)
        if may_be_block and letter.recipient in self.recipients and letter.id not in self.resting:
            self.resting.append(letter.id)


def rejections_of(db: Session, sender: str) -> SmtpRejections:
    return convert(mark_value(db, _KEY + sender), SmtpRejections)


def all_rejections(db: Session) -> list[SmtpRejections]:
    return [
        convert(mark.value, SmtpRejections)
        for mark in db.scalars(select(Mark).where(Mark.key.startswith(_KEY)))
    ]


def keep_rejections(db: Session, sender: str, rejections: SmtpRejections, now: datetime) -> None:
    set_mark(db, _KEY + sender, now, **to_builtins(rejections))


def end_rejections(db: Session, sender: str) -> None:
    """Forgets the rejections once a letter has gone: the account is not blocked, and no letter need rest."""
    if mark := db.get(Mark, _KEY + sender):
        for letter in db.scalars(select(Letter).where(Letter.id.in_(mark.value["resting"]))):
            letter.retry_at = None
        db.delete(mark)
