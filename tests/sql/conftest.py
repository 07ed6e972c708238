import sqlite3
from contextlib import closing

import pytest

from mbelldb.sql.query import run


@pytest.fixture(scope="session")
def ask(store):
    """Run a query on the default store."""

    def ask(query, **options):
        with closing(sqlite3.connect(store)) as connection:
            return run(connection, query, **options)

    return ask


@pytest.fixture(scope="session")
def holding():
    """Make a database whose `terms` holds these values, as text or as SQLite's own integers."""

    def holding(values, column_type="TEXT"):
        connection = sqlite3.connect(":memory:")
        connection.execute(
            f"CREATE TABLE terms(label TEXT, m INTEGER, n INTEGER, k INTEGER, value {column_type})"
        )
        connection.executemany(
            "INSERT INTO terms VALUES (?, ?, ?, ?, ?)",
            [(f"a.m{n % 3}", n % 3, n, n % 4 or None, str(x)) for n, x in enumerate(values)],
        )
        connection.commit()
        return connection

    return holding
