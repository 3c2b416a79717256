"""Branch and bound for quadratic assignment, against all assignments."""

import itertools
import math

import numpy as np
import pytest

from problems._classical.gilmore_lawler import cheapest


@pytest.mark.parametrize("count", [1, 30, 1000])
@pytest.mark.parametrize("size", range(1, 7))
def test_the_cheapest_assignments_are_listed_in_order(size, count):
    rng = np.random.default_rng(size)
    shape = (3, size, size)
    instance = rng.normal(size=shape) if size % 2 else rng.integers(-2, 4, shape)
    flows, distances, linear = instance

    def cost(locations):
        between = flows * distances[np.ix_(locations, locations)]
        return between.sum() - between.trace() + linear[range(size), locations].sum()

    costs = sorted(map(cost, itertools.permutations(range(size))))
    found = cheapest(instance.astype(float), count, math.inf)
    assert list(map(cost, found.locations)) == pytest.approx(costs[:count])
    assert len(np.unique(found.locations, axis=0)) == len(found.locations)
    assert found.bound == pytest.approx(costs[count - 1] if count <= len(costs) else math.inf)


def test_a_search_that_runs_out_of_time_proves_no_bound():
    assert cheapest(np.ones((3, 5, 5)), count=1, seconds=-1).bound == -math.inf
