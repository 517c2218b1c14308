"""What the key of a private page opens.

The key in a letter proves the address that it went to, and opens all that came from there. The key
that the form shows proves nothing, and opens only what was sent from that same page.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import NamedTuple

from flask import abort, g

from robot.logs import Log
from robot.office import ContestState, Delivery, Version, open_page_key, receipt_delivery, sender_as_shown
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.tables import Decision, Submission
from robot.web.context import services


class _Sender(NamedTuple):
    sender: Text


class _Size(NamedTuple):
    qsos: int


class HeldVersion(NamedTuple):
    """What the holder is shown of a stranger's version. It has a Version's shape, but never the address."""

    number: int
    arrived: datetime
    assessment: _Size
    submission: _Sender


class Visit:
    def __init__(self, db: Session, key: str) -> None:
        submission, self.mailed = open_page_key(db, key) or abort(404)
        if submission.contest != g.contest.id:
            abort(404)
        self.state, self.sender, self._page = ContestState(db, g.contest), submission.sender, submission.page
        self.history, self.version = self.state.version_of(submission)
        self._versions = self.history.versions if self.history else [self.version]
        self.own = [version for version in self._versions if self._opens(version.submission)]
        self.counting = [version for version in self.own if self.history and version in self.history.files]

    def _opens(self, log: Submission) -> bool:
        return log.sender == self.sender and (self.mailed or log.page == self._page)

    @property
    def held(self) -> list[HeldVersion]:
        """He whose log counts is asked about any other that comes for his call."""
        if not self.mailed or not self.counting or self.state.final:
            return []
        return [
            HeldVersion(
                version.number,
                version.arrived,
                _Size(version.assessment.qsos),
                _Sender(sender_as_shown(version.submission, self.sender)),
            )
            for version in self._versions
            if version.held and version.ownership.holder_may_answer
        ]

    def chosen(self, number: int | None) -> Version:
        wanted = number or self.version.number
        return next((version for version in self.own if version.number == wanted), None) or abort(404)

    def quotes(self, scored: Log) -> dict[int, str]:
        """The QSO lines, but for those of another sender's file for another band."""
        bands, quotes = {version.assessment.band for version in self.counting}, scored.quotes()
        return {
            offset + line: quotes[offset + line]
            for offset, file in (scored.files or {0: scored}).items()
            if not scored.files or file.band in bands
            for line in sorted({*(qso.line for qso in file.qsos), *file.unreadable})
        }

    def used_instead(self, version: Version) -> Version | None:
        if version in self.counting:
            return None
        return next(
            (file for file in self.counting if file.assessment.band in ("", version.assessment.band)), None
        )

    def ruling_out(self, version: Version) -> Decision | None:
        """The decision that moved it to another contest, or refused it."""
        return version.ruled.move or version.ruled.refusal

    def delivery(self, submission: Submission) -> Delivery:
        return receipt_delivery(self.state.db, submission)

    def was_mailed(self, submission: Submission) -> bool:
        """Organizers' templates ask this."""
        return self.delivery(submission) is Delivery.MAILED


@contextmanager
def visiting(key: str, writing: bool = False) -> Iterator[Visit]:
    database = services().office.database
    with database.writing() if writing else database.reading() as db:
        yield Visit(db, key)
    if writing:
        services().wake()
