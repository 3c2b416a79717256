"""A start of biased bits."""

import math

import numpy as np
import pytest
import sympy
from brute_force import random_terms, tie_free
from distributions import assert_agrees

import gas


@pytest.mark.parametrize("seed", range(8))
def test_a_biased_circuit_equals_the_exact_backend(seed):
    rng, x = np.random.default_rng(seed), gas.binaries("x", 5)
    table = gas.Polynomial(random_terms(rng, 5, 3, 6, rng.normal), size=5)
    constraints = [sympy.Eq(sum(x), 2)] if seed % 2 else []
    problem = gas.Problem(table, constraints=constraints)
    options = {"value_qubits": 5, "encoding": "integer" if seed < 4 else "fejer"}
    assert_agrees(problem, 0.1, 2, bias=rng.uniform(0.05, 0.95, 5), **options)


@pytest.mark.parametrize("backend", ["exact", "aer"])
def test_a_bias_keeps_the_usual_promise_only_if_the_resolution_covers_every_candidate(backend):
    options = {"bias": [0.2] * 4, "backend": backend, "seed": 0}
    covered = gas.solve(tie_free(4), **options)
    assert (covered.value, covered.failure_probability, covered.resolution) == (0, 1e-3, None)
    weaker = gas.solve(tie_free(4), resolution=0.01, **options)
    assert (weaker.failure_probability, weaker.resolution) == (None, 0.01)
    assert "weigh less than 0.01" in " ".join(str(weaker).split())


@pytest.mark.slow
def test_a_biased_search_misses_a_weight_above_its_resolution_no_more_often_than_asked():
    problem = gas.Problem(gas.Polynomial({tuple(range(6)): -1}))
    options = {"bias": [0.3] * 5 + [0.1], "resolution": 0.3**5 * 0.1, "failure_probability": 0.1}
    assert np.mean([gas.solve(problem, seed=s, **options).value == 0 for s in range(300)]) <= 0.1


@pytest.mark.parametrize(
    ("bias", "cause"),
    [
        ([0.5, 0, 0.5], "bit 1 must lie strictly between"),
        ([0.5, 0.5, 1], "bit 2 must lie strictly between"),
        ([0.5, 0.5], "2 probabilities.*3 bits"),
        ([0.5, math.nan, 0.5], "finite"),
        (0.5, "one probability for each bit"),
    ],
)
def test_a_bad_bias_names_its_cause(bias, cause):
    for call in (gas.solve, gas.circuit, gas.estimate):
        with pytest.raises(gas.InputError, match=cause):
            call(tie_free(3), bias=bias)
