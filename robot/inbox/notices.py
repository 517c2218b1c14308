"""A notice of an inspector, a roster or a claim, in a mail with no log."""

from robot.inbox.incoming import Incoming
from robot.inbox.work import Step
from robot.office import NOTE_LENGTH, Contest, ContestState, notices_in, short_letter, shortened
from robot.reports.i18n.voice import Text
from robot.store.database import Session
from robot.store.kinds import LetterKind, NoteKind


def notice(mail: Incoming) -> Step | None:
    """Passes it on. One address may serve several contests, and then the judges of each are told."""
    text = shortened(mail.added.words if mail.answered_letter else mail.words, NOTE_LENGTH)
    if not (kinds := notices_in(text)):
        return None
    meant = [_round_meant(mail, contest, kinds) for contest in mail.contests]
    running = [contest for contest in meant if not ContestState(mail.db, contest).final] or meant[:1]
    what = [Text(f"note.{kind}") for kind in kinds]
    document, call = short_letter(meant[0], "passed_on", what=what, at=mail.mail.arrived_at), mail.call

    def store(db: Session) -> None:
        for contest in running:
            for kind in kinds:
                mail.note(db, kind, text, contest, call)
        if mail.subject_call:
            mail.reply(db, meant[0], LetterKind.ACKNOWLEDGEMENT, document, mail.subject_call)

    return store


def _round_meant(mail: Incoming, contest: Contest, kinds: list[NoteKind]) -> Contest:
    """An inspector or a roster is declared ahead, so between two rounds it is for the next."""
    arrived = mail.mail.arrived_at
    ahead = NoteKind.INSPECTOR in kinds or NoteKind.ROSTER in kinds
    if contest.series and ahead and not mail.answered_letter and contest.timetable.end <= arrived:
        return contest.series.upcoming(arrived) or contest
    return mail.in_answered_round(contest)
