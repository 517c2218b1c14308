"""Open items about what people have written, and about our letters that did not reach them."""

from collections.abc import Iterator
from datetime import timedelta

from sqlalchemy import select

from robot.office.contest import Contest
from robot.office.judge_notes import shortened
from robot.office.open_items.item import Action, OpenItem, action, action_without_reason, item
from robot.office.state import ContestState
from robot.reports.documents.blocks import Card
from robot.reports.i18n.voice import Text, last_minute
from robot.store.kinds import LetterKind, LetterState, NoteKind
from robot.store.tables import JudgeNote, Letter, Protest

_STRANGERS_QUOTE = 2000  # characters


def origin_of(written: Protest | JudgeNote) -> Text:
    key = "agenda.from" if written.mail_id else "agenda.from_page"
    return Text(key, sender=written.sender or "—", at=written.at, mail=written.mail_id)


def protests(state: ContestState) -> Iterator[OpenItem]:
    for protest in state.open_protests:
        history = state.history(protest.callsign)
        if history and history.is_holder(protest.sender):
            warning, words = None, protest.text
        else:
            warning, words = Text("agenda.stranger"), shortened(protest.text, _STRANGERS_QUOTE)
        title = Text("agenda.protest", number=protest.number, call=protest.callsign)
        card = Card(title, (origin_of(protest), warning), [(Text("agenda.text"), words)], tone="bad")
        yield OpenItem(card, [action_without_reason("answer", f"answer {protest.number}")])


def note_item(contest: Contest, note: JudgeNote) -> OpenItem:
    """A note is shown once, and does not come back."""
    title = (note.callsign and f"{note.callsign}:", Text(f"note.{note.kind}"))
    quotes = [(Text("agenda.text"), note.text)] if note.text else []
    return OpenItem(Card(title, (origin_of(note), _whether_in_time(contest, note)), quotes), _actions(note))


def _whether_in_time(contest: Contest, note: JudgeNote) -> Text | None:
    """The regulations may want an inspector or a roster declared some days ahead."""
    prizes, times = contest.rules.prizes, contest.timetable
    days = {NoteKind.INSPECTOR: prizes.inspector_days, NoteKind.ROSTER: prizes.roster_days}.get(note.kind)
    if not days:
        return None
    due = times.end_of_day(times.start.astimezone(times.zone).date() - timedelta(days=days))
    return Text("agenda.in_time" if note.at < due else "agenda.too_late", due=last_minute(due))


def _actions(note: JudgeNote) -> list[Action]:
    actions = []
    if note.callsign and note.kind in (NoteKind.INSPECTOR, NoteKind.ROSTER):
        actions.append(action(note.kind, f"{note.kind} {note.callsign}"))
    elif note.callsign and note.kind == NoteKind.RANK_CLAIM:
        actions.append(action_without_reason("extract", f"extract {note.callsign}"))
    if note.sender and note.kind not in (NoteKind.AUTOMATIC, NoteKind.BOUNCE, NoteKind.CAPPED):
        actions.append(action_without_reason("reply", f"reply {note.mail_id or note.callsign}"))
    return actions


def undelivered(state: ContestState) -> list[Letter]:
    """Letters that will not arrive, or that the server keeps refusing. A digest is never news itself."""
    stuck = (Letter.state == LetterState.WAITING) & (Letter.attempts > 2)
    lost = Letter.state.in_((LetterState.FAILED, LetterState.BOUNCED))
    query = select(Letter).where(
        lost | stuck, Letter.contest == state.contest.id, Letter.kind != LetterKind.DIGEST
    )
    return list(state.db.scalars(query.order_by(Letter.id)))


def undelivered_letters(state: ContestState) -> Iterator[OpenItem]:
    for letter in undelivered(state):
        facts = {
            "to": letter.recipient,
            "at": letter.queued_at,
            "kind": Text(f"letter.{letter.kind}"),
            "error": letter.error or Text("letter.failed"),
        }
        title = Text("agenda.undelivered_title", call=letter.callsign or letter.recipient)
        yield item(title, Text("agenda.undelivered", **facts), "bad")
