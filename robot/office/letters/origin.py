"""Who sent something, when, and how far that can be believed."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from robot.store.kinds import Proof
from robot.store.tables import Mail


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
    language: str = ""  # of the page or the mail, if that tells
