"""The tables. A change here needs a new migration in migrations/versions/."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, ClassVar

from sqlalchemy import JSON, DateTime, Dialect, ForeignKey, Index, String, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from robot.store.kinds import Channel, CodeKind, GrantKind, LetterState, MailState, NoteKind, Proof


class Utc(TypeDecorator[datetime]):
    """Zone-aware in Python; UTC in SQLite, which has no zones."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.astimezone(UTC).replace(tzinfo=None) if value else None

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value.replace(tzinfo=UTC) if value else None


class Word(TypeDecorator[StrEnum]):
    """A member of an enum in Python; its plain string in SQLite."""

    impl = String
    cache_ok = True

    def __init__(self, words: type[StrEnum]) -> None:
        super().__init__()
        self.words = words

    def process_result_value(self, value: str | None, dialect: Dialect) -> StrEnum | None:
        return None if value is None else self.words(value)


class Base(DeclarativeBase):
    type_annotation_map: ClassVar = {datetime: Utc, dict[str, Any]: JSON}


class Cursor(Base):
    """How far a folder has been read."""

    __tablename__ = "cursors"

    mailbox: Mapped[str] = mapped_column(primary_key=True)
    folder: Mapped[str] = mapped_column(primary_key=True)
    uid_validity: Mapped[int]
    last_uid: Mapped[int]
    since: Mapped[datetime]


class Mark(Base):
    """A small fact that the robot keeps about its own work, such as when a digest last went out."""

    __tablename__ = "marks"

    key: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[datetime]
    value: Mapped[dict[str, Any]]


class Mail(Base):
    """The record: every mail and upload as it came, stored before anything reads it."""

    __tablename__ = "mails"

    id: Mapped[int] = mapped_column(primary_key=True)
    fingerprint: Mapped[str] = mapped_column(unique=True)
    mailbox: Mapped[str]
    arrived_at: Mapped[datetime]
    size: Mapped[int]
    whole: Mapped[bool]  # False if it was over the size limit and only its headers are here
    state: Mapped[MailState] = mapped_column(Word(MailState), index=True)
    outcome: Mapped[str] = mapped_column(default="")  # the rule that took it, or why it is parked
    sender: Mapped[str] = mapped_column(default="")
    subject: Mapped[str] = mapped_column(default="")  # of an upload: its file's name
    attempts: Mapped[int] = mapped_column(default=0)  # how often reading it was begun
    form: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))  # of an upload alone
    raw: Mapped[bytes] = mapped_column(deferred=True)


class Submission(Base):
    """One version of one log, and how it came. Its id is the receipt number."""

    __tablename__ = "submissions"
    __table_args__ = (
        Index("ix_submissions_call", "contest", "callsign"),
        Index("ix_submissions_entry", "contest", "entry"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    contest: Mapped[str]
    callsign: Mapped[str]
    entry: Mapped[str]  # the call of the entry's first version
    channel: Mapped[Channel] = mapped_column(Word(Channel))
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id"))  # None for a paper log
    sender: Mapped[str]
    stored_at: Mapped[datetime]
    arrived_at: Mapped[datetime]
    dated_at: Mapped[datetime | None]
    proof: Mapped[Proof] = mapped_column(Word(Proof))
    subject: Mapped[str | None]  # of its mail, where that must name the call
    follows: Mapped[int | None]  # the upload whose page it was sent from
    flaws: Mapped[list[Any]] = mapped_column(JSON)  # the problems of its mail, such as a pasted log
    file_name: Mapped[str]
    content: Mapped[bytes] = mapped_column(deferred=True)

    @property
    def page(self) -> int:
        """Uploads that were sent one from the page of another share this number."""
        return self.follows or self.id

    @property
    def is_paper(self) -> bool:
        return self.channel is Channel.JUDGE and self.mail_id is None

    @property
    def reply_address(self) -> str:
        """Empty if nobody may be written to: a paper log, automatic mail, or a purged address."""
        return self.sender if "@" in self.sender and self.proof is not Proof.AUTOMATIC else ""


class Grant(Base):
    """A version was once found sound, in time, or its entrant's own. No change of rules takes that back."""

    __tablename__ = "grants"

    submission_id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[GrantKind] = mapped_column(Word(GrantKind), primary_key=True)
    at: Mapped[datetime]


class Told(Base):
    """How a version stood when its sender last heard of it. He is told whenever that changes."""

    __tablename__ = "told"

    submission_id: Mapped[int] = mapped_column(primary_key=True)
    status: Mapped[str]
    counts: Mapped[bool]
    conditions: Mapped[list[str]] = mapped_column(JSON)  # those for a prize that it met


class Reader(Base):
    """The language in which somebody last wrote to us, or used a page."""

    __tablename__ = "readers"

    address: Mapped[str] = mapped_column(primary_key=True)
    language: Mapped[str]


class Purge(Base):
    """A contest's personal data was erased."""

    __tablename__ = "purges"

    id: Mapped[int] = mapped_column(primary_key=True)
    contest: Mapped[str]
    who: Mapped[str]
    at: Mapped[datetime]


class CachedAssessment(Base):
    """What some rules and release made of a version. Any row may be deleted at any time."""

    __tablename__ = "assessments"

    submission_id: Mapped[int] = mapped_column(primary_key=True)
    basis: Mapped[str]
    value: Mapped[bytes]


class Decision(Base):
    """Appended and never edited: an undo is one more decision."""

    __tablename__ = "decisions"

    id: Mapped[int] = mapped_column(primary_key=True)
    contest: Mapped[str] = mapped_column(index=True)
    action: Mapped[str]
    callsign: Mapped[str]
    details: Mapped[dict[str, Any]]
    who: Mapped[str]
    at: Mapped[datetime]
    reason: Mapped[str]


class JudgeNote(Base):
    """Something that the judges must read."""

    __tablename__ = "notes"

    id: Mapped[int] = mapped_column(primary_key=True)
    contest: Mapped[str] = mapped_column(index=True)
    kind: Mapped[NoteKind] = mapped_column(Word(NoteKind))
    callsign: Mapped[str]
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id"))  # None if it came through the web
    sender: Mapped[str]
    at: Mapped[datetime]
    text: Mapped[str]


class Protest(Base):
    """Its answer is a decision."""

    __tablename__ = "protests"

    contest: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    callsign: Mapped[str]
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id"))  # None if it came through the web
    sender: Mapped[str]
    at: Mapped[datetime]
    text: Mapped[str]


class Confirmation(Base):
    """A question sent by mail, which only its addressee can answer, once."""

    __tablename__ = "confirmations"

    code_hash: Mapped[str] = mapped_column(primary_key=True)
    contest: Mapped[str]
    kind: Mapped[CodeKind] = mapped_column(Word(CodeKind))
    address: Mapped[str]
    request: Mapped[dict[str, Any]]
    expires_at: Mapped[datetime]
    used_at: Mapped[datetime | None]


class Letter(Base):
    """The outbox. A letter is finished when queued, so a second try sends the very same bytes."""

    __tablename__ = "outbox"
    __table_args__ = (
        Index("ix_outbox_queue", "state", "priority", "id"),
        Index("ix_outbox_recipient", "recipient", "queued_at"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    key: Mapped[str | None] = mapped_column(unique=True)  # for what must be sent only once
    contest: Mapped[str]
    kind: Mapped[str]
    callsign: Mapped[str]
    mail_id: Mapped[int | None] = mapped_column(ForeignKey("mails.id"), index=True)  # what caused it
    budget: Mapped[str] = mapped_column(default="")  # which of its recipient's daily budgets it draws on
    unproven: Mapped[bool] = mapped_column(default=False)  # anybody could have caused it
    priority: Mapped[int]
    sender: Mapped[str]
    recipient: Mapped[str]
    message_id: Mapped[str] = mapped_column(unique=True)
    queued_at: Mapped[datetime]
    state: Mapped[LetterState] = mapped_column(Word(LetterState), default=LetterState.WAITING)
    attempts: Mapped[int] = mapped_column(default=0)
    retry_at: Mapped[datetime | None]
    sent_at: Mapped[datetime | None] = mapped_column(index=True)
    error: Mapped[str] = mapped_column(default="")
    raw: Mapped[bytes] = mapped_column(deferred=True)


class Run(Base):
    """One scoring. A published one is kept whole: its rules, its logs, its results and its site."""

    __tablename__ = "runs"

    id: Mapped[int] = mapped_column(primary_key=True)
    contest: Mapped[str] = mapped_column(index=True)
    stage: Mapped[str]  # unofficial, preliminary or final
    decision_id: Mapped[int | None] = mapped_column(ForeignKey("decisions.id"), unique=True)
    at: Mapped[datetime]
    basis: Mapped[str]  # changes whenever the logs, the decisions or the rules do
    submissions: Mapped[dict[str, Any]] = mapped_column(deferred=True)  # callsign -> the version scored
    rules: Mapped[bytes] = mapped_column(deferred=True)  # JSON
    protocol: Mapped[bytes] = mapped_column(deferred=True)  # JSON
    reports: Mapped[dict[str, Any]] = mapped_column(deferred=True, default=dict)  # callsign -> fingerprint
    files: Mapped[bytes | None] = mapped_column(deferred=True)  # a ZIP of the site and results.json
