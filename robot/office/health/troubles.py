"""Failures that go on: each is recorded when it begins, and forgotten when it ends."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

import msgspec
from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.errors import Message
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Mark

Withheld = dict[str, dict[str, str]]  # folder -> UID -> the server's answer


_MOST_NAMED = 10


class Trouble(NamedTuple):
    mark: Mark
    text: Text
    stops_letters: bool = False


def record_success(db: Session, part: str) -> None:
    if trouble := db.get(Mark, f"trouble {part}"):
        db.delete(trouble)


def record_trouble(db: Session, part: str, error: Message | Withheld, now: datetime) -> None:
    """Notes a failure. `part` is a mailbox, the SMTP server, a sender or a contest's scoring."""
    earlier = db.get(Mark, f"trouble {part}")
    kept = msgspec.to_builtins(error)
    set_mark(db, f"trouble {part}", min(earlier.at, now) if earlier else now, error=kept)


def _error(trouble: Mark) -> Message | str:
    """What failed. Release 0.1 kept only the English words."""
    kept = trouble.value["error"]
    return kept if isinstance(kept, str) else msgspec.convert(kept, Message)


def withheld_mail(db: Session, box: str) -> Withheld:
    """The mail that a server lists but does not hand over."""
    return dict(mark_value(db, f"trouble withheld {box}").get("error", {}))


def record_withheld(db: Session, box: str, withheld: Withheld, now: datetime) -> None:
    if left := {folder: mails for folder, mails in withheld.items() if mails}:
        record_trouble(db, f"withheld {box}", left, now)
    else:
        record_success(db, f"withheld {box}")


def current_troubles(office: Office, db: Session) -> Iterator[Trouble]:
    boxes = [box.name for box in office.config.mailbox]
    failing = db.scalars(select(Mark.key).where(Mark.key.between("trouble ", "trouble!")))
    contests = filter(office.has, [key.removeprefix("trouble ") for key in failing])
    for part in ("smtp", "worker", *boxes, *contests):
        if mark := db.get(Mark, f"trouble {part}"):
            text = Text("health.trouble", since=mark.at, error=_error(mark))
            yield Trouble(mark, text, stops_letters=part == "smtp")
    for address in dict.fromkeys(contest.address for contest in office.contests):
        if mark := db.get(Mark, f"trouble smtp {address}"):
            text = Text("transport.refused", since=mark.at, address=address, error=_error(mark))
            yield Trouble(mark, text, stops_letters=True)
    for box in boxes:
        if mark := db.get(Mark, f"trouble withheld {box}"):
            for folder, mails in mark.value["error"].items():
                for uid, error in list(mails.items())[:_MOST_NAMED]:
                    yield Trouble(
                        mark, Text("transport.withheld", box=box, folder=folder, uid=uid, error=error)
                    )
