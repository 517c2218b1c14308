"""Adds what each sender was last told, his language, and the purges. A note need not come from a mail."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "told",
        sa.Column("submission_id", sa.Integer(), primary_key=True),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("counts", sa.Boolean(), nullable=False),
        sa.Column("conditions", sa.JSON(), nullable=False),
    )
    op.create_table(
        "purges",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("contest", sa.String(), nullable=False),
        sa.Column("who", sa.String(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
    )
    op.create_table(
        "readers",
        sa.Column("address", sa.String(), primary_key=True),
        sa.Column("language", sa.String(), nullable=False),
    )
    with op.batch_alter_table("notes") as table:
        table.alter_column("mail_id", existing_type=sa.Integer(), nullable=True)
