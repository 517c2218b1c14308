"""Backing up and restoring the database."""

import glob
import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock
from sqlalchemy import select, update

from robot.errors import UsageError
from robot.office import Office
from robot.office.letters.outbox import RESTORED, queue
from robot.service.robot import sole_robot
from robot.service.sender import SENT_FILE
from robot.store.database import FILE_NAME, Database, copy_database
from robot.store.kinds import LetterState
from robot.store.queries import set_mark
from robot.store.tables import Confirmation, Letter


def back_up(office: Office, target: Path | None, now: datetime) -> Path:
    live = office.data_dir / FILE_NAME
    if not live.exists():
        raise UsageError("There is no database at {live} yet.", live=live)
    target = target or office.data_dir / "backups"
    if target.is_dir() or not target.suffix:
        target /= f"logrobot-{now:%Y%m%d-%H%M%S}.sqlite3"
    if target.resolve() == live.resolve():
        raise UsageError("{target} is the live database. Name another file.", target=target)
    with FileLock(office.data_dir / "backup.lock"):  # so that any unfinished copy is a killed backup's
        for name in (glob.escape(target.name), "logrobot-????????-??????.sqlite3"):
            for path in target.parent.glob(f"{name}.part*"):
                path.unlink()
        office.database.backup(target)
    return target


def restore_from(office: Office, source: Path, now: datetime) -> Path | None:
    """Returns the folder that now holds the old database. A kill leaves the old or the new in place."""
    if not source.is_file():
        raise UsageError("{source}: there is no such file.", source=source)
    live = office.data_dir / FILE_NAME
    with sole_robot(office), TemporaryDirectory(prefix="restoring-", dir=office.data_dir) as folder:
        for path in office.data_dir.glob("restoring-*"):
            if path.name != Path(folder).name:  # a killed restore's
                shutil.rmtree(path, ignore_errors=True)
        try:
            copy_database(source, Path(folder) / FILE_NAME)
        except sqlite3.DatabaseError as failure:
            raise UsageError(
                "{source} is no sound backup of logrobot: {cause}.", source=source, cause=failure
            ) from None
        sites = [contest.site for contest in office.contests if contest.site.exists()]
        fresh = _made_ready(Path(folder), office.data_dir / SENT_FILE, sites, now)
        kept = office.data_dir / f"before-restore-{now:%Y%m%d-%H%M%S-%f}"
        if live.exists():
            # Its journal goes into it first, so that the one file is all of the old database.
            with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(live)) as old:
                old.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        if files := list(office.data_dir.glob(f"{FILE_NAME}*")):
            # It gets its name when it is whole: half a copy must not pass for the old database.
            copy = Path(folder) / "old"
            copy.mkdir(mode=0o700)
            for path in files:
                shutil.copy2(path, copy / path.name)
            copy.rename(kept)
        for suffix in ("-wal", "-shm"):
            live.with_name(FILE_NAME + suffix).unlink(missing_ok=True)
        fresh.replace(live)
    return kept if kept.exists() else None


def _made_ready(folder: Path, sent_file: Path, sites: list[Path], now: datetime) -> Path:
    """So that nothing is sent twice, and no command is carried out again, unless a person asks for it."""
    database = Database(folder)
    with database.writing() as db:
        sent = sent_file.read_text("ascii", "replace").split() if sent_file.exists() else None
        set_mark(db, RESTORED, now, sent=sent)
        # The site may show a publication that the backup does not know.
        for site in sites:
            set_mark(db, f"site {site}", now, run=-1)
        db.flush()
        for letter in db.scalars(
            select(Letter).where(Letter.state.in_((LetterState.WAITING, LetterState.DEFERRED)))
        ).all():
            queue(db, letter, now - timedelta(seconds=1))
        db.execute(update(Confirmation).where(Confirmation.kind != "replacement").values(used_at=now))
    database.backup(folder / "ready.sqlite3")
    database.close()
    return folder / "ready.sqlite3"
