"""Real constants, with the view `constants`."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "constant",
        sa.Column("object_id", sa.Integer, sa.ForeignKey("object.id"), primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("digits", sa.Integer, nullable=False),
    )
    op.execute(
        """CREATE VIEW constants AS
        SELECT label, family, m, r, value, digits
        FROM object JOIN constant ON constant.object_id = object.id"""
    )
