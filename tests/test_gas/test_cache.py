"""A Problem keeps what its searches have worked out, for as long as it lives and no longer."""

import gc
import pickle
import weakref

import numpy as np
import pytest
from encoded import encoding_of

import gas

SIZE = 10
TERMS = {(bit,): 2**bit for bit in range(SIZE)}  # A candidate's value is its bits as a number.


class CountingLister:
    def __init__(self):
        self.calls = 0

    def __call__(self, threshold, count, seconds):
        self.calls += 1
        best = np.arange(20)
        return (best[:, None] >> np.arange(SIZE)) & 1, len(best)


def test_circuits_and_estimates_between_two_searches_do_not_cost_them_their_list():
    lister = CountingLister()
    problem = gas.Problem(gas.Polynomial(TERMS), lister=lister)
    first = gas.solve(problem, backend="listing", start=[1] * SIZE, seed=1)
    for width in range(12, 22):
        gas.circuit(problem, threshold=5, value_qubits=width)
    gas.estimate(problem)
    second = gas.solve(problem, backend="listing", start=[1] * SIZE, seed=1)
    assert lister.calls == 1
    assert first == second


def test_searches_with_different_options_do_not_share_their_tables():
    problem = gas.Problem(gas.Polynomial(TERMS))
    biases = [None, [0.2] * SIZE, [0.4] * SIZE] * 2
    shared = [gas.solve(problem, bias=bias, seed=3) for bias in biases]
    apart = [gas.solve(gas.Polynomial(TERMS), bias=bias, seed=3) for bias in biases]
    assert shared == apart


@pytest.mark.parametrize("backend", ["enumeration", "listing"])
def test_what_is_kept_is_freed_with_the_problem_without_the_cycle_collector(backend):
    problem = gas.Problem(gas.Polynomial(TERMS), lister=CountingLister())
    gc.disable()
    try:
        gas.solve(problem, backend=backend, seed=1)
        encoding = weakref.ref(encoding_of(problem, full_precision=True))
        assert encoding() is not None
        del problem
        assert encoding() is None
    finally:
        gc.enable()


def test_a_pickled_problem_leaves_its_table_of_costs_behind():
    problem = gas.Problem(gas.Polynomial(TERMS))
    result = gas.solve(problem, seed=1)
    pickled = pickle.dumps(problem)
    assert len(pickled) < 8 * 2**SIZE  # The table alone has 8 bytes for each candidate.
    assert gas.solve(pickle.loads(pickled), seed=1) == result


def test_a_subclass_may_keep_a_model_and_a_cache_of_its_own():
    class Own(gas.Problem):
        def __init__(self, terms):
            super().__init__(gas.Polynomial(terms))
            self._model = terms
            self._cache = {}

    assert gas.solve(Own(TERMS), seed=1).value == 0
