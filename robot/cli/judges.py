"""The judges' commands."""

from pathlib import Path

from robot.cli.folder import read_file
from robot.cli.presenting import protocol_blocks
from robot.cli.terminal import show
from robot.errors import UsageError
from robot.logs.callsigns import file_stem, latin
from robot.mail.contents import File
from robot.office.actions import Order, Refused
from robot.office.chores import heavy_chores
from robot.office.decisions import decide
from robot.office.desk import Contest, Office
from robot.office.dossiers import load_dossiers
from robot.office.history import all_decisions, record
from robot.office.publishing import current_results
from robot.reports.blocks import Grid, Para
from robot.reports.site import write_files
from robot.reports.tables import columns
from robot.reports.wording import Text, Voice
from robot.service.timing import utc_now


def _open(config: Path, name: str | None, language: str) -> tuple[Office, Contest, Voice]:
    office = Office(config)
    contest = office.contest(name)
    return office, contest, Voice(language, contest.timetable.zone)


def judge(
    words: list[str],
    reason: str,
    by: str,
    file: Path | None,
    contest: str | None,
    config: Path,
    language: str,
) -> None:
    office, chosen, say = _open(config, contest, language)
    if not by and len(chosen.judges) > 1:
        raise UsageError(f"Say who decides, with --by: {', '.join(chosen.judges)}, or a name.")
    who = by.lower() if by.lower() in chosen.judges else by or next(iter(chosen.judges))
    order = Order(
        [words[0].lower(), *words[1:]], reason, who, File(file.name, read_file(file)) if file else None
    )
    try:
        with office.database.writing() as db:
            decision = decide(office, db, chosen, order, utc_now())
    except Refused as refusal:
        raise UsageError(say(refusal.text)) from None
    print(say(record(chosen, decision)))
    if decision.action in ("publish", "extract"):
        heavy_chores(office, utc_now())
        print(say.phrase("cli.queued"))
    if decision.action == "publish":
        print(say("cli.written", path=str(chosen.site / "index.html")))


def logs(call: str | None, out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    rows = []
    with office.database.reading() as db:
        for sign, dossier in load_dossiers(db, chosen, call and latin(call)).items():
            for version in dossier.versions:
                log, status = version.submission, Text(f"status.{version.status}")
                rows.append(
                    (
                        log.id,
                        sign + " *" * (version is dossier.chosen),
                        log.qsos,
                        status,
                        version.counts_at,
                        log.sender,
                    )
                )
                if out:
                    write_files(out, [(f"{file_stem(sign)}-{log.id}.txt", log.content)])
    head = columns("number", "call", "qsos", "status", "received", "sender")
    show([Grid(head, rows, "rlrlll"), Para(Text("cli.chosen"))], say)


def decisions(contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    with office.database.reading() as db:
        for decision in all_decisions(db, chosen):
            print(say(record(chosen, decision)))


def results(out: Path | None, contest: str | None, config: Path, language: str) -> None:
    office, chosen, say = _open(config, contest, language)
    with office.database.reading() as db:
        protocol, files = current_results(office, db, chosen)
        show(protocol_blocks(protocol), say)
        if out:
            write_files(out, files())
            print(say("cli.written", path=str(out / "index.html")))
