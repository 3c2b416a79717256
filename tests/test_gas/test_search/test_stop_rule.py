"""The stop rule, which must hold for every objective and every schedule."""

import math
from collections import Counter

import numpy as np
import pytest
from brute_force import fixed_counts, needle, tie_free

import gas
from gas._search.controller import RotationController
from gas._search.schedules import load


def heavily_tied(size):
    return gas.Polynomial({(i,): 1 for i in range((size + 1) // 2)}, size=size)


@pytest.mark.slow
@pytest.mark.parametrize("schedule", ["default", "paper", fixed_counts])
@pytest.mark.parametrize("failure", [0.1, 0.01])
@pytest.mark.parametrize("size", [1, 2, 3, 6, 11])
@pytest.mark.parametrize("family", [tie_free, heavily_tied, needle])
def test_searches_fail_no_more_often_than_asked(family, size, failure, schedule):
    problem = gas.Problem(family(size))
    trials = 400 if schedule == "default" else 150
    best = gas.exhaustive(problem).value
    options = {"failure_probability": failure, "schedule": schedule}
    failures = sum(gas.solve(problem, seed=s, **options).value != best for s in range(trials))
    expected = failure * trials
    assert failures <= expected + 2 * math.sqrt(expected)  # Two standard deviations.


def chance_of_missing(windows, counts, candidates):
    """m(t): the chance that a measurement in each window misses, for each count t."""
    angles = np.arcsin(np.sqrt(counts / candidates))
    chance = 1
    for (low, high), times in Counter(windows).items():
        # The sum of cosines, telescoped.
        ends = np.sin((4 * high + 4) * angles) - np.sin(4 * low * angles)
        chance *= (0.5 + ends / (4 * (high - low + 1) * np.sin(2 * angles))) ** times
    return chance


def windows_until_the_stop(controller, hits):
    for _ in range(hits):
        controller.rotations()
        controller.record(True)
    while not controller.finished:
        controller.rotations()
        yield controller.window
        controller.record(False)


def allowed(counts, candidates):
    """w(t) as docs/search.md states it, with its sum taken term by term as far as is quick."""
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
        controller = RotationController(
            candidates, load(schedule), failure, np.random.default_rng(hits)
        )
        misses = chance_of_missing(windows_until_the_stop(controller, hits), counts, candidates)
        assert (misses <= failure * allowed(counts, candidates)).all()


def test_the_premise_holds_in_a_real_search_for_every_count_around_half_the_space():
    """Cells are widest there, so a check at their ends alone would miss the most."""
    windows = []

    def recorded(candidates):
        inner = gas.schedules.default(candidates)
        improved = None
        while True:
            offer = inner.send(improved)
            windows.append((offer[0], offer[-1]))
            improved = yield offer
            if improved:
                windows.clear()

    gas.solve(tie_free(20), seed=34, schedule=recorded)
    counts = np.arange(500_000, 700_000)
    assert (chance_of_missing(windows, counts, 2**20) <= 1e-3 * allowed(counts, 2**20)).all()
