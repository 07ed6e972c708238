from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from mbelldb import Constant, Formula, Remark, family, proved
from mbelldb.maths import carriers
from mbelldb.plugins import CARRIER_TEX, CARRIERS, PAPER, polynomial_tex, stated_twice

PRIMARY = ("Sum_{k>=0} 1/(m^k*k!)^m", "hypergeom([], [1$(m-1)], 1/m^m)")
OTHERS = (
    "Sum_{k>=0} 1/(m^(m*k+m-r)*k!^r*(k+1)!^(m-r))",
    "hypergeom([], [1$(r-1), 2$(m-r)], 1/m^m)/m^(m-r)",
)
SYSTEM = (
    "(x*d/dx) C(j,x) + j*C(j,x) = x*C((j+1) mod m,x) for 0 <= j < m",
    "(x*d/dx)^m C(0,x) = x^m*C(0,x)",
)
FIRST = "C(0,t) = hypergeom([], [1$(m-1)], (t/m)^m)"
FIRST_BY_NAME = {1: "C(0,t) = exp(t)", 2: "C(0,t) = BesselI(0,t)"}
ALL_TEX = {1: r"$\{e^x\}$", 2: r"$\{I_0, I_1\}$"}
HYPERGEOMETRIC = "C(j,x) = (x/m)^(m-j)*hypergeom([], [1$(j-1), 2$(m-j)], (x/m)^m) for 1 <= j < m"
BOTH_BESSEL = "C(j,x) = BesselI(j,x) for 0 <= j < 2"
EXPANSIONS = (
    "(x*d/dx)^n C(0,x) = Sum_{k=0..n} S(n,k)*x^k*C(k mod m,x) for n >= 0",
    "C(0,x*exp(t)) = Sum_{n>=0} t^n/n!*Sum_{k=0..n} S(n,k)*x^k*C(k mod m,x) for x > 0",
)
AT_EXP = (
    "(d/dx)^m C(0,exp(x)) = exp(m*x)*C(0,exp(x))",
    "C(0,exp(x)) = Sum_{n>=0} x^n/n!*Sum_{k>=0} (m*k)^n/(m^k*k!)^m",
)
NAMED_EXPANSION = (
    "(x*d/dx)^n C(0,x) = V(n,x) = Sum_{k=0..n} S(n,k)*x^k*C(k mod m,x) for n >= 0, "
    f"where V(n,x) = Sum_{{i>=0}} (m*i)^n*(x/m)^(m*i)/i!^m; {CARRIERS}"
)
POLYNOMIALS_EGF = (
    "G(t,x) = Sum_{n>=0} B(n,x)*t^n/n! for x > 0, "
    "where G(t,x) = x*(BesselK(0,x) + BesselK(1,x))*BesselI(0,x*exp(t)) "
    "+ x*(BesselI(1,x) - BesselI(0,x))*BesselK(0,x*exp(t)); B(n,x) = Sum_{k=0..n} S(n,k)*x^k"
)
DOBINSKI = "Sum_{k>=0} (2*k)^n/(2^k*k!)^2 = v(n)*BesselI(0,1) + u(n)*BesselI(1,1) for n >= 0"
BESSEL = {
    "thm-bessel-dobiski": (
        "BesselI(0,exp(x)) = Sum_{n>=0} (v(n)*BesselI(0,1) + u(n)*BesselI(1,1))*x^n/n!",
    ),
    "thm-besselk-dobinski": (
        "BesselK(0,exp(x)) = Sum_{n>=0} (v(n)*BesselK(0,1) - u(n)*BesselK(1,1))*x^n/n!",
    ),
    "thm-carrier-expansion": (
        "(x*d/dx)^n BesselK(0,x) = Sum_{k=0..n} (-1)^k*S(n,k)*x^k*BesselK(k mod 2,x) "
        "for n >= 0, x > 0",
    ),
}


@family("carrier")
def carrier(m: int) -> Iterator[Constant | Formula | Remark]:
    """The hyper-Bessel carriers C_r at 1."""
    for r in range(m):
        yield Constant(
            part=f"r{r}",
            name=f"Hyper-Bessel carrier C_{r}(1) of modulus {m}",
            notation="C^{(#m)}_{#r}(1)",
            value=partial(carriers.carrier, m, r, Fraction(1)),
            references=PAPER,
            formulas=[
                proved(f"Equals {text}", "prop-hyper-bessel") for text in (OTHERS if r else PRIMARY)
            ],
        )

    first = proved(f"{FIRST_BY_NAME.get(m, FIRST)}, where {CARRIERS}", "prop-hyper-bessel")
    yield first.about("primary-carrier", C=CARRIER_TEX)
    yield Remark(
        "carrier-system", ALL_TEX.get(m, r"$\{C^{(#m)}_r : 0 \le r < #m\}$ (hyper-Bessel)")
    )

    special = {1: [FIRST], 2: [FIRST, HYPERGEOMETRIC, BOTH_BESSEL]}
    identities = [*SYSTEM, *special.get(m, [HYPERGEOMETRIC])]
    expansion = stated_twice(m, "thm-general-carrier-expansion", "thm-carrier-expansion")
    yield from (proved(f"{text}, where {CARRIERS}", "prop-hyper-bessel") for text in identities)
    yield from (
        proved(f"{text}, where {CARRIERS}", expansion, S="stirling2") for text in EXPANSIONS
    )
    yield from (proved(f"{text}, where {CARRIERS}", "thm-general-dobinski") for text in AT_EXP)
    if m == 2:
        also = partial(proved, v="bell.r0", u="bell.r1", S="stirling2")
        yield also(DOBINSKI, "thm-bessel-dobiski").about("dobinski", v="v_{#1}", u="u_{#1}")
        yield also(POLYNOMIALS_EGF, "thm-bb-polynomials").about("operational", B=polynomial_tex(2))
        yield from (also(text, source) for source, texts in BESSEL.items() for text in texts)
    elif m > 2:
        named = proved(NAMED_EXPANSION, expansion, S="stirling2")
        yield named.about("operational", C=CARRIER_TEX, V="V_{#1}(#2)")
