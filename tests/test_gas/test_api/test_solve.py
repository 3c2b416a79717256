"""Searches, their budgets and their results."""

import itertools
import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy
from brute_force import expression, needle, random_instance, tie_free
from qiskit import QuantumCircuit
from shared_data import cases

import gas


@pytest.mark.parametrize("backend", ["exact", "aer"])
@pytest.mark.parametrize("case", cases("reference/traps.json"))
def test_traps_are_solved_with_default_settings(case, backend):
    symbols = [gas.integer(f"v{i}", *bounds) for i, bounds in enumerate(case["bounds"])]
    relations = {"==": sympy.Eq, "<=": sympy.Le}
    problem = gas.Problem(
        expression({tuple(key): c for key, c in case["terms"]}, symbols),
        maximize=case["sense"] == "max",
        constraints=[
            relations[c["op"]](
                sum(a * s for a, s in zip(c["linear"], symbols, strict=True)), c["rhs"]
            )
            for c in case["constraints"]
        ],
    )
    for seed in range(20 if backend == "exact" else 3):
        assert gas.solve(problem, backend=backend, seed=seed).value == pytest.approx(
            case["optimum"]
        )


@pytest.mark.parametrize("seed", range(72))
def test_random_problems_are_solved(seed):
    instance = random_instance(seed, size=8, constraints=seed % 3)
    result = gas.solve(instance.problem(), seed=seed, failure_probability=1e-6)
    assert result.value == instance.optimum()
    assert result.bits is None or instance.value(result.bits) == result.value


@pytest.mark.parametrize("backend", ["exact", "aer"])
def test_degenerate_problems_just_work(backend):
    x = gas.binaries("x", 3)
    assert gas.solve(7, backend=backend).value == 7
    assert gas.solve(gas.Polynomial({(): 2.5}, size=3), backend=backend).value == 2.5
    assert len(gas.solve(-x[1], backend=backend, seed=0).bits) == 3
    alone = gas.solve(gas.Problem(sum(x), space=gas.FixedWeight(3, 3)), backend=backend)
    assert (alone.value, alone.queries, alone.measurements) == (3, 0, 1)


@pytest.mark.parametrize("backend", ["exact", "aer"])
def test_an_infeasible_problem_says_so(backend):
    x = gas.binaries("x", 3)
    problem = gas.Problem(x[0], constraints=[x[0] + x[1] >= 2, x[0] * x[1] + x[2] <= 0])
    result = gas.solve(problem, backend=backend, seed=0)
    assert (result.status, result.value, result.bits, result.solution) == (
        "infeasible",
        None,
        None,
        None,
    )


@pytest.mark.parametrize("budget", [0, 1, 17, 100])
def test_the_budget_is_never_exceeded(budget):
    result = gas.solve(tie_free(14), max_queries=budget, seed=3)
    assert (result.status, result.queries, result.failure_probability) == ("budget", budget, None)
    assert result.value == sum(bit << i for i, bit in enumerate(result.bits))


def test_a_start_or_a_threshold_is_never_made_worse():
    n = gas.integer("n", -3, 9)
    problem = gas.Problem((n - 4) ** 2)
    assert gas.solve(problem, start={"n": 6}, max_queries=0).value == 4
    assert gas.solve(tie_free(3), start=[0, 1, 0], seed=0).trace[0].value == 2
    assert all(s.value in (None, 0, 1) for s in gas.solve(problem, threshold=4, seed=0).trace)
    assert gas.solve(problem, threshold=0, seed=0).status == "infeasible"


def test_the_trace_accounts_for_every_query():
    result = gas.solve(tie_free(10), seed=5)
    assert result == gas.solve(tie_free(10), seed=5) != gas.solve(tie_free(10), seed=6)
    rotations = [step.rotations for step in result.trace]
    assert list(itertools.accumulate(rotations)) == [step.queries for step in result.trace]
    assert (sum(rotations), len(rotations)) == (result.queries, result.measurements)
    values = [step.value for step in result.trace]
    assert values == sorted(values, reverse=True)


@pytest.mark.parametrize("seed", range(12))
def test_coarse_rounding_stays_within_the_stated_gap(seed):
    instance = random_instance(seed, draw=np.random.default_rng(seed).normal)
    result = gas.solve(instance.problem(), precision=0.5, seed=seed, failure_probability=1e-6)
    assert math.isclose(result.value, instance.value(result.bits), abs_tol=1e-12)
    assert abs(result.value - instance.optimum()) <= result.rounding_gap + 1e-12 < 4
    assert gas.solve(instance.problem(), seed=seed).rounding_gap < 1e-14


@pytest.mark.parametrize("backend", ["exact", "aer"])
def test_the_unrounded_encoding_solves_but_claims_no_confidence(backend):
    objective = gas.Polynomial({(0,): -(2**0.5), (1,): math.pi / 4, (0, 1, 2): -math.e})
    result = gas.solve(objective, encoding="fejer", value_qubits=6, backend=backend, seed=1)
    assert (result.bits, result.failure_probability) == ((1, 1, 1), None)
    assert "does not apply" in str(result)


def test_results_print_and_plot():
    result = gas.solve(gas.Problem(-sympy.Symbol("a<b")), seed=0)
    assert "a<b=1" in str(result)
    assert "a&lt;b=1" in result._repr_html_()
    (line,) = result.plot(plt.subplots()[1]).lines
    assert line.get_ydata()[-1] == -1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"backend": "ibm"}, "unknown backend"),
        ({"backend": 3}, "SamplerV2"),
        ({"schedule": "fast"}, "default, paper"),
        ({"construction": "x"}, "unknown construction"),
        ({"failure_probability": 0}, "between 0 and 1"),
        ({"max_queries": -1}, "at least 0"),
        ({"seed": "a"}, "seed must be"),
        ({"start": [0, 2, 0]}, "each 0 or 1"),
        ({"threshold": math.nan}, "finite"),
        ({"precision": 0}, "positive"),
        ({"space": "some"}, '"feasible", "all"'),
        ({"max_jobs": -1}, "max_jobs must be at least 0"),
        ({"start": QuantumCircuit(3)}, "not a circuit"),
        ({"start": 3}, "list of 3 bits"),
        ({"value_qubits": 3}, "needs 4 qubits"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(gas.InputError, match=cause):
        gas.solve(tie_free(3), **options)


def test_what_is_too_large_is_refused_with_its_limit():
    with pytest.raises(gas.LimitError, match=r"2\^1200 candidates.*2\^1000.*estimate"):
        gas.solve(gas.Polynomial({(0,): 1}, size=1200))
    with pytest.raises(gas.LimitError, match=r"2\^36"):
        gas.exhaustive(gas.Problem(needle(2), space=gas.FixedWeight(5000, 2500)))
    with pytest.raises(gas.LimitError, match=r"41 qubits.*exact"):
        gas.solve(tie_free(20), backend="aer")


def test_each_measurement_gives_its_bits_and_the_threshold_that_it_faced():
    problem = gas.Problem(tie_free(9), maximize=True)
    result = gas.solve(problem, seed=2)
    values = [problem.evaluate(sample.bits) for sample in result.samples]
    assert [step.value for step in result.trace] == list(itertools.accumulate(values, max))
    thresholds = [sample.threshold for sample in result.samples]
    assert thresholds == [None, *(step.value for step in result.trace[:-1])]
    assert gas.solve(problem, threshold=600, seed=2).samples[-1].threshold == 600


def test_a_budget_of_jobs_limits_the_circuits():
    result = gas.solve(tie_free(12), max_jobs=5, seed=0)
    assert (result.status, result.measurements) == ("budget", 6)


LOPSIDED = gas.Polynomial({(0,): 1000 * 2**0.5, **{(i,): -0.01 * 2**0.5 for i in range(1, 8)}})


@pytest.mark.parametrize(
    "options",
    [
        pytest.param({"backend": "aer"}, marks=pytest.mark.slow),
        {"value_qubits": 6},
        {"precision": 0.5},
    ],
)
def test_rounding_never_hides_a_candidate_that_beats_the_threshold(options):
    result = gas.solve(LOPSIDED, threshold=-0.09, seed=0, **options)
    assert result.value == pytest.approx(-0.07 * 2**0.5)


@pytest.mark.parametrize("seed", range(24))
def test_a_threshold_is_beaten_exactly_if_it_can_be_however_coarse_the_rounding(seed):
    instance = random_instance(seed % 6 + 24 * (seed % 2), 5, 0, np.random.default_rng(seed).normal)
    best, better = float(instance.optimum()), 1 if instance.maximize else -1
    options = {"precision": 0.7, "seed": seed, "failure_probability": 1e-4}
    found = gas.solve(instance.problem(), threshold=best - better * 1e-6, **options)
    assert found.value == pytest.approx(best, abs=1e-6)
    none = gas.solve(instance.problem(), threshold=best + better * 1e-6, **options)
    assert (none.status, none.failure_probability) == ("infeasible", 1e-4)


def test_too_many_near_misses_are_reported_and_not_called_infeasible():
    objective = gas.Polynomial({(0,): 1000, (1, 2): 0.02, **{(i,): -0.01 for i in range(1, 17)}})
    with pytest.raises(gas.LimitError, match="too close to the threshold"):
        gas.solve(objective, threshold=-0.155, precision=1, seed=0)


def test_a_listers_name_attribute_is_what_the_result_calls_it():
    class EveryString:
        name = "all eight"

        def __call__(self, threshold, count, seconds):
            return gas.ListerResult(rows=list(itertools.product((0, 1), repeat=3)), bound=None)

    problem = gas.Problem(gas.Polynomial({(0, 1, 2): -1}), lister=EveryString())
    result = gas.solve(problem, backend="listing", seed=0)
    assert (result.value, result.listing.solver) == (-1, "all eight")
