"""The peer of `mbelldb build`: the same terms by gmpy2 and sqlite3 alone, on one core.

It has our algorithms, one table and one transaction, and it checks nothing.
"""

import sqlite3
import sys
from collections.abc import Callable, Iterator

from gmpy2 import mpz

from mbelldb.maths.bell import primitives
from mbelldb.maths.hankel import hankel_determinants


def triangle(weight: Callable[[int, int], int]) -> list[list[int]]:
    rows = [[mpz(1)]]
    for n in range(100):
        above = [*rows[-1], 0]
        rows.append([weight(n, k) * above[k] + above[k - 1] for k in range(n + 2)])
    return rows


def terms(m: int) -> Iterator[tuple[str, int, int, str]]:
    parts = primitives(m, 600)
    triangles = {
        "stirling2": triangle(lambda n, k: k - k % m),
        "stirling1": triangle(lambda n, k: n - n % m),
        "stirling1-signed": triangle(lambda n, k: n % m - n),
        "lah": triangle(lambda n, k: n - n % m + k - k % m),
        "cmp-lambda": triangle(lambda n, k: k // m),
        "cmp": [[part[n] for part in parts] for n in range(101)],
    }
    bells = {f".r{r}": part for r, part in enumerate(parts)}
    bells[""] = list(map(sum, zip(*parts, strict=True)))
    sequences = {f"{f}.m{m}.rowsums": list(map(sum, triangles[f])) for f in ("stirling1", "lah")}
    for part, bell in bells.items():
        sequences[f"bell.m{m}{part}"] = bell
        sequences[f"hankel.m{m}{part}"] = hankel_determinants(bell[:101])
    for family, rows in triangles.items():
        label = f"{family}.m{m}"
        yield from ((label, n, k, str(t)) for n, row in enumerate(rows) for k, t in enumerate(row))
    for label, sequence in sequences.items():
        yield from ((label, n, -1, str(term)) for n, term in enumerate(sequence))


if __name__ == "__main__":
    with sqlite3.connect(sys.argv[1]) as db:
        db.execute("PRAGMA page_size = 16384")
        db.execute("CREATE TABLE terms (label, n, k, value, PRIMARY KEY (label, n, k))")
        for m in range(1, 7):
            db.executemany("INSERT INTO terms VALUES (?, ?, ?, ?)", terms(m))
