"""The range of a cost, which sets the width of its register."""

import numpy as np
import pytest
from brute_force import dense, random_instance
from encoded import encoding_of

import gas


def true_span(objective):
    low = gas.exhaustive(gas.Problem(objective)).value
    high = gas.exhaustive(gas.Problem(objective, maximize=True)).value
    return high - low


@pytest.mark.parametrize("seed", [*range(12), *range(24, 36)])  # All but bottlenecks.
def test_bounds_enclose_every_value(seed):
    instance = random_instance(seed, size=9)
    encoding = encoding_of(instance.problem())
    costs = [encoding.cost(np.array(bits, np.uint8)) for bits in instance.space()]
    assert encoding.cost.range[0] <= min(costs) <= max(costs) <= encoding.cost.range[1]


@pytest.mark.parametrize(
    ("size", "degree", "slack"),
    [(8, 2, 1), (16, 2, 1.15), (8, 4, 1.3), pytest.param(22, 2, 1.15, marks=pytest.mark.slow)],
)
def test_bounds_are_tight_on_dense_problems(size, degree, slack):
    """The slacks guard against looser bounds. A slack of 2 would waste a value qubit."""
    for seed in range(4):
        objective = dense(size, degree, seed)
        low, high = encoding_of(gas.Problem(objective)).cost.range
        span = true_span(objective)
        assert span <= high - low <= slack * span
