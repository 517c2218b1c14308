"""Codes and links. A From address proves nothing; receiving our letter at that address does."""

import hashlib
import hmac
import re
import secrets
from datetime import datetime
from typing import Any

from sqlalchemy.orm import Session

from robot.store.kinds import CodeKind
from robot.store.queries import mark_value
from robot.store.tables import Confirmation, Submission

CODE = re.compile(r"LR-[0-9A-F]{20}", re.IGNORECASE)


def issue_code(
    db: Session, contest: str, kind: CodeKind, address: str, expires: datetime, seed: str = "", **request: Any
) -> str:
    """Stores a request, and returns the one-time code that answers it.

    The same `seed` gives the same code. So an answer still fits a question that a restore has made anew.
    """
    code = _code_from(db, seed) if seed else f"LR-{secrets.token_hex(10).upper()}"
    row = Confirmation(contest=contest, kind=kind, address=address, request=request, expires_at=expires)
    row.code_hash = _hash(code)
    db.merge(row)
    return code


def find_seeded(db: Session, seed: str) -> Confirmation | None:
    return find_code(db, _code_from(db, seed))


def _code_from(db: Session, seed: str) -> str:
    return f"LR-{_signed(db, f'code {seed}')[:20].upper()}"


def _signed(db: Session, text: str) -> str:
    return hmac.new(secret_key(db).encode(), text.encode(), "sha256").hexdigest()


def find_code(db: Session, text: str) -> Confirmation | None:
    found = CODE.search(text)
    return db.get(Confirmation, _hash(found[0])) if found else None


def _hash(code: str) -> str:
    return hashlib.sha256(code.upper().encode()).hexdigest()


def secret_key(db: Session) -> str:
    return str(mark_value(db, "secret")["key"])


def page_key(db: Session, submission: Submission, mailed: bool) -> str:
    """Opens a version's private page. The one that is mailed also proves the address."""
    stored = submission.stored_at.timestamp()
    what = f"{mailed} {submission.id} {submission.contest} {submission.sender} {stored}"
    return f"{submission.id}-{_signed(db, what)[:32]}"


def open_page_key(db: Session, key: str) -> tuple[Submission, bool] | None:
    """The version, and whether the key was the mailed one."""
    found = re.fullmatch(r"([0-9]{1,9})-[0-9a-f]{32}", key)
    submission = db.get(Submission, int(found[1])) if found else None
    if not submission:
        return None
    for mailed in (True, False):
        if hmac.compare_digest(key, page_key(db, submission, mailed)):
            return submission, mailed
    return None
