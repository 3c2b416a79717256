"""Models with more optima than are worth listing."""

import itertools
import math

import numpy as np
import pytest
import sympy
from listing_cases import allow_no_time_for_lists

import gas
from gas._listing import shortlist


@pytest.fixture
def few_ties(monkeypatch):
    """Lower the most optima that are listed from 16,384, so that it is reached quickly."""
    monkeypatch.setattr(shortlist, "_MAX_OPTIMA", 40)


def crates():
    """Items of 72 in all go into crates of 16, so five are needed. Five also do."""
    sizes = [7, 11, 4, 9, 13, 3, 8, 5, 2, 10]
    put = np.reshape(gas.binaries("put", 100), (10, 10))
    used = gas.binaries("used", 10)
    rows = [sympy.Eq(sum(item), 1) for item in put]
    rows += [np.dot(sizes, put[:, crate]) <= 16 * used[crate] for crate in range(10)]
    return gas.Problem(sum(used), constraints=rows)


def pairs(count, weight=1):
    """No pair is both set in 3^count candidates."""
    return gas.Polynomial({(2 * i, 2 * i + 1): weight for i in range(count)})


def test_bin_packing_converges_and_says_who_supplied_the_answer(few_ties):
    problem = crates()
    result = gas.solve(problem, seed=1)
    assert (result.status, result.value, result.rounding_gap) == ("converged", 5, 0)
    assert problem.is_feasible(result.bits)
    assert result.failure_probability == 1e-3
    assert "supplied this answer" in result.notes[0]
    assert "at most" in result.notes[0]
    assert result.listing.listed == 40
    bound = 1.6 * math.sqrt(result.candidates / 40)  # As docs/listing.md states it.
    assert result.listing.predicted_queries == pytest.approx(bound, abs=1)


@pytest.mark.slow
def test_bin_packing_converges_with_the_default_limit_on_ties():
    assert gas.solve(crates(), seed=1).value == 5


def test_the_queries_are_those_after_an_optimum_and_the_prediction_bounds_the_rest(few_ties):
    problem = gas.Problem(pairs(7))
    enumerated = [gas.solve(problem, backend="enumeration", seed=seed) for seed in range(60)]
    reaching = [next(step.queries for step in run.trace if step.value == 0) for run in enumerated]
    supplied = [gas.solve(problem, backend="listing", seed=s, start=[1] * 14) for s in range(60)]
    after = np.mean([run.queries for run in enumerated]) - np.mean(reaching)
    assert {run.value for run in supplied} == {0}
    assert np.mean([run.queries for run in supplied]) == pytest.approx(after, rel=0.05)
    assert supplied[0].listing.predicted_queries >= np.mean(reaching)


def test_ties_of_real_costs_converge_within_a_stated_gap(few_ties):
    rng = np.random.default_rng(0)
    gains = rng.random(15) + 1
    terms = {(3 * i + k,): -gain for i, gain in enumerate(gains) for k in range(3)}
    terms |= {p: 9.0 for i in range(15) for p in itertools.combinations(range(3 * i, 3 * i + 3), 2)}
    result = gas.solve(gas.Polynomial(terms), seed=1)
    assert result.status == "converged"
    assert result.value == pytest.approx(-gains.sum())
    assert result.rounding_gap < 1e-6 * gains.sum()


def test_a_threshold_at_the_tied_optimum_is_not_beaten(few_ties):
    assert gas.solve(pairs(30), threshold=0, seed=1).status == "infeasible"
    assert gas.solve(pairs(30), threshold=1, start=[1] * 60, seed=1).value == 0


def test_a_biased_search_is_handed_the_optimum_too(few_ties):
    result = gas.solve(pairs(30), bias=[0.9] * 60, seed=1)
    assert result.value == 0
    assert "supplied this answer" in result.notes[-1]
    weight_of_all_optima = (1 - 0.9**2) ** 30
    assert result.listing.predicted_queries >= 1 / math.sqrt(weight_of_all_optima)


@pytest.mark.parametrize("weight", [1, math.pi])
@pytest.mark.parametrize("gives_up", [False, True])
def test_an_own_lister_with_endless_ties_supplies_one(few_ties, weight, gives_up):
    def one_of_each_pair(threshold, count, seconds):
        halves = np.random.default_rng(0).integers(2, size=(3 if gives_up else count, 30))
        return np.stack([halves, 1 - halves], axis=2).reshape(-1, 60), 0

    problem = gas.Problem(pairs(30, weight), lister=one_of_each_pair)
    result = gas.solve(problem, start=[1] * 60, seed=1)
    assert (result.status, result.value) == ("converged", 0)
    assert result.listing.listed == (3 if gives_up else 257)  # All that the first call gave.


def test_a_gap_in_the_solvers_proof_is_never_reported_as_infeasible(monkeypatch):
    """Beside the large term the solvers see each small one as -1, and so set them all."""
    allow_no_time_for_lists(monkeypatch)
    terms = {(i,): -math.e for i in range(40)} | {(40,): -math.pi * 1e11}
    terms |= {(2 * i, 2 * i + 1): 4 for i in range(20)}
    problem = gas.Problem(gas.Polynomial(terms))
    optimum = problem.evaluate([0, 1] * 20 + [1])
    with pytest.raises(gas.LimitError, match="rounding leaves room"):
        gas.solve(problem, threshold=optimum + 1, seed=1)
    result = gas.solve(problem, seed=1)
    assert optimum < result.value <= optimum + result.rounding_gap
    assert "proved it optimal to within" in result.notes[-1]


def test_no_answer_is_said_to_be_supplied_if_the_optimum_only_meets_the_threshold(few_ties):
    """The small terms are lost in rounding, so the oracle marks the optima at their own value."""
    terms = {(2 * i, 2 * i + 1): math.pi for i in range(30)} | {(60,): 1e-30, (61,): -1e-30}
    terms |= {(62 + i,): 0.1 * math.sqrt(i + 2) * 1e-9 for i in range(4)}
    result = gas.solve(gas.Polynomial(terms), threshold=-1e-30, seed=1)
    assert result.status == "infeasible"
    assert "only ties with the threshold" in result.notes[-1]
