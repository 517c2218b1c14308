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
from robot.office import Office, wake_all_rounds
from robot.office.letters.outbox import RESTORED, queue
from robot.service.robot import sole_robot
from robot.service.sent_files import SentList
from robot.store.database import FILE_NAME, Database, copy_database
from robot.store.kinds import CodeKind, LetterState
from robot.store.queries import set_mark
from robot.store.tables import Confirmation, Letter

_RESTORING = "restoring-"  # begins the name of the folder in which a restore works
_NO_RUN = -1


def back_up(office: Office, target: Path | None, now: datetime) -> Path:
    """Copies the database to a file or into a folder, also while the robot runs. Returns the copy."""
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
    """Puts a backup in place of the database, and returns the folder that now holds the old one.

    A kill leaves the old or the new database in place.
    """
    if not source.is_file():
        raise UsageError("{source}: there is no such file.", source=source)
    live = office.data_dir / FILE_NAME
    with sole_robot(office), TemporaryDirectory(prefix=_RESTORING, dir=office.data_dir) as name:
        scratch = Path(name)
        _clear_killed_restores(office.data_dir, scratch)
        try:
            copy_database(source, scratch / FILE_NAME)
        except sqlite3.DatabaseError as failure:
            raise UsageError(
                "{source} is no sound backup of logrobot: {cause}.", source=source, cause=failure
            ) from None
        fresh = _prepare_for_use(office, scratch, now)
        kept = _keep_old_database(live, scratch, now)
        for suffix in ("-wal", "-shm"):
            live.with_name(FILE_NAME + suffix).unlink(missing_ok=True)
        fresh.replace(live)
    return kept


def _clear_killed_restores(data_dir: Path, in_use: Path) -> None:
    for path in data_dir.glob(f"{_RESTORING}*"):
        if path.name != in_use.name:
            shutil.rmtree(path, ignore_errors=True)


def _keep_old_database(live: Path, scratch: Path, now: datetime) -> Path | None:
    """Copies the live database into a new folder beside it, and returns that. None if there is none."""
    if live.exists():
        # Its journal goes into it first, so that the one file is all of the old database.
        with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(live)) as old:
            old.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    files = list(live.parent.glob(f"{FILE_NAME}*"))
    if not files:
        return None
    # The folder gets its name when it is whole: half a copy must not pass for the old database.
    copy = scratch / "old"
    copy.mkdir(mode=0o700)
    for path in files:
        shutil.copy2(path, copy / path.name)
    return copy.rename(live.parent / f"before-restore-{now:%Y%m%d-%H%M%S-%f}")


def _prepare_for_use(office: Office, scratch: Path, now: datetime) -> Path:
    """Makes the copy of the backup in `scratch` safe to run on, and returns it as one file.

    Nothing is sent twice, and no command is carried out again, unless a person asks for it.
    """
    database = Database(scratch)
    with database.writing() as db:
        set_mark(db, RESTORED, now, sent=SentList(office.data_dir).read())
        # The site may show a publication that the backup does not know.
        rounds = [contest for series in office.series for contest in wake_all_rounds(db, series, now)]
        for contest in (*office.contests, *rounds):
            if contest.site.exists():
                set_mark(db, f"site {contest.site}", now, run=_NO_RUN)
        db.flush()
        unsent = select(Letter).where(Letter.state.in_((LetterState.WAITING, LetterState.DEFERRED)))
        just_before_restore = now - timedelta(seconds=1)
        for letter in db.scalars(unsent).all():
            queue(db, letter, just_before_restore)
        db.execute(update(Confirmation).where(Confirmation.kind != CodeKind.REPLACEMENT).values(used_at=now))
    ready = scratch / "ready.sqlite3"
    database.backup(ready)
    database.close()
    return ready
