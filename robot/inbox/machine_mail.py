"""Mail that nobody is waiting for an answer to: our own test, old mail, bounces and automatic replies."""

from robot.inbox.incoming import Incoming
from robot.inbox.logs import attached_logs, pasted_log
from robot.inbox.work import Step, nothing
from robot.mail.compose import OUR_MESSAGE_ID
from robot.office import CODE, letters_with_ids, mark_bounced
from robot.store.kinds import NoteKind, Proof

_BYTES_SEARCHED = 2**20
_MOST_CITED = 20
_REPORT_LENGTH = 500


def test_letter(mail: Incoming) -> Step | None:
    return nothing if mail.envelope.test else None


def too_early(mail: Incoming) -> Step | None:
    """Mail from before the lead-in. Moving a mailbox renews its arrival times, so its own dates count too."""
    if not mail.open:
        return nothing
    firsts = (contest.series.first if contest.series else contest for contest in mail.open)
    envelope, opens = mail.envelope, min(contest.opens for contest in firsts)
    if envelope.relayed and envelope.dated and max(envelope.relayed, envelope.dated) < opens:
        return nothing
    for_a_later_contest = mail.addressed and not any(contest in mail.open for contest in mail.addressed)
    dated_before = not envelope.relayed and envelope.dated and envelope.dated < opens
    if not (for_a_later_contest or dated_before):
        return None
    return None if any(log.checked.fit.in_period for log in mail.logs) else nothing


def bounce(mail: Incoming) -> Step | None:
    if not mail.envelope.bounce:
        return None
    text = mail.mail.raw[:_BYTES_SEARCHED].decode("latin-1")
    ours = letters_with_ids(mail.db, OUR_MESSAGE_ID.findall(text)[:_MOST_CITED])
    report = CODE.sub("", mail.contents.text[:_REPORT_LENGTH])
    if not ours:
        return attached_logs(mail) or (
            lambda db: mail.note(db, NoteKind.BOUNCE, f"{mail.envelope.subject}\n{report}")
        )
    if "action: delayed" in text.lower():  # the server is still trying
        return nothing
    newest = ours[-1].id
    return lambda db: mark_bounced(db, newest, report)


def automatic(mail: Incoming) -> Step | None:
    """It is never answered (RFC 3834), and it confirms nothing. A log in it is held for the judges."""
    if mail.bare_origin.proof is not Proof.AUTOMATIC:
        return None
    if step := attached_logs(mail) or pasted_log(mail):
        return step
    if mail.addressed and not mail.answered_letter:
        return lambda db: mail.note(db, NoteKind.AUTOMATIC, mail.envelope.subject)
    return nothing
