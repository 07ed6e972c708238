"""Reading and writing objects."""

from dataclasses import asdict, fields
from pathlib import Path

from sqlalchemy import Connection, delete, func, insert, select
from sqlalchemy.dialects.sqlite import insert as upsert

from mbelldb.store.file import StoreFile
from mbelldb.store.records import Computed, StoredObject
from mbelldb.store.schema import NO_COLUMN, REVISIONS, assignments, constants, objects, terms

_OEIS = func.coalesce(assignments.c.oeis, objects.c.known_oeis).label("oeis")
_OBJECTS = select(
    *(_OEIS if field.name == "oeis" else objects.c[field.name] for field in fields(StoredObject))
).select_from(objects.outerjoin(assignments, assignments.c.label == objects.c.label))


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

    def write(self, computed: Computed) -> None:
        """Put an object in the place of its earlier self, in one transaction."""
        new = computed.object
        with self.file.writing() as connection:
            old = _object(connection, new.label)
            # Another build may have gone further since this one made its plan.
            if old and old.fingerprint == new.fingerprint and (old.last_n or 0) > (new.last_n or 0):
                return
            object_id = _replace(connection, new)
            if computed.digits is not None:
                value = {"value": computed.rows[0][0], "digits": computed.digits}
                connection.execute(insert(constants).values(object_id=object_id, **value))
                return
            first_k = NO_COLUMN if new.kind == "sequence" else 0
            entries = [
                (object_id, n, k, value)
                for n, row in enumerate(computed.rows, new.first_n or 0)
                for k, value in enumerate(row, first_k)
            ]
            # Tuples straight to the driver: Core would build a dict for each term.
            connection.exec_driver_sql(str(insert(terms).compile(connection)), entries)


def _object(connection: Connection, label: str) -> StoredObject | None:
    row = connection.execute(_OBJECTS.where(objects.c.label == label)).first()
    return StoredObject(*row) if row else None


def _replace(connection: Connection, new: StoredObject) -> int:
    """Write the object's own row, drop its old values, and return its id."""
    values = asdict(new)
    values["known_oeis"] = values.pop("oeis")
    statement = upsert(objects).values(values).on_conflict_do_update(["label"], set_=values)
    connection.execute(statement)
    object_id: int = connection.execute(
        select(objects.c.id).where(objects.c.label == new.label)
    ).scalar_one()
    for table in (terms, constants):
        connection.execute(delete(table).where(table.c.object_id == object_id))
    return object_id
