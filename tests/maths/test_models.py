from itertools import islice

from mbelldb.maths import models


def test_the_urn_arrangements_of_4_marbles_in_3_compartments_are_the_papers():
    assert sorted(models.urn_arrangements(2, 4, 3)) == [
        "1 3/2 | 4",
        "1 4/2 | 3",
        "1/2 3 | 4",
        "1/2 4 | 3",
    ]


def test_no_marbles_have_one_arrangement_and_too_many_compartments_have_none():
    assert list(models.urn_arrangements(2, 0, 0)) == ["()"]
    assert list(models.urn_arrangements(2, 3, 4)) == []
    assert list(models.urn_arrangements(2, 3, 0)) == []


def test_4_never_follows_3_when_m_is_2():
    assert sorted(models.restricted_permutations(2, 4, 3)) == [
        "(1 3)(2)(4)",
        "(1 4)(2)(3)",
        "(1)(2 3)(4)",
        "(1)(2 4)(3)",
    ]


def test_the_first_members_of_a_vast_set_come_at_once_and_without_recursion():
    assert len(list(islice(models.urn_arrangements(3, 1500, 40), 3))) == 3
    assert len(list(islice(models.restricted_permutations(3, 1200, 1190), 3))) == 3


def test_the_counts_are_the_papers():
    assert models.succession_counts(2, 5) == [0, 0, 8, 12, 8, 1]
    assert models.file_placement_counts(2, 6) == [0, 0, 64, 96, 52, 12, 1]
    assert models.parity_admissible_counts(6) == [0, 0, 64, 96, 52, 12, 1]
    assert [models.odd_order_count(n) for n in range(7)] == [1, 1, 1, 3, 9, 45, 225]
