"""`logrobot demo`: what is played, and what is shown of it."""

import logging
from collections import Counter
from importlib.util import find_spec
from itertools import count
from pathlib import Path

from robot.cli.log_folder import read_file
from robot.cli.presenting import protocol_blocks
from robot.cli.terminal import show
from robot.demo.championship import RULES, Parcel, championship
from robot.errors import UsageError
from robot.logs import read_log
from robot.logs.callsigns import file_stem, names_call
from robot.office import ContestState, current_protocol
from robot.office.letters.outbox import STATUSES
from robot.reports.documents.blocks import Banner, Para
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, Voice
from robot.rulebook import Rules, Timetable, load_rules, shipped_rules
from robot.service.journal import start_journal


def demo(logs: Path | None, rules: str | None, out: Path | None, serve: bool, language: str) -> None:
    if not (find_spec("pymap") and find_spec("aiosmtpd")):
        raise UsageError('The demo needs its mail servers. In the source folder, run: pip install ".[demo]"')
    from robot.demo.hosting import host
    from robot.demo.play import ADDRESS, staged

    if bool(logs) != bool(rules):
        raise UsageError("--logs and --rules go together.")
    name, say = rules or RULES, Voice(language)
    parcels = _own_logs(logs, load_rules(name)) if logs else championship(load_rules(name))
    folder = _new_folder(out)
    start_journal(logging.WARNING)

    def step(key: str, **values: object) -> None:
        show([Banner(("▶", Text(f"demo.{key}", **values)), tone="good")], say)

    with staged(name if name in shipped_rules() else str(Path(name).absolute()), folder, serve) as play:
        spare = parcels.pop() if serve else None
        step("start", count=len(parcels), address=ADDRESS)
        play.mail_logs(parcels)
        replies = Counter(letter.kind for letter in play.letters(*STATUSES))
        print(
            say.phrase("demo.replies"), ", ".join(f"{number} {status}" for status, number in replies.items())
        )
        for status in ("accepted", "correction"):
            for letter in play.letters(status)[:1]:
                step(status, to=letter.recipient)
                print(_in_one_language(letter.text, language))
        if mended := [Parcel(one.call, f"{one.call}.cbr", one.corrected) for one in parcels if one.corrected]:
            step("mended", count=len(mended))
            play.mail_logs(mended)
        if spare:
            step("serving")
            host(play, spare, folder, say)
            return
        step("deadline")
        play.pass_deadline()
        step("publishing")
        play.record_conditions()
        play.publish("preliminary")
        play.publish("final")
        with play.office.database.reading() as db:
            show(protocol_blocks(current_protocol(play.office, ContestState(db, play.contest))), say)
    step("open")
    show(
        [
            Para(Text("demo.site", url=(play.contest.site / "index.html").as_uri())),
            Para(Text("demo.mails", url=(folder / "mail").as_uri())),
        ],
        say,
    )


def _in_one_language(text: str, language: str) -> str:
    """A letter's parts each open with a title between two rules."""
    rule = "=" * 60
    pieces = printable(text).split(rule)
    return rule.join(["", *(pieces[1:3] if language == "ru" else pieces[3:])]).rstrip()


def _own_logs(folder: Path, rules: Rules) -> list[Parcel]:
    if not folder.is_dir():
        raise UsageError("{folder}: there is no such folder.", folder=folder)
    parcels = []
    for path in sorted(path for path in folder.iterdir() if path.is_file()):
        data = read_file(path)
        if call := read_log(data, Timetable(rules).shape).callsign:
            parcels.append(
                Parcel(
                    call,
                    printable(path.name) if names_call(path.name, call) else f"{file_stem(call)}.log",
                    data,
                )
            )
        else:
            print(printable(f"Passed over {path.name}: it is no log with a callsign."))
    if not parcels:
        raise UsageError("{folder}: it holds no log.", folder=folder)
    return parcels


def _new_folder(out: Path | None) -> Path:
    if out and out.exists() and (out.is_file() or any(out.iterdir())):
        raise UsageError("{out} is not empty. Name a new folder.", out=out)
    names = (Path("logrobot-demo" + (f"-{number}" if number > 1 else "")) for number in count(1))
    folder = (out or next(name for name in names if not name.exists())).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    return folder
