"""One mail on the secretary's desk, with the means to answer it or pass it on."""

from datetime import datetime, timedelta
from functools import cached_property

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.logs.callsigns import find_calls
from robot.mail.contents import Contents, OverLimit, read_contents
from robot.mail.headers import read_envelope
from robot.office.desk import Contest, Office
from robot.office.post import letter
from robot.office.routing import Filing, find_logs
from robot.reports.blocks import Document
from robot.store.tables import Letter, Mail, Note, Submission

_NOTE_LENGTH = 4000


class Case:
    def __init__(self, office: Office, db: Session, mail: Mail, now: datetime) -> None:
        self.office = office
        self.db = db
        self.mail = mail
        self.now = now
        self.envelope = read_envelope(mail.raw)
        self.sender = self.envelope.sender
        by_nearness = sorted(
            office.contests, key=lambda contest: abs(contest.timetable.end - mail.arrived_at)
        )
        self.open = [contest for contest in by_nearness if contest.opens <= mail.arrived_at]
        self.addressed = [contest for contest in by_nearness if contest.addresses & self.envelope.recipients]
        # The contests that the mail may be about, the likeliest first.
        self.contests = [one for one in self.addressed if one in self.open] or self.open or by_nearness
        self.contest = self.contests[0]

    @cached_property
    def contents(self) -> Contents:
        if not self.mail.whole:
            return Contents(over_limit=OverLimit("mail_too_large", self.office.config.max_mail_mib))
        return read_contents(self.mail.raw)

    @cached_property
    def logs(self) -> list[Filing]:
        return find_logs(
            self.contents.files, self.open, self.addressed, self.mail.arrived_at, self.stored_log
        )

    @property
    def subject_call(self) -> str:
        return next(iter(find_calls(self.envelope.subject)), "")

    @property
    def call(self) -> str:
        """Whose mail this seems to be."""
        earlier = select(Submission.callsign).where(Submission.sender == self.sender, Submission.sender != "")
        return self.subject_call or self.db.scalar(earlier.order_by(Submission.id.desc()).limit(1)) or ""

    @property
    def words(self) -> str:
        return f"{self.envelope.subject}\n{self.contents.own_words}".strip()

    @cached_property
    def answered_letter(self) -> Letter | None:
        """Our own letter, if this mail is a reply to one."""
        return self.db.scalar(select(Letter).where(Letter.message_id.in_(self.envelope.references[-1:])))

    @property
    def answered_contest(self) -> Contest | None:
        """The contest of that letter."""
        earlier = self.answered_letter
        return next((one for one in self.office.contests if earlier and one.id == earlier.contest), None)

    @property
    def from_a_person(self) -> bool:
        ours = any(self.sender in contest.addresses for contest in self.office.contests)
        return bool(self.sender) and not self.envelope.automatic and not ours

    def stored_log(self, contest: Contest, call: str) -> bytes | None:
        """The last sound one."""
        sound = (Submission.contest == contest.id, Submission.callsign == call, Submission.grade == "sound")
        return self.db.scalar(
            select(Submission.content).where(*sound).order_by(Submission.id.desc()).limit(1)
        )

    def note(self, kind: str, text: str, contest: Contest | None = None, call: str | None = None) -> None:
        self.db.add(
            Note(
                contest=(contest or self.contest).id,
                kind=kind,
                callsign=self.subject_call if call is None else call,
                mail_id=self.mail.id,
                sender=self.sender,
                at=self.mail.arrived_at,
                text=text[:_NOTE_LENGTH],
            )
        )

    def reply(self, contest: Contest, kind: str, document: Document, call: str = "", to: str = "") -> None:
        """Every letter that a mail causes goes through here, so this is the one guard against loops."""
        if not self.from_a_person:
            return
        recipient = to or self.sender
        if self._capped(recipient, kind, call):
            self.note("capped", self.envelope.subject, contest, call)
            return
        answers = None if to else self.envelope
        self.db.add(
            letter(
                contest, kind, recipient, document, self.now, call=call, mail_id=self.mail.id, answers=answers
            )
        )

    def _capped(self, recipient: str, kind: str, call: str) -> bool:
        """A club's secretary sends many calls' logs, so each call's first receipt is spared the cap."""
        cap = self.office.config.replies_per_sender_per_day
        if any(recipient in contest.judges for contest in self.office.contests):
            cap *= 10
        since = self.now - timedelta(days=1)
        recent = (Letter.recipient == recipient, Letter.queued_at > since, Letter.mail_id.is_not(None))
        count = self.db.scalar(select(func.count()).where(*recent)) or 0
        if count < cap:
            return False
        receipts = ("accepted", "checklog")
        calls = set(self.db.scalars(select(Letter.callsign).where(*recent, Letter.kind.in_(receipts))))
        first = kind in receipts and call not in calls
        return count >= 10 * cap or not (first or count - len(calls) < cap)
