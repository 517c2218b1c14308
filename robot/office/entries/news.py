"""Tells people what has happened to their logs, whatever the cause: a new version, a decision, new rules.

How each version stood when its sender last heard of it is stored. Any difference from that is news.
A letter speaks only of its reader's own versions, so it shows no other sender's address.
"""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from sqlalchemy.orm import Session

from robot.judging.status import PrizeCondition, Status
from robot.office.contest import Contest
from robot.office.entries.assessment import check_bytes
from robot.office.entries.history import LogHistory
from robot.office.entries.receipts import receipt_of, replacement_warnings
from robot.office.entries.version import Version
from robot.office.judge_notes import add_note
from robot.office.letters.budgets import Budget
from robot.office.letters.language import language_for
from robot.office.letters.origin import Origin
from robot.office.letters.outbox import Kind, letter, queue, tie_to_mail
from robot.office.letters.replies import reply
from robot.office.state import ContestState
from robot.reports.documents.blocks import Banner, Document, Para
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterKind, NoteKind
from robot.store.tables import Decision, Letter, Mail, Submission, Told


class _Reader(NamedTuple):
    contest: Contest
    address: str
    call: str


class News:
    """The letters of one transaction. Each reader gets one for each entry."""

    def __init__(self, db: Session, now: datetime, cause: Mail | None = None) -> None:
        self._db = db
        self._now = now
        self._cause = cause
        self._titles: dict[_Reader, Text] = {}
        self._paragraphs: dict[_Reader, list[Text]] = defaultdict(list)
        self._have_receipts: set[tuple[str, str]] = set()  # address and call; a receipt says it all
        self.letters: list[Letter] = []

    def tell(self, contest: Contest, log: Submission, *paragraphs: Text) -> None:
        """Adds to the letter for the sender of that version."""
        if log.reply_address and paragraphs:
            reader = _Reader(contest, log.reply_address, log.entry)
            self._titles.setdefault(reader, Text("news.title", number=log.id))
            said = self._paragraphs[reader]
            said += [new for new in paragraphs if not any(_same_words(new, old) for old in said)]

    def tell_of_decision(self, contest: Contest, log: Submission, what: Text, decision: Decision) -> None:
        reader = _Reader(contest, log.reply_address, log.entry)
        self._titles.setdefault(reader, Text("notice.decided_title", number=log.id))
        reason = without_addresses(decision.reason)
        self.tell(contest, log, Text("notice.decided", number=log.id, what=what, reason=reason))

    def send(self, contest: Contest, kind: Kind, to: str, call: str, document: Document) -> None:
        """A letter of its own."""
        outgoing = letter(
            contest, kind, to, document, self._now, language_for(self._db, contest, to, call), call=call
        )
        if self._cause:
            tie_to_mail(self._db, outgoing, self._cause)
        queue(self._db, outgoing, self._cause.arrived_at if self._cause else self._now)
        self.letters.append(outgoing)

    def send_receipt(self, state: ContestState, number: int, remark: Text) -> None:
        """For a version that has come to count in another way than by being sent."""
        history, version = state.version_of(state.db.get_one(Submission, number))
        log = version.submission
        if log.reply_address:
            checked = check_bytes(state.contest, log.content)
            status, document = receipt_of(state, history, version, checked, remarks=[remark])
            self.send(state.contest, status, log.reply_address, log.callsign, document)
            self.note_receipt(log)

    def note_receipt(self, log: Submission) -> None:
        self._have_receipts.add((log.reply_address, log.callsign))
        self._have_receipts.add((log.reply_address, log.entry))

    def remember_unless_known(self, history: LogHistory) -> None:
        """Before a change. Of a version that an earlier release stored, nothing is remembered yet."""
        for version in history.versions:
            if not self._db.get(Told, version.number):
                self._db.add(_as_it_stands(history, version))

    def tell_of_changes(self, state: ContestState, history: LogHistory) -> list[Version]:
        """Returns the versions that have stopped counting."""
        displaced = []
        for version in history.versions:
            if version.kept_by_grant and version in history.files:
                continue  # the judges are asked about it first, since the new rules may be a slip
            before, now = self._db.get(Told, version.number), _as_it_stands(history, version)
            if before:
                self.tell(state.contest, version.submission, *_changes(history, version, before, now))
                if before.counts and not now.counts:
                    displaced.append(version)
            self._db.merge(now)
        return displaced

    def take(self, address: str) -> list[object]:
        """What was to be mailed to an address, for a caller who writes to it anyway."""
        readers = [reader for reader in self._paragraphs if reader.address == address]
        return [paragraph for reader in readers for paragraph in self._paragraphs.pop(reader)]

    def post(self, origin: Origin | None = None) -> None:
        """Queues the letters. Those that a new log causes draw on budgets, since anybody may send one."""
        for reader, paragraphs in self._paragraphs.items():
            contest, address, call = reader
            if (address, call) in self._have_receipts:
                continue
            title = self._titles[reader]
            document = Document(title, [Banner(title, contest.rules.title), *map(Para, paragraphs)])
            if origin:
                reply(
                    self._db,
                    contest,
                    origin,
                    LetterKind.DECISION,
                    document,
                    self._now,
                    budget=Budget.QUESTION,
                    call=call,
                    to=address,
                )
            else:
                self.send(contest, LetterKind.DECISION, address, call, document)
        self._paragraphs.clear()


def tell_judges(state: ContestState, history: LogHistory, displaced: list[Version]) -> None:
    """Of logs that stopped counting with no decision, unless their own senders replaced them."""
    senders = {file.submission.sender for file in history.files}
    for version in displaced:
        log = version.submission
        if log.sender not in senders:
            mail = state.db.get(Mail, log.mail_id) if log.mail_id else None
            origin = Origin(log.sender, log.arrived_at, mail=mail)
            add_note(state.db, state.contest, origin, NoteKind.DISPLACED, "", history.callsign)


def _same_words(text: Text, other: Text) -> bool:
    return (text.key, text.args) == (other.key, other.args)


def _as_it_stands(history: LogHistory, version: Version) -> Told:
    counts = version in history.files
    conditions = (
        [str(condition) for condition in history.conditions_met]
        if counts and version.own_status is Status.ACCEPTED
        else []
    )
    return Told(submission_id=version.number, status=version.own_status, counts=counts, conditions=conditions)


def _changes(history: LogHistory, version: Version, before: Told, now: Told) -> list[Text]:
    number, status = version.number, Text(f"status.{version.status}")
    if now.counts and not before.counts:
        return [Text("news.counts", number=number, status=status), *replacement_warnings(history, version)]
    if before.counts and not now.counts:
        if not history.files:
            return [Text("news.stopped", number=number, status=status)]
        warnings = [text for file in history.files for text in replacement_warnings(history, file)]
        new = [file.number for file in history.files]
        replaced = [Text("news.replaced", number=number, new=new), *warnings]
        return [*replaced, Text("news.held", number=number)] if version.held else replaced

    changes = []
    # A returned log that is held under new rules is no news until somebody has decided on it.
    if now.status != before.status and (before.status, now.status) != (Status.CORRECTION, Status.HELD):
        held = now.status == Status.HELD
        changes.append(
            Text("news.held", number=number) if held else Text("news.status", number=number, status=status)
        )
        if now.counts and history.check_log:
            changes.append(Text("remark.check_log", reason=Text(f"check_log.{history.check_log}")))
    if now.counts and now.status == Status.ACCEPTED:
        for condition in before.conditions:
            if condition not in now.conditions:
                changes.append(Text("news.condition_lost", unmet=Text(f"unmet.{condition}")))
        if before.status == Status.ACCEPTED and PrizeCondition.WINDOW in {*now.conditions} - {
            *before.conditions
        }:
            changes.append(Text("news.window_met", number=number))
    return changes
