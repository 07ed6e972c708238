from collections.abc import Iterator
from functools import lru_cache, partial

from mbelldb import Formula, Model, Remark, Sequence, conjectured, family, proved
from mbelldb.maths.audits import bell_residues
from mbelldb.maths.bell import pass_cost, primitives
from mbelldb.maths.carriers import dobinski_series, kappa
from mbelldb.maths.congruence import bell_modulo
from mbelldb.maths.dobinski import bell_term
from mbelldb.maths.models import urn_arrangements
from mbelldb.plugins import (
    PAPER,
    URN_RULE,
    kappa_of,
    marble_drops,
    stated_twice,
    titled,
    urn_legend,
)

RECURRENCE = "a(n) = Sum_{k=0..n-m} binomial(n-m,k)*m^k*a(n-m-k) for n >= m"
SHIFT = "a(n+m) = Sum_{k=0..n} binomial(n,k)*m^(n-k)*a(k) for n >= 0"
OGF = "G.f. A(x) satisfies: A(x) = %s + x^m*A(x/(1 - m*x))/(1 - m*x)"
ODE = "E.g.f. A(x) satisfies: (d/dx)^m A(x) = exp(m*x)*A(x)"
TOUCHARD = (
    "Sum_{j=0..m} (-1)^j*binomial(m,j)*a(n+(m-j)*p+j) == a(n) (mod p) "
    "for n >= 0, prime p not dividing m"
)
PERIODIC = "a(n+m) == a(n) (mod m) for n >= 0"
ASYMPTOTIC = "a(n) ~ K*Sum_{k>=0} (m*k)^n/(m^k*k!)^m, where K = %s"
DOBINSKI = "a(n) = exp(-1)*Sum_{k>=0} k^n/k! for n >= 0"
FINITE_DOBINSKI = (
    "a(n) = m^(1-m)*[x^(m-1)] Sum_{i=0..floor(n/m)} Sum_{j=0..floor(n/m)-i} "
    "(m*(i+x))^n*%s/(m^i*(-m)^j*Pochhammer(1+x,i)*Pochhammer(1-x,j))^m for n >= 0"
)
BESSEL_EGFS = {
    None: "(BesselK(0,1) + BesselK(1,1))*BesselI(0,exp(x)) "
    "+ (BesselI(1,1) - BesselI(0,1))*BesselK(0,exp(x))",
    0: "BesselK(1,1)*BesselI(0,exp(x)) + BesselI(1,1)*BesselK(0,exp(x))",
    1: "BesselK(0,1)*BesselI(0,exp(x)) - BesselI(0,1)*BesselK(0,exp(x))",
}
OPERATORS = (
    "b(m,n) = s(m,n) for n >= 0, where b(0,n) = a(n); "
    "b(j,n) = Sum_{k=0..n} binomial(n,k)*b(j-1,k) for j >= 1; s(j,n) = a(n+j)"
)
ODE_IN_T = "E.g.f. A(x) satisfies: %s = t^m*f(t), where f(t) = A(log(t))"
EXPANDED = "Sum_{k=0..m} Stirling2(m,k)*t^k*(d/dt)^k f(t)"
WRITTEN_OUT = {1: "t*f'(t)", 2: "t^2*f''(t) + t*f'(t)"}

# One pass gives the composite and every primitive, which a build asks for one after another.
_primitives = lru_cache(maxsize=1)(primitives)


@family("bell")
def bell(m: int) -> Iterator[Sequence | Formula | Remark]:
    """The composite m-Bell sequence and its m primitives."""
    yield _sequence(m, None, _composite_formulas(m))
    of_a_primitive = _primitive_formulas(m)
    yield from (_sequence(m, r, of_a_primitive) for r in range(m))

    also, power = partial(proved, a="bell"), "^{#1}" if m > 1 else r"\,"
    yield also(SHIFT, "eq:m-shift-recurrence").about("shift-property")
    yield also(OPERATORS, "eq:m-shift-recurrence").about(
        "operator-equation", b=rf"(\BINOM{power} a)_{{#2}}", s=rf"(\Lshift{power} a)_{{#2}}"
    )
    yield also(ODE_IN_T % EXPANDED, "prop-general-ode")
    in_t = ODE_IN_T % WRITTEN_OUT.get(m, "(t*d/dt)^m f(t)")
    yield also(in_t, "prop-general-ode").about("ode-in-t", f="f")
    if m > 2:
        yield Remark("egf", "in the span of the $#m$ primitive solutions")


def _sequence(m: int, r: int | None, formulas: list[Formula]) -> Sequence:
    residues = range(m) if r is None else range(r, r + 1)
    name = titled(m, "Bell numbers")

    def start() -> list[int]:
        return [int(n in residues) for n in range(m)]

    def arrangements(n: int) -> Iterator[str]:
        for k in range(n + 1):
            yield from urn_arrangements(m, n, k) if k % m in residues else ()

    return Sequence(
        part="" if r is None else f"r{r}",
        name=name if r is None else f"Primitive {name} with r = {r}",
        notation="B_{#1}" if m == 1 else "B^{(#m)}_{#1}" if r is None else "B^{(#m,#r)}_{#1}",
        last=600,
        terms=lambda n: map(sum, zip(*(_primitives(m, n)[j] for j in residues), strict=True)),
        cost=partial(pass_cost, m),
        audit=lambda n, p: bell_residues(m, start(), n, p),
        term=lambda n: bell_term(m, start(), n),
        modulo=lambda indices, modulus: bell_modulo(m, start(), indices, modulus),
        estimate=lambda n: sum(kappa(m, j) for j in residues) * dobinski_series(m, n),
        references=PAPER,
        keywords=["eigen"],
        model=Model(_what_it_counts(m, r), arrangements, urn_legend(m)),
        formulas=[*formulas[:3], *_closed_egf(m, r), *formulas[3:]],
    )


def _composite_formulas(m: int) -> list[Formula]:
    return _formulas(
        m,
        start="1",
        polynomial="Sum_{j=0..m-1} x^j",
        row_sum="Sum_{k=0..n} S(n,k)",
        constant=f"Sum_{{j=0..m-1}} {kappa_of('j')}",
        numerator="(Sum_{s=0..m-1} (m*(x-j))^s)",
    )


def _primitive_formulas(m: int) -> list[Formula]:
    return _formulas(
        m,
        start="[n = r]",
        polynomial="x^r",
        row_sum="Sum_{k=0..floor((n-r)/m)} S(n,m*k+r)",
        constant=kappa_of("r"),
        numerator="(m*(x-j))^(m-1-r)",
    )


def _formulas(
    m: int, start: str, polynomial: str, row_sum: str, constant: str, numerator: str
) -> list[Formula]:
    row_sums = stated_twice(m, "cor-mbell-rowsums", "cor-2bell-rowsums")
    return [
        proved(f"a(n) = {start} for 0 <= n < m; {RECURRENCE}", "eq:m-shift-recurrence"),
        proved(OGF % polynomial, "ogf"),
        proved(ODE, "prop:mbell-egf").about("egf-ode", A=r"\mathcal{A}"),
        proved(f"a(n) = {row_sum} for n >= 0", row_sums, S="stirling2").about("row-sums"),
        proved(TOUCHARD, "touchard-congruence"),
        *([proved(PERIODIC, "periodic-congruence")] if m > 1 else []),
        # At m = 1 the estimate is Dobinski's formula, which is proved and exact.
        *([conjectured(ASYMPTOTIC % constant, "asymptotics")] if m > 1 else []),
        conjectured(FINITE_DOBINSKI % numerator, "finite-dobinski"),
    ]


def _closed_egf(m: int, r: int | None) -> list[Formula]:
    if m == 1:
        return [
            proved("E.g.f.: exp(exp(x) - 1)", "eq-bell-egf").about("egf"),
            proved(DOBINSKI, "eq-bell-dobinski").about("dobinski"),
        ]
    return [proved(f"E.g.f.: {BESSEL_EGFS[r]}", "thm-m2-egf").about("egf")] if m == 2 else []


def _what_it_counts(m: int, r: int | None) -> str:
    if m == 1:
        return "partitions of {1, ..., n}"
    used = "" if r is None else f" so that the number of compartments used is {r} mod {m}"
    return f"{marble_drops(m)}{used}, {URN_RULE}"
