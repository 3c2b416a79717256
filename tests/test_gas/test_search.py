"""Schedules, the stop rule, budgets and results."""

import itertools
import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy
from brute_force import expression, needle, random_instance, tie_free
from shared_data import cases

import gas
from gas._search.grid import Grid
from gas._search.pacing import Pacing


def first_optimal(result, optimum=0):
    return next((step for step in result.trace if step.value == optimum), result.trace[-1])


@pytest.mark.parametrize("case", cases("reference/query_counts.json"))
def test_the_paper_schedule_matches_the_reference_and_not_its_variant(case):
    size = case["candidates"].bit_length() - 1
    trials = 1500 if size <= 12 else 300 if size <= 24 else 12
    problem = gas.Problem(tie_free(size))
    if not case["resets_k"]:
        trials = max(12, trials // 3)
    steps = [first_optimal(gas.solve(problem, schedule="paper", seed=s)) for s in range(trials)]
    measurements = [step.measurements for step in steps]
    off = abs(np.mean(measurements) - case["mean_measurements"]) / (
        np.std(measurements) / trials**0.5
    )
    if case["resets_k"]:
        error = np.mean([step.queries for step in steps]) - case["mean_queries"]
        assert abs(error) < 4 * case["std_queries"] / trials**0.5
        assert off < 4
    else:
        assert off > 4 or size <= 4


def test_the_default_schedule_meets_its_query_and_measurement_targets():
    problem = gas.Problem(tie_free(20))
    results = [gas.solve(problem, seed=seed) for seed in range(3000)]
    assert np.mean([first_optimal(result).queries for result in results]) <= 1.7 * 1024
    assert np.mean([result.queries for result in results]) <= 4.8 * 1024
    assert np.mean([result.measurements for result in results]) <= 45


def heavily_tied(size):
    return gas.Polynomial({(i,): 1 for i in range((size + 1) // 2)}, size=size)


@pytest.mark.parametrize("schedule", ["default", "paper"])
@pytest.mark.parametrize("failure", [0.1, 0.01])
@pytest.mark.parametrize("size", [1, 2, 3, 6, 11])
@pytest.mark.parametrize("family", [tie_free, heavily_tied, needle])
def test_searches_fail_no_more_often_than_asked(family, size, failure, schedule):
    problem, trials = gas.Problem(family(size)), 700 if schedule == "default" else 300
    best = gas.exhaustive(problem).value
    options = {"failure_probability": failure, "schedule": schedule}
    failures = sum(gas.solve(problem, seed=s, **options).value != best for s in range(trials))
    assert failures <= failure * trials + 2 * (failure * trials) ** 0.5


@pytest.mark.parametrize("schedule", ["default", "paper"])
@pytest.mark.parametrize("failure", [0.1, 1e-3, 1e-6])
@pytest.mark.parametrize("candidates", [2, 3, 276, 5000, 2**17])
def test_the_stop_rule_holds_for_every_count_and_not_just_on_its_grid(
    candidates, failure, schedule
):
    counts = np.arange(1, candidates + 1)
    angles = np.arcsin(np.sqrt(counts / candidates))
    shares = counts**-0.5 + 0.15
    shares /= (shares / (counts + 1)).sum() + shares[-1]
    for hits in (0, 9):
        pacing, rng = Pacing(candidates, schedule, failure, True), np.random.default_rng(hits)
        for _ in range(hits):
            pacing.rotations(rng)
            pacing.record(True)
        misses, means = np.ones(candidates), {}
        while not pacing.finished:
            pacing.rotations(rng)
            low, high = window = pacing._window
            if window not in means:
                span = high - low + 1
                # The sum of cosines, telescoped.
                ends = np.sin((4 * high + 4) * angles) - np.sin(4 * low * angles)
                means[window] = 0.5 + ends[:-1] / (4 * span * np.sin(2 * angles[:-1]))
            misses *= np.append(means[window], 0)
            pacing.record(False)
        assert (misses <= failure * shares).all()


def test_a_windows_miss_chance_is_the_mean_over_its_rotation_counts():
    grid = Grid(1000)
    angles = np.arcsin(np.sqrt(grid.counts / 1000))
    expected = np.mean([np.cos((2 * count + 1) * angles) ** 2 for count in range(3, 9)], axis=0)
    np.testing.assert_allclose(grid.miss((3, 8)), expected, atol=1e-12)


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
    for seed in range(20):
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
        ({"value_qubits": 3}, "needs 4 qubits"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(gas.InputError, match=cause):
        gas.solve(tie_free(3), **options)


def test_what_is_too_large_is_refused_with_its_limit():
    with pytest.raises(gas.LimitError, match=r"2\^60 candidates.*2\^36.*estimate"):
        gas.solve(tie_free(60))
    with pytest.raises(gas.LimitError, match=r"2\^36"):
        gas.exhaustive(gas.Problem(needle(2), space=gas.FixedWeight(5000, 2500)))
    with pytest.raises(gas.LimitError, match=r"41 qubits.*exact"):
        gas.solve(tie_free(20), backend="aer")
