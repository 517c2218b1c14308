"""Backing up and restoring the database."""

import sqlite3
from datetime import datetime
from pathlib import Path

from robot.errors import UsageError
from robot.office.desk import Office
from robot.service.robot import sole_robot
from robot.store.database import FILE_NAME, copy_database


def back_up(office: Office, target: Path | None, now: datetime) -> Path:
    live = office.data_dir / FILE_NAME
    if not live.exists():
        raise UsageError(f"There is no database at {live} yet.")
    target = target or office.data_dir / "backups"
    if target.is_dir() or not target.suffix:
        target /= f"logrobot-{now:%Y%m%d-%H%M%S}.sqlite3"
    if target.resolve() == live.resolve():
        raise UsageError(f"{target} is the live database. Name another file.")
    office.database.backup(target)
    return target


def restore_from(office: Office, source: Path, now: datetime) -> Path | None:
    """Returns the folder that now holds the old database, which may be too damaged to copy."""
    if not source.is_file():
        raise UsageError(f"{source}: there is no such file.")
    with sole_robot(office):
        fresh = office.data_dir / "restored.sqlite3"
        try:
            copy_database(source, fresh)
        except sqlite3.DatabaseError as failure:
            raise UsageError(f"{source} is no sound backup of logrobot: {failure}.") from None
        kept = office.data_dir / f"before-restore-{now:%Y%m%d-%H%M%S-%f}"
        for path in list(office.data_dir.glob(f"{FILE_NAME}*")):
            kept.mkdir(exist_ok=True)
            path.rename(kept / path.name)
        fresh.rename(office.data_dir / FILE_NAME)
    return kept if kept.exists() else None
