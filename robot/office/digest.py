"""The judges' digest: when one is due, and what it says."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from robot.config import digest_trigger
from robot.mail.contents import File
from robot.office.agenda import Agenda, undelivered
from robot.office.desk import Contest, Office
from robot.office.dossiers import Dossier, load_dossiers, received_logs
from robot.office.health import faults, mail_is_read, mailboxes_of
from robot.office.history import all_decisions, record
from robot.office.post import letter
from robot.office.runs import protocol_of
from robot.reports.blocks import Banner, Block, Card, Document, Facts, Grid, Heading, Items, Para, first_few
from robot.reports.protocol import Protocol
from robot.reports.spreadsheets import result_sheets, workbook
from robot.reports.tables import columns, cut, findings_grids, short_grid, title_grid
from robot.reports.wording import Text, last_minute
from robot.store.queries import last_id, last_run, set_mark
from robot.store.tables import Decision, Mail, Mark, Note, Protest, Run, Submission

_MOST_ROWS = 200
News = dict[str, Any]


def _news(db: Session, contest: Contest) -> News:
    """How far each kind of event has got. A digest has something new if this has moved."""
    tables: tuple[type[Submission | Decision | Note | Run], ...] = (Submission, Decision, Note, Run)
    return {
        **{table.__tablename__: last_id(db, table, contest.id) for table in tables},
        "protests": db.scalar(select(func.count()).where(Protest.contest == contest.id)),
        "undelivered": [one.id for one in undelivered(db, contest)],
        "parked": list(db.scalars(select(Mail.id).where(Mail.state == "parked"))),
    }


def digest_is_due(office: Office, db: Session, contest: Contest, now: datetime) -> bool:
    """True at a milestone or a scheduled time, also one that passed while the robot was off."""
    last = db.get(Mark, f"digest {contest.id}")
    since = last.at if last else contest.opens
    upcoming = (
        digest_trigger(when, contest.timetable.zone).get_next_fire_time(None, since + timedelta(seconds=1))
        for when in contest.settings.digest_at
    )
    return bool(_milestones(office, db, contest, last)) or any(moment <= now for moment in upcoming)


def _milestones(office: Office, db: Session, contest: Contest, last: Mark | None) -> list[str]:
    """Those that have passed since the last digest. Each waits until the mail up to it is read."""
    done = last.value["milestones"] if last else []
    window = contest.timetable.window
    passed = []
    if "window" not in done and window and mail_is_read(db, mailboxes_of(office, contest), window):
        passed.append("window")
    if "deadline" not in done and last_id(db, Run, contest.id):
        passed.append("deadline")
    return passed


def send_digest(office: Office, contest: Contest, now: datetime) -> None:
    letters = []
    with office.database.reading() as db:
        last = db.get(Mark, f"digest {contest.id}")
        seen: News = last.value["news"] if last else {}
        passed = _milestones(office, db, contest, last)
        milestones = (last.value["milestones"] if last else []) + passed
        news = _news(db, contest)
        moved = any(
            value and value != seen.get(key)
            for key, value in news.items()
            if key != "runs" or news["submissions"]
        )
        if moved or (passed and news["submissions"]):
            document, files = _Digest(office, db, contest, seen, now).write(passed)
            letters = [
                letter(contest, "digest", judge, document, now, files=files) for judge in contest.judges
            ]
    with office.database.writing() as db:
        db.add_all(letters)
        set_mark(db, f"digest {contest.id}", now, news=news, milestones=milestones)


def log_counts(dossiers: dict[str, Dossier]) -> list[tuple[Text, int]]:
    counts = Counter(dossier.status for dossier in dossiers.values())
    return [
        (Text("digest.logs"), len(dossiers)),
        *((Text(f"status.{s}"), n) for s, n in counts.most_common()),
    ]


class _Digest:
    def __init__(self, office: Office, db: Session, contest: Contest, seen: News, now: datetime) -> None:
        self._office = office
        self._db = db
        self._contest = contest
        self._seen = seen
        self._now = now
        self._dossiers = load_dossiers(db, contest)
        run = last_run(db, contest.id)
        self._protocol = protocol_of(run) if run else None

    def write(self, milestones: list[str]) -> tuple[Document, list[File]]:
        db, contest = self._db, self._contest
        fresh = (Note.contest == contest.id, Note.id > self._seen.get("notes", 0))
        notes = list(db.scalars(select(Note).where(*fresh).order_by(Note.id)))
        agenda = Agenda(db, contest, self._dossiers, self._now)
        matters: list[Block] = [
            Card(Text("digest.fault"), fault, tone="bad") for fault in faults(self._office, db, self._now)
        ]
        matters += agenda.matters(self._protocol, notes)
        stage = Text(f"digest.at_{milestones[-1]}" if milestones else f"phase.{contest.stage(db, self._now)}")
        blocks: list[Block] = [Banner(Text("digest.title", stage=stage), contest.rules.title)]
        blocks += [
            Heading(Text("digest.waiting", count=len(matters))),
            *(matters or [Para(Text("digest.nothing"), "good")]),
        ]
        blocks += agenda.next_step() if self._protocol else []
        blocks += [Heading(Text("digest.changes")), *self._changes()]
        blocks += self._standings(self._protocol) if self._protocol else []
        if comments := [agenda.note_card(note) for note in notes if note.kind == "comment"]:
            blocks += [Heading(Text("digest.comments")), *comments]
        blocks.append(Para(Text("digest.footer", id=contest.id)))
        subject = Text("digest.subject", id=contest.id, count=len(matters))
        return Document(subject, blocks), [File(f"{contest.id}.xlsx", self._workbook())]

    def _changes(self) -> Iterator[Block]:
        deadline = (Text("digest.deadline"), last_minute(self._contest.timetable.deadline))
        yield Facts([*log_counts(self._dossiers), deadline])
        versions = [
            (version.number, dossier.callsign, version.submission.qsos, Text(f"status.{version.status}"))
            for dossier in self._dossiers.values()
            for version in dossier.versions
            if version.number > self._seen.get("submissions", 0)
        ]
        if versions:
            yield Para(Text("digest.new_logs", count=len(versions)))
            yield from cut(
                Grid(columns("number", "call", "qsos", "status"), sorted(versions), "rlrl"), _MOST_ROWS
            )
        decisions = [
            one for one in all_decisions(self._db, self._contest) if one.id > self._seen.get("decisions", 0)
        ]
        if decisions:
            yield Items([record(self._contest, decision) for decision in decisions])
        earlier = self._db.get(Run, self._seen.get("runs", 0))
        if earlier and self._protocol and (moves := _moves(protocol_of(earlier), self._protocol)):
            yield Items(first_few(moves, _MOST_ROWS))

    def _standings(self, protocol: Protocol) -> Iterator[Block]:
        yield Heading(Text(f"stage.{protocol.stage}"))
        for ranking in protocol.rankings:
            yield from (Heading(ranking.title), *cut(short_grid(ranking), _MOST_ROWS))
        if any(row.passed_over for ranking in protocol.rankings for row in ranking.rows):
            yield Para(Text("digest.asterisk"))
        if protocol.combined:
            yield from (Heading(protocol.combined.title), *cut(title_grid(protocol.combined), 10))
        for title, grid in findings_grids(protocol.findings):
            yield from (Heading(title), *cut(grid, 30))

    def _workbook(self) -> bytes:
        rows = [
            (log.callsign, log.category, log.qsos, Text(f"status.{log.status}"), log.at)
            for log in received_logs(self._dossiers)
        ]
        logs = Grid(columns("call", "standing", "qsos", "status", "received"), rows, "llrll")
        sheets = [
            *(result_sheets(self._protocol) if self._protocol else ()),
            ("logs", Text("site.logs"), logs),
        ]
        return workbook(self._contest.rules.title, sheets, self._contest.renderer)


def _moves(before: Protocol, after: Protocol) -> list[Text]:
    was = {(ranking.id, row.callsign): row for ranking in before.rankings for row in ranking.rows}
    return [
        Text(
            "digest.moved",
            call=row.callsign,
            standing=ranking.title,
            old=old.place,
            new=row.place,
            was=old.score,
            score=row.score,
        )
        for ranking in after.rankings
        for row in ranking.rows
        if (old := was.get((ranking.id, row.callsign))) and (old.place, old.score) != (row.place, row.score)
    ]
