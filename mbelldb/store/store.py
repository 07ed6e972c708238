"""Reading and writing objects."""

from collections.abc import Iterable
from dataclasses import fields
from itertools import count, repeat
from pathlib import Path

from sqlalchemy import Connection, bindparam, delete, func, insert, select

from mbelldb.store.file import StoreFile
from mbelldb.store.records import Computed, StoredObject
from mbelldb.store.schema import NO_COLUMN, REVISIONS, assignments, constants, objects, terms

_OEIS = func.coalesce(assignments.c.oeis, objects.c.known_oeis).label("oeis")
_OBJECTS = select(
    *(_OEIS if field.name == "oeis" else objects.c[field.name] for field in fields(StoredObject))
).select_from(objects.outerjoin(assignments, assignments.c.label == objects.c.label))
_ONE_OBJECT = _OBJECTS.where(objects.c.label == bindparam("label"))


class Store:
    def __init__(self, file: StoreFile) -> None:
        self.file = file

    @classmethod
    def for_reading(cls, path: Path) -> "Store | None":
        """The store at `path` if there is one. No file is made or changed."""
        file = StoreFile(path)
        revision = file.revision()
        if revision is None:
            return None
        if revision != REVISIONS[-1]:
            file.migrate_a_copy()
        return cls(file)

    @classmethod
    def for_writing(cls, path: Path) -> "Store":
        file = StoreFile(path)
        file.migrate()
        return cls(file)

    def objects(self) -> list[StoredObject]:
        order = (objects.c.family, objects.c.m, objects.c.r, objects.c.label)
        with self.file.reading() as connection:
            return [StoredObject(*row) for row in connection.execute(_OBJECTS.order_by(*order))]

    def object(self, label: str) -> StoredObject | None:
        with self.file.reading() as connection:
            return _object(connection, label)

    def entries(self, label: str, indices: range | None = None) -> list[tuple[int, int, str]]:
        """(n, k, value) in order, as stored. In a sequence, k is NO_COLUMN."""
        query = (
            select(terms.c.n, terms.c.k, terms.c.value)
            .join_from(objects, terms)
            .where(objects.c.label == label)
            .order_by(terms.c.n, terms.c.k)
        )
        if indices is not None:
            query = query.where(terms.c.n.between(indices.start, indices.stop - 1))
        with self.file.reading() as connection:
            return list(map(tuple, connection.execute(query)))

    def constant(self, label: str) -> tuple[str, int] | None:
        """A constant's decimal text, and the number of its significant digits."""
        query = select(constants.c.value, constants.c.digits).join_from(objects, constants)
        with self.file.reading() as connection:
            row = connection.execute(query.where(objects.c.label == label)).first()
        return (row.value, row.digits) if row else None

    def assignments(self) -> dict[str, str]:
        """The A-numbers that the user has recorded, by label."""
        with self.file.reading() as connection:
            return {row.label: row.oeis for row in connection.execute(select(assignments))}

    def assign(self, label: str, anumber: str) -> None:
        with self.file.writing() as connection:
            connection.execute(delete(assignments).where(assignments.c.label == label))
            connection.execute(insert(assignments).values(label=label, oeis=anumber))

    def write(self, batch: Iterable[Computed]) -> None:
        """Put each object in the place of its earlier self, all in one transaction."""
        with self.file.writing() as connection:
            for computed in batch:
                new, old = computed.object, _object(connection, computed.object.label)
                is_same = old and old.fingerprint == new.fingerprint
                # Another build may have gone further since this one made its plan.
                if not (old and is_same and (old.last_n or 0) > (new.last_n or 0)):
                    _insert_values(connection, _replace(connection, new, old), computed)


def _object(connection: Connection, label: str) -> StoredObject | None:
    row = connection.execute(_ONE_OBJECT, {"label": label}).first()
    return StoredObject(*row) if row else None


def _replace(connection: Connection, new: StoredObject, old: StoredObject | None) -> int:
    """Drop the old object with its values, write the new one's own row, and return its id."""
    if old:
        old_id = connection.scalar(select(objects.c.id).where(objects.c.label == old.label))
        for column in (terms.c.object_id, constants.c.object_id, objects.c.id):
            connection.execute(delete(column.table).where(column == old_id))
    values = dict(vars(new))
    values["known_oeis"] = values.pop("oeis")
    return connection.execute(insert(objects), values).lastrowid


def _insert_values(connection: Connection, object_id: int, computed: Computed) -> None:
    stored = computed.object
    if stored.kind == "constant":
        row = {"object_id": object_id, "value": computed.rows[0][0], "digits": computed.digits}
        connection.execute(insert(constants), row)
        return
    first_k = NO_COLUMN if stored.kind == "sequence" else 0
    entries: list[tuple[int, int, int, str]] = []
    for n, values in enumerate(computed.rows, stored.first_n or 0):
        entries += zip(repeat(object_id), repeat(n), count(first_k), values)
    # Tuples straight to the driver: Core would build a dict for each term.
    connection.exec_driver_sql("INSERT INTO term VALUES (?, ?, ?, ?)", entries)
