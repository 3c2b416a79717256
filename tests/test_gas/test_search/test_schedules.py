"""Schedules, built in and a user's own."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pytest
from brute_force import algorithm_2, fixed_counts, tie_free
from scipy import stats
from shared_data import SHARED, cases

import gas
from gas._model.numbers import draw_below
from gas._search.controller import RotationController
from gas._search.schedules import load

REFERENCE = "reference/query_counts.json"


def reference_counts(bits, resets_k):
    if not (SHARED / REFERENCE).exists():
        pytest.skip("../shared, which holds the reference data, is absent")
    by_setting = {(case["candidates"], case["resets_k"]): case for case in cases(REFERENCE)}
    return by_setting[2**bits, resets_k]


def trials_for(size):
    """Larger spaces get fewer searches, since each takes longer."""
    if size <= 12:
        return 1500
    if size <= 24:
        return 300
    return 12


def first_optimal(result, optimum=0):
    return next((step for step in result.trace if step.value == optimum), result.trace[-1])


@pytest.mark.slow
@pytest.mark.parametrize("bits", [4, 8, 12, 16, 20, 24, 32])
def test_the_paper_schedule_matches_the_reference_and_not_its_variant(bits):
    """The variant does not reset k after an improvement."""
    reference = reference_counts(bits, resets_k=True)
    variant = reference_counts(bits, resets_k=False)
    trials = trials_for(bits)
    problem = gas.Problem(tie_free(bits))
    steps = [first_optimal(gas.solve(problem, schedule="paper", seed=s)) for s in range(trials)]

    query_error = np.mean([step.queries for step in steps]) - reference["mean_queries"]
    assert abs(query_error) < 4 * reference["std_queries"] / trials**0.5
    measurements = [step.measurements for step in steps]
    tolerance = 4 * np.std(measurements) / trials**0.5
    assert abs(np.mean(measurements) - reference["mean_measurements"]) < tolerance
    if bits > 4:  # In the smallest space the two hardly differ.
        assert abs(np.mean(measurements) - variant["mean_measurements"]) > tolerance


@pytest.mark.slow
def test_the_default_schedule_meets_its_query_and_measurement_targets():
    """docs/search.md has 1.64 √S, 4.62 √S and 44.7, and √S is 1,024."""
    problem = gas.Problem(tie_free(20))
    results = [gas.solve(problem, seed=seed) for seed in range(3000)]
    assert np.mean([first_optimal(result).queries for result in results]) <= 1.7 * 1024
    assert np.mean([result.queries for result in results]) <= 4.8 * 1024
    assert np.mean([result.measurements for result in results]) <= 45


@pytest.mark.parametrize("schedule", ["default", "durr-hoyer"])
def test_a_search_on_ranks_alone_works_at_two_to_the_256(schedule):
    size = 2**256
    rng = np.random.default_rng(0)
    controller = RotationController(size, load(schedule), 1e-3, rng)
    better = 1000
    queries = 0
    while not controller.finished:
        rotations = controller.rotations()
        queries += rotations
        hit = rng.random() < math.sin((2 * rotations + 1) * math.sqrt(better / size)) ** 2
        controller.record(hit)
        if hit:
            better = draw_below(better, rng)
    assert better == 0
    assert type(queries) is int
    assert 2**128 < queries < 20 * 2**128  # The means are under 9 √S.


def test_algorithm_2_as_a_users_generator_costs_what_the_built_in_one_does():
    problem = gas.Problem(tie_free(8))
    ours = [gas.solve(problem, schedule="paper", seed=s) for s in range(150)]
    theirs = [gas.solve(problem, schedule=algorithm_2, seed=s) for s in range(150, 300)]
    for count in ("queries", "measurements"):
        samples = ([getattr(result, count) for result in side] for side in (ours, theirs))
        assert stats.ttest_ind(*samples).pvalue > 1e-3


@pytest.mark.parametrize("schedule", ["durr-hoyer", "least-rotations", fixed_counts])
def test_other_schedules_find_the_optimum(schedule):
    result = gas.solve(tie_free(16), schedule=schedule, seed=0)
    assert (result.value, result.failure_probability) == (0, 1e-3)
    if schedule == "least-rotations":
        assert min(step.rotations for step in result.trace[1:]) >= 8  # √S/32.


def test_a_schedule_may_be_an_object_that_cannot_be_hashed():
    @dataclass
    class Growing:
        growth: float

        def __call__(self, candidates):
            return gas.schedules.paper(candidates, growth=self.growth)

    problem = gas.Problem(tie_free(6))
    ours = {"schedule": "durr-hoyer"}
    theirs = {"schedule": Growing(6 / 5)}
    assert gas.solve(problem, seed=0, **theirs).trace == gas.solve(problem, seed=0, **ours).trace
    assert gas.estimate(problem, **theirs).queries == gas.estimate(problem, **ours).queries


def test_a_schedule_is_read_from_a_file(run, write):
    write("mine.py", "def upto(candidates):\n    while True:\n        yield range(5)\n")
    found = run("gas", "run", "labs", "--size", 6, "--schedule", "mine.py:upto", "--json").json
    assert max(step["rotations"] for step in found["trace"]) <= 4
    run("gas", "run", "labs", "--size", 6, "--schedule", "mine.py:x").assert_refused("no function")


def yielding(*offers, forever=True):
    def schedule(candidates):
        for offer in itertools.cycle(offers) if forever else offers:
            _ = yield offer

    return schedule


@pytest.mark.parametrize(
    ("schedule", "size", "cause"),
    [
        (yielding(1), 2, "cannot meet the stop rule"),  # It always misses 3 of 4.
        (yielding(0), 18, "cannot meet the stop rule"),
        (yielding(1, 2, forever=False), 9, "ended before"),
        (yielding(-1), 3, "yielded -1"),
        (yielding(1.5), 3, "yielded 1.5"),
        (yielding(range(0)), 3, "not empty"),
        (yielding(2**600), 3, "limit"),
        (lambda candidates: (1 // 0 for _ in "a"), 3, "ZeroDivisionError"),
    ],
)
def test_a_schedule_that_cannot_finish_says_why_and_keeps_the_best(schedule, size, cause):
    with pytest.raises(gas.LimitError, match=cause) as caught:
        gas.solve(tie_free(size), schedule=schedule, seed=0)
    assert caught.value.result.value is not None


def test_a_slow_schedule_may_run_to_its_budget():
    assert gas.solve(tie_free(18), schedule=yielding(1), max_queries=4000, seed=0).queries == 4000


@pytest.mark.parametrize("schedule", [lambda candidates: [1], lambda: 1, 3])
def test_what_is_no_schedule_is_refused(schedule):
    with pytest.raises(gas.InputError, match="schedule"):
        gas.solve(tie_free(3), schedule=schedule)
