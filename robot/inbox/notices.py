"""A notice of an inspector, a roster or a claim, in a mail with no log."""

from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.office import NOTE_LENGTH, ContestState, notices_in, short_letter, shortened
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import LetterKind


def notice(mail: Incoming) -> Step | None:
    """Passes it on. One address may serve several contests, and then the judges of each are told."""
    text = shortened(mail.added.words if mail.answered_letter else mail.words, NOTE_LENGTH)
    if not (kinds := notices_in(text)):
        return None
    running = [contest for contest in mail.contests if not ContestState(mail.db, contest).final] or [
        mail.contest
    ]
    what = [Text(f"note.{kind}") for kind in kinds]
    document, call = short_letter(mail.contest, "passed_on", what=what, at=mail.mail.arrived_at), mail.call

    def store(db: Session) -> None:
        for contest in running:
            for kind in kinds:
                mail.note(db, kind, text, contest, call)
        if mail.subject_call:
            mail.reply(db, mail.contest, LetterKind.ACKNOWLEDGEMENT, document, mail.subject_call)

    return store
