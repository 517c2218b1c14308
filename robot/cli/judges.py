"""The judges' commands."""

import getpass
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from robot.cli.log_folder import read_file
from robot.cli.presenting import protocol_blocks
from robot.cli.terminal import asked_yes, show
from robot.errors import UsageError
from robot.logs.archives import File
from robot.logs.callsigns import file_stem, latin
from robot.office import (
    COMMAND_LINE,
    CommandRefused,
    Contest,
    ContestState,
    Office,
    Order,
    Series,
    audit_line,
    command_of,
    contests_with_jobs,
    current_files,
    current_protocol,
    decide,
    long_jobs,
    preview,
    propose,
    purges_of,
    rounds_being_judged,
    rounds_for_orders,
    seal_of,
    site_is_due,
)
from robot.reports.documents.blocks import Grid, Para
from robot.reports.documents.tables import columns
from robot.reports.i18n.voice import Text, Voice
from robot.reports.output.atomic_write import write_files
from robot.service.timing import utc_now


def _open(
    config: Path, name: str | None, language: str, orders: Sequence[Order] = ()
) -> tuple[Office, Contest, Voice]:
    office = Office(config)
    named = office.named(name)
    contest = _only_round(office, named, orders, language) if isinstance(named, Series) else named
    return office, contest, Voice(language, contest.timetable.zone)


def _only_round(office: Office, series: Series, orders: Sequence[Order], language: str) -> Contest:
    """It says which round it has taken, and refuses if there is a choice."""
    with office.database.reading() as db:
        if orders:
            rounds = rounds_for_orders(office, db, series, orders, user_at_keyboard(), utc_now())
        else:
            rounds = rounds_being_judged(db, series, utc_now())
    if len(rounds) > 1:
        raise UsageError("Say which round, with --contest: {ids}.", ids=", ".join(one.id for one in rounds))
    print(Voice(language)("rounds.taken", id=rounds[0].id), file=sys.stderr)
    return rounds[0]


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
    orders = [Order(words, reason, File(file.name, read_file(file)) if file else None)]
    office, chosen, say = _open(config, contest, language, orders)
    who = by.lower() if by.lower() in chosen.judges else by or user_at_keyboard()
    try:
        with office.database.reading() as db:
            proposal = propose(office, db, chosen, orders, who, utc_now())
            publishes = any("stage" in decision.details for decision in proposal.decisions())
            # Only what was shown must be tied to what is done.
            seal = seal_of(proposal) if publishes else None
            if only_preview or publishes:
                show(preview(proposal), say)
        if only_preview or (publishes and not _goes_ahead(say)):
            print(say.phrase("cli.not_recorded"))
            return
        with office.database.writing() as db:
            made = decide(office, db, chosen, orders, who, utc_now(), seal=seal)
    except CommandRefused as refusal:
        raise UsageError(say(refusal.text)) from None
    for decision in made:
        print(say(audit_line(chosen, decision)))
    sends = command_of(made[0]).sends_later
    with office.database.reading() as db:
        others = contests_with_jobs(office, db, utc_now())
        renamed = any(site_is_due(office, ContestState(db, other)) for other in others)
    if renamed or sends:
        long_jobs(office, utc_now())
    if sends:
        print(say.phrase("cli.queued"))
    if publishes:
        print(say("cli.written", path=str(chosen.site / "index.html")))


def user_at_keyboard() -> str:
    """Whoever sits at the computer need not be a judge, so without --by no judge is named."""
    with suppress(OSError, KeyError):
        return f"{COMMAND_LINE} ({getpass.getuser()})"
    return COMMAND_LINE


def _goes_ahead(say: Voice) -> bool:
    """A script is not asked."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty()):
        return True
    return asked_yes(say.phrase("cli.go_ahead"))


def logs(call: str | None, out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    rows = []
    with office.database.reading() as db:
        state = ContestState(db, chosen)
        for history in filter(None, [state.history(latin(call))] if call else state.histories.values()):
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
        state = ContestState(db, chosen)
        for decision in state.all_decisions:
            print(say(audit_line(chosen, decision)))
        for purge in purges_of(state):
            print(say("purge.record", who=purge.who, at=purge.at))


def results(out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    with office.database.reading() as db:
        state = ContestState(db, chosen)
        if out:  # first, since a pager that is closed ends the command
            write_files(out, current_files(office, state))
        show(protocol_blocks(current_protocol(office, state)), say)
        if out:
            print(say("cli.written", path=str(out / "index.html")))
