"""The judges' commands."""

import getpass
import sys
from contextlib import suppress
from pathlib import Path

from robot.cli.folder import read_file
from robot.cli.presenting import protocol_blocks
from robot.cli.terminal import show
from robot.errors import UsageError
from robot.logs.archives import File
from robot.logs.callsigns import file_stem, latin
from robot.office import (
    COMMAND_LINE,
    Contest,
    Office,
    Order,
    Record,
    Refused,
    audit_line,
    current_files,
    current_protocol,
    decide,
    long_jobs,
    preview,
    propose,
    site_is_due,
)
from robot.reports.blocks import Grid, Para
from robot.reports.folder import write_files
from robot.reports.tables import columns
from robot.reports.wording import Text, Voice
from robot.service.timing import utc_now
from robot.store.tables import Decision

_SEND_SOMETHING = ("publish", "withdraw", "extract", "report", "protocol")


def _open(config: Path, name: str | None, language: str) -> tuple[Office, Contest, Voice]:
    office = Office(config)
    contest = office.contest(name)
    return office, contest, Voice(language, contest.timetable.zone)


def judge(
    words: list[str],
    reason: str,
    by: str,
    file: Path | None,
    only_preview: bool,
    contest: str | None,
    config: Path,
    language: str,
) -> None:
    office, chosen, say = _open(config, contest, language)
    who = by.lower() if by.lower() in chosen.judges else by or _user()
    orders = [Order(words, reason, File(file.name, read_file(file)) if file else None)]
    try:
        with office.database.reading() as db:
            rows = propose(office, db, chosen, orders, who, utc_now())
            publishes = any(isinstance(row, Decision) and row.action == "publish" for row in rows)
            if only_preview or publishes:
                show(preview(office, Record(db, chosen), rows, utc_now()), say)
        if only_preview or (publishes and not _goes_ahead(say)):
            print(say.phrase("cli.not_recorded"))
            return
        with office.database.writing() as db:
            made = decide(office, db, chosen, orders, who, utc_now())
    except Refused as refusal:
        raise UsageError(say(refusal.text)) from None
    for decision in made:
        print(say(audit_line(chosen, decision)))
    with office.database.reading() as db:
        renamed = site_is_due(Record(db, chosen))
    if renamed or made[0].action in _SEND_SOMETHING:
        long_jobs(office, utc_now())
    if made[0].action in _SEND_SOMETHING:
        print(say.phrase("cli.queued"))
    if publishes:
        print(say("cli.written", path=str(chosen.site / "index.html")))


def _user() -> str:
    """Whoever sits at the computer need not be a judge, so without --by no judge is named."""
    with suppress(OSError, KeyError):
        return f"{COMMAND_LINE} ({getpass.getuser()})"
    return COMMAND_LINE


def _goes_ahead(say: Voice) -> bool:
    """A script is not asked."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        return True
    return input(say.phrase("cli.go_ahead") + " ").strip().lower() in ("y", "yes", "д", "да")


def logs(call: str | None, out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    rows = []
    with office.database.reading() as db:
        record = Record(db, chosen)
        for history in filter(None, [record.history(latin(call))] if call else record.histories.values()):
            for version in history.versions:
                log, status = version.submission, Text(f"status.{version.status}")
                sign = log.callsign + " *" * (version in history.files)
                rows.append((log.id, sign, version.assessment.qsos, status, version.counts_at, log.sender))
                if out:
                    write_files(out, [(f"{file_stem(log.callsign)}-{log.id}.txt", log.content)])
    head = columns("number", "call", "qsos", "status", "received", "sender")
    show([Grid(head, rows, "rlrlll"), Para(Text("cli.chosen"))], say)


def decisions(contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    with office.database.reading() as db:
        for decision in Record(db, chosen).all_decisions:
            print(say(audit_line(chosen, decision)))


def results(out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    with office.database.reading() as db:
        record = Record(db, chosen)
        if out:  # first, since a pager that is closed ends the command
            write_files(out, current_files(office, record))
        show(protocol_blocks(current_protocol(office, record)), say)
        if out:
            print(say("cli.written", path=str(out / "index.html")))
