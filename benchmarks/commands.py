"""Whole commands, from start to exit, in the working folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks.timing import Line, Timed, best, megabytes, python, require_agreement, under, within

MBELLDB = ("-m", "mbelldb")
BUILD = (*MBELLDB, "build", "--m", "1..6")
PLAIN_BUILD = Path(__file__).with_name("plain_build.py")


def afresh(file: str, *arguments: object) -> Timed:
    Path(file).unlink(missing_ok=True)
    return python(*arguments, file)


def terms(file: str) -> list[tuple[object, ...]]:
    with closing(sqlite3.connect(file)) as db:
        return sorted(db.execute("SELECT label, n, coalesce(k, -1), value FROM terms"))


def run() -> Iterator[Line]:
    work = "`build --m 1..6`, against a plain gmpy2 and sqlite3 script"
    build = partial(afresh, "mbell.db", *BUILD, "--db")
    ours, peer = best(7, build, partial(afresh, "plain.db", PLAIN_BUILD))
    require_agreement(work, terms("mbell.db"), terms("plain.db"))
    yield within(work, ours, peer, 2)
    yield under("Its memory", megabytes(*BUILD, "--db", "memory.db"), 300, "MB")

    usage, show, typer = best(
        15,
        partial(python, *MBELLDB, "--help"),
        partial(python, *MBELLDB, "show", "bell.m3", "--n", 10),
        partial(python, "-c", "import typer"),
    )
    require_agreement("show", show.answer.split()[-1], "23635")
    yield within("`--help`, against `import typer`", usage, typer, 3.5)
    yield within("`show bell.m3 --n 10` from a store, against `import typer`", show, typer, 8)

    lah = (*BUILD, "--family", "lah", "--n")
    large, small = best(
        3,
        partial(afresh, "large.db", *lah, 320, "--db"),
        partial(afresh, "small.db", *lah, 100, "--db"),
    )
    growth = Path("large.db").stat().st_size / Path("small.db").stat().st_size
    work = "`build --family lah --n 320`, against row 100; the limit is the ratio of the bytes"
    yield within(work, large, small, growth)
    yield under("Its memory", megabytes(*lah, 320, "--db", "memory-lah.db"), 300, "MB")

    yield under("`verify` of the default store", python(*MBELLDB, "verify").seconds, 30, "s")
