"""Writes letters and puts them in the outbox."""

import hashlib
from collections.abc import Sequence
from datetime import datetime
from urllib.parse import quote

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.judging.status import Status
from robot.logs.archives import File
from robot.mail.compose import compose, new_message_id
from robot.office.contest import Contest
from robot.office.letters.length import written_out
from robot.reports.documents.blocks import Banner, Block, Document, Para, Tone
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterKind, LetterState
from robot.store.tables import Letter, Mail, Mark

Kind = LetterKind | Status  # a receipt goes by the status that it reports

STATUSES = tuple(Status)
RESTORED = "restored"  # the mark that a restore leaves

# Priorities. A letter with a lower one leaves first.
URGENT = 0
FOR_JUDGES = 1
BULK = 2
STRANGER = 3
_PRIORITIES: dict[Kind, int] = {
    LetterKind.DIGEST: FOR_JUDGES,
    LetterKind.REMINDER: FOR_JUDGES,
    LetterKind.RESULTS: BULK,
    LetterKind.WITHDRAWN: BULK,
}


def letter(
    contest: Contest,
    kind: Kind,
    to: str,
    document: Document,
    now: datetime,
    language: str,
    *,
    call: str = "",
    key: str | None = None,
    thread: Sequence[str] | None = None,
    files: Sequence[File] = (),
) -> Letter:
    """Writes a letter out. The call leads its subject, so a reply with a new version is rightly headed.

    `thread` holds the Message-IDs of the mail that this answers, its own last.
    """
    renderer = contest.renderer_in(language)
    text, html, overflow = written_out(renderer, document)
    subject = renderer.in_all_languages(document.subject)
    message_id = new_message_id(contest.address)
    headers = {
        "From": contest.address,
        "To": to,
        "Subject": f"{call}: {subject}" if call and not subject.startswith(f"{call}:") else subject,
        "Message-ID": message_id,
        "X-Logrobot-Id": message_id,  # some providers replace the Message-ID, and a bounce quotes this too
        "X-Logrobot-Kind": "receipt" if kind in STATUSES else kind,
        "X-Logrobot-Contest": contest.id,
    }
    if kind in STATUSES:
        headers["X-Logrobot-Status"] = kind
    return Letter(
        key=key,
        contest=contest.id,
        kind=kind,
        callsign=call,
        priority=_PRIORITIES.get(kind, URGENT),
        sender=contest.address,
        recipient=to,
        message_id=message_id,
        queued_at=now,
        raw=compose(headers, text, html, now, thread, [*files, *document.files, *overflow]),
    )


def identity(outgoing: Letter) -> str:
    """Names a letter. The name is the same when the letter is written again from a restored backup."""
    return hashlib.sha256((outgoing.key or outgoing.message_id).encode()).hexdigest()[:16]


def tie_to_mail(db: Session, answer: Letter, mail: Mail) -> None:
    """Gives a letter the key that it would get again if the same mail were read after a restore."""
    # Of its own kind only: after a restore the same mail may, or may not, be parked first.
    earlier = db.scalar(select(func.count()).where(Letter.mail_id == mail.id, Letter.kind == answer.kind))
    answer.mail_id, answer.key = mail.id, f"mail {mail.fingerprint} {answer.kind} {earlier}"


def queue(db: Session, outgoing: Letter, caused_at: datetime) -> None:
    """Puts a letter in the outbox.

    One that was caused before a restore may have gone out already. If that is not known, a person decides.
    """
    restored = db.get(Mark, RESTORED)
    if restored and caused_at < restored.at:
        sent = restored.value["sent"]
        if sent is None or identity(outgoing) in sent:
            outgoing.state = LetterState.WITHHELD if sent is None else LetterState.SENT
    db.add(outgoing)


def short_letter(
    contest: Contest, key: str, tone: Tone = "plain", more: Sequence[Block] = (), **args: object
) -> Document:
    """A short letter made of the phrases notice.<key>_title and notice.<key>."""
    title = Text(f"notice.{key}_title", **args)
    return Document(
        title, [Banner(title, contest.rules.title, tone), Para(Text(f"notice.{key}", **args)), *more]
    )


def mailto(address: str, subject: str, body: str = "") -> str:
    link = f"mailto:{quote(address, '@')}?subject={quote(subject, '')}"
    return f"{link}&body={quote(body, '')}" if body else link


def command_link(contest: Contest, command: str, reason: str = "") -> str:
    """Opens a ready mail with a command. Several go in its text, where the judge can strike some out."""
    if "\n" in command:
        return mailto(
            contest.address, f"JUDGE {contest.id}", f"{command}\n\n{reason}".strip().replace("\n", "\r\n")
        )
    return mailto(contest.address, f"JUDGE {contest.id} {command}", reason)
