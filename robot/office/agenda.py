"""What waits for a judge, each matter with the links that settle it."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from robot.office.commands import command_link
from robot.office.desk import Contest
from robot.office.dossiers import Dossier
from robot.office.notices import NOTICE_KINDS
from robot.office.protests import open_protests
from robot.reports.blocks import Card, first_few
from robot.reports.protocol import Place, Protocol
from robot.reports.wording import Text, last_minute, problem_text
from robot.store.tables import Letter, Note

_MOST_NOTES = 50


class Agenda:
    def __init__(self, db: Session, contest: Contest, dossiers: dict[str, Dossier], now: datetime) -> None:
        self._db = db
        self._contest = contest
        self._dossiers = dossiers
        self._now = now
        self._stage = contest.stage(db, now)

    def matters(self, protocol: Protocol | None, notes: list[Note]) -> list[Card]:
        """Open matters come back in every digest until they are settled; a note comes once."""
        if self._stage == "final":
            return [*self._undelivered(), *self._notes(notes)]
        return [
            *self._held(),
            *self._uncorrected(),
            *self._doubtful_times(),
            *self._undelivered(),
            *self._protests(),
            *self._notes(notes),
            *(self._prizes(protocol) if protocol else ()),
        ]

    def next_step(self) -> list[Card]:
        publication = self._contest.last_publication(self._db)
        if self._stage in ("receiving", "final"):
            return []
        links = [self._link("publish_preliminary", "publish preliminary", why=False)]
        if not publication:
            return [Card(Text("agenda.publish_title"), Text("agenda.publish_first"), links=links)]
        links.append(self._link("publish_final", "publish final", why=False))
        due = publication.at + timedelta(days=self._contest.rules.deadlines.final_days)
        text = Text("agenda.publish_again", until=self._contest.protests_close(publication), due=due)
        return [Card(Text("agenda.publish_title"), text, links=links)]

    def _link(self, label: str, command: str, why: bool = True) -> tuple[Text, str]:
        """The link's body is the reason, which the judge may rewrite."""
        reason = self._contest.renderer.in_all_languages(Text(f"why.{label}")) if why else ""
        return Text(f"button.{label}"), command_link(self._contest, command, reason)

    def _held(self) -> Iterator[Card]:
        for dossier in self._dossiers.values():
            for version in dossier.versions:
                if version.status == "held":
                    log = version.submission
                    first = dossier.accepted[-1].submission.sender if dossier.accepted else ""
                    yield Card(
                        Text("agenda.held", call=log.callsign, number=log.id),
                        Text(
                            f"agenda.held_{log.hold}",
                            sender=log.sender or "—",
                            first=first or "—",
                            at=log.arrived_at,
                            qsos=log.qsos,
                        ),
                        links=[
                            self._link("accept", f"accept {log.id}"),
                            self._link("refuse", f"refuse {log.id}"),
                        ],
                        tone="wait",
                    )

    def _uncorrected(self) -> Iterator[Card]:
        for dossier in self._dossiers.values():
            last = dossier.versions[-1]
            if dossier.status == "correction" and not dossier.decided("checklog"):
                version = dossier.chosen or last
                log = version.submission
                links = [
                    self._link("accept_faulty", f"accept {log.id}"),
                    self._link("checklog", f"checklog {log.callsign}"),
                ]
                yield Card(
                    Text("agenda.uncorrected", call=log.callsign, number=log.id),
                    Text(f"agenda.uncorrected_{log.grade}", sender=log.sender, at=log.arrived_at),
                    links=links if dossier.chosen else [],
                    tone="bad",
                )

    def _doubtful_times(self) -> Iterator[Card]:
        zone = self._contest.timetable.zone
        for dossier in self._dossiers.values():
            for version in dossier.versions:
                log = version.submission
                if version.doubt and log.dated_at:
                    links = [
                        self._link(label, f"time {log.id} {moment.astimezone(zone):%Y-%m-%d %H:%M}")
                        for label, moment in (("by_date", log.dated_at), ("by_arrival", log.arrived_at))
                    ]
                    text = Text(
                        f"agenda.doubt_{version.doubt}",
                        dated=log.dated_at,
                        at=log.arrived_at,
                        status=Text(f"status.{version.status}"),
                    )
                    yield Card(
                        Text("agenda.doubt", call=log.callsign, number=log.id), text, links=links, tone="wait"
                    )
            chosen = dossier.chosen
            timely = [version for version in dossier.accepted if dossier.in_window(version)]
            if chosen and timely and not dossier.in_window(chosen) and not dossier.decided("choose"):
                yield Card(
                    Text("agenda.window_lost_title", call=dossier.callsign),
                    Text("agenda.window_lost", old=timely[-1].number, new=chosen.number),
                    links=[
                        self._link("choose_old", f"choose {timely[-1].number}"),
                        self._link("choose_new", f"choose {chosen.number}"),
                    ],
                    tone="wait",
                )

    def _undelivered(self) -> Iterator[Card]:
        for one in undelivered(self._db, self._contest):
            text = Text(
                "agenda.undelivered", to=one.recipient, at=one.queued_at, kind=one.kind, error=one.error
            )
            yield Card(Text("agenda.undelivered_title", call=one.callsign or one.recipient), text, tone="bad")

    def _protests(self) -> Iterator[Card]:
        for protest in open_protests(self._db, self._contest):
            dossier = self._dossiers.get(protest.callsign)
            known = dossier and any(
                version.submission.sender == protest.sender for version in dossier.versions
            )
            yield Card(
                Text("agenda.protest", number=protest.number, call=protest.callsign),
                (
                    Text("agenda.from", sender=protest.sender, at=protest.at, mail=protest.mail_id),
                    None if known else Text("agenda.stranger"),
                ),
                [(Text("agenda.text"), protest.text)],
                [self._link("answer", f"answer {protest.number}", why=False)],
                "bad",
            )

    def _notes(self, notes: list[Note]) -> Iterator[Card]:
        """Notices and claims are always shown in full; a flood of other mail is cut short."""
        rest = [note for note in notes if note.kind not in (*NOTICE_KINDS, "comment")]
        for note in [note for note in notes if note.kind in NOTICE_KINDS] + rest[:_MOST_NOTES]:
            yield self.note_card(note)
        if rest[_MOST_NOTES:]:
            more = first_few([f"#{note.mail_id} {note.text[:60]}" for note in rest[_MOST_NOTES:]], 500)
            yield Card(Text("agenda.more_mail", count=len(rest) - _MOST_NOTES), more)

    def note_card(self, note: Note) -> Card:
        text: list[object] = [Text("agenda.from", sender=note.sender or "—", at=note.at, mail=note.mail_id)]
        links = []
        prizes, times = self._contest.rules.prizes, self._contest.timetable
        if days := {"inspector": prizes.inspector_days, "roster": prizes.roster_days}.get(note.kind):
            due = times.end_of_day(times.start.astimezone(times.zone).date() - timedelta(days=days))
            text.append(Text("agenda.in_time" if note.at < due else "agenda.too_late", due=last_minute(due)))
        if note.callsign and note.kind in ("inspector", "roster"):
            links = [self._link(note.kind, f"{note.kind} {note.callsign}")]
        elif note.callsign and note.kind == "rank_claim":
            links = [self._link("extract", f"extract {note.callsign}", why=False)]
        quotes = [(Text("agenda.text"), note.text)] if note.text else []
        return Card(
            (note.callsign and f"{note.callsign}:", Text(f"note.{note.kind}")), tuple(text), quotes, links
        )

    def _prizes(self, protocol: Protocol) -> Iterator[Card]:
        """A card for each of the best few; those who would only follow them share one."""
        first: dict[str, Place] = {}
        further: dict[str, Place] = {}
        for ranking in protocol.rankings:
            passed = [row for row in ranking.rows if row.passed_over and "window" not in row.unmet]
            for number, row in enumerate(passed):
                (first if number < self._contest.rules.prizes.places else further).setdefault(
                    row.callsign, row
                )
        for call, row in first.items():
            unmet = [Text(f"unmet.{what}") for what in row.unmet]
            yield Card(
                Text("agenda.prize_title", call=call),
                Text("agenda.prize", score=row.score, unmet=unmet, place=row.place),
                links=[self._link(what, f"{what} {call}") for what in row.unmet],
                tone="wait",
            )
        links = [
            (call, self._link(what, f"{what} {call}")[1])
            for call, row in further.items()
            for what in row.unmet
            if call not in first
        ]
        if links:
            yield Card(Text("agenda.next_title"), Text("agenda.next"), links=links[:_MOST_NOTES], tone="wait")
        for call, problem in protocol.team_warnings:
            yield Card(
                Text("agenda.team", call=call),
                problem_text(problem),
                links=[self._link("checklog", f"checklog {call}")],
                tone="wait",
            )


def undelivered(db: Session, contest: Contest) -> list[Letter]:
    """Letters that will not arrive, or that the server keeps refusing. A digest is never news itself."""
    stuck = (Letter.state == "waiting") & (Letter.attempts > 2)
    lost = Letter.state.in_(("failed", "bounced"))
    query = select(Letter).where(lost | stuck, Letter.contest == contest.id, Letter.kind != "digest")
    return list(db.scalars(query.order_by(Letter.id)))
