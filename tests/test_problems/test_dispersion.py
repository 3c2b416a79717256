"""Max-min dispersion, by each formulation, and max-sum."""

import itertools

import numpy as np
import pytest

import gas
from problems.dispersion import clique_search, dispersion

FORMULATIONS = ["bottleneck", "ranks", "penalty"]


def least(distances, points):
    return min(distances[i, j] for i, j in itertools.combinations(points, 2))


@pytest.mark.parametrize("seed", range(24))
def test_every_formulation_is_max_min_or_says_that_it_lacks_precision(seed):
    rng = np.random.default_rng(seed)
    choose = 2 + seed % 4
    all_distinct = seed % 3 == 0
    entries = rng.random((9, 9)) if all_distinct else rng.integers(1, 7, (9, 9)) / 9
    upper = np.triu(entries, 1)
    distances = upper + upper.T
    best = max(least(distances, points) for points in itertools.combinations(range(9), choose))
    assert clique_search(distances, choose)[0] == best
    for name in FORMULATIONS:
        try:
            points = gas.exhaustive(dispersion(distances, choose, formulation=name)).solution
        except gas.LimitError as error:
            assert "precision" in error.reason
            assert name != "bottleneck" and all_distinct
        else:
            assert (len(points), least(distances, points)) == (choose, best)


def test_a_penalty_too_fine_for_any_encoding_is_refused():
    with pytest.raises(gas.LimitError, match="bits of precision"):
        dispersion(size=20, choose=6, formulation="penalty")


def test_max_sum_is_brute_force():
    points = np.random.default_rng(0).random(9)
    distances = abs(points[:, None] - points)
    best = max(distances[np.ix_(s, s)].sum() / 2 for s in itertools.combinations(range(9), 4))
    result = gas.solve(dispersion(distances, 4, objective="max-sum"), seed=0)
    assert result.value == pytest.approx(best)
