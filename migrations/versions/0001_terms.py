"""Objects, their terms and assigned A-numbers, with the views `objects` and `terms`."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.execute("PRAGMA application_id = 1833067884")
    op.create_table(
        "object",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("label", sa.Text, nullable=False, unique=True),
        sa.Column("family", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("m", sa.Integer, nullable=False),
        sa.Column("r", sa.Integer),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("first_n", sa.Integer),
        sa.Column("last_n", sa.Integer),
        sa.Column("width", sa.Integer),
        sa.Column("known_oeis", sa.Text),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("checksum", sa.Integer, nullable=False),
    )
    op.create_table(
        "term",
        sa.Column("object_id", sa.Integer, sa.ForeignKey("object.id"), primary_key=True),
        sa.Column("n", sa.Integer, primary_key=True),
        sa.Column("k", sa.Integer, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "assignment",
        sa.Column("label", sa.Text, primary_key=True),
        sa.Column("oeis", sa.Text, nullable=False),
    )
    op.execute(
        """CREATE VIEW objects AS
        SELECT label, family, kind, m, r, name, first_n, last_n,
               coalesce(assignment.oeis, known_oeis) AS oeis
        FROM object LEFT JOIN assignment USING (label)"""
    )
    op.execute(
        """CREATE VIEW terms AS
        SELECT label, family, m, r, n, CAST(nullif(k, -1) AS INTEGER) AS k, value,
               CAST(length(ltrim(value, '-')) AS INTEGER) AS digits
        FROM object JOIN term ON term.object_id = object.id"""
    )
