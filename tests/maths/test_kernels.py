"""Each fast kernel against the plain definition."""

from itertools import islice
from math import comb

import pytest
from flint import fmpz, fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from mbelldb.maths import audits
from mbelldb.maths.bell import primitives
from mbelldb.maths.hankel import hankel_determinants
from mbelldb.maths.triangles import two_term_column, two_term_diagonal, two_term_rows

P = 2**61 - 1
seeded = settings(derandomize=True, deadline=None, max_examples=400)


def by_binomial_recurrence(m, start, last):
    terms = list(start)
    for n in range(last + 1 - m):
        terms.append(sum(comb(n, k) * m ** (n - k) * terms[k] for k in range(n + 1)))
    return terms[: last + 1]


def plain_determinants(terms):
    sizes = range(1, (len(terms) + 1) // 2 + 1)
    return [int(fmpz_mat([terms[i : i + s] for i in range(s)]).det()) for s in sizes]


@pytest.mark.parametrize("m", [1, 2, 3, 6, 11, 70])
def test_primitives_satisfy_the_binomial_recurrence(m):
    for r, terms in enumerate(primitives(m, 60)):
        assert terms == by_binomial_recurrence(m, [int(n == r) for n in range(m)], 60)


@seeded
@given(st.lists(st.sampled_from([0, 0, 0, 0, 1, -1, 2, -3]), min_size=1, max_size=21))
def test_hankel_kernel_agrees_with_plain_determinants_on_sequences_full_of_zeros(terms):
    terms = terms[: len(terms) - 1 + len(terms) % 2]
    assert hankel_determinants(terms) == plain_determinants(terms)


@pytest.mark.parametrize("m", range(1, 7))
def test_hankel_kernel_agrees_with_plain_determinants_on_every_primitive(m):
    for r in range(m):
        terms = by_binomial_recurrence(m, [int(n == r) for n in range(m)], 40)
        assert hankel_determinants(terms) == plain_determinants(terms)


@pytest.mark.parametrize("modulus", [None, 1, 12])
def test_weight_one_gives_the_rows_columns_and_diagonals_of_pascals_triangle(modulus):
    def binomial(n, k):
        return comb(n, k) % modulus if modulus else comb(n, k)

    def one(n, k):
        return 1

    assert next(islice(two_term_rows(one, modulus), 30, None)) == [
        binomial(30, k) for k in range(31)
    ]
    for j in (0, 1, 4):
        expected = [binomial(n, j) for n in range(j, j + 20)]
        assert list(islice(two_term_column(one, j, modulus), 20)) == expected
        assert list(islice(two_term_diagonal(one, j, modulus), 20)) == expected


def test_columns_and_diagonals_follow_a_weight_that_depends_on_n_and_k():
    def lah(n, k):
        return comb(n - 1, k - 1) * comb(n, k) * int(fmpz.fac_ui(n - k))

    def weight(n, k):
        return n + k

    assert list(islice(two_term_column(weight, 3), 9)) == [lah(n, 3) for n in range(3, 12)]
    assert list(islice(two_term_diagonal(weight, 3), 1, 9)) == [lah(k + 3, k) for k in range(1, 9)]


@pytest.mark.parametrize("m", [1, 3, 50])
def test_bell_residues_are_those_of_the_binomial_recurrence(m):
    start = list(range(2, m + 2))
    expected = [term % P for term in by_binomial_recurrence(m, start, 40)]
    assert audits.bell_residues(m, start, 40, P) == expected


def test_residues_at_m_1_are_those_of_flints_stirling_numbers():
    def table(entry):
        return [[int(entry(n, k)) % P for k in range(n + 1)] for n in range(41)]

    assert audits.second_kind_residues(1, 40, P) == table(fmpz.stirling_s2)
    assert audits.signed_first_kind_residues(1, 40, P) == table(fmpz.stirling_s1)
