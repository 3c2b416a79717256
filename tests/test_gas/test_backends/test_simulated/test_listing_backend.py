"""The listing backend against the closed form and enumeration, and when it is the default."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from encoded import encoding_of
from listing_cases import (
    ising_chain,
)
from scipy import optimize, stats

import gas
from gas._backends.interface import Task
from gas._backends.simulated.listing import open_listing

NEEDLE_IN_A_PLATEAU = {tuple(range(15)): -2, (0, 1): -1}


@pytest.mark.parametrize("bias", [None, (0.2, 0.7, 0.5, 0.4, 0.9, 0.3)])
def test_measurements_follow_the_closed_form(bias):
    x = gas.binaries("x", 6)
    objective = x[0] * x[1] - 2 * x[2] + x[3] - x[0] * x[2] * x[4]
    problem = gas.Problem(objective, constraints=[x[0] + x[1] + x[2] <= 2], variables=x)
    encoding = encoding_of(
        problem, bias=bias, full_precision=True, space=None if bias else "feasible"
    )
    level = encoding.level(-1.5)
    backend = open_listing(Task(encoding, np.random.default_rng(0)))
    strings = [b for b in itertools.product((0, 1), repeat=6) if bias or problem.is_feasible(b)]
    weights = encoding.space.weights(np.array(strings))
    marked = np.array([problem.is_feasible(b) and problem.evaluate(b) < -1.5 for b in strings])
    share = weights[marked].sum()
    chance = math.sin(5 * math.asin(math.sqrt(share))) ** 2
    expected = 20_000 * weights * np.where(marked, chance / share, (1 - chance) / (1 - share))
    seen = Counter(tuple(backend.measure(level, 2)) for _ in range(20_000))
    assert stats.chisquare([seen[b] for b in strings], expected).pvalue > 1e-4


@pytest.mark.slow
def test_from_one_threshold_listing_and_enumeration_spend_the_same_queries():
    problem, optimum = ising_chain(9)

    def queries(backend, seeds):
        options = {"backend": backend, "threshold": optimum + 4}
        return [gas.solve(problem, seed=seed, **options).queries for seed in seeds]

    listing = queries("listing", range(250))
    enumeration = queries("enumeration", range(1000, 1250))
    assert stats.ks_2samp(listing, enumeration, method="asymp").pvalue > 1e-3


@pytest.mark.parametrize(
    "terms",
    [
        NEEDLE_IN_A_PLATEAU,
        pytest.param({(i,): 1 for i in range(15)}, marks=pytest.mark.slow),
        pytest.param(
            {tuple(range(10)): -2, (0, 1): -1, (10, 14, 15): 1, (11, 12, 13): 1},
            marks=pytest.mark.slow,
        ),
        pytest.param({(i,): 1.5**i for i in range(15)}, marks=pytest.mark.slow),
    ],
)
def test_counted_and_predicted_queries_add_up_to_those_of_enumeration(terms):
    problem = gas.Problem(gas.Polynomial(terms))
    enumerated = [gas.solve(problem, backend="enumeration", seed=s).queries for s in range(150)]
    runs = [gas.solve(problem, backend="listing", seed=seed) for seed in range(150)]
    skipped = [run for run in runs if run.listing.threshold is not None]
    total = np.mean([run.queries + run.listing.predicted_queries for run in skipped])
    assert total == pytest.approx(np.mean(enumerated), rel=0.05)


def test_a_plateau_that_an_own_lister_leaves_out_is_not_charged_for():
    def the_needle(threshold, count, seconds):
        return [[1] * 15], -1

    problem = gas.Problem(gas.Polynomial(NEEDLE_IN_A_PLATEAU), lister=the_needle)
    result = gas.solve(problem, backend="listing", start=[0] * 15, seed=1)
    assert result.value == -3
    assert result.listing.predicted_queries < 0.05 * result.queries


def test_the_default_backend_lists_past_2_to_the_256_and_says_so():
    problem, optimum = ising_chain(60, idle=240)
    stages = set()
    result = gas.solve(problem, seed=1, progress=lambda stage, done, total: stages.add(stage))
    assert result.value == pytest.approx(optimum)
    assert result.candidates == 2**300
    assert result.listing.listed == 32 << 240  # docs/listing.md: those that beat the 33rd best.
    assert result.listing.threshold > optimum
    # The prediction is about 0.8·√(2^60/32), which is 2^30/7.
    assert 2**28 < result.listing.predicted_queries * 6 < 2**32
    assert type(result.queries) is int
    assert result.queries > 2**150
    assert 60 < sum(result.bits[60:]) < 180  # The idle bits are drawn, not left at 0.
    assert "classical solver" in result.notes[0]
    assert {"listing", "searching"} <= stages
    gas.solve(problem, seed=2)
    assert gas.solve(problem, seed=1).trace == result.trace


def test_the_default_backend_lists_a_constrained_model_that_a_pass_is_slow_on():
    rng = np.random.default_rng(0)
    x = gas.binaries("x", 32)
    prices = rng.integers(40, 500, 32)
    covers = [rng.choice(32, 6, replace=False) for _ in range(9)]
    rows = [sum(x[i] for i in cover) >= 2 for cover in covers]
    result = gas.solve(gas.Problem(np.dot(prices, x), constraints=rows, space="all"), seed=1)
    matrix = [np.isin(np.arange(32), cover) for cover in covers]
    optimum = optimize.milp(prices, integrality=1, bounds=(0, 1), constraints=(matrix, 2, np.inf))
    assert result.value == round(optimum.fun)
    assert result.listing is not None


def test_the_default_backend_lists_a_few_feasible_points_sooner_than_it_makes_a_long_pass():
    """Each bit implies the next, which leaves 36 strings: zeros, and then ones."""
    x = gas.binaries("x", 35)
    rows = [x[i] * x[i + 1] >= x[i] for i in range(34)]
    result = gas.solve(
        gas.Problem(sum(x[:20]) - sum(x[20:]), constraints=rows, space="all"), seed=1
    )
    assert result.value == -15
    assert (result.listing.listed, result.listing.threshold) == (36, None)


def test_the_fejer_encoding_cannot_be_listed():
    with pytest.raises(gas.InputError, match="fejer"):
        gas.solve({(0,): 0.3}, backend="listing", encoding="fejer")


def test_a_biased_search_that_never_reaches_the_list_promises_nothing():
    ones = gas.Polynomial({(i,): 1 + i / 100 for i in range(60)})
    result = gas.solve(ones, bias=[0.45] * 60, seed=1)
    assert result.value > result.listing.threshold
    assert "nothing is promised" in result.notes[-1]
    assert not any("with probability" in note for note in result.notes)
