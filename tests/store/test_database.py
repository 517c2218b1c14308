"""The schema, its migrations, and data of released versions."""

import os
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from robot.errors import UsageError
from robot.store.database import REVISION, Database
from robot.store.tables import Base
from tests.support.mails import log
from tests.support.paths import ROOT
from tests.support.world import DAY, DEADLINE


def test_the_migrations_make_the_tables_that_the_code_expects(tmp_path):
    assert ScriptDirectory(str(ROOT / "migrations")).get_current_head() == REVISION
    with Database(tmp_path).reading() as db:
        assert compare_metadata(MigrationContext.configure(db.connection()), Base.metadata) == []


def test_the_database_is_fully_synchronous_in_wal_mode(tmp_path):
    with Database(tmp_path).writing() as db:
        assert [db.scalar(text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous")] == ["wal", 2]


def test_a_database_of_a_newer_release_is_left_alone(tmp_path):
    with closing(sqlite3.connect(Database(tmp_path).path)) as db, db:
        db.execute("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(UsageError, match="newer logrobot"):
        Database(tmp_path)


def test_a_backup_is_made_before_a_migration(tmp_path, monkeypatch):
    Database(tmp_path).close()
    monkeypatch.setattr("robot.store.database.REVISION", "next")
    Database(tmp_path).close()
    assert (tmp_path / f"before-migration-from-{REVISION}.sqlite3").exists()


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_only_its_owner_can_read_the_data(world, judge, office_cli):
    backup = Path(office_cli("backup").out.strip())
    office_cli("restore", backup)
    with world.running():
        data = world.folder / "data"
        assert [path for path in (data, *data.rglob("*.sqlite3*")) if path.stat().st_mode & 0o077] == []


@pytest.fixture
def published(desk, two_logs):
    desk.work(DEADLINE)
    desk.decide("publish preliminary")
    desk.work()


@pytest.mark.parametrize("verb", ["REPLACE", "INSERT OR REPLACE"])
def test_replace_cannot_rewrite_the_audit_trail(desk, published, verb):
    for table in ("submissions", "decisions", "runs"):
        with desk.connection() as db, pytest.raises(sqlite3.IntegrityError, match="never replaced"):
            db.execute(f"{verb} INTO {table} SELECT * FROM {table}")


def test_logs_decisions_and_publications_cannot_be_edited(desk, published):
    for statement in (
        "UPDATE submissions SET content = ''",
        "UPDATE decisions SET who = ''",
        "DELETE FROM runs",
    ):
        with desk.connection() as db, pytest.raises(sqlite3.IntegrityError):
            db.execute(statement)


def test_no_program_can_delete_a_log_within_a_year(desk):
    desk.now = datetime.now(UTC)  # the database goes by the real clock
    desk.contests[0]["date"] = (desk.now - 2 * DAY).date()
    desk.send_log(content=log(day=desk.contests[0]["date"]))
    with desk.connection() as db, pytest.raises(sqlite3.IntegrityError, match="a year"):
        db.execute("DELETE FROM submissions")
