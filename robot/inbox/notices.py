"""A notice of an inspector, a roster or a claim, in a mail with no log."""

from sqlalchemy.orm import Session

from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.office import ContestState
from robot.office.judge_notes import NOTE_LENGTH, shortened
from robot.office.letters.outbox import short_letter
from robot.office.note_kinds import notices_in
from robot.reports.i18n.voice import Text


def notices(mail: Incoming) -> Step | None:
    """One address may serve several contests, and then the judges of each running one are told."""
    text = shortened(mail.added.words if mail.answered_letter else mail.words, NOTE_LENGTH)
    if not (kinds := notices_in(text)):
        return None
    running = [one for one in mail.contests if not ContestState(mail.db, one).final] or [mail.contest]
    what = [Text(f"note.{kind}") for kind in kinds]
    document, call = short_letter(mail.contest, "passed_on", what=what, at=mail.mail.arrived_at), mail.call

    def store(db: Session) -> None:
        for contest in running:
            for kind in kinds:
                mail.note(db, kind, text, contest, call)
        if mail.subject_call:
            mail.reply(db, mail.contest, "acknowledgement", document, mail.subject_call)

    return store
