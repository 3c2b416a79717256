"""The clique search, finding the best and listing, against networkx."""

import itertools
import math

import networkx
import numpy as np
import pytest

import gas
from problems._classical import cliques
from problems._classical.cliques import CliqueSearch
from problems.graphs import clique, independent_set


@pytest.mark.parametrize("seed", range(12))
def test_the_heaviest_clique_is_that_of_networkx(seed):
    graph = networkx.gnp_random_graph(2 * seed + 1, 0.3 + seed / 20, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 9, len(graph)).tolist()
    networkx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    found = CliqueSearch().heaviest(networkx.to_numpy_array(graph, dtype=bool), weights)
    assert all(graph.has_edge(*pair) for pair in itertools.combinations(found, 2))
    assert sum(weights[node] for node in found) == networkx.max_weight_clique(graph)[1]


def test_a_search_that_runs_out_of_time_proves_nothing():
    complete = np.ones((4, 4), bool)
    search = CliqueSearch(seconds=-1)
    assert search.of_size(complete, 3) == []
    assert not search.proven
    listed = CliqueSearch(seconds=-1).list_heaviest(complete, [1, 1, 1, 1], threshold=0, count=5)
    assert listed.bound == math.inf


@pytest.mark.parametrize("seed", range(6))
def test_the_list_holds_just_the_cliques_that_beat_its_threshold(seed):
    graph = networkx.gnp_random_graph(24, 0.6, seed=seed)
    rng = np.random.default_rng(seed)
    weights = [np.ones(24), rng.integers(1, 5, 24), rng.random(24)][seed % 3].tolist()
    networkx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    totals = [sum(weights[n] for n in nodes) for nodes in networkx.enumerate_all_cliques(graph)]
    result = gas.solve(clique(graph, weighted=True), backend="listing", seed=1)
    assert result.listing.solver == "clique listing"
    assert result.value == pytest.approx(max(totals))
    assert result.listing.listed == sum(t > result.listing.threshold for t in totals)


def test_a_short_feasible_set_is_listed_completely_with_the_empty_set_and_without_loops():
    graph = networkx.complete_graph(40)
    graph.add_edge(3, 3)
    result = gas.solve(independent_set(graph), backend="listing", seed=1, threshold=-1)
    assert (result.value, result.listing.listed, result.listing.threshold) == (1, 40, None)


def test_many_optima_are_all_listed():
    triangles = networkx.disjoint_union_all([networkx.complete_graph(3)] * 9)
    result = gas.solve(independent_set(triangles), backend="listing", seed=1, threshold=8)
    assert result.listing.listed == 3**9


def test_a_graph_that_takes_too_much_work_goes_to_the_general_solvers(monkeypatch):
    """The limit is lowered, to reach it without ten seconds of search."""
    monkeypatch.setattr(cliques, "MAX_LISTING_WORK", 0)
    result = gas.solve(independent_set(networkx.cycle_graph(9)), backend="listing", seed=1)
    assert result.value == 4
    assert "CP-SAT" in result.listing.solver
