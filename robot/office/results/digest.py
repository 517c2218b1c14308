"""What the judges' digest says. It is short; its workbook has everything."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from robot.logs.archives import File
from robot.office.contest import Contest
from robot.office.decisions.audit import competes_as
from robot.office.judge_notes import notes_of, shortened
from robot.office.letters.length import count_words
from robot.office.letters.outbox import command_link, letter
from robot.office.office import Office
from robot.office.open_items import fault_cards, list_open_items, next_step
from robot.office.open_items.correspondence import note_item
from robot.office.open_items.item import OpenItem
from robot.office.results.changes import leaders_line, place_changes
from robot.office.results.digest_schedule import (
    Milestone,
    Progress,
    last_digest,
    new_milestones,
    progress_of,
    record_digest,
    told_milestones,
)
from robot.office.results.digest_workbook import digest_workbook
from robot.office.results.scoring import protocol_of
from robot.office.state import ContestState, Phase
from robot.reports.documents.blocks import Banner, Block, Card, Document, Heading, Items, Para, first_few
from robot.reports.documents.suspicions import suspicion_text
from robot.reports.i18n.voice import Text, last_minute
from robot.reports.output.archive import SiteArchive
from robot.store.kinds import LetterKind, NoteKind
from robot.store.tables import Run

_MOST_WORDS = 470  # in one language; the line that counts what is left out comes on top of these
_MOST_SIGNS = 4
_MOST_STANDINGS = 6
_MOST_CONSIDERED = 100  # items; no more could fit
_QUOTED = 400  # characters of somebody's own words


def send_digest(office: Office, contest: Contest, now: datetime) -> None:
    letters = []
    with office.database.reading() as db:
        state = ContestState(db, contest)
        last, progress = last_digest(state), progress_of(state)
        seen, milestones = last.news or Progress(), new_milestones(office, state, last, now)
        if progress.has_news_since(seen) or (milestones and progress.submissions):
            document, files = _Digest(office, state, seen, now).write(milestones)
            language = contest.judges_language
            letters = [
                letter(contest, LetterKind.DIGEST, judge, document, now, language, files=files)
                for judge in contest.judges
            ]
    with office.database.writing() as db:
        db.add_all(letters)
        record_digest(db, contest, progress, told_milestones(contest, last, now) + milestones, now)


def log_counts(state: ContestState) -> list[tuple[Text, int]]:
    counts = Counter(history.status for history in state.entered)
    by_status = [(Text(f"status.{status}"), count) for status, count in counts.most_common()]
    return [(Text("digest.logs"), len(state.entered)), *by_status]


def competing_judges(state: ContestState) -> list[Text]:
    judges = state.contest.judges
    found = ((judges[judge] or judge, sorted(competes_as(state, judge))) for judge in judges)
    return [
        Text("digest.competes", judge=judge, calls=first_few(calls, 5)) for judge, calls in found if calls
    ]


class _Digest:
    def __init__(self, office: Office, state: ContestState, seen: Progress, now: datetime) -> None:
        self._office = office
        self._state = state
        self._contest = state.contest
        self._seen = seen
        self._now = now
        self._renderer = state.contest.renderer_in(state.contest.judges_language)
        run = state.last_run() if state.phase(now) is not Phase.RECEIVING else None
        self._protocol = protocol_of(run) if run else None
        earlier = state.db.get(Run, seen.runs)
        self._earlier_protocol = protocol_of(earlier) if earlier else None

    def write(self, milestones: list[Milestone]) -> tuple[Document, list[File]]:
        contest, state = self._contest, self._state
        waiting, remarks = self._items()
        stage = Text(f"digest.at_{milestones[-1]}" if milestones else f"phase.{state.phase(self._now)}")
        head: list[Block] = [
            Banner(Text("digest.title", stage=stage), contest.rules.title),
            Heading(Text("digest.waiting", count=len(waiting)))
            if waiting
            else Para(Text("digest.nothing"), "good"),
        ]
        steps: list[Block] = (
            [self._card(item) for item in next_step(state, self._now)] if self._protocol else []
        )
        tail = [
            Heading(Text("digest.changes")),
            *self._changes(),
            *self._leaders(),
            *self._signs(),
            *self._footer(),
        ]
        room = _MOST_WORDS - count_words(self._renderer, [*head, *steps, *tail])
        shown = self._fitted(waiting, room - self._least_room(remarks))
        if remarks:
            room -= count_words(self._renderer, shown)
            heading = Heading(Text("digest.comments"))
            steps += [heading, *self._fitted(remarks, room - count_words(self._renderer, [heading]))]

        book = digest_workbook(state, self._seen, waiting, remarks, self._protocol, self._earlier_protocol)
        files = [File(f"{contest.id}.xlsx", book)]
        if (run := state.published) and run.id > self._seen.runs:
            files.append(File("protocol.pdf", SiteArchive(run.files).read("protocol.pdf")))
        subject = Text("digest.subject", id=contest.id, count=len(waiting))
        return Document(subject, [*head, *shown, *steps, *tail]), files

    def _items(self) -> tuple[list[OpenItem], list[OpenItem]]:
        """What needs a judge, and what entrants have only remarked beside their logs."""
        office, state = self._office, self._state
        waiting = [OpenItem(card, []) for card in fault_cards(office, state, self._now)]
        waiting += list_open_items(office, state, self._protocol)
        remarks: list[OpenItem] = []
        for note in notes_of(state.db, state.contest, after=self._seen.notes):
            (remarks if note.kind is NoteKind.COMMENT else waiting).append(note_item(state.contest, note))
        return waiting, remarks

    def _least_room(self, remarks: list[OpenItem]) -> int:
        """The first remark is shown, however much else waits."""
        return count_words(self._renderer, [self._card(item) for item in remarks[:1]]) + 5 if remarks else 0

    def _fitted(self, items: list[OpenItem], room: int) -> list[Block]:
        """The first items in full, the next with only their titles and buttons, and a count of the rest."""
        full = [self._card(item) for item in items[:_MOST_CONSIDERED]]
        cards: list[Block] = []
        for card in full:
            brief = replace(card, text=None, quotes=())
            words = count_words(self._renderer, [brief])
            if words > room:
                break
            room -= words
            cards.append(brief)
        in_full = 0
        for brief_card, card in zip(cards, full, strict=False):
            more = count_words(self._renderer, [card]) - count_words(self._renderer, [brief_card])
            if more > room:
                break
            room -= more
            in_full += 1
        cards[:in_full] = full[:in_full]
        if in_full < len(items):
            cards.append(Para(Text("digest.in_workbook", count=len(items) - in_full)))
        return cards

    def _card(self, item: OpenItem) -> Card:
        links = [
            (
                action.label,
                command_link(self._contest, action.command, self._renderer.in_all_languages(action.reason)),
            )
            for action in item.actions
        ]
        quotes = [(label, shortened(text, _QUOTED)) for label, text in item.card.quotes]
        return replace(item.card, links=links, quotes=quotes)

    def _changes(self) -> Iterator[Block]:
        state, seen = self._state, self._seen
        lines: list[object] = [
            [Text("digest.labelled", label=label, value=count) for label, count in log_counts(state)]
        ]
        if state.phase(self._now) is Phase.RECEIVING:
            lines.append(
                Text(
                    "digest.labelled",
                    label=Text("digest.deadline"),
                    value=last_minute(self._contest.timetable.deadline),
                )
            )
        new = [
            call
            for call, history in state.histories.items()
            for version in history.versions
            if version.number > seen.submissions
        ]
        if new:
            lines.append(
                Text("digest.new_logs_of", count=len(new), calls=first_few(list(dict.fromkeys(new)), 8))
            )
        if decisions := sum(decision.id > seen.decisions for decision in state.all_decisions):
            lines.append(Text("digest.new_decisions", count=decisions))
        if self._earlier_protocol and self._protocol:
            lines += place_changes(self._earlier_protocol, self._protocol)
        yield Items(lines)
        yield from (Para(text, "wait") for text in competing_judges(state))
        if seen.rules not in (None, progress_of(state).rules) and not state.final:
            yield Para(Text("digest.rules_changed"), "wait")

    def _leaders(self) -> Iterator[Block]:
        """With the first scoring. Later digests say only what has changed."""
        if self._protocol and not self._earlier_protocol:
            yield Heading(Text(f"stage.{self._protocol.stage}"))
            yield Items(
                first_few([leaders_line(ranking) for ranking in self._protocol.rankings], _MOST_STANDINGS)
            )

    def _signs(self) -> Iterator[Block]:
        """Those that no digest has had yet. The workbook has them all."""
        earlier = self._earlier_protocol.findings.signs if self._earlier_protocol else []
        known = {(sign.kind, sign.call) for sign in earlier}
        signs = self._protocol.findings.signs if self._protocol else []
        if new := [
            (sign.call, "—", suspicion_text(sign)) for sign in signs if (sign.kind, sign.call) not in known
        ]:
            yield Heading(Text("console.look_into"))
            yield Items(first_few(new, _MOST_SIGNS))

    def _footer(self) -> Iterator[Block]:
        contest = self._contest
        links = [(Text("web.console"), f"{contest.url}judge")] if contest.url else []
        yield Card(None, Text("digest.footer", id=contest.id), links=links)
