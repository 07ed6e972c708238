import math
from itertools import count

import mpmath
import pytest

import mbelldb
from mbelldb import bfile
from mbelldb.oeis.drafting.listing import Listing, data, listing

SEQUENCE = """
@family("mine")
def mine(m):
    return Sequence(name="Mine", {})
"""


def listed(label, last=None, **options):
    database = mbelldb.open(**options)
    return listing(database.reader, database.resolve(label), last)


def test_the_bfile_of_a007472_ends_where_the_oeis_one_does(run):
    done = run("oeis", "bfile", "A007472")
    assert done.out.startswith("0 1\n1 1\n2 1\n3 3\n4 9\n5 29\n")
    assert done.out.splitlines()[-1].startswith("576 ")
    assert "n = 576" in done.err
    assert "1000 digits" in done.err


def test_a_term_of_1000_digits_stays_and_one_of_1001_does_not(plugin):
    path = plugin(SEQUENCE.format("terms=lambda n: ((-10) ** i for i in range(n + 1))"))
    assert listed("mine.m1", plugins=[path]).last == 999


def test_superfactorials_are_not_computed_far_past_the_limit(monkeypatch):
    from mbelldb.plugins import hankel

    asked, determinants = [], hankel.hankel_determinants
    monkeypatch.setattr(
        hankel, "hankel_determinants", lambda terms: asked.append(len(terms)) or determinants(terms)
    )
    every = (math.prod(map(math.factorial, range(n + 1))) for n in range(60))
    expected = [term for term in every if term < 10**1000]
    assert listed("hankel.m1", 10**6).terms == expected
    assert max(asked) < 3 * len(expected)


def test_a_triangle_is_flattened_in_whole_rows_to_about_10000_terms(run):
    done = run("oeis", "bfile", "stirling2.m1")
    assert done.out.splitlines()[-2:] == [f"10009 {math.comb(140, 2)}", "10010 1"]
    assert not done.err


def test_a_column_is_numbered_from_its_offset():
    assert bfile("stirling2.m2.col3", 5) == "3 1\n4 4\n5 12\n"


def test_a_constants_digits_are_cut_and_not_rounded():
    assert bfile("carrier.m1.r0", 3) == "1 2\n2 7\n3 1\n"


def test_a_constant_has_10000_right_digits():
    with mpmath.workdps(10_020):
        expected = mpmath.libmp.numeral(int(mpmath.e * mpmath.mpf(10) ** 9999), size=10_000)
    assert "".join(map(str, listed("carrier.m1.r0").terms)) == expected


def test_a_plugin_that_knows_few_terms_gives_those(plugin, run):
    path = plugin(SEQUENCE.format("last=4, terms=lambda n: [2, 3, 5, 7, 11]"))
    done = run("oeis", "bfile", "mine.m1", "--plugin", path)
    assert (done.code, done.out.splitlines()[-1]) == (0, "4 11")
    assert "ends at n = 4" in done.err
    assert run("oeis", "bfile", "mine.m1", "--n", 5, "--plugin", path).refuses("stops before")


def test_without_its_plugin_a_constant_keeps_only_digits_that_rounding_cannot_change(plugin):
    path = plugin("""
        from flint import arb
        @family("mine")
        def mine(m):
            return Constant(name="Mine", value=lambda: arb(123457) / 10**7 - arb(10) ** -150)
    """)
    mbelldb.build(m=1, families=["mine"], plugins=[path], jobs=1)
    assert listed("mine.m1") == Listing(-1, [[1], [2], [3], [4], [5]], "reach")


@pytest.mark.parametrize(
    ("label", "n", "cause"),
    [
        ("bell.m2", -1, "starts at n = 0"),
        ("stirling2.m2.col3", 2, "starts at n = 3"),
        ("stirling2.m2.diag0", 10**40, "limit"),
        ("kappa.m2.r0", 10**40, "limit"),
    ],
)
def test_an_impossible_length_is_refused(run, label, n, cause):
    assert run("oeis", "bfile", label, "--n", n).refuses(cause)


def test_the_data_has_four_terms_however_long_they_are():
    assert len(data(Listing(0, [[10**300]] * 9)).terms) == 4


def test_the_data_gets_past_a_long_run_of_ones():
    assert data(listed("bell.m100", 150)).terms[99:] == [1, 1, 101, 101**2, 101**3, 101**4]


@pytest.mark.parametrize("label", ["stirling2.m2", "lah.m3.rowsums", "lah.m2.diag1", "cmp.m3"])
def test_the_length_of_a_bfile_does_not_depend_on_the_clock(monkeypatch, label):
    usual = listed(label)
    monkeypatch.setattr("mbelldb.oeis.drafting.listing.process_time", count(0, 1000).__next__)
    assert listed(label) == usual
