"""Murty's ranked assignments, against all assignments."""

import itertools
import math

import numpy as np
import pytest

from problems._classical.assignments import cheapest_assignments


@pytest.mark.parametrize("count", [1, 17, 120, 200])
def test_assignments_come_in_order_and_once_each(count):
    costs = np.random.default_rng(count).integers(6, size=(5, 5)).astype(float)
    totals = sorted(costs[range(5), p].sum() for p in itertools.permutations(range(5)))
    rows, bound = cheapest_assignments(costs, count, math.inf)
    assert costs[range(5), rows].sum(axis=1).tolist() == totals[:count]
    assert len(np.unique(rows, axis=0)) == len(rows)
    assert bound == (totals[count] if count < 120 else None)
