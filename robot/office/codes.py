"""One-time codes. A From address proves nothing; receiving our letter at that address does."""

import hashlib
import re
import secrets
from datetime import datetime
from typing import Any

from sqlalchemy.orm import Session

from robot.store.tables import Confirmation

CODE = re.compile(r"LR-[0-9A-F]{20}", re.IGNORECASE)


def issue_code(db: Session, contest: str, kind: str, address: str, expires: datetime, **request: Any) -> str:
    code = f"LR-{secrets.token_hex(10).upper()}"
    db.add(
        Confirmation(
            code_hash=_hash(code),
            contest=contest,
            kind=kind,
            address=address,
            request=request,
            expires_at=expires,
        )
    )
    return code


def find_code(db: Session, text: str) -> Confirmation | None:
    found = CODE.search(text)
    return db.get(Confirmation, _hash(found[0])) if found else None


def _hash(code: str) -> str:
    return hashlib.sha256(code.upper().encode()).hexdigest()
