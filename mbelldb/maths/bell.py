"""The primitive m-Bell sequences."""

import math

from gmpy2 import mpz

from mbelldb.limits import Cost


def primitives(m: int, last: int) -> list[list[int]]:
    """For each r < m, the terms 0..last of the primitive m-Bell sequence r.

    Term n is the sum of row n of the m-Stirling triangle over k ≡ r (mod m), so one pass over
    the rows gives them all: last²/2 small products, and one row in memory.
    """
    weights = [mpz(k - k % m) for k in range(last + 2)]
    sums: list[list[int]] = [[] for _ in range(m)]
    row = [mpz(1)]
    for _ in range(last + 1):
        for r, terms in enumerate(sums):
            terms.append(sum(row[r::m]))
        row = [w * up + left for w, up, left in zip(weights, [*row, 0], [0, *row], strict=False)]
    return sums


def pass_cost(last: int) -> Cost:
    """The digits of one sequence to n = last, and the time of the pass."""
    digits = (last + 1) * (20 + last * math.log10(last + 2) / 2.5)
    return Cost(digits, last * (digits * 1e-10 + last * 1e-7))
