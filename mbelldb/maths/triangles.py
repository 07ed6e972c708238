"""Triangles with T(0,0) = 1 and T(n+1,k) = weight(n,k)·T(n,k) + T(n,k−1).

Each generator is endless, keeps one row or band in memory, and works modulo `modulus` if given.
"""

from collections.abc import Callable, Iterator
from itertools import count

from gmpy2 import mpz

Weight = Callable[[int, int], int]


def two_term_rows(
    weight: Weight, modulus: int | None = None, *, width: int | None = None
) -> Iterator[list[int]]:
    """Rows 0, 1, 2, …, cut to `width` entries. One small product an entry."""
    row = [mpz(1)]
    for n in count():
        if modulus:
            row = [entry % modulus for entry in row]
        yield row
        shifted = [0, *row]
        row = [weight(n, k) * entry + shifted[k] for k, entry in enumerate(row)]
        if len(row) != width:
            row.append(shifted[-1])


def two_term_column(weight: Weight, k: int, modulus: int | None = None) -> Iterator[int]:
    """T(n,k) for n = k, k+1, …. No entry depends on a column to its right: k+1 products a term."""
    return (row[k] for row in two_term_rows(weight, modulus, width=k + 1) if len(row) > k)


def two_term_diagonal(weight: Weight, d: int, modulus: int | None = None) -> Iterator[int]:
    """T(k+d,k) for k = 0, 1, …. No entry depends on a lower diagonal: d products a term."""
    band = [mpz(1)] + [mpz(0)] * d
    for k in count():
        for j in range(1, d + 1):
            band[j] += weight(k + j - 1, k) * band[j - 1]
            if modulus:
                band[j] %= modulus
        yield band[d] % modulus if modulus else band[d]
