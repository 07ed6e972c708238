"""`oeis import` and `oeis match` on generated bulk files, beside a plain gzip and sqlite3 script.

Run it with `python benchmarks/bulk.py [SEQUENCES]`. Each time is that of a whole process.
"""

import csv
import gzip
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

# It loads the same lines, and checks and indexes nothing.
PEER = """
import gzip, sqlite3
with sqlite3.connect("peer.db") as db:
    for name in ("stripped", "names"):
        db.execute(f"CREATE TABLE {name} (number INTEGER PRIMARY KEY, text)")
        with gzip.open(f"{name}.gz", "rt") as file:
            rows = ((int(line[1:7]), line[8:-1]) for line in file if line[0] != "#")
            db.executemany(f"INSERT INTO {name} VALUES (?, ?)", rows)
print(db.execute("SELECT count(*) FROM stripped").fetchone()[0])
"""
# A007472 without its first two terms. `match` must find this entry and no other.
PLANTED = "1,3,9,29,105,431,1969,9785,52145,296155"
WORDS = "number of partitions into distinct primes triangle read by rows expansion such that"


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:5.1f} s {self.megabytes:4.0f} MB"


def random_terms(chance: random.Random) -> Iterator[int]:
    """Digits, slow growth or fast growth, as the OEIS has."""
    kind, term = chance.randrange(5), 1
    for n in count(1):
        yield term
        if kind == 0:
            term = chance.getrandbits(8) % 10
        elif kind < 3:
            term += 1 + chance.getrandbits(8) % (4 * n)
        else:
            term = term * (2 + n // 3) + chance.getrandbits(8)


def generate(folder: Path, sequences: int) -> None:
    """Write stripped.gz and names.gz. The last entry is the planted one."""
    chance, words = random.Random(0), WORDS.split()
    with (
        gzip.open(folder / "stripped.gz", "wt", compresslevel=1) as stripped,
        gzip.open(folder / "names.gz", "wt", compresslevel=1) as names,
    ):
        for number in range(1, sequences + 1):
            data, terms = "", random_terms(chance)
            while len(data) < 190:
                data += f"{next(terms)},"
            stripped.write(f"A{number:06} ,{data if number < sequences else PLANTED + ','}\n")
            names.write(f"A{number:06} {' '.join(chance.choices(words, k=13))}.\n")


def measure(folder: Path, *arguments: str) -> Run:
    start = time.perf_counter()
    command = [sys.executable, *arguments]
    environment = os.environ | {"MBELLDB_DB": "mbell.db"}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(arguments)} failed.")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(output, time.perf_counter() - start, usage.ru_maxrss * unit / 1e6)


def main(sequences: int = 400_000) -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        generate(folder, sequences)
        measure(folder, "-m", "mbelldb", "build")
        peer = measure(folder, "-c", PEER)
        importing = ("-m", "mbelldb", "oeis", "import", "stripped.gz", "names.gz")
        first, again = measure(folder, *importing), measure(folder, *importing)
        matching = ("-m", "mbelldb", "oeis", "match", "--format", "csv")
        whole, one = measure(folder, *matching), measure(folder, *matching, "bell.m2")
        megabytes = (folder / "mbell.db").stat().st_size / 1e6
    if f"Imported {int(peer.output):,} sequences" not in first.output:
        raise SystemExit("The import and its peer disagree on the number of sequences.")
    found = {row["oeis"] for row in csv.DictReader(whole.output.splitlines())} - {""}
    if found != {f"A{sequences:06}"}:
        raise SystemExit(f"The match found {sorted(found)}, and not just the planted entry.")
    print(f"{sequences:,} sequences with names; the store grows to {megabytes:.0f} MB")
    print(f"gzip and sqlite3        {peer}")
    print(f"oeis import             {first}  {first.seconds / peer.seconds:.1f} times the peer")
    print(f"oeis import, replacing  {again}")
    print(f"oeis match              {whole}")
    print(f"oeis match bell.m2      {one}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
