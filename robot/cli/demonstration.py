"""`logrobot demo`: what is played, and what is shown of it."""

import logging
from collections import Counter
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from robot.cli.log_folder import read_file
from robot.cli.presenting import protocol_blocks
from robot.cli.terminal import show
from robot.demo.championship import RULES, Parcel, championship
from robot.errors import UsageError
from robot.judging.status import Status
from robot.logs import read_log
from robot.logs.callsigns import file_stem, names_call
from robot.office import ContestState, current_protocol
from robot.reports.documents.blocks import Banner, Para
from robot.reports.documents.protocol import Stage
from robot.reports.i18n.safe_text import printable
from robot.reports.i18n.voice import Text, Voice
from robot.rulebook import Rules, Timetable, load_rules, shipped_rules
from robot.service.journal import start_journal

if TYPE_CHECKING:  # it needs the demo's mail servers, which may not be installed
    from robot.demo.play import Play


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
    with staged(name if name in shipped_rules() else str(Path(name).absolute()), folder, serve) as play:
        spare = parcels.pop() if serve else None
        _step(Text("demo.start", count=len(parcels), address=ADDRESS), say)
        _receive_logs(play, parcels, say)
        if spare:
            _step(Text("demo.serving"), say)
            host(play, spare, folder, say)
            return
        _judge_and_publish(play, say)
    _step(Text("demo.open"), say)
    site = Text("demo.site", url=(play.contest.site / "index.html").as_uri())
    mails = Text("demo.mails", url=(folder / "mail").as_uri())
    show([Para(site), Para(mails)], say)


def _step(title: Text, say: Voice) -> None:
    show([Banner(("▶", title), tone="good")], say)


def _receive_logs(play: "Play", parcels: list[Parcel], say: Voice) -> None:
    """Mails the logs, shows a sample of each kind of reply, and mails the corrections."""
    play.mail_logs(parcels)
    replies = Counter(letter.kind for letter in play.letters(*Status))
    print(say.phrase("demo.replies"), ", ".join(f"{number} {status}" for status, number in replies.items()))
    for status in (Status.ACCEPTED, Status.CORRECTION):
        if letter := next(iter(play.letters(status)), None):
            _step(Text(f"demo.{status}", to=letter.recipient), say)
            print(_in_one_language(letter.text, say.language))
    mended = [
        Parcel(parcel.call, f"{parcel.call}.cbr", parcel.corrected) for parcel in parcels if parcel.corrected
    ]
    if mended:
        _step(Text("demo.mended", count=len(mended)), say)
        play.mail_logs(mended)


def _judge_and_publish(play: "Play", say: Voice) -> None:
    _step(Text("demo.deadline"), say)
    play.pass_deadline()
    _step(Text("demo.publishing"), say)
    play.record_conditions()
    play.publish(Stage.PRELIMINARY)
    play.publish(Stage.FINAL)
    with play.office.database.reading() as db:
        show(protocol_blocks(current_protocol(play.office, ContestState(db, play.contest))), say)


def _in_one_language(text: str, language: str) -> str:
    """A letter has a Russian part and an English one. Each opens with a title between two rules."""
    rule = "=" * 60
    _, russian_title, russian_body, *english = printable(text).split(rule)
    part = [russian_title, russian_body] if language == "ru" else english
    return rule.join(["", *part]).rstrip()


def _own_logs(folder: Path, rules: Rules) -> list[Parcel]:
    if not folder.is_dir():
        raise UsageError("{folder}: there is no such folder.", folder=folder)
    parcels = []
    for path in sorted(path for path in folder.iterdir() if path.is_file()):
        data = read_file(path)
        if call := read_log(data, Timetable(rules).shape).callsign:
            name = printable(path.name) if names_call(path.name, call) else f"{file_stem(call)}.log"
            parcels.append(Parcel(call, name, data))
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
