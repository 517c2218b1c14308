"""Opens, migrates and copies the database."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import DatabaseError, DataError, IntegrityError, ProgrammingError
from sqlalchemy.orm import Session

from robot.errors import ServiceError, UsageError, message
from robot.shipped import shipped

__all__ = ["FILE_NAME", "REVISION", "Database", "Session", "copy_database"]

FILE_NAME = "logrobot.sqlite3"
REVISION = "0003"  # the newest migration, so that an ordinary start need not load Alembic
_BUSY_SECONDS = 15


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._writer = threading.RLock()
        self._engine = create_engine(
            URL.create("sqlite", database=str(self.path)),
            connect_args={"timeout": _BUSY_SECONDS, "isolation_level": None},
            hide_parameters=True,
            max_overflow=-1,
        )
        event.listen(self._engine, "connect", _configure)
        event.listen(self._engine, "begin", _begin)
        self._writing_engine = self._engine.execution_options(writing=True)
        with self._explained(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if self._revision() != REVISION:
                with FileLock(folder / "migration.lock"):
                    self._migrate()
                    _keep_private(folder)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """One consistent view, which keeps no writer waiting."""
        with self._explained(), Session(self._engine) as session:
            yield session

    def lasting_session(self) -> Session:
        """For `reading_in`. The rows that it has loaded stay usable from one reading to the next."""
        return Session(self._engine, expire_on_commit=False)

    @contextmanager
    def reading_in(self, session: Session) -> Iterator[Session]:
        with self._explained():
            try:
                yield session
            finally:
                session.commit()  # it ends the view; a rollback would have every row loaded again

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction: all of it is on the disk when the block ends, or none."""
        session = Session(self._writing_engine, expire_on_commit=False)
        with self._writer, self._explained(), session, session.begin():
            yield session

    def try_write(self) -> None:
        """Raises ServiceError unless a write reaches the disk. It changes nothing."""
        with self.writing() as db:
            connection = db.connection()
            version = connection.exec_driver_sql("PRAGMA user_version").scalar()
            connection.exec_driver_sql(f"PRAGMA user_version = {version}")

    def backup(self, target: Path) -> None:
        try:
            copy_database(self.path, target)
        except (sqlite3.DatabaseError, OSError) as failure:
            raise ServiceError(
                "{path} cannot be copied to {target}: {cause}.", path=self.path, target=target, cause=failure
            ) from None

    def compact(self) -> None:
        """Writes the file anew, so that no erased byte stays in a free page or in the journal."""
        with (
            self._writer,
            self._explained(),
            closing(sqlite3.connect(self.path, timeout=_BUSY_SECONDS)) as db,
        ):
            db.execute("VACUUM")
            db.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _explained(self, *also: type[Exception]) -> Iterator[None]:
        """Words the database's own failures. Whatever else fails inside a block keeps its true cause."""
        failures: tuple[type[Exception], ...] = (DatabaseError, sqlite3.DatabaseError, *also)
        try:
            yield
        except (IntegrityError, DataError, ProgrammingError):
            raise  # a fault of the program or of what it was given, not of the disk
        except failures as failure:
            cause = str(getattr(failure, "orig", failure))
            remedy = (
                message("Close the other program that has it open.")
                if "locked" in cause
                else message("Check the disk's free space and permissions.")
            )
            raise ServiceError(
                "database {path}: {cause}. {remedy}", path=self.path, cause=cause, remedy=remedy
            ) from None

    def _revision(self) -> str | None:
        with self._engine.connect() as connection:
            if not connection.exec_driver_sql(
                "SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"
            ).first():
                return None
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.script import ScriptDirectory

        config = Config()
        config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
        found = self._revision()
        if found == REVISION:
            return
        if found:
            if found not in {
                script.revision for script in ScriptDirectory.from_config(config).walk_revisions()
            }:
                raise UsageError(
                    "{path} was written by a newer logrobot. Upgrade the program.", path=self.path
                )
            self.backup(self.path.with_name(f"before-migration-from-{found}.sqlite3"))
        with self._writing_engine.begin() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def copy_database(source: Path, target: Path) -> None:
    """A consistent, verified copy in one file, even while the robot writes."""
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f"{target.name}.part")
    part.unlink(missing_ok=True)
    part.touch(0o600)
    try:
        with (
            closing(sqlite3.connect(source, timeout=_BUSY_SECONDS)) as live,
            closing(sqlite3.connect(part)) as copy,
        ):
            live.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            copy.execute("SELECT version_num FROM alembic_version")
            if (verdict := copy.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
        part.replace(target)
    finally:
        part.unlink(missing_ok=True)


def _keep_private(folder: Path) -> None:
    """A web server that already reads a site inside the folder may still pass through it."""
    with suppress(OSError):  # it may be somebody else's folder, or on a disk that has no permissions
        folder.chmod(folder.stat().st_mode & (0o711 if (folder / "site").exists() else 0o700))
        for path in (*folder.glob("*.sqlite3*"), *folder.glob("b*/*.sqlite3*")):
            path.chmod(0o600)


def _configure(connection: sqlite3.Connection, _: Any) -> None:
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    # A writer takes the lock at once: one that began as a reader could not wait for it.
    connection.exec_driver_sql(
        "BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN"
    )
