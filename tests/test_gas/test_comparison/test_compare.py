"""What `gas.compare` finds for the three methods."""

import itertools
import math
import pickle

import numpy as np
import pytest

import gas
from gas._comparison.surface_code import run_time
from problems.labs import labs


def ring(size, **options):
    """An odd antiferromagnetic ring, whose least energy is 2 − size."""
    terms = {(i, (i + 1) % size): 1 for i in range(size)}
    return gas.Problem(gas.Polynomial(terms, spin=True), **options)


def alternating(size):
    def by_alternation(seconds):
        return [i % 2 for i in range(size)], size, True

    return ring(size, classical=by_alternation)


def test_the_three_methods_agree_and_say_what_was_measured():
    found = gas.compare(labs(11), seed=3)
    quantum, exhaustive, classical = found.methods
    assert (found.value, found.agree) == (5, True)  # The energy of the Barker code of length 11.
    assert [row.value for row in found.methods] == [5, 5, 5]
    assert [row.measured for row in found.methods] == [False, True, True]
    assert quantum.steps == gas.solve(labs(11), seed=3).queries
    rotation = gas.estimate(labs(11), construction="arithmetic").rotation
    assert quantum.toffolis == pytest.approx(quantum.steps * rotation.toffoli, rel=0.3)
    assert exhaustive.steps == 2**11
    assert classical.name in ("toulbar2", "CP-SAT")


def test_past_the_limit_exhaustive_search_is_predicted_and_the_skipped_queries_are_marked():
    found = gas.compare(alternating(41), seed=1)
    quantum, exhaustive, classical = found.methods
    assert (found.value, found.agree) == (-39, True)
    assert 0 < quantum.predicted_steps < quantum.steps
    assert (exhaustive.measured, exhaustive.value, exhaustive.steps) == (False, None, 2**41)
    assert exhaustive.seconds > 0
    assert (classical.name, classical.steps) == ("by alternation", 41)
    assert "simulated +" in str(found)


def test_a_problem_that_nothing_solves_in_time_is_still_priced():
    rng = np.random.default_rng(0)
    terms = {pair: int(rng.choice([-1, 1])) for pair in itertools.combinations(range(70), 2)}
    found = gas.compare(gas.Polynomial(terms, spin=True), time_limit=0.1)
    quantum = found.methods[0]
    assert [row.finished for row in found.methods] == [False] * 3
    assert found.agree is None
    assert quantum.steps == quantum.predicted_steps > 2**35
    assert quantum.seconds > 1e6


def test_a_wrong_classical_answer_is_called_a_disagreement():
    found = gas.compare(ring(7, classical=lambda seconds: ([0] * 7, 1, True)), seed=1)
    assert (found.value, found.agree) == (-5, False)
    assert "DISAGREE" in str(found)


def test_an_infeasible_problem_is_agreed_on():
    x = gas.binaries("x", 3)
    found = gas.compare(gas.Problem(sum(x), constraints=[x[0] * x[1] >= 1, x[0] * x[1] <= 0]))
    assert (found.value, found.agree, found.assignment) == (None, True, None)


@pytest.mark.slow
def test_the_general_solver_is_exact_on_costs_that_it_must_round():
    x = gas.binaries("x", 6)
    objective = sum((2**56 + i) * bit for i, bit in enumerate(x))
    problem = gas.Problem(objective, maximize=True, constraints=[sum(x) <= 2], space="all")
    found = gas.compare(problem)
    assert found.methods[2].value == (2**56 + 5) + (2**56 + 4)


def test_the_closed_form_time_is_what_qdk_finds():
    found = gas.estimate(
        labs(20), construction="arithmetic", hardware=gas.Hardware(error_rate=1e-3)
    )
    assert run_time(found.physical.hardware, found, 20) == pytest.approx(
        found.physical.seconds, rel=0.1
    )


def test_a_limit_is_noted_by_its_reason_without_the_advice():
    objective = gas.Polynomial({(0,): math.pi * 1e-12, (1,): -math.e})
    problem = gas.Problem(objective, classical=lambda seconds: ([0, 1], None, True))
    with pytest.raises(gas.LimitError) as caught:
        gas.estimate(problem, construction="arithmetic", gap=1e-40)
    assert caught.value.advice
    note = gas.compare(problem, gap=1e-40, seed=1).methods[0].note
    assert note == f"The oracle was not priced ({caught.value.reason})."


def test_a_comparison_pickles_under_the_released_names_of_its_classes():
    found = gas.compare(alternating, sizes=[3, 5, 7], trials=1, seed=1)
    assert pickle.loads(pickle.dumps(found)) == found
    assert gas.Comparison.__module__ == "gas._comparison.comparison"
    for kind in (gas.Method, gas.Growth, gas.BreakEven):
        assert kind.__module__ == "gas._comparison.records"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sizes": [3, 5, 5]}, "at least 3 different"),
        ({"sizes": [3, 5, 0]}, "a size"),
        ({"sizes": [3, 5, 7], "time_limit": 0}, "time_limit"),
        ({"sizes": [3, 5, 7], "trials": 0}, "trials"),
        ({"sizes": [3, 5, 7], "construction": "best"}, "unknown construction"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(gas.InputError, match=message):
        gas.compare(alternating, **options)
