"""Decides what a mail is. The first rule that takes it says what is to be stored."""

from collections.abc import Callable
from datetime import datetime

from robot.inbox.answers import answer
from robot.inbox.commands import command
from robot.inbox.incoming import Incoming
from robot.inbox.logs import attached_logs, missing_log, pasted_log
from robot.inbox.machine_mail import automatic, bounce, test_letter, too_early
from robot.inbox.notices import notice
from robot.inbox.protests import protest
from robot.inbox.work import Step
from robot.mail.prose import only_courtesy
from robot.office import Contest, Handler, Office, Origin, Work, describe_mail
from robot.store.database import Session
from robot.store.kinds import MailOutcome, NoteKind
from robot.store.tables import Mail

_MOST_FILES_NAMED = 10

# In the order in which they are tried. A rule that does not take a mail gives None.
RULES: dict[MailOutcome, Callable[[Incoming], Step | None]] = {
    MailOutcome.TEST_LETTER: test_letter,
    MailOutcome.TOO_EARLY: too_early,
    MailOutcome.BOUNCE: bounce,
    MailOutcome.AUTOMATIC: automatic,
    MailOutcome.ANSWER: answer,
    MailOutcome.COMMAND: command,
    MailOutcome.PROTEST: protest,
    MailOutcome.ATTACHED_LOGS: attached_logs,
    MailOutcome.PASTED_LOG: pasted_log,
    MailOutcome.NOTICE: notice,
    MailOutcome.MISSING_LOG: missing_log,
}


def _sort(mail: Incoming) -> tuple[MailOutcome, Step]:
    for outcome, rule in RULES.items():
        if step := rule(mail):
            return outcome, step
    return MailOutcome.UNANSWERED, _for_the_judges(mail)


def _for_the_judges(mail: Incoming) -> Step:
    """No rule took it. Mail to some other address of the same mailbox is listed by its subject alone."""
    names = [file.name for file in mail.contents.files[:_MOST_FILES_NAMED]]
    text = "\n".join([mail.words, *names]) if mail.addressed else mail.envelope.subject
    thanks = (mail.answered_letter or mail.subject_call) and not names and only_courtesy(mail.added.words)
    kind, contest = NoteKind.COURTESY if thanks else NoteKind.UNANSWERED, mail.answered_contest
    return lambda db: mail.note(db, kind, text, contest)


def _read(office: Office, db: Session, stored: Mail, now: datetime, most_bytes: int | None) -> Work:
    mail = Incoming(office, db, stored, now, most_bytes)
    outcome, step = _sort(mail)

    def store(db: Session) -> MailOutcome:
        step(db)
        describe_mail(db, stored.id, mail.sender, mail.bare_origin.subject or "")
        return outcome

    return store


def _origin(office: Office, db: Session, stored: Mail) -> tuple[Contest, Origin] | None:
    mail = Incoming(office, db, stored, stored.arrived_at)
    return (
        (mail.contests[0], mail.bare_origin) if mail.open and (mail.addressed or mail.subject_call) else None
    )


MAILS = Handler(_read, _origin)
