"""What the console's first page has beside the open items: questions, and logs to chase or look into."""

from typing import NamedTuple

from robot.office import ContestState, OpenItem, mailto, note_item, notes_of
from robot.reports.documents.protocol import Protocol
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import NoteKind
from robot.store.tables import JudgeNote

_MOST_MISSING = 12
# The notes that people wait for an answer to, and the command that answers each as well as a reply does.
_ASKING = {
    NoteKind.UNANSWERED: "reply",
    NoteKind.COMMENT: "reply",
    NoteKind.AWARD_CLAIM: "reply",
    NoteKind.RANK_CLAIM: "extract",
    NoteKind.INSPECTOR: "inspector",
    NoteKind.ROSTER: "roster",
}


class MissingLog(NamedTuple):
    call: str
    holders: int
    letter: str  # a mailto link with no recipient


def open_questions(state: ContestState) -> list[OpenItem]:
    """The newest come first."""
    replied = {made.details["mail"] for made in state.decisions if "mail" in made.details}
    done = {(made.action, made.callsign): made.at for made in state.decisions if made.callsign}

    def is_settled(note: JudgeNote) -> bool:
        action = _ASKING[note.kind]
        when = done.get((action, note.callsign))
        return note.mail_id in replied or bool(when and (action != "reply" or when >= note.at))

    notes = [note for note in notes_of(state.db, state.contest) if note.kind in _ASKING]
    return [note_item(state.contest, note) for note in reversed(notes) if not is_settled(note)]


def missing_logs(state: ContestState, protocol: Protocol) -> list[MissingLog]:
    """The robot has no address for these, so the judge addresses the letter and sends it himself."""
    contest = state.contest
    say, deadline = (
        contest.renderer_in(contest.judges_language).voices[0],
        last_minute(contest.timetable.deadline),
    )
    logs = []
    for call, holders in protocol.findings.missing_logs[:_MOST_MISSING]:
        if holders > 1:
            subject = say(Text("console.chase_subject", call=call, title=contest.rules.title))
            body = Text(
                "console.chase_text", call=call, count=holders, address=contest.address, deadline=deadline
            )
            logs.append(MissingLog(call, holders, mailto("", subject, say(body).replace("\n", "\r\n"))))
    return logs
