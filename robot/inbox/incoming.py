"""One mail as it is read: whose it is, which contests it may be about, and what he added to our letters."""

from collections.abc import Iterator
from datetime import datetime
from functools import cached_property

from robot.logs.archives import File, OverLimit
from robot.logs.callsigns import find_calls
from robot.logs.documents import is_document
from robot.mail.contents import Contents, read_contents
from robot.mail.headers import MAX_HEADER_BYTES, read_envelope
from robot.mail.quotation import Added, Sent, added_to, bare_subject
from robot.office import (
    CODE,
    Budget,
    Contest,
    Kind,
    Office,
    Origin,
    RoutedFile,
    add_note,
    find_logs,
    language_of_text,
    last_call_from,
    last_valid_log,
    letters_with_ids,
    recent_letters_to,
    reply,
)
from robot.reports.documents.blocks import Document
from robot.store.database import Session
from robot.store.kinds import NoteKind, Proof
from robot.store.tables import Letter, Mail

_RECENT_LETTERS = 30
_QUOTED_LETTERS = 5
_OUR_HEADER_BYTES = MAX_HEADER_BYTES // 64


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
        # The latest round that has begun stands for its series.
        latest = (one.series.latest(mail.arrived_at) if one.series else one for one in office.contests)
        by_nearness = sorted(latest, key=lambda contest: abs(contest.timetable.end - mail.arrived_at))
        self.open = [contest for contest in by_nearness if contest.opens <= mail.arrived_at]
        self.addressed = [contest for contest in by_nearness if contest.addresses & self.envelope.recipients]
        # The contests that the mail may be about, the likeliest first.
        self.contests = (
            [contest for contest in self.addressed if contest in self.open] or self.open or by_nearness
        )
        self.subject_call = next(iter(find_calls(self.envelope.subject)), "")
        self.bare_origin = self._origin()  # by its headers alone

    def was_sent_to(self, contest: Contest) -> bool:
        return bool(contest.addresses & self.envelope.recipients)

    def in_answered_round(self, contest: Contest) -> Contest:
        """A reply to a letter about another round of the same series is about that round."""
        answered = self.answered_contest if contest.series else None
        return answered if answered and answered.series is contest.series else contest

    @cached_property
    def contest(self) -> Contest:
        return self.in_answered_round(self.contests[0])

    def _origin(self) -> Origin:
        envelope, mail = self.envelope, self.mail
        thread = [*envelope.references, envelope.message_id] if envelope.message_id else []
        subject = CODE.sub("", envelope.subject)
        return Origin(self.sender, mail.arrived_at, self._proof(), mail, subject, envelope.dated, thread)

    @cached_property
    def origin(self) -> Origin:
        """With the language of his own words. A Yes or a No, which a button may have written, tells none."""
        if CODE.search(self.envelope.subject):
            return self.bare_origin
        own_subject = "" if self.answered_letter else self.envelope.subject
        language = language_of_text(f"{own_subject} \n {self.added.words}", self.office.config.languages)
        return self.bare_origin._replace(language=language)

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
        cited = letters_with_ids(self.db, envelope.references)
        return Proof.PROVEN if any(letter.recipient == self.sender for letter in cited) else Proof.UNKNOWN

    @cached_property
    def contents(self) -> Contents:
        if not self.mail.whole:
            return Contents(over_limit=OverLimit("mail_too_large", self.office.config.max_mail_mib))
        return read_contents(self.mail.raw, self._most_bytes)

    def logs_in(self, files: list[File]) -> list[RoutedFile]:
        def stored(contest: Contest, call: str) -> bytes | None:
            return last_valid_log(self.db, contest, call, self.bare_origin)

        return find_logs(files, self.open, self.addressed, self.mail.arrived_at, stored)

    @cached_property
    def logs(self) -> list[RoutedFile]:
        """A workbook or a PDF of our own, sent back with a reply, is none."""
        documents = {file.data for file in self.contents.files if is_document(file.data)}
        ours = documents and documents & {file.data for letter in self.sent for file in letter.contents.files}
        return self.logs_in([file for file in self.contents.files if file.data not in ours])

    @cached_property
    def call(self) -> str:
        """Whose mail this seems to be."""
        return self.subject_call or last_call_from(self.db, self.sender)

    @cached_property
    def _our_letters(self) -> list[Letter]:
        """Those that it may quote, the one it answers first."""
        references = self.envelope.references
        cited = letters_with_ids(self.db, references)
        found = sorted(cited, key=lambda letter: references.index(letter.message_id), reverse=True)
        found += [letter for letter in self._letters_with_its_subject() if letter not in found]
        return found[:_QUOTED_LETTERS]

    def _letters_with_its_subject(self) -> Iterator[Letter]:
        """A provider may replace our Message-ID, so a letter is also known by its subject or its code."""
        subject = self.envelope.subject
        code = CODE.search(subject)
        is_reply = code or bare_subject(subject) != subject or self.envelope.references
        if not is_reply:
            return
        for letter, head in recent_letters_to(self.db, self.sender, _RECENT_LETTERS, _OUR_HEADER_BYTES):
            ours = read_envelope(head).subject
            if ours in subject or (code and code[0].upper() in ours):
                yield letter

    @property
    def answered_letter(self) -> Letter | None:
        return next(iter(self._our_letters), None)

    @property
    def answered_contest(self) -> Contest | None:
        return self.office.find(self.answered_letter.contest) if self.answered_letter else None

    @cached_property
    def sent(self) -> list[Sent]:
        return [
            Sent(read_envelope(letter.raw).subject, read_contents(letter.raw)) for letter in self._our_letters
        ]

    @cached_property
    def added(self) -> Added:
        return added_to(self.sent, self.envelope.subject, self.contents)

    @property
    def words(self) -> str:
        """With the subject, and without any code."""
        return CODE.sub("", f"{self.envelope.subject}\n{self.added.words}").strip()

    def note(
        self, db: Session, kind: NoteKind, text: str, contest: Contest | None = None, call: str | None = None
    ) -> None:
        call = self.subject_call if call is None else call
        add_note(db, contest or self.contest, self.bare_origin, kind, CODE.sub("", text), call)

    def reply(
        self,
        db: Session,
        contest: Contest,
        kind: Kind,
        document: Document,
        call: str = "",
        budget: Budget = Budget.NOISE,
    ) -> None:
        reply(db, contest, self.origin, kind, document, self.now, budget=budget, call=call)
