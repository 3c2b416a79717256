"""The compiled passes against plain evaluation, and the streamed path against the in-memory one."""

import itertools
import math

import numpy as np
import pytest
import sympy
from brute_force import Instance, key_of, needle, random_instance, random_terms, tie_free
from scipy import stats

import gas
from gas._backends import exact, streamed
from gas._backends.interface import Task
from gas._encoding.encoding import encode
from gas._enumeration import survey as surveying
from gas._enumeration.rows import rows_of
from gas._enumeration.tally_kernel import INFEASIBLE


@pytest.fixture
def small_streams(monkeypatch):
    """Send tiny spaces down the streamed path, with few draws and coarse bins."""
    monkeypatch.setattr(exact, "MAX_IN_MEMORY", 0)
    monkeypatch.setattr(streamed, "CANDIDATES_PER_DRAW", 8)
    monkeypatch.setattr(streamed, "_KEPT_DRAWS", 2)
    monkeypatch.setattr(streamed, "_BINS", 16)


def all_costs(problem):
    encoding = encode(problem, wide=True)
    enumerator = surveying.enumerator_for(rows_of(encoding), encoding.space)
    found = surveying.survey(enumerator, cutoff=INFEASIBLE)
    costs = np.full(problem.candidates, INFEASIBLE)
    costs[found.kept_ranks] = found.kept_costs
    return encoding, enumerator, costs


@pytest.mark.parametrize("seed", range(72))
def test_exhaustive_search_is_brute_force(seed):
    instance = random_instance(seed, size=1 + seed % 9, constraints=seed % 3 if seed % 9 else 0)
    result, best = gas.exhaustive(instance.problem()), instance.optimum()
    assert result.value == best
    assert result.status == ("infeasible" if best is None else "converged")
    ties = [b for b in instance.space() if instance.feasible(b) and instance.value(b) == best]
    assert result.optima == len(ties)


@pytest.mark.parametrize("seed", range(36))
def test_blocked_passes_equal_direct_evaluation_across_blocks(seed):
    instance = random_instance(seed, size=18, constraints=seed % 2)
    rng = np.random.default_rng(seed)
    instance.terms |= random_terms(rng, 18, 1 + seed % 6, 40, lambda: int(rng.integers(-99, 99)))
    problem = instance.problem()
    encoding, enumerator, costs = all_costs(problem)
    ranks = rng.integers(problem.candidates, size=40)
    np.testing.assert_array_equal(enumerator.costs_at(ranks), costs[ranks])
    for rank in ranks.tolist():
        bits = enumerator.bits(rank)
        feasible = instance.feasible(bits.tolist())
        assert costs[rank] == (encoding.cost(bits) if feasible else INFEASIBLE)
        if feasible and instance.kind != "worst":
            value = encoding.cost.offset + encoding.cost.step * int(costs[rank])
            assert encoding.sign * value == instance.value(bits.tolist())


def test_every_subset_is_visited_once():
    x = gas.binaries("x", 9)
    problem = gas.Problem(tie_free(9), constraints=[sympy.Eq(sum(x[1:7]), 3)])
    strings = itertools.product((0, 1), repeat=9)
    assert sorted(all_costs(problem)[2]) == sorted(key_of(b) for b in strings if sum(b[1:7]) == 3)


@pytest.mark.parametrize("kind", ["sum", "worst"])
@pytest.mark.parametrize("weight", [2, 3, 6, 13, 14])
def test_subsets_with_a_term_for_every_pair_are_evaluated_right(kind, weight):
    rng = np.random.default_rng(weight)
    keys = [*itertools.combinations(range(14), 2), (3,), (13,)]
    instance = Instance(14, {key: int(rng.integers(1, 999)) for key in keys}, kind, weight=weight)
    encoding, enumerator, costs = all_costs(instance.problem())
    ranks = np.arange(len(costs))
    assert costs.tolist() == [encoding.cost(enumerator.bits(rank)) for rank in ranks]
    np.testing.assert_array_equal(enumerator.costs_at(ranks), costs)


def test_threads_and_chunks_change_nothing(monkeypatch):
    problem = gas.Problem(gas.Polynomial(random_instance(1, size=19).terms, size=19))
    whole, costs = gas.exhaustive(problem), all_costs(problem)[2]
    monkeypatch.setattr(surveying, "_CHUNK", 1 << 16)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert gas.exhaustive(problem) == whole
    np.testing.assert_array_equal(all_costs(problem)[2], costs)


@pytest.mark.parametrize("comparison", ["<=", "==", "<"])
def test_constraints_wider_than_64_bits_are_decided_exactly(comparison):
    row = {(0,): 10**40, (1,): -(10**40), (2,): 1, (3,): 3, (4,): -(10**22), (5,): 10**22 + 1}
    instance = Instance(6, tie_free(6).terms, maximize=True, constraints=((row, comparison, 4),))
    costs = all_costs(instance.problem())[2]
    for bits in instance.space():
        assert (costs[key_of(bits)] < INFEASIBLE) == instance.feasible(bits)


TIED = gas.Polynomial({(i,): 1 for i in range(7)})


@pytest.mark.parametrize(
    "objective", [tie_free(7), TIED, needle(7)], ids=["free", "tied", "needle"]
)
@pytest.mark.parametrize(("level", "rotations"), [(4, 1), (0, 3), (60, 2), (None, 1)])
def test_streamed_samples_follow_the_in_memory_distribution(
    small_streams, objective, level, rotations
):
    task = Task(encode(gas.Problem(objective)), "auto", np.random.default_rng(1))
    memory = exact.InMemory(task)
    marked, chance = memory.split(level, rotations)
    expected = np.full(128, (1 - chance) / max(1, 128 - marked))
    expected[memory.table.ranks[:marked]] = chance / max(1, marked)
    backend = streamed.Streamed(task)
    seen = np.bincount(
        [key_of(backend.measure(level, rotations)) for _ in range(4000)], minlength=128
    )
    rare = expected < 1e-3
    observed = np.append(seen[~rare], seen[rare].sum())
    wanted = np.append(expected[~rare], expected[rare].sum()) * 4000 + 1e-9
    assert stats.chisquare(observed, wanted).pvalue > 1e-4


@pytest.mark.parametrize("objective", [tie_free(9), gas.Polynomial(TIED.terms, size=9), needle(9)])
def test_streamed_searches_cost_and_fail_like_in_memory_ones(objective, request):
    def trials(first):
        problem = gas.Problem(objective)
        results = [gas.solve(problem, seed=first + s, failure_probability=0.1) for s in range(700)]
        best = gas.exhaustive(problem).value
        assert np.mean([result.value != best for result in results]) <= 0.1
        return [r.queries for r in results], [r.measurements for r in results]

    in_memory = trials(0)
    request.getfixturevalue("small_streams")
    for ours, theirs in zip(trials(1000), in_memory, strict=True):
        assert stats.ttest_ind(ours, theirs).pvalue > 1e-3


def test_a_seed_gives_the_same_search_whatever_earlier_searches_learnt(small_streams):
    matrix = np.random.default_rng(0).normal(size=(10, 10))
    shared = gas.Problem(gas.Polynomial({k: float(v) for k, v in np.ndenumerate(matrix)}))
    for seed in range(30):
        assert gas.solve(shared, seed=seed) == gas.solve(gas.Problem(shared.objective), seed=seed)


def test_one_search_takes_one_pass_and_a_hundred_hardly_more():
    matrix = np.random.default_rng(0).normal(size=(23, 23))
    problem = gas.Problem(gas.Polynomial({k: float(v) for k, v in np.ndenumerate(matrix)}))
    best = gas.exhaustive(problem).value
    assert gas.solve(problem, seed=0).value == best
    census = streamed._CENSUSES[encode(problem, wide=True)]
    assert census.passes == 1
    assert len(census.kept_ranks) < problem.candidates / 10
    assert all(math.isclose(gas.solve(problem, seed=seed).value, best) for seed in range(100))
    assert census.passes <= 3
