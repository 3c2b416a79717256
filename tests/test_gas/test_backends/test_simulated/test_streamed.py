"""The backends for spaces too large to keep, against the one that keeps every cost."""

import math

import numpy as np
import pytest
from brute_force import key_of, needle, tie_free
from distributions import exact_distribution
from encoded import encoding_of
from scipy import stats

import gas
from gas._api.problem import cache_of
from gas._backends.interface import Task
from gas._backends.simulated import in_memory as exact
from gas._backends.simulated import streamed, weighted
from gas._enumeration import passes


@pytest.fixture
def small_streams(monkeypatch):
    """Send tiny spaces down the streamed path, with few draws and coarse bins."""
    monkeypatch.setattr(exact, "MAX_IN_MEMORY", 0)
    monkeypatch.setattr(streamed, "CANDIDATES_PER_DRAW", 8)
    monkeypatch.setattr(streamed, "_KEPT_DRAWS", 2)
    monkeypatch.setattr(streamed, "_BINS", 16)


TIED = gas.Polynomial({(i,): 1 for i in range(7)})


@pytest.mark.parametrize(
    "objective", [tie_free(7), TIED, needle(7)], ids=["free", "tied", "needle"]
)
@pytest.mark.parametrize(("level", "rotations"), [(4, 1), (0, 3), (60, 2), (None, 1)])
def test_streamed_samples_follow_the_in_memory_distribution(
    small_streams, objective, level, rotations
):
    task = Task(encoding_of(gas.Problem(objective)), np.random.default_rng(1))
    memory = exact.InMemory(task)
    marked, chance = memory.split(level, rotations)
    expected = np.full(128, (1 - chance) / max(1, 128 - marked))
    expected[memory.table.ranks[:marked]] = chance / max(1, marked)
    backend = streamed.Streamed(task)
    seen = np.bincount(
        [key_of(backend.measure(level, rotations)) for _ in range(1500)], minlength=128
    )
    rare = expected < 3e-3
    observed = np.append(seen[~rare], seen[rare].sum())
    wanted = np.append(expected[~rare], expected[rare].sum()) * 1500 + 1e-9
    assert stats.chisquare(observed, wanted).pvalue > 1e-4


@pytest.mark.parametrize("objective", [tie_free(9), gas.Polynomial(TIED.terms, size=9), needle(9)])
@pytest.mark.slow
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
    counts = cache_of(problem).get("cost counts", encoding_of(problem, full_precision=True).options)
    assert counts.passes == 1
    assert len(counts.kept_ranks) < problem.candidates / 10
    assert all(math.isclose(gas.solve(problem, seed=seed).value, best) for seed in range(100))
    assert counts.passes <= 3


@pytest.mark.parametrize("kept", [0, 1 << 21])
def test_streamed_biased_samples_follow_the_in_memory_distribution(monkeypatch, kept):
    """With room for no candidate each draw takes a pass, and with room for all only the first."""
    monkeypatch.setattr(weighted, "MAX_KEPT", kept)
    bias = np.linspace(0.15, 0.8, 5).tolist()
    expected = 600 * exact_distribution(tie_free(5), 9, 1, bias=bias)
    backend = weighted.Weighted(Task(encoding_of(tie_free(5), bias=bias), np.random.default_rng(0)))
    seen = np.bincount([key_of(backend.measure(9, 1)) for _ in range(600)], minlength=32)
    rare = expected < 5
    pooled = (np.append(counts[~rare], counts[rare].sum()) for counts in (seen, expected))
    assert stats.chisquare(*pooled).pvalue > 1e-4


def test_a_biased_search_over_many_chunks_finds_the_optimum(monkeypatch):
    """The size limits are lowered, so that 21 bits make eight chunks, too full to keep."""
    monkeypatch.setattr(passes, "_CHUNK", 1 << 18)
    monkeypatch.setattr(weighted, "MAX_KEPT", 1000)
    assert gas.solve(tie_free(21), bias=[0.3] * 21, seed=0).value == 0
