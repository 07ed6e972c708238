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
# Our own pass over the rows, in the two ways that were fastest of those tried. The better counts.
ON_A_VECTOR = """
  my(R = vector(N + 2, k, k == 1), W = vector(N + 2, k, (k - 1)\\m*m));
  for(n = 0, N,
    for(r = 1, m, S[r, n + 1] = sum(j = 0, (n + 1 - r)\\m, R[m*j + r]));
    forstep(k = n + 2, 2, -1, R[k] = W[k]*R[k] + R[k - 1]);
    R[1] = 0);
"""
ON_POLYNOMIALS = """
  my(R = vector(m, r, Pol(r == 1)), last);
  for(n = 0, N,
    for(r = 1, m, S[r, n + 1] = vecsum(Vec(R[r])));
    last = R[m];
    forstep(r = m, 2, -1, R[r] = m*x*deriv(R[r]) + R[r - 1]);
    R[1] = x*(m*deriv(R[1]) + last));
"""
PARI = """
primitives(m, N) = {my(S = matrix(m, N + 1)); %s S};
start = getwalltime(); S = primitives(%d, %d); print(getwalltime() - start);
for(r = 1, matsize(S)[1], for(n = 1, #S, print(S[r, n] %% %d)));
"""


def in_pari(body: str, m: int, last: int) -> Timed:
    command = ["gp", "-q", "-f", "-s", "64M"]
    printed = subprocess.check_output(command, input=PARI % (body, m, last, PRIME), text=True)
    milliseconds, *residues = map(int, printed.split())
    return Timed(residues, milliseconds / 1000)


def in_flint(terms: list[int]) -> list[int]:
    sizes = range(1, len(terms) // 2 + 2)
    return [int(fmpz_mat([terms[i : i + size] for i in range(size)]).det()) for size in sizes]


def run() -> Iterator[Line]:
    for m in (1, 3, 6):
        work = f"All primitives of m = {m} to n = 2000, against PARI/GP"
        programs = (partial(in_pari, body, m, 2000) for body in (ON_A_VECTOR, ON_POLYNOMIALS))
        ours, *peers = best(5, partial(call, primitives, m, 2000), *programs)
        residues = [term % PRIME for terms in ours.answer for term in terms]
        for peer in peers:
            require_agreement(work, residues, peer.answer)
        yield faster(work, ours, min(peers, key=lambda peer: peer.seconds), 2)

    work = "Hankel determinants of `bell.m3` to n = 100, against `fmpz_mat.det`"
    bell = [int(sum(parts)) for parts in zip(*primitives(3, 200), strict=True)]
    ours, peer = best(3, partial(call, hankel_determinants, bell), partial(call, in_flint, bell))
    require_agreement(work, ours.answer, peer.answer)
    yield faster(work, ours, peer, 40)

    work = "`bell.m3.r1` at n = 5000, against our pass over the rows"
    ours, peer = call(bell_term, 3, [0, 1, 0], 5000), call(primitives, 3, 5000)
    require_agreement(work, ours.answer, peer.answer[1][-1])
    yield faster(work, ours, peer, 10)
