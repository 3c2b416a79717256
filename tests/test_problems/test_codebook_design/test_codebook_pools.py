"""Codebooks that are chosen from a pool of permutations."""

import itertools
import math

import numpy as np
import pytest
from shared_data import cases

import afdm
import gas
from problems._codebook_design.heuristic import draw_permutations
from problems.codebook import codebook, design


def least_between(rows, **options):
    return min(afdm.distance(a, b, **options) for a, b in itertools.combinations(rows, 2))


@pytest.mark.parametrize("case", cases("reference/codebooks.json"))
def test_reference_codebooks_are_reproduced(case):
    options = {name: case[name] for name in case if name != "min_distance"}
    result = gas.solve(codebook(**options), seed=0)
    book = result.solution
    assert result.value == pytest.approx(case["min_distance"], abs=1e-7)
    assert least_between(book, metric=book.metric, modulation=book.modulation) == pytest.approx(
        result.value
    )
    assert (len(book), book.quality) == (case["codewords"], "optimal")
    assert design(**options, method="clique").min_distance == pytest.approx(result.value)
    if case["subcarriers"] == 4:
        by_ranks = gas.solve(codebook(**options, formulation="ranks"), seed=0).solution
        assert by_ranks.min_distance == pytest.approx(result.value)


@pytest.mark.parametrize(("codewords", "metric"), [(2, "symbol"), (8, "symbol"), (4, "angular")])
def test_the_papers_penalty_finds_the_same_codebook_distance(codewords, metric):
    found = gas.solve(codebook(4, codewords, metric=metric, formulation="penalty"), seed=0).solution
    assert found.min_distance == pytest.approx(design(4, codewords, metric=metric).min_distance)


def test_a_penalty_too_fine_for_the_encoding_is_refused():
    with pytest.raises(gas.LimitError, match="more precision than this encoding"):
        gas.solve(codebook(4, 2, formulation="penalty"), precision=3)


def test_symmetry_loses_nothing_at_five_subcarriers():
    assert codebook(5, 4).candidates == math.comb(math.factorial(5) - 1, 3)
    assert design(5, 4).min_distance == pytest.approx(design(5, 4, method="clique").min_distance)


def lopsided(first, second):
    return abs(int(first @ [1, 3, 9, 27]) - int(second @ [1, 3, 9, 27]))


def channel_distance(first, second):
    return afdm.distance(first, second, "channel")


@pytest.mark.parametrize(
    ("metric", "distance"), [(lopsided, lopsided), ("channel", channel_distance)]
)
def test_metrics_without_symmetry_search_every_subset(metric, distance):
    everything = np.array(list(itertools.permutations(range(4))))
    table = [[distance(first, second) for first in everything] for second in everything]
    subsets = list(itertools.combinations(range(24), 3))
    best = max(min(table[i][j], table[i][k], table[j][k]) for i, j, k in subsets)
    assert codebook(4, 3, metric=metric).candidates == len(subsets)
    assert design(4, 3, metric=metric).min_distance == pytest.approx(best)


@pytest.mark.parametrize(("codewords", "quality"), [(4, "optimal in pool"), (32, "heuristic")])
@pytest.mark.slow
def test_large_designs_beat_random_ones_and_say_what_they_are(codewords, quality):
    book = design(32, codewords, modulation="bpsk")
    assert (len(book), book.quality) == (codewords, quality)
    assert least_between(book, modulation="bpsk") == pytest.approx(book.min_distance)
    draws = (draw_permutations(32, codewords, np.random.default_rng(s)) for s in range(5))
    assert book.min_distance > 1.1 * max(least_between(rows, modulation="bpsk") for rows in draws)


def test_a_search_cut_short_claims_no_optimality():
    assert gas.solve(codebook(5, 4), max_queries=3, seed=0).solution.quality == "heuristic"
    assert gas.solve(codebook(4, 2, formulation="penalty"), max_queries=0, seed=0).solution is None


def test_a_small_codebook_is_designed_on_aer():
    result = gas.solve(codebook(3, 3), backend="aer", seed=0)
    subsets = itertools.combinations(itertools.permutations(range(3)), 3)
    assert result.value == pytest.approx(max(map(least_between, subsets)))


def test_extreme_and_impossible_sizes():
    assert (len(design(3, 1)), len(design(3, 6))) == (1, 6)
    with pytest.raises(gas.InputError, match="3! = 6 permutations"):
        codebook(3, 7)
    with pytest.warns(UserWarning, match="cannot be told apart"):
        design(4, 2, c2=0.5)
