"""Data that is far too large for a formulation is refused before it is copied."""

import numpy as np
import pytest

import gas
from problems.codebook import codebook
from problems.dispersion import dispersion
from problems.knapsack import knapsack
from problems.mimo import mimo
from problems.qap import qap
from problems.tsp import tsp

HUGE = np.broadcast_to(1, (10**6, 10**6))

TOO_LARGE = {
    "tsp": lambda: tsp(HUGE),
    "tsp in lists": lambda: tsp([[1] * 10**5] * 10**5),
    "qap": lambda: qap(HUGE, HUGE),
    "dispersion": lambda: dispersion(HUGE, 3),
    "ranks": lambda: dispersion(size=500, formulation="ranks"),
    "knapsack": lambda: knapsack(range(10**30), range(10**30), 5),
    "copies": lambda: knapsack([1], [1], 5, copies=range(10**12)),
    "mimo": lambda: mimo(HUGE, HUGE[0]),
    "codebook": lambda: codebook(300, formulation="permutations", registers="binary"),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_data_that_is_far_too_large_is_refused(name):
    with pytest.raises(gas.LimitError, match="limit"):
        TOO_LARGE[name]()
