"""The knapsack's dynamic programme, against all packings."""

import itertools
import math

import numpy as np
import pytest

from problems._classical.k_best import KBest
from problems._classical.knapsack_programme import best_packings


@pytest.mark.parametrize("count", [1, 20, 1000])
@pytest.mark.parametrize("capacity", [0, 5, 14, 99])
def test_every_packing_above_the_bound_is_listed(capacity, count):
    rng = np.random.default_rng(capacity)
    values = rng.integers(-1, 9, 8) / 2
    weights = rng.integers(0, 8, 8)
    packings = itertools.product([0, 1], repeat=8)
    value_of = {packing: values @ packing for packing in packings if weights @ packing <= capacity}

    k_best = KBest(count, stages=8, ties=True)
    rows = best_packings(values, weights, capacity, k_best, math.inf)

    bound = -k_best.bound
    listed = set(map(tuple, rows.tolist()))
    left_out = value_of.keys() - listed
    assert len(listed) == len(rows) >= min(count, len(value_of))
    assert bound == max((value_of[packing] for packing in left_out), default=-math.inf)
    assert min(value_of[packing] for packing in listed) >= bound
    assert bound < max(value_of.values())
