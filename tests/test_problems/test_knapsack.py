"""Knapsacks."""

import itertools

import numpy as np
import pytest
from scipy.optimize import milp

import gas
import gas.plugins
from problems.knapsack import knapsack

REGISTERS = ["one-hot", "binary"]


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("seed", range(12))
def test_bounded_items_under_several_capacities_are_brute_force(seed, registers):
    rng = np.random.default_rng(seed)
    rows = 1 + seed % 2
    values = rng.integers(-2, 20, 5)
    copies = rng.integers(0, 5, 5)
    lightest = -3 if seed % 3 == 0 else 0
    denominator = 4 if seed % 4 == 0 else 1
    weights = rng.integers(lightest, 9, (rows, 5)) / denominator
    capacity = rng.integers(0, 25, rows)
    packs = np.array(list(itertools.product(*(range(count + 1) for count in copies))))
    packs = packs[(packs @ weights.T <= capacity).all(axis=1)]
    problem = knapsack(values, weights, capacity, copies=copies, registers=registers)
    result = gas.solve(problem, seed=0)
    counts = [result.solution.get(item, 0) for item in range(5)]
    assert result.value == values @ counts == (packs @ values).max()
    assert counts in packs.tolist()


@pytest.mark.parametrize("registers", REGISTERS)
def test_unbounded_items_fill_a_capacity_that_floats_would_just_miss(registers):
    problem = knapsack([2, 1], [0.1, 0.25], 0.3, copies=np.inf, registers=registers)
    assert gas.solve(problem, seed=0).solution == {0: 3}


def test_nothing_fits_a_small_capacity_and_a_negative_one_is_infeasible():
    assert gas.solve(knapsack([4, 5], [3, 3], 2), seed=0).solution == {}
    assert gas.solve(knapsack([4, 5], [3, 3], -1), seed=0).status == "infeasible"


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("copies", [1, 2, np.inf])
def test_the_plugin_conforms(copies, registers):
    gas.plugins.check("knapsack", size=5, copies=copies, registers=registers)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"values": [1], "weights": [1]}, "together"),
        ({"size": 1, "weights": [1]}, "together"),
        ({"values": [1, 2], "weights": [1], "capacity": 1}, "same items"),
        ({"values": [1], "weights": [1], "capacity": [1, 2]}, "capacity must be one number"),
        ({"values": [1], "weights": [0], "capacity": 1, "copies": np.inf}, "bounds item 0"),
        ({"size": 3, "copies": [1, 2]}, "each of the 3 items"),
        ({"size": 3, "copies": 1.5}, "whole numbers"),
        ({"size": 3, "registers": "gray"}, "one-hot, binary"),
        ({"size": 3, "copies": 10**9, "registers": "one-hot"}, "beyond the limit"),
    ],
)
def test_bad_input_is_told_its_cause(arguments, cause):
    with pytest.raises(gas.InputError, match=cause):
        knapsack(**arguments)


@pytest.mark.parametrize("seed", range(12))
def test_listing_by_the_dynamic_programme_finds_what_enumeration_does(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(2, 2, 6)
    weights = rng.integers(0, 9, 6)
    copies = rng.integers(0, 7, 6)
    problem = knapsack(values, weights, 4 * seed, copies=copies)
    result = gas.solve(problem, backend="listing", seed=0)
    assert result.value == pytest.approx(gas.exhaustive(problem).value)
    assert result.listing.solver == "dynamic programme listing"


def test_two_hundred_items_reach_the_optimum_of_an_integer_programme():
    values, weights = np.random.default_rng(0).integers(1, 99, (2, 200))
    best = milp(-values, integrality=1, bounds=(0, 1), constraints=(weights, 0, 999))
    assert gas.solve(knapsack(values, weights, 999), seed=0).value == round(-best.fun)
