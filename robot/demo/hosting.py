"""Keeps the demo's pages up. The visitor plays entrant and judge, and Enter moves the clock on."""

import re
import sys
import threading
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

from robot.demo.championship import Parcel
from robot.demo.play import JUDGE, Play
from robot.judging.status import Status
from robot.office import sign_in_link
from robot.reports.i18n.voice import Voice


def host(play: Play, spare: Parcel, folder: Path, say: Voice) -> None:
    """Prints where the pages are, and serves until Ctrl+C. `spare` is a log for the visitor to upload."""
    sample = folder / Path(spare.file_name).name
    sample.write_bytes(spare.content)
    url, days = play.contest.url, play.contest.rules.deadlines.protest_days
    print(say("demo.public", url=url))
    print(say("demo.upload", url=url, file=sample))
    if receipt := next(iter(play.letters(Status.ACCEPTED, Status.CORRECTION)), None):
        links = re.findall(rf"{re.escape(url)}log/[\w-]+", receipt.text)
        print(say.phrase("demo.entrant"), *links[:1])
    # Nothing is waited for: what the robot has left to do depends on what the visitor did.
    deadline = play.contest.timetable.deadline + timedelta(minutes=1)
    jumps: list[tuple[str, Callable[[], None]]] = [
        ("demo.to_deadline", lambda: play.clock.jump(max(play.clock(), deadline))),
        ("demo.to_final", lambda: play.clock.jump(play.clock() + timedelta(days=days, hours=1))),
    ]
    try:
        while True:
            with play.office.database.writing() as db:
                print(say("demo.judge", url=sign_in_link(db, play.contest, JUDGE, play.clock())))
            what, jump = jumps.pop(0) if jumps else ("demo.new_link", lambda: None)
            print(say.phrase(what), flush=True)
            while not sys.stdin.readline():  # with no terminal, it just stays up
                threading.Event().wait(1)
            jump()
    except KeyboardInterrupt:
        print()
