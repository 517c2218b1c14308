"""What must hold after every kill, and at the end of a contest."""

import shutil
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.soak.killing import Fault
from robot.demo.servers import Delivery
from robot.reports.output.archive import SiteArchive
from robot.store.database import FILE_NAME

# Kills cause the first two, and are news for the third.
_ABOUT_KILLS = ("parked", "alert", "digest")
_FACTS = {
    "mails": "SELECT fingerprint FROM mails",
    "logs": "SELECT callsign, arrived_at, content FROM submissions",
    "decisions": "SELECT id, action, callsign, who, reason FROM decisions",
    "publications": "SELECT stage, decision_id FROM runs WHERE decision_id",
}
Facts = dict[str, list[Any]]


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Fault(otherwise)


@contextmanager
def opened(database: Path) -> Iterator[sqlite3.Connection]:
    """A copy: opening the file itself would recover its journal, which is the next robot's job."""
    with TemporaryDirectory() as folder:
        for suffix in ("", "-wal"):
            if Path(f"{database}{suffix}").exists():
                shutil.copy(f"{database}{suffix}", Path(folder, FILE_NAME + suffix))
        with closing(sqlite3.connect(Path(folder, FILE_NAME))) as db:
            yield db


def sound_facts(database: Path) -> Facts:
    with opened(database) as db:
        try:
            verdict = (
                db.execute("PRAGMA integrity_check").fetchall(),
                db.execute("PRAGMA foreign_key_check").fetchall(),
            )
            require(verdict == ([("ok",)], []), f"{database} is damaged: {verdict}")
            facts = {name: sorted(db.execute(query)) for name, query in _FACTS.items()}
        except sqlite3.DatabaseError as failure:
            raise Fault(f"{database} is damaged: {failure}") from None
    require(len(set(facts["logs"])) == len(facts["logs"]), "a log is stored twice")
    return facts


def site_is_whole(site: Path, database: Path) -> None:
    """It is the list of logs alone, or else one publication, byte for byte."""
    files = {
        path.relative_to(site).as_posix(): path.read_bytes()
        for path in site.rglob("*")
        if path.is_file() and path.name != ".logrobot-files" and path.suffix != ".part"
    }
    for name, content in files.items():
        if name.endswith(".html"):
            require(content.rstrip().endswith(b"</html>"), f"{name} is half written")
    files.pop("logs.html", None)
    if files.keys() <= {"index.html"}:
        return
    with opened(database) as db:
        for [stored] in db.execute("SELECT files FROM runs WHERE decision_id"):
            published = dict(SiteArchive(stored).files())
            published.pop("logs.html", None)
            if files == published:
                return
    raise Fault(f"the site is no whole publication: {sorted(files)}")


def nothing_is_left_over(folder: Path) -> None:
    """Once a job has come to its end, what its killed tries had begun is gone."""
    left = [
        path.name for part in ("*.part*", "restoring*", ".*.new", ".*.old") for path in folder.rglob(part)
    ]
    require(not left, f"left over: {left}")


def letters(delivered: list[Delivery]) -> Counter[tuple[str, str]]:
    """Counts how many different letters each address got, of each kind."""
    different = {letter.message["Message-ID"]: letter for letter in delivered}.values()
    return Counter((letter.recipient, letter.kind) for letter in different if letter.kind not in _ABOUT_KILLS)


def repeats(delivered: list[Delivery]) -> int:
    copies = defaultdict(list)
    for letter in delivered:
        copies[letter.message["Message-ID"]].append(letter.raw)
    require(all(len(set(raws)) == 1 for raws in copies.values()), "two letters share a Message-ID")
    return len(delivered) - len(copies)
