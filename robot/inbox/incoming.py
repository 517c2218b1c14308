"""One mail as it is read: whose it is, which contests it may be about, and what he added to our letters."""

from datetime import datetime
from functools import cached_property

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.logs.archives import File, OverLimit
from robot.logs.callsigns import find_calls
from robot.mail.contents import Contents, read_contents
from robot.mail.headers import MAX_HEADER_BYTES, read_envelope
from robot.mail.quotation import Added, Sent, added_to, bare_subject
from robot.office import Contest, Office, Origin, RoutedFile, find_logs, last_valid_log
from robot.office.codes import CODE
from robot.office.judge_notes import add_note
from robot.office.letters.budgets import Budget
from robot.office.letters.replies import reply
from robot.reports.documents.blocks import Document
from robot.store.kinds import Proof
from robot.store.tables import Letter, Mail, Submission

_RECENT_LETTERS = 30
_QUOTED_LETTERS = 5


class Incoming:
    """`db` is only read. What is to be stored is returned by a rule, as work for the write transaction."""

    def __init__(
        self, office: Office, db: Session, mail: Mail, now: datetime, most_bytes: int | None = None
    ) -> None:
        self.office = office
        self.db = db
        self.mail = mail
        self.now = now
        self._most_bytes = most_bytes
        self.envelope = read_envelope(mail.raw)
        self.sender = self.envelope.sender
        by_nearness = sorted(office.contests, key=lambda one: abs(one.timetable.end - mail.arrived_at))
        self.open = [contest for contest in by_nearness if contest.opens <= mail.arrived_at]
        self.addressed = [contest for contest in by_nearness if contest.addresses & self.envelope.recipients]
        # The contests that the mail may be about, the likeliest first.
        self.contests = [one for one in self.addressed if one in self.open] or self.open or by_nearness
        self.contest = self.contests[0]
        self.subject_call = next(iter(find_calls(self.envelope.subject)), "")
        self.origin = self._origin()

    def _origin(self) -> Origin:
        envelope, mail = self.envelope, self.mail
        thread = [*envelope.references, envelope.message_id] if envelope.message_id else []
        subject = CODE.sub("", envelope.subject)
        return Origin(self.sender, mail.arrived_at, self._proof(), mail, subject, envelope.dated, thread)

    def _proof(self) -> Proof:
        envelope, mail = self.envelope, self.mail
        ours = any(self.sender in contest.addresses for contest in self.office.contests)
        if not self.sender or envelope.automatic or ours:
            return Proof.AUTOMATIC
        server = next((box.authserv_id for box in self.office.config.mailbox if box.name == mail.mailbox), "")
        verdict = envelope.authentication(server)
        if verdict != "unknown":
            return Proof(verdict)
        # Only he has seen the Message-ID of a letter to him.
        cited = select(Letter.id).where(
            Letter.message_id.in_(envelope.references), Letter.recipient == self.sender
        )
        return Proof.PROVEN if envelope.references and self.db.scalar(cited.limit(1)) else Proof.UNKNOWN

    @cached_property
    def contents(self) -> Contents:
        if not self.mail.whole:
            return Contents(over_limit=OverLimit("mail_too_large", self.office.config.max_mail_mib))
        return read_contents(self.mail.raw, self._most_bytes)

    def logs_in(self, files: list[File]) -> list[RoutedFile]:
        def stored(contest: Contest, call: str) -> bytes | None:
            return last_valid_log(self.db, contest, call, self.origin)

        return find_logs(files, self.open, self.addressed, self.mail.arrived_at, stored)

    @cached_property
    def logs(self) -> list[RoutedFile]:
        return self.logs_in(self.contents.files)

    @cached_property
    def call(self) -> str:
        """Whose mail this seems to be."""
        earlier = select(Submission.callsign).where(Submission.sender == self.sender, Submission.sender != "")
        return self.subject_call or self.db.scalar(earlier.order_by(Submission.id.desc()).limit(1)) or ""

    @cached_property
    def _our_letters(self) -> list[Letter]:
        """Those that it may quote, the one it answers first.

        A provider may have replaced our Message-ID, so a letter is also known by its subject or its code.
        """
        named = self.db.scalars(select(Letter).where(Letter.message_id.in_(self.envelope.references))).all()
        found = sorted(named, key=lambda one: -self.envelope.references.index(one.message_id))
        subject, code = bare_subject(self.envelope.subject), CODE.search(self.envelope.subject)
        if code or subject != self.envelope.subject or self.envelope.references:
            heads = select(Letter, func.substr(Letter.raw, 1, MAX_HEADER_BYTES // 64)).filter_by(
                recipient=self.sender
            )
            for one, head in self.db.execute(heads.order_by(Letter.id.desc()).limit(_RECENT_LETTERS)):
                theirs = read_envelope(head).subject
                if one not in found and (
                    theirs in self.envelope.subject or (code and code[0].upper() in theirs)
                ):
                    found.append(one)
        return found[:_QUOTED_LETTERS]

    @property
    def answered_letter(self) -> Letter | None:
        return next(iter(self._our_letters), None)

    @property
    def answered_contest(self) -> Contest | None:
        return self.office.find(self.answered_letter.contest) if self.answered_letter else None

    @cached_property
    def sent(self) -> list[Sent]:
        return [Sent(read_envelope(one.raw).subject, read_contents(one.raw)) for one in self._our_letters]

    @cached_property
    def added(self) -> Added:
        return added_to(self.sent, self.envelope.subject, self.contents)

    @property
    def words(self) -> str:
        """With the subject, and without any code."""
        return CODE.sub("", f"{self.envelope.subject}\n{self.added.words}").strip()

    def note(
        self, db: Session, kind: str, text: str, contest: Contest | None = None, call: str | None = None
    ) -> None:
        call = self.subject_call if call is None else call
        add_note(db, contest or self.contest, self.origin, kind, CODE.sub("", text), call)

    def reply(
        self,
        db: Session,
        contest: Contest,
        kind: str,
        document: Document,
        call: str = "",
        budget: Budget = Budget.NOISE,
    ) -> None:
        reply(db, contest, self.origin, kind, document, self.now, budget=budget, call=call)
