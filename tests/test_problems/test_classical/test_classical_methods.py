"""The listers and classical methods that problems bring with them."""

import itertools
import math
from unittest.mock import Mock

import networkx
import numpy as np
import pytest

import gas
import gas.plugins
from problems._classical.cliques import CliqueSearch
from problems._classical.gilmore_lawler import cheapest
from problems._classical.held_karp import HeldKarp
from problems._classical.k_best import KBest
from problems._classical.knapsack_programme import best_packings


@pytest.mark.parametrize("seed", range(12))
def test_the_heaviest_clique_is_that_of_networkx(seed):
    graph = networkx.gnp_random_graph(2 * seed + 1, 0.3 + seed / 20, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 9, len(graph)).tolist()
    networkx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    found = CliqueSearch().heaviest(networkx.to_numpy_array(graph, dtype=bool), weights)
    assert all(graph.has_edge(*pair) for pair in itertools.combinations(found, 2))
    assert sum(weights[node] for node in found) == networkx.max_weight_clique(graph)[1]


@pytest.mark.slow
def test_methods_that_run_out_of_time_say_so():
    search = CliqueSearch(-1)
    assert (search.of_size(np.ones((4, 4), bool), 3), search.proven) == ([], False)
    assert cheapest(np.ones((3, 5, 5)), 1, -1).bound == -math.inf
    with pytest.raises(TimeoutError):
        HeldKarp(np.ones((5, 5)), -1)


@pytest.mark.parametrize("count", [1, 20, 1000])
@pytest.mark.parametrize("seed", range(6))
def test_held_karp_lists_every_tour_below_its_bound(seed, count):
    rng = np.random.default_rng(seed)
    distances = rng.integers(-1, 4, (7, 7)) + [0, 0.25, 2**30][seed % 3]
    distances = np.where(rng.random((7, 7)) < 0.2 * (seed > 2), np.inf, distances)
    lengths = {p: distances[(0, *p), (*p, 0)].sum() for p in itertools.permutations(range(1, 7))}
    k_best = KBest(count, 6, ties=True)
    tours, bound = HeldKarp(distances, math.inf).shortest(k_best), k_best.bound
    listed = set(map(tuple, tours.tolist()))
    assert len(listed) == len(tours) >= min(count, np.isfinite(list(lengths.values())).sum())
    assert min(lengths.values()) < bound
    assert bound == min((lengths[p] for p in lengths.keys() - listed), default=math.inf)
    assert max(lengths[p] for p in listed) <= bound


@pytest.mark.parametrize("count", [1, 30, 1000])
@pytest.mark.parametrize("size", range(1, 7))
def test_branch_and_bound_lists_the_cheapest_assignments(size, count):
    rng = np.random.default_rng(size)
    instance = (
        rng.normal(size=(3, size, size)) if size % 2 else rng.integers(-2, 4, (3, size, size))
    )
    flows, distances, alone = instance

    def cost(p):
        between = flows * distances[np.ix_(p, p)]
        return between.sum() - between.trace() + alone[range(size), p].sum()

    costs = sorted(map(cost, itertools.permutations(range(size))))
    places, bound, _ = cheapest(instance.astype(float), count, math.inf)
    assert list(map(cost, places)) == pytest.approx(costs[:count])
    assert len(np.unique(places, axis=0)) == len(places)
    assert bound == pytest.approx(costs[count - 1] if count <= len(costs) else math.inf)


@pytest.mark.parametrize("count", [1, 20, 1000])
@pytest.mark.parametrize("capacity", [0, 5, 14, 99])
def test_bellman_lists_every_packing_above_its_bound(capacity, count):
    rng, k_best = np.random.default_rng(capacity), KBest(count, 8, ties=True)
    values, weights = rng.integers(-1, 9, 8) / 2, rng.integers(0, 8, 8)
    packings = itertools.product([0, 1], repeat=8)
    worth = {p: values @ p for p in packings if weights @ p <= capacity}
    rows = best_packings(values, weights, capacity, k_best, math.inf)
    listed = set(map(tuple, rows.tolist()))
    assert len(listed) == len(rows) >= min(count, len(worth))
    assert -k_best.bound == max((worth[p] for p in worth.keys() - listed), default=-math.inf)
    assert min(worth[p] for p in listed) >= -k_best.bound < max(worth.values())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("plugin", "arguments"),
    [
        ("tsp", {"size": 7, "directed": True}),
        ("tsp", {"size": 6, "registers": "binary", "first": 3, "closed": False}),
        ("qap", {"size": 6}),
        ("qap", {"size": 5, "registers": "binary"}),
        ("knapsack", {"size": 6, "copies": 5}),
        ("clique", {"size": 12}),
        ("independent-set", {"size": 12}),
        ("dispersion", {"size": 14, "choose": 5}),
        ("codebook", {"subcarriers": 5, "codewords": 2}),
        ("codebook", {"subcarriers": 5, "codewords": 2, "metric": "angular"}),
        ("codebook", {"subcarriers": 4, "codewords": 5}),
        ("codebook", {"subcarriers": 4, "codewords": 3, "metric": "channel"}),
        ("codebook", {"subcarriers": 6, "formulation": "permutations", "registers": "binary"}),
    ],
)
def test_a_problems_classical_method_proves_its_optimum(plugin, arguments, seed, monkeypatch):
    made = Mock(wraps=gas.Problem)
    monkeypatch.setattr(gas, "Problem", made)
    problem = gas.plugins.build(plugin, seed=seed, **arguments)
    bits, _, proven = made.call_args.kwargs["classical"](60.0)
    assert proven and problem.is_feasible(bits)
    assert problem.evaluate(bits) == pytest.approx(gas.exhaustive(problem).value)
