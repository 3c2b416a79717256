"""Objectives that are given as term tables."""

import itertools

import numpy as np
import pytest
from brute_force import random_terms, total
from distributions import assert_agrees

import gas


@pytest.mark.parametrize("seed", range(12))
def test_the_worst_of_several_polynomials_is_solved_and_its_circuit_agrees(seed):
    rng = np.random.default_rng(seed)
    maximize = bool(seed % 2)
    real = seed % 3 == 0
    draw = rng.normal if real else lambda: int(rng.integers(-2, 3))
    tables = [random_terms(rng, 4, 2, 4, draw) for _ in range(2)]
    worst = gas.WorstOf(gas.Polynomial(table, size=4) for table in tables)
    problem = gas.Problem(worst, maximize=maximize)
    worst_of = min if maximize else max
    values = [
        worst_of(total(table, bits) for table in tables)
        for bits in itertools.product((0, 1), repeat=4)
    ]
    best = max(values) if maximize else min(values)
    assert gas.solve(problem, seed=0).value == pytest.approx(float(best))
    options = {"value_qubits": 5} if real else {}
    assert_agrees(problem, float(np.median(values)), 2, **options)
