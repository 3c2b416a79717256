"""Schedules, built in and a user's own, and the stop rule that holds for all of them."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from brute_force import needle, tie_free
from scipy import stats
from shared_data import cases

import gas
from gas._model.numbers import draw_below
from gas._search.count_grid import CountGrid, Window
from gas._search.pacing import Pacing


def algorithm_2(candidates):
    k = 1
    while True:
        improved = yield range(math.ceil(k - 1) + 1)
        k = 1 if improved else min(8 / 7 * k, candidates**0.5)


def fixed_counts(candidates, rng):
    """Algorithm 2 again, but the stop rule is told only the count that was drawn."""
    inner, improved = algorithm_2(candidates), None
    while True:
        improved = yield rng.integers(inner.send(improved).stop)


def first_optimal(result, optimum=0):
    return next((step for step in result.trace if step.value == optimum), result.trace[-1])


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_default_schedule_meets_its_query_and_measurement_targets():
    problem = gas.Problem(tie_free(20))
    results = [gas.solve(problem, seed=seed) for seed in range(3000)]
    assert np.mean([first_optimal(result).queries for result in results]) <= 1.7 * 1024
    assert np.mean([result.queries for result in results]) <= 4.8 * 1024
    assert np.mean([result.measurements for result in results]) <= 45


def heavily_tied(size):
    return gas.Polynomial({(i,): 1 for i in range((size + 1) // 2)}, size=size)


@pytest.mark.slow
@pytest.mark.parametrize("schedule", ["default", "paper", fixed_counts])
@pytest.mark.parametrize("failure", [0.1, 0.01])
@pytest.mark.parametrize("size", [1, 2, 3, 6, 11])
@pytest.mark.parametrize("family", [tie_free, heavily_tied, needle])
def test_searches_fail_no_more_often_than_asked(family, size, failure, schedule):
    problem, trials = gas.Problem(family(size)), 400 if schedule == "default" else 150
    best = gas.exhaustive(problem).value
    options = {"failure_probability": failure, "schedule": schedule}
    failures = sum(gas.solve(problem, seed=s, **options).value != best for s in range(trials))
    assert failures <= failure * trials + 2 * (failure * trials) ** 0.5


def chance_of_missing(windows, counts, candidates):
    angles, chance = np.arcsin(np.sqrt(counts / candidates)), 1
    for (low, high), times in Counter(windows).items():
        # The sum of cosines, telescoped.
        ends = np.sin((4 * high + 4) * angles) - np.sin(4 * low * angles)
        chance *= (0.5 + ends / (4 * (high - low + 1) * np.sin(2 * angles))) ** times
    return chance


def windows_until_the_stop(pacing, hits):
    for _ in range(hits):
        pacing.rotations()
        pacing.record(True)
    while not pacing.finished:
        pacing.rotations()
        yield pacing.window
        pacing.record(False)


def allowed(counts, candidates):
    """w(t), with its sum taken term by term as far as that is quick."""
    summed = np.arange(1, min(candidates, 2**20) + 1)
    total = ((summed**-0.5 + 0.15) / (summed + 1)).sum() + candidates**-0.5 + 0.15
    return (counts**-0.5 + 0.15) / (total + 0.15 * math.log(candidates / len(summed)))


@pytest.mark.parametrize("schedule", ["default", "paper", "least-rotations", fixed_counts])
@pytest.mark.parametrize(
    ("candidates", "failure"),
    [(2, 0.1), (3, 1e-6), (276, 1e-3), (5000, 1e-6), (2**14, 1e-3), (2**36, 0.1)],
)
def test_the_stop_rules_premise_holds_for_every_count(candidates, failure, schedule):
    near = np.arange(1.0, min(candidates, 2**14))
    spread = np.rint(np.geomspace(1, candidates - 1, 5000))
    counts = np.unique(np.concatenate([near, spread, candidates - near, candidates - spread]))
    if schedule != "default" and candidates > 2**14:
        counts = counts[::16]
    for hits in (0, 9):
        pacing = Pacing(candidates, schedule, failure, np.random.default_rng(hits))
        misses = chance_of_missing(windows_until_the_stop(pacing, hits), counts, candidates)
        assert (misses <= failure * allowed(counts, candidates)).all()


def test_the_premise_holds_in_a_whole_search_for_every_count_around_half_the_space():
    windows = []

    def recorded(candidates):
        inner, improved = gas.schedules.default(candidates), None
        while True:
            offer = inner.send(improved)
            windows.append((offer[0], offer[-1]))
            if improved := (yield offer):
                windows.clear()

    gas.solve(tie_free(20), seed=34, schedule=recorded)
    counts = np.arange(500_000, 700_000)
    assert (chance_of_missing(windows, counts, 2**20) <= 1e-3 * allowed(counts, 2**20)).all()


@pytest.mark.parametrize("integer", [True, False])
@pytest.mark.parametrize("window", [(0, 0), (3, 8), (40, 40), (95, 105), (0, 130)])
def test_each_cells_bound_covers_all_that_lies_in_it(window, integer):
    window = Window(*window)
    cells = CountGrid(20_000, integer).cells
    inside = np.linspace(cells.first, cells.last, 9)
    shares = np.where(cells.mirrored, 20_000 - inside, inside) / 20_000
    turns = 2 * np.arange(window[0], window[1] + 1)[:, None, None] + 1
    means = (np.cos(turns * np.arcsin(np.sqrt(shares))) ** 2).mean(axis=0)
    assert (means <= cells.miss_bound(window) + 1e-9).all()
    np.testing.assert_allclose(cells.miss_at_ends(window), means[[0, -1]], atol=1e-9)
    assert (cells.last - cells.first + integer).sum() == pytest.approx(20_000 + integer)


@pytest.mark.parametrize("schedule", ["default", "durr-hoyer"])
def test_a_search_on_ranks_alone_works_at_two_to_the_256(schedule):
    size, rng, queries = 2**256, np.random.default_rng(0), 0
    pacing, better = Pacing(size, schedule, 1e-3, rng), 1000
    while not pacing.finished:
        queries += (rotations := pacing.rotations())
        hit = rng.random() < math.sin((2 * rotations + 1) * math.sqrt(better / size)) ** 2
        pacing.record(hit)
        better = draw_below(better, rng) if hit else better
    assert (better, type(queries)) == (0, int)
    assert 2**128 < queries < 20 * 2**128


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
        assert min(step.rotations for step in result.trace[1:]) >= 8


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
