"""Decides what a mail is. The first rule that takes it says what is to be stored."""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from robot.inbox.answers import confirmation
from robot.inbox.commands import command
from robot.inbox.incoming import Incoming
from robot.inbox.logs import attached_logs, missing_log, pasted_log
from robot.inbox.notices import notices
from robot.inbox.protests import protest
from robot.inbox.work import Step, nothing
from robot.mail.compose import OUR_MESSAGE_ID
from robot.mail.prose import only_courtesy
from robot.office import Contest, Office, Origin
from robot.office.codes import CODE
from robot.office.letters.arrivals import Handler, Work
from robot.store.kinds import LetterState, NoteKind, Proof
from robot.store.tables import Letter, Mail


def test_letter(mail: Incoming) -> Step | None:
    return nothing if mail.envelope.test else None


def old_mail(mail: Incoming) -> Step | None:
    """Moving a mailbox renews its arrival times, so the mail's own trace is heeded as well."""
    if not mail.open:
        return nothing
    envelope, opens = mail.envelope, min(contest.opens for contest in mail.open)
    if envelope.relayed and envelope.dated and max(envelope.relayed, envelope.dated) < opens:
        return nothing
    too_early = bool(mail.addressed) and not any(contest in mail.open for contest in mail.addressed)
    dated_before = not envelope.relayed and envelope.dated is not None and envelope.dated < opens
    return (
        nothing if (too_early or dated_before) and not any(one.checked.fit[0] for one in mail.logs) else None
    )


def bounce(mail: Incoming) -> Step | None:
    if not mail.envelope.bounce:
        return None
    text = mail.mail.raw[: 2**20].decode("latin-1")
    cited = OUR_MESSAGE_ID.findall(text)[:20]
    ours = mail.db.scalar(select(Letter.id).where(Letter.message_id.in_(cited)).order_by(Letter.id.desc()))
    report = CODE.sub("", mail.contents.text[:500])
    if not ours:
        return attached_logs(mail) or (
            lambda db: mail.note(db, NoteKind.BOUNCE, f"{mail.envelope.subject}\n{report}")
        )
    lost = (
        update(Letter)
        .filter_by(id=ours)
        .values(state=LetterState.BOUNCED, error=" ".join(report.split())[:300])
    )
    return nothing if "action: delayed" in text.lower() else lambda db: db.execute(lost)


def automatic(mail: Incoming) -> Step | None:
    """Never answered (RFC 3834), and it confirms nothing. A log in it is held for the judges."""
    if mail.origin.proof is not Proof.AUTOMATIC:
        return None
    if step := attached_logs(mail) or pasted_log(mail):
        return step
    listed = mail.addressed and not mail.answered_letter
    return (lambda db: mail.note(db, NoteKind.AUTOMATIC, mail.envelope.subject)) if listed else nothing


def unanswered(mail: Incoming) -> Step:
    """Mail to some other address of the same mailbox is listed by its subject alone."""
    names = [file.name for file in mail.contents.files[:10]]
    text = "\n".join([mail.words, *names]) if mail.addressed else mail.envelope.subject
    thanks = (mail.answered_letter or mail.subject_call) and not names and only_courtesy(mail.added.words)
    contest = mail.answered_contest
    return lambda db: mail.note(db, NoteKind.COMMENT if thanks else NoteKind.UNANSWERED, text, contest)


RULES: tuple[Callable[[Incoming], Step | None], ...] = (
    *(test_letter, old_mail, bounce, automatic, confirmation, command, protest),
    *(attached_logs, pasted_log, notices, missing_log, unanswered),
)


def _read(office: Office, db: Session, stored: Mail, now: datetime, most_bytes: int | None) -> Work:
    mail = Incoming(office, db, stored, now, most_bytes)
    outcome, step = next((rule.__name__, step) for rule in RULES if (step := rule(mail)))

    def store(db: Session) -> str:
        step(db)
        row = db.get_one(Mail, stored.id)
        row.sender, row.subject = mail.sender, mail.origin.subject or ""
        return outcome

    return store


def _origin(office: Office, db: Session, stored: Mail) -> tuple[Contest, Origin] | None:
    mail = Incoming(office, db, stored, stored.arrived_at)
    return (mail.contest, mail.origin) if mail.open and (mail.addressed or mail.subject_call) else None


MAILS = Handler(_read, _origin)
