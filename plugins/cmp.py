from collections.abc import Iterator

from mbelldb import Cost, Formula, Triangle, family, proved
from mbelldb.maths.audits import bell_residues
from mbelldb.maths.bell import pass_cost, primitives
from mbelldb.plugins import CARRIERS, FALLING, PAPER

RECURRENCE = (
    "T(n,k) = [n = k] for 0 <= n <= m-1, 0 <= k <= m-1; "
    "T(n,k) = Sum_{j=0..n-m} binomial(n-m,j)*m^j*T(n-m-j,k) for n >= m, 0 <= k <= m-1"
)
RESIDUE_SUMS = "T(n,k) = Sum_{j=0..floor((n-k)/m)} S(n,m*j+k) for n >= 0, 0 <= k <= m-1"
DOBINSKI = (
    f"Sum_{{k>=0}} (m*k)^n/(m^k*k!)^m = Sum_{{j=0..m-1}} T(n,j)*C(j,1) for n >= 0, where {CARRIERS}"
)
# Its initial values are the powers of a free x, so it stands for every solution.
ANY_SOLUTION = (
    "b(n) = Sum_{j=0..m-1} x^j*T(n,j) for n >= 0, where b(n) = x^n for 0 <= n < m; "
    "b(n) = Sum_{k=0..n-m} binomial(n-m,k)*m^k*b(n-m-k) for n >= m"
)
LAW = f"P(k) = (y/m)^(m*k)/(k!^m*C(0,y)); {CARRIERS}"
POWERED_FACTORIAL = (
    "E[(Product_{i=0..j-1} (X - i))^z] = y^j for j >= 0, y > 0, z > 0, "
    "where P(k) = y^k/(k!^z*Z); Z = Sum_{i>=0} y^i/i!^z"
)
FACTORIAL = f"E[F(m*X,n)] = y^n*C(n mod m,y)/C(0,y) for n >= 0, y > 0, where {FALLING}; {LAW}"
RAW = (
    "m^n*E[X^n] = V(n,y)/C(0,y) for n >= 0, y > 0, "
    f"where V(n,y) = Sum_{{k=0..n}} S(n,k)*y^k*C(k mod m,y); {LAW}"
)
AT_ONE = (
    "m^n*E[X^n] = Sum_{j=0..m-1} T(n,j)*C(j,1)/C(0,1) for n >= 0, "
    f"where P(k) = 1/((m^k*k!)^m*C(0,1)); {CARRIERS}"
)


@family("cmp")
def cmp(m: int) -> Iterator[Triangle | Formula]:
    """Coefficients of the CMP moments at y = 1: the primitive m-Bell numbers side by side."""

    def audit(last: int, p: int) -> Iterator[tuple[int, ...]]:
        starts = ([int(n == r) for n in range(m)] for r in range(m))
        return zip(*(bell_residues(m, start, last, p) for start in starts), strict=True)

    yield Triangle(
        name=(
            "Scaled moment coefficients of the Conway-Maxwell-Poisson distribution "
            f"with nu = {m} and lambda = {f'1/{m}^{m}' if m > 1 else 1}"
        ),
        width=m,
        rows=lambda n: zip(*primitives(m, n), strict=True),
        cost=lambda n: pass_cost(n) + Cost(pass_cost(n).digits * (m - 1)),
        audit=audit,
        references=PAPER,
        formulas=[
            proved(RECURRENCE, "cor-mbell-rowsums"),
            proved(RESIDUE_SUMS, "cor-mbell-rowsums", S="stirling2"),
            proved(DOBINSKI, "thm-general-dobinski"),
        ],
    )
    yield proved(ANY_SOLUTION, "cor-mbell-rowsums", T="cmp")
    yield proved(POWERED_FACTORIAL, "lem-cmp-factorial")
    yield proved(FACTORIAL, "thm-cmp-falling")
    yield proved(RAW, "thm-cmp-moments", S="stirling2")
    yield proved(AT_ONE, "cor-cmp-mbell", T="cmp")
