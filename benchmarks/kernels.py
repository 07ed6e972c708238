"""The kernels against PARI/GP, FLINT and each other. Only the computing is timed."""

import subprocess
from collections.abc import Iterator
from functools import partial

from flint import fmpz_mat

from benchmarks.timing import Line, Timed, best, call, faster, require_agreement
from mbelldb.maths.bell import primitives
from mbelldb.maths.dobinski import bell_term
from mbelldb.maths.hankel import hankel_determinants

PRIME = 2**61 - 1
# Our own pass over the rows, with a polynomial for each residue so that PARI's loops run in C.
# It beats the same pass on vectors, in place or not.
PARI = """
primitives(m, N) = {
  my(R = vector(m, r, Pol(r == 1)), S = matrix(m, N + 1));
  for(n = 0, N,
    for(r = 1, m, S[r, n + 1] = vecsum(Vec(R[r])));
    R = vector(m, r, if(r == 1, x*(m*deriv(R[1]) + R[m]), m*x*deriv(R[r]) + R[r - 1])));
  S
};
start = getwalltime(); S = primitives(%d, %d); print(getwalltime() - start);
for(r = 1, matsize(S)[1], for(n = 1, #S, print(S[r, n] %% %d)));
"""


def in_pari(m: int, last: int) -> Timed:
    command = ["gp", "-q", "-f", "-s", "1G"]
    printed = subprocess.check_output(command, input=PARI % (m, last, PRIME), text=True)
    milliseconds, *residues = map(int, printed.split())
    return Timed(residues, milliseconds / 1000)


def in_flint(terms: list[int]) -> list[int]:
    sizes = range(1, len(terms) // 2 + 2)
    return [int(fmpz_mat([terms[i : i + size] for i in range(size)]).det()) for size in sizes]


def run() -> Iterator[Line]:
    for m in (1, 3, 6):
        work = f"All primitives of m = {m} to n = 2000, against PARI/GP"
        ours, peer = best(5, partial(call, primitives, m, 2000), partial(in_pari, m, 2000))
        require_agreement(work, [t % PRIME for terms in ours.answer for t in terms], peer.answer)
        yield faster(work, ours, peer, 2)

    work = "Hankel determinants of `bell.m3` to n = 100, against `fmpz_mat.det`"
    bell = [int(sum(parts)) for parts in zip(*primitives(3, 200), strict=True)]
    ours, peer = best(3, partial(call, hankel_determinants, bell), partial(call, in_flint, bell))
    require_agreement(work, ours.answer, peer.answer)
    yield faster(work, ours, peer, 40)

    work = "`bell.m3.r1` at n = 5000, against our pass over the rows"
    ours, peer = call(bell_term, 3, [0, 1, 0], 5000), call(primitives, 3, 5000)
    require_agreement(work, ours.answer, peer.answer[1][-1])
    yield faster(work, ours, peer, 10)
