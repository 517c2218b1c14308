"""Erases the personal data of a finished contest. The QSOs, the results and the decisions stay."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import ColumnElement, delete, func, select, text, true, union, update
from sqlalchemy.orm import Session

from robot.errors import ServiceError, UsageError
from robot.logs.callsigns import names_call
from robot.logs.contacts import without_contacts
from robot.logs.model import Shape
from robot.office.decisions.catalogue import command_of
from robot.office.office import Office
from robot.office.results.kept.files import erase_kept
from robot.office.state import ContestState
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.safe_text import without_addresses
from robot.store.kinds import LetterState, MailOutcome, MailState
from robot.store.queries import mark_value
from robot.store.tables import (
    Confirmation,
    Decision,
    JudgeNote,
    Letter,
    Mail,
    Protest,
    Purge,
    Reader,
    Run,
    Submission,
)

_KEEP_LOGS = timedelta(days=365)  # as the regulations ask
_UNSENT = (LetterState.WAITING, LetterState.DEFERRED, LetterState.WITHHELD, LetterState.PREPARED)
_ABOUT_MAIL: tuple[type[Submission | JudgeNote | Protest | Letter], ...] = (
    Submission,
    JudgeNote,
    Protest,
    Letter,
)
_GUARDS = ("fix_logs", "fix_decisions")  # the triggers that forbid any edit


class PurgePlan(NamedTuple):
    contest: str
    mails: int
    letters: int
    unsent_letters: int
    addresses: int
    logs: int
    keep_until: datetime  # the end of the year for which the regulations keep logs
    parked_mails: int  # these stay, since one may be a log that nobody has read
    copies: list[Path]  # backups in the data folder, which stay too


def plan_purge(office: Office, name: str | None) -> PurgePlan:
    """`name` is that of a contest in the config, or the id of an archived one."""
    with office.database.reading() as db:
        contest = _finished_contest(office, db, name)
        logs = select(Submission).filter_by(contest=contest).subquery()
        letters = select(func.count()).where(Letter.contest == contest, Letter.recipient != "")
        finished = db.scalar(select(func.max(Run.at)).filter_by(contest=contest, stage=Stage.FINAL))
        last_log = db.scalar(select(func.max(Submission.stored_at)).filter_by(contest=contest))
        senders = select(func.count(logs.c.sender.distinct())).where(logs.c.sender.contains("@"))
        finished = finished or last_log
        assert finished
        return PurgePlan(
            contest=contest,
            mails=db.scalar(select(func.count()).where(_mail_to_erase(office, db, contest))) or 0,
            letters=db.scalar(letters) or 0,
            unsent_letters=db.scalar(letters.where(Letter.state.in_(_UNSENT))) or 0,
            addresses=db.scalar(senders) or 0,
            logs=db.scalar(select(func.count()).select_from(logs)) or 0,
            keep_until=finished + _KEEP_LOGS,
            parked_mails=db.scalar(select(func.count()).where(Mail.state == MailState.PARKED)) or 0,
            copies=sorted(set(office.data_dir.rglob("*.sqlite3")) - {office.database.path}),
        )


def _finished_contest(office: Office, db: Session, name: str | None) -> str:
    if name and not office.find(name) and mark_value(db, f"archived {name}"):
        return name
    state = ContestState(db, office.contest(name))
    if not state.final or state.is_being_published:
        raise UsageError("{id} has no final results yet, so nothing of it is erased.", id=state.contest.id)
    return state.contest.id


def _mail_to_erase(office: Office, db: Session, contest: str) -> ColumnElement[bool]:
    """One mailbox serves many contests. A mail stays for as long as one that is not purged may need it."""
    purged = {contest, *db.scalars(select(Purge.contest))}
    links = union(*(select(table.mail_id, table.contest) for table in _ABOUT_MAIL)).subquery()
    linked = select(links.c.mail_id).where(links.c.mail_id.is_not(None))
    ours, needed = linked.where(links.c.contest == contest), linked.where(links.c.contest.not_in(purged))
    running = [other.opens for other in office.contests if not other.series and other.id not in purged]
    for series in office.series:
        unpurged = (held for held in series.calendar.onward() if series.id_of(held) not in purged)
        running += [series.contest_of(held).opens for held in islice(unpurged, 1)]
    before_all_others = Mail.arrived_at < min(running) if running else true()
    uploaded_here: ColumnElement[bool] = Mail.form["contest"].as_string() == contest
    unerased = (Mail.state == MailState.DONE) & (func.length(Mail.raw) > 0)
    return unerased & Mail.id.not_in(needed) & (Mail.id.in_(ours) | uploaded_here | before_all_others)


def purge_contest(office: Office, plan: PurgePlan, who: str, now: datetime) -> None:
    contest = office.find(plan.contest)
    shape = contest.timetable.shape if contest else Shape()
    with office.database.reading() as db:  # this is the slow part, so it holds no lock
        logs = db.execute(select(Submission.id, Submission.content).filter_by(contest=plan.contest))
        bare = {number: _bare(number, content, shape) for number, content in logs}
    with office.database.writing() as db:
        _erase_mail(office, db, plan.contest)
        with _edits_allowed(db):
            stand_ins = _erase_in_logs(db, plan.contest, bare, shape)
            _erase_in_decisions(db, plan.contest, stand_ins)
        db.add(Purge(contest=plan.contest, who=who, at=now))
    erase_kept(office, plan.contest)
    office.database.compact()


def _bare(number: int, content: bytes, shape: Shape) -> bytes:
    try:
        return without_contacts(content, shape)
    except ValueError:
        raise ServiceError(
            "Log {number} would read differently without its addresses, so nothing is erased.", number=number
        ) from None


def _erase_mail(office: Office, db: Session, contest: str) -> None:
    """A mail's fingerprint stays, so that it is never read from the mailbox again."""
    mails = update(Mail).where(_mail_to_erase(office, db, contest))
    db.execute(mails.values(raw=b"", sender="", subject="", form=None, outcome=MailOutcome.PURGED))
    letters = update(Letter).filter_by(contest=contest)
    db.execute(letters.where(Letter.state != LetterState.SENT).values(state=LetterState.DROPPED))
    db.execute(letters.values(raw=b"", recipient="", error=""))
    for table in (JudgeNote, Protest):
        db.execute(update(table).filter_by(contest=contest).values(sender="", text=""))
    db.execute(delete(Confirmation).filter_by(contest=contest))
    db.execute(delete(Reader).where(Reader.address.not_in(select(Letter.recipient))))


@contextmanager
def _edits_allowed(db: Session) -> Iterator[None]:
    """Inside one transaction, so no other program ever finds the guards gone."""
    query = text("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
    guards = {name: sql for name, sql in db.execute(query) if name in _GUARDS}
    for name in guards:
        db.execute(text(f"DROP TRIGGER {name}"))
    yield
    db.flush()
    for sql in guards.values():
        db.execute(text(sql))


def _erase_in_logs(db: Session, contest: str, bare: dict[int, bytes], shape: Shape) -> dict[str, str]:
    """Each address gets a number in its place, so it is still known which versions came from one sender.

    A private link is made from the address, and so stops working.
    """
    stand_ins: dict[str, str] = {}
    for log in db.scalars(select(Submission).filter_by(contest=contest).order_by(Submission.id)):
        if "@" in log.sender:
            log.sender = stand_ins.setdefault(log.sender, f"#{log.id}")
        log.content = bare[log.id] if log.id in bare else _bare(log.id, log.content, shape)
        log.file_name = without_addresses(log.file_name)
        if log.subject is not None:
            log.subject = log.callsign if log.callsign and names_call(log.subject, log.callsign) else ""
    return stand_ins


def _erase_in_decisions(db: Session, contest: str, stand_ins: dict[str, str]) -> None:
    for decision in db.scalars(select(Decision).filter_by(contest=contest)):
        command = command_of(decision)
        addresses = (key for key in command.addresses if "@" in decision.details.get(key, ""))
        decision.details = decision.details | {
            key: stand_ins.get(decision.details[key], "#") for key in addresses
        }
        private_letter = command.reason_is_letter and not command.is_public
        decision.reason = "…" if private_letter else without_addresses(decision.reason)


def purges_of(state: ContestState) -> list[Purge]:
    return list(state.db.scalars(select(Purge).filter_by(contest=state.contest.id).order_by(Purge.id)))
