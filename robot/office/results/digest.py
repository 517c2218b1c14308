"""What the judges' digest says."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from robot.logs.archives import File
from robot.office.contest import Contest
from robot.office.decisions.audit import audit_line, competes_as
from robot.office.judge_notes import notes_of
from robot.office.letters.outbox import letter, mailto
from robot.office.note_kinds import NOTICE_KINDS
from robot.office.office import Office
from robot.office.open_items import fault_cards, list_open_items, next_step
from robot.office.open_items.correspondence import note_item
from robot.office.open_items.item import Action, OpenItem
from robot.office.results.digest_schedule import (
    Milestone,
    Progress,
    last_digest,
    new_milestones,
    progress_of,
    record_digest,
    told_milestones,
)
from robot.office.results.scoring import protocol_of
from robot.office.state import ContestState, Phase
from robot.reports.documents.blocks import (
    Banner,
    Block,
    Card,
    Document,
    Facts,
    Grid,
    Heading,
    Items,
    Para,
    first_few,
)
from robot.reports.documents.protocol import Protocol
from robot.reports.documents.tables import columns, cut, findings_grids, moves, short_grid, title_grid
from robot.reports.i18n.voice import Text, last_minute
from robot.reports.output.archive import SiteArchive
from robot.reports.output.spreadsheets import result_sheets, workbook
from robot.store.kinds import LetterKind, NoteKind
from robot.store.tables import Run

_MOST_ROWS = 200
_MOST_CARDS = {"matters": 100, "notices": 100, "other": 50, "comments": 50}
_MOST_QUOTED = 60_000  # characters of people's own words, in each of those four parts


def send_digest(office: Office, contest: Contest, now: datetime) -> None:
    letters = []
    with office.database.reading() as db:
        state = ContestState(db, contest)
        last, progress = last_digest(state), progress_of(state)
        seen, milestones = last.news or Progress(), new_milestones(office, state, last, now)
        if progress.has_news_since(seen) or (milestones and progress.submissions):
            document, files = _Digest(office, state, seen, now).write(milestones)
            letters = [
                letter(contest, LetterKind.DIGEST, judge, document, now, files=files)
                for judge in contest.judges
            ]
    with office.database.writing() as db:
        db.add_all(letters)
        record_digest(db, contest, progress, told_milestones(contest, last, now) + milestones, now)


def log_counts(state: ContestState) -> list[tuple[Text, int]]:
    counts = Counter(history.status for history in state.entered)
    return [
        (Text("digest.logs"), len(state.entered)),
        *((Text(f"status.{s}"), n) for s, n in counts.most_common()),
    ]


def competing_judges(state: ContestState) -> list[Text]:
    judges = state.contest.judges
    found = ((judges[judge] or judge, sorted(competes_as(state, judge))) for judge in judges)
    return [Text("digest.competes", judge=judge, calls=calls) for judge, calls in found if calls]


class _Digest:
    def __init__(self, office: Office, state: ContestState, seen: Progress, now: datetime) -> None:
        self._state = state
        self._contest = state.contest
        self._seen = seen
        self._office = office
        self._now = now
        self._stage = state.phase(now)
        run = state.last_run() if self._stage is not Phase.RECEIVING else None
        self._protocol = protocol_of(run) if run else None

    def write(self, milestones: list[Milestone]) -> tuple[Document, list[File]]:
        contest, state = self._contest, self._state
        notes: dict[str, list[OpenItem]] = {"notices": [], "other": [], "comments": []}
        for note in notes_of(state.db, contest, after=self._seen.notes):
            part = (
                "notices"
                if note.kind in NOTICE_KINDS
                else "comments"
                if note.kind == NoteKind.COMMENT
                else "other"
            )
            notes[part].append(note_item(contest, note))
        faults = fault_cards(self._office, state, self._now)
        pending = list_open_items(self._office, state, self._protocol)
        count = len(faults) + len(pending) + len(notes["notices"]) + len(notes["other"])
        waiting = [*faults, *self._cards("matters", pending)]
        waiting += [block for part in ("notices", "other") for block in self._cards(part, notes[part])]
        stage = Text(f"digest.at_{milestones[-1]}" if milestones else f"phase.{self._stage}")
        blocks: list[Block] = [Banner(Text("digest.title", stage=stage), contest.rules.title)]
        blocks += [
            Heading(Text("digest.waiting", count=count)),
            *(waiting or [Para(Text("digest.nothing"), "good")]),
        ]
        blocks += map(self._card, next_step(state, self._now) if self._protocol else ())
        blocks += [Heading(Text("digest.changes")), *self._changes()]
        blocks += self._standings(self._protocol) if self._protocol else []
        if notes["comments"]:
            blocks += [Heading(Text("digest.comments")), *self._cards("comments", notes["comments"])]
        blocks += [Para(Text("digest.footer", id=contest.id)), Para(Text("digest.many", id=contest.id))]
        if contest.url:
            blocks.append(Card(None, links=[(Text("web.console"), f"{contest.url}judge")]))
        files = [File(f"{contest.id}.xlsx", self._workbook())]
        if (run := self._state.published) and run.id > self._seen.runs:
            files.append(File("protocol.pdf", SiteArchive(run.files).read("protocol.pdf")))
        return Document(Text("digest.subject", id=contest.id, count=count), blocks), files

    def _cards(self, part: str, matters: list[OpenItem]) -> Iterator[Block]:
        """A flood is cut short, and the rest are only named."""
        quoted = shown = 0
        while shown < min(len(matters), _MOST_CARDS[part]) and quoted < _MOST_QUOTED:
            yield self._card(matters[shown])
            quoted += sum(len(text) for _, text in matters[shown].card.quotes)
            shown += 1
        if rest := matters[shown:]:
            yield Card(Text("agenda.more", count=len(rest)), first_few([one.card.title for one in rest], 100))

    def _card(self, matter: OpenItem) -> Card:
        return replace(matter.card, links=[(action.label, self._link(action)) for action in matter.actions])

    def _link(self, action: Action) -> str:
        """It opens a ready mail. Several commands go in its text, where the judge can strike some out."""
        contest = self._contest
        if "\n" in action.command:
            return mailto(contest.address, f"JUDGE {contest.id}", action.command.replace("\n", "\r\n"))
        reason = contest.renderer.in_all_languages(action.reason) if action.reason else ""
        return mailto(contest.address, f"JUDGE {contest.id} {action.command}", reason)

    def _changes(self) -> Iterator[Block]:
        state = self._state
        yield Facts(
            [*log_counts(state), (Text("digest.deadline"), last_minute(self._contest.timetable.deadline))]
        )
        yield from (Para(text, "wait") for text in competing_judges(state))
        if self._seen.rules not in (None, progress_of(state).rules) and not state.final:
            yield Para(Text("digest.rules_changed"), "wait")
        versions = [
            (version.number, history.callsign, version.assessment.qsos, Text(f"status.{version.status}"))
            for history in state.histories.values()
            for version in history.versions
            if version.number > self._seen.submissions
        ]
        if versions:
            yield Para(Text("digest.new_logs", count=len(versions)))
            yield from cut(
                Grid(columns("number", "call", "qsos", "status"), sorted(versions), "rlrl"), _MOST_ROWS
            )
        if decisions := [one for one in state.all_decisions if one.id > self._seen.decisions]:
            yield Items(first_few([audit_line(self._contest, one) for one in decisions], _MOST_ROWS))
        earlier = state.db.get(Run, self._seen.runs)
        if earlier and self._protocol and (moved := moves(protocol_of(earlier), self._protocol)):
            yield Items(first_few(moved, _MOST_ROWS))

    def _standings(self, protocol: Protocol) -> Iterator[Block]:
        yield Heading(Text(f"stage.{protocol.stage}"))
        most = _MOST_ROWS if len(protocol.rankings) < 12 else 5
        for ranking in protocol.rankings[:60]:
            yield from (Heading(ranking.title), *cut(short_grid(ranking), most))
        if any(row.passed_over for ranking in protocol.rankings for row in ranking.rows):
            yield Para(Text("digest.asterisk"))
        if protocol.combined:
            yield from (Heading(protocol.combined.title), *cut(title_grid(protocol.combined), 10))
        for title, grid in findings_grids(protocol.findings):
            yield from (Heading(title), *cut(grid, 30))

    def _workbook(self) -> bytes:
        rows = [
            (one.callsign, one.category, one.qsos, Text(f"status.{one.status}"), one.at)
            for one in self._state.received()
        ]
        logs = Grid(columns("call", "standing", "qsos", "status", "received"), rows, "llrll")
        sheets = [
            *(result_sheets(self._protocol) if self._protocol else ()),
            ("logs", Text("site.logs"), logs),
        ]
        return workbook(self._contest.rules.title, sheets, self._contest.renderer)
