"""Carries out a decision to publish or to withdraw.

Each job stores all that it has made, with its letters only prepared. Nobody sees any of it until
`write_site` has put the files in place.
"""

import hashlib
from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import NamedTuple

from sqlalchemy import select

from robot.logs.archives import File
from robot.logs.callsigns import file_stem, home_call
from robot.office.contest import Contest
from robot.office.decisions.audit import audit_line, public_decisions, public_lines, with_people
from robot.office.decisions.catalogue import command_of
from robot.office.letters.language import language_for
from robot.office.letters.length import text_file
from robot.office.letters.outbox import letter, short_letter
from robot.office.office import Office
from robot.office.results.current import summary_of
from robot.office.results.public import people_in
from robot.office.results.results_letters import attached_diploma, papers_to_sign, results_letter
from robot.office.results.scoring import Scoring, fresh_standings, new_run
from robot.office.results.seasons import season_with
from robot.office.state import ContestState, Cutoff, file_hash
from robot.processes import spread
from robot.reports.documents.blocks import Document
from robot.reports.documents.protocol import Protocol, Stage
from robot.reports.i18n.safe_text import without_addresses
from robot.reports.i18n.voice import Text
from robot.reports.output.archive import NAME, ArchiveWriter, SiteArchive, Slots, names_slot, reason_slot
from robot.reports.output.pdfs import diplomas_by_call
from robot.reports.output.site import MANY_REPORTS, report_files, report_names
from robot.store.kinds import LetterKind, LetterState
from robot.store.queries import set_mark
from robot.store.tables import Decision, Letter, Mark, Run


class _ResultsMail(NamedTuple):
    to: str
    language: str
    document: Document
    report: Document  # with the names that the public one may hide
    diplomas: list[File]
    key: str
    at: datetime


class _Draft(NamedTuple):
    """A check report and its letter, not yet in any language."""

    call: str
    report: Document
    mail: _ResultsMail | None


def publish(office: Office, contest: Contest, decision: Decision, now: datetime) -> None:
    """Publishes what there was when the judge decided, whatever has come since."""
    with office.database.reading() as db:
        state = ContestState(db, contest, Cutoff(decision.details["last_submission"], decision.id))
        scoring = fresh_standings(office, state, decision.details["stage"])
        scoring.protocol.published = decision.at
        scoring.protocol.season = season_with(office, state, scoring.protocol, decision.at)
        if scoring.protocol.stage == Stage.PRELIMINARY:
            scoring.protocol.protests_until = state.protests_close(decision)
        run, letters = _Publication(state, scoring, decision, now).make()
    protocol = file_hash(SiteArchive(run.files).read("protocol.pdf"))
    with office.database.writing() as db:
        db.add(run)
        db.flush()
        for outgoing in letters:
            outgoing.state = LetterState.PREPARED
        db.add_all(letters)
        set_mark(db, state.site_mark, decision.at, run=run.id, protocol=protocol)


class _Publication:
    """A report that says what it said in the standing publication is not mailed again.

    It is made again only if its wording has changed.
    """

    def __init__(self, state: ContestState, scoring: Scoring, decision: Decision, now: datetime) -> None:
        self._state = state
        self._contest = state.contest
        self._scoring = scoring
        self._decision = decision
        self._now = now
        self._summary = dict(summary_of(state, scoring))
        self._diplomas = diplomas_by_call(scoring.protocol)
        self._earlier_prints: dict[str, str] = state.published.reports if state.published else {}
        self._prints = {call: self._fingerprint(call) for call in scoring.results.entries}

    def make(self) -> tuple[Run, list[Letter]]:
        archive, standing = ArchiveWriter(), self._state.published
        earlier = SiteArchive(standing.files if standing else None)
        changed = []
        for call, fingerprint in self._prints.items():
            archive.slots[call] = self._slots(call)
            if self._earlier_prints.get(call) == fingerprint:
                for name in report_names(call):
                    archive.add(name, earlier.read(name))
            else:
                changed.append(call)

        letters = []
        write = partial(_written_out, self._contest, self._scoring.protocol)
        for files, outgoing in spread(write, map(self._draft, changed), len(changed) >= MANY_REPORTS):
            for name, content in files:
                archive.add(name, content)
            if outgoing:
                letters.append(outgoing)
        for name, content in self._summary.items():
            archive.add(name, content)
        if self._scoring.protocol.stage == Stage.FINAL:
            letters += self._papers_to_sign()

        run = new_run(self._state, self._scoring.protocol, self._now)
        run.decision_id, run.files, run.reports = self._decision.id, archive.close(), self._prints
        return run, letters

    def _fingerprint(self, call: str) -> str:
        """Two words: one for what the report says, and one for how it is worded."""
        decisions = [decision.id for decision in public_decisions(self._state, call)]
        said = f"{self._scoring.protocol.stage} {decisions} {self._state.histories[call].owner}".encode()
        content = hashlib.sha256(said + self._scoring.reports.fingerprint(call)).hexdigest()[:24]
        judges = hashlib.sha256(repr(self._contest.judges).encode()).hexdigest()[:8] if decisions else ""
        return f"{content} {self._contest.look}{judges}"

    def _says_the_same(self, call: str) -> bool:
        return self._earlier_prints.get(call, "").partition(" ")[0] == self._prints[call].partition(" ")[0]

    def _slots(self, call: str) -> Slots:
        slots = {NAME: without_addresses(self._scoring.results.entries[call].log.name) or "—"}
        for decision in public_decisions(self._state, call):
            if command_of(decision).names_people:
                slots |= people_in(decision)
        return slots

    def _draft(self, call: str) -> _Draft:
        reports = self._scoring.reports
        details = reports.details(call)
        with_slots = [self._line_with_slots(decision) for decision in public_decisions(self._state, call)]
        report = reports.assemble(
            call, reports.facts(call, NAME), [*reports.remarks(call, with_slots), *details]
        )
        owner = self._state.histories[call].owner
        if not owner or self._says_the_same(call):
            return _Draft(call, report, None)

        diplomas = [attached_diploma(name, self._summary) for name in self._diplomas.get(call, [])]
        own_report = reports.assemble(
            call, reports.facts(call), [*reports.remarks(call, public_lines(self._state, call)), *details]
        )
        mail = _ResultsMail(
            to=owner,
            language=language_for(self._state.db, self._contest, owner, call),
            document=results_letter(self._state, self._scoring, self._decision, call, bool(diplomas)),
            report=own_report,
            diplomas=diplomas,
            key=f"results {_name_of(self._decision)} {file_stem(call)}",
            at=self._now,
        )
        return _Draft(call, report, mail)

    def _papers_to_sign(self) -> Iterator[Letter]:
        contest, decision = self._contest, self._decision
        document, files = papers_to_sign(contest, self._summary)
        for number, judge in enumerate(contest.judges_to_answer(decision.who)):
            key = f"papers {_name_of(decision)} {number}"
            language = contest.judges_language
            yield letter(
                contest, LetterKind.PROTOCOL, judge, document, self._now, language, key=key, files=files
            )

    def _line_with_slots(self, decision: Decision) -> Text:
        if command_of(decision).names_people:
            names = names_slot(decision.id) if decision.details["names"] else ""
            decision = with_people(decision, names, reason_slot(decision.id) if decision.reason else "")
        return audit_line(self._contest, decision, public=True)


def _name_of(decision: Decision) -> str:
    """After a restore another decision may get the same number, but not the same time."""
    return f"{decision.id} {decision.at:%Y%m%d%H%M%S}"


def _written_out(
    contest: Contest, protocol: Protocol, draft: _Draft
) -> tuple[list[tuple[str, bytes]], Letter | None]:
    files = report_files(protocol, contest.public_renderer, (draft.call, draft.report))
    mail = draft.mail
    if not mail:
        return files, None
    report = text_file(
        f"report-{file_stem(draft.call)}.txt", contest.renderer_in(mail.language).text(mail.report)
    )
    outgoing = letter(
        contest,
        LetterKind.RESULTS,
        mail.to,
        mail.document,
        mail.at,
        mail.language,
        call=draft.call,
        key=mail.key,
        files=[report, *mail.diplomas],
    )
    return files, outgoing


def withdraw(office: Office, contest: Contest, decision: Decision, now: datetime) -> None:
    """Those who were sent the results are told. Results that have not reached their reader never will."""
    with office.database.writing() as db:
        last = db.get(Mark, f"withdrawn {contest.id}")
        told = {}  # each reader once for each station -> its call
        for results in db.scalars(
            select(Letter).filter_by(contest=contest.id, kind=LetterKind.RESULTS).order_by(Letter.id)
        ):
            reached = results.state in (
                LetterState.SENT,
                LetterState.WITHHELD,
            )  # a withheld one may have gone before a restore
            if reached and (not last or results.queued_at > last.at):
                told[results.recipient, home_call(results.callsign)] = results.callsign
            if results.state != LetterState.SENT:
                results.state = LetterState.DROPPED
        document = short_letter(contest, "withdrawn", "wait", reason=decision.reason)
        for number, ((to, _), call) in enumerate(told.items()):
            key = f"withdrawn {_name_of(decision)} {call} {number}"
            language = language_for(db, contest, to, call)
            outgoing = letter(contest, LetterKind.WITHDRAWN, to, document, now, language, call=call, key=key)
            outgoing.state = LetterState.PREPARED
            db.add(outgoing)
        set_mark(db, f"withdrawn {contest.id}", now, decision=decision.id)
        set_mark(db, ContestState(db, contest).site_mark, decision.at)
