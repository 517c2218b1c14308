"""Failures that go on: each is recorded when it begins, and forgotten when it ends."""

from collections.abc import Iterator
from datetime import datetime

import msgspec
from sqlalchemy.orm import Session

from robot.errors import Message
from robot.office.office import Office
from robot.reports.i18n.voice import Text
from robot.store.queries import mark_value, set_mark
from robot.store.tables import Mark

Withheld = dict[str, dict[str, str]]  # folder -> UID -> the server's answer


def record_success(db: Session, part: str) -> None:
    if trouble := db.get(Mark, f"trouble {part}"):
        db.delete(trouble)


def record_trouble(db: Session, part: str, error: Message | Withheld, now: datetime) -> None:
    """`part` is a mailbox, the SMTP server, a sender or a contest's scoring. The first moment is kept."""
    earlier = db.get(Mark, f"trouble {part}")
    kept = msgspec.to_builtins(error)
    set_mark(db, f"trouble {part}", min(earlier.at, now) if earlier else now, error=kept)


def _error(trouble: Mark) -> Message | str:
    """Release 0.1 kept only the English words."""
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


def current_troubles(office: Office, db: Session) -> Iterator[tuple[Mark, Text]]:
    boxes = [box.name for box in office.config.mailbox]
    for part in ("smtp", "worker", *boxes, *(contest.id for contest in office.contests)):
        if mark := db.get(Mark, f"trouble {part}"):
            yield mark, Text("health.trouble", since=mark.at, error=_error(mark))
    for address in dict.fromkeys(contest.address for contest in office.contests):
        if mark := db.get(Mark, f"trouble smtp {address}"):
            yield mark, Text("transport.refused", since=mark.at, address=address, error=_error(mark))
    for box in boxes:
        if mark := db.get(Mark, f"trouble withheld {box}"):
            for folder, mails in mark.value["error"].items():
                for uid, error in list(mails.items())[:10]:
                    yield mark, Text("transport.withheld", box=box, folder=folder, uid=uid, error=error)
