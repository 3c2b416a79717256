"""Listing by a problem's own lister."""

import itertools
import math

import numpy as np
import pytest
from listing_cases import (
    ising_chain,
    planted_cut,
)
from small_problems import table

import gas


def with_lister(terms, maximize=False, change=lambda answer: answer):
    """Return a problem whose lister sorts all candidates, and all its values, best first."""
    plain = gas.Problem(terms, maximize=maximize)
    rows = np.array(list(itertools.product((0, 1), repeat=plain.size)))
    values = np.array([plain.evaluate(row) for row in rows])
    order = np.argsort(-values if maximize else values)

    def by_sorting(threshold, count, seconds):
        bound = values[order[count - 1]] if count < len(rows) else None
        return change((rows[order[:count]], bound))

    return gas.Problem(terms, maximize=maximize, lister=by_sorting), values[order]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", [gas.Polynomial, gas.Bottleneck])
def test_an_own_list_ends_at_a_complete_set_of_ties(kind, maximize):
    terms = table(np.random.default_rng(3), "real", size=11, terms=9)
    terms[()] = 9.5 if maximize else -9.5
    problem, values = with_lister(kind(terms, size=11), maximize)
    result = gas.solve(problem, backend="listing", seed=1, threshold=values[-1])
    assert result.value == values[0]
    assert result.listing.solver == "by sorting"
    count = result.listing.listed
    assert values[count - 1] != values[count]


def test_an_own_lister_is_asked_again_until_the_optima_are_complete():
    """Ten idle bits make 1,024 candidates of each cost, so the first calls see only optima."""
    problem, _ = with_lister(gas.Polynomial({(0,): 1, (1,): 2}, size=12))
    result = gas.solve(problem, backend="listing", seed=1, start=[1] * 12)
    assert (result.value, result.listing.listed, result.listing.threshold) == (0, 2048, 2)


def test_an_own_lister_that_gives_up_hands_over_its_best():
    def three_rows_and_no_bound(answer):
        rows, _ = answer
        return rows[:3], -math.inf

    problem, values = with_lister(ising_chain(9)[0].objective, change=three_rows_and_no_bound)
    with pytest.raises(gas.ListingUnfinished, match="listing is unfinished") as caught:
        gas.solve(problem, backend="listing", seed=1)
    assert caught.value.result.value == values[0]


def test_the_local_search_follows_an_own_lister_that_runs_out_of_time():
    def too_slow(threshold, count, seconds):
        raise TimeoutError

    cut, optimum = planted_cut()
    with pytest.raises(gas.ListingUnfinished, match="too slow gave up") as caught:
        gas.solve(gas.Problem(cut, maximize=True, lister=too_slow), seed=1, time_limit=0.5)
    assert caught.value.result.value == optimum


@pytest.mark.parametrize(
    "answer", [None, ([[0, 1, 1]], 1.0), ([[0, 2]], 1.0), ([[0, 1]], math.nan), ([[0], [0, 1]], 1)]
)
def test_a_malformed_answer_from_a_lister_is_refused(answer):
    problem = gas.Problem(gas.Polynomial({(0, 1): 1}), lister=lambda *_: answer)
    with pytest.raises(gas.InputError, match="must return"):
        gas.solve(problem, backend="listing")


def test_an_own_listers_optimum_is_not_taken_with_a_gap_past_the_tolerance():
    """A bound is trusted only to 1e-11 of the coefficients' sum, which here is 590."""

    def all_clear(threshold, count, seconds):
        return [[0] * 60], 0

    objective = gas.Polynomial({(0,): 1} | {(i,): 10**12 for i in range(1, 60)})
    result = gas.solve(gas.Problem(objective, lister=all_clear, tolerance=1000), seed=1)
    assert result.value == 0 and result.rounding_gap <= 1000
    with pytest.raises(gas.ListingUnfinished, match="none proven best") as raised:
        gas.solve(gas.Problem(objective, lister=all_clear, tolerance=1), seed=1)
    assert raised.value.result.value == 0


@pytest.mark.parametrize("wrap", [tuple, gas.ListerResult._make])
def test_a_lister_may_return_a_plain_tuple_or_a_named_one(wrap):
    problem, values = with_lister(ising_chain(9)[0].objective, change=wrap)
    assert gas.solve(problem, backend="listing", seed=1).value == values[0]
