"""Ranks of permutations, and the checks on a listed codebook."""

import itertools
import math

import pytest

import afdm


def test_ranks_are_lexicographic_and_exact_at_any_size():
    for index, permutation in enumerate(itertools.permutations(range(5))):
        assert (afdm.rank(permutation), afdm.unrank(index, 5)) == (index, permutation)
    assert afdm.unrank(math.factorial(60) - 1, 60) == tuple(range(59, -1, -1))
    assert afdm.rank(afdm.unrank(10**70 + 7, 60)) == 10**70 + 7


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: afdm.Link(3, codebook=[[0, 1, 2], [0, 1, 2]]), "repeated"),
        (lambda: afdm.Link(3, codebook=[[0, 1, 1]]), "not a permutation"),
        (lambda: afdm.Link(3, codebook=[[0, 1, 2], [1, 0, 2], [2, 1, 0]]), "power of two"),
        (lambda: afdm.Link(3, codebook=[[0, 1]]), "for 2 subcarriers"),
        (lambda: afdm.Link(3, codebook="book.json"), "Codebook.load"),
        (lambda: afdm.Link(3, codebook=[]), "empty"),
        (lambda: afdm.unrank(6, 3), "below 3!"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
