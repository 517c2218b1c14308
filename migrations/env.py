"""Alembic's entry point. The robot passes in its own connection; see robot/store/database.py."""

from alembic import context

from robot.store.tables import Base

context.configure(
    connection=context.config.attributes["connection"], target_metadata=Base.metadata, render_as_batch=True
)
with context.begin_transaction():
    context.run_migrations()
