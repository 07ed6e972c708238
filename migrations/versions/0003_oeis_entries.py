"""The imported copy of the OEIS's bulk files."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "oeis_entry",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("signature", sa.Integer, index=True),
        sa.Column("terms", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
    )
    op.create_table(
        "oeis_import",
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("day", sa.Text, nullable=False),
        sa.Column("sequences", sa.Integer, nullable=False),
        sa.Column("names", sa.Integer, nullable=False),
    )
