"""Maximum cut, independent set and clique."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import gas
import problems.graphs
from problems.graphs import clique, independent_set, maxcut


@pytest.mark.parametrize("seed", range(4))
def test_graph_problems_agree_with_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.4, seed=seed), lambda node: ("node", node))
    nx.set_edge_attributes(graph, {edge: i % 5 - 1 for i, edge in enumerate(graph.edges)}, "weight")
    sides = (s for size in range(5) for s in itertools.combinations(graph, size))
    cut = gas.solve(maxcut(graph), seed=seed)
    assert cut.value == max(nx.cut_size(graph, side, weight="weight") for side in sides)
    assert cut.value == nx.cut_size(graph, cut.solution, weight="weight")
    found = gas.solve(independent_set(graph), seed=seed)
    assert found.value == len(found.solution) == nx.max_weight_clique(nx.complement(graph), None)[1]
    assert not graph.subgraph(found.solution).edges


@pytest.mark.parametrize("rows", [0, 5000])
@pytest.mark.parametrize("seed", range(4))
def test_cliques_agree_with_networkx_and_weights_count_on_request(monkeypatch, seed, rows):
    """With the limit lowered to 0, a small graph has its conflicts in one constraint."""
    monkeypatch.setattr(problems.graphs, "_MAX_SEPARATE_CONSTRAINTS", rows)
    graph = nx.gnp_random_graph(10, 0.6, seed=seed)
    nx.set_node_attributes(graph, {node: node % 4 + 1 for node in graph}, "weight")
    for weight in (None, "weight"):
        found = gas.solve(clique(graph, weighted=bool(weight)), seed=seed)
        assert found.value == nx.max_weight_clique(graph, weight)[1]
        assert all(graph.has_edge(*pair) for pair in itertools.combinations(found.solution, 2))


def test_dimacs_node_weights_count_only_when_asked_for(write):
    path = write("a.clq", "p edge 4 3\nx SEED 1\nn 2 7.5\ne 1 2\ne 2 3\ne 2 4\n")
    assert gas.exhaustive(independent_set(file=path)).solution == [1, 3, 4]
    assert gas.exhaustive(independent_set(file=path, weighted=True)).value == 7.5
    assert gas.exhaustive(clique(file=path, weighted=True)).value == 8.5


def test_a_clique_problem_with_too_many_missing_edges_is_refused_at_once():
    with pytest.raises(gas.LimitError, match=f"{math.comb(20_000, 2):,} pairs"):
        clique(nx.empty_graph(20_000))


def test_unsigned_weights_do_not_wrap():
    graph = nx.Graph([(0, 1, {"weight": np.uint8(200)}), (1, 2, {"weight": np.uint8(100)})])
    assert gas.exhaustive(maxcut(graph)).value == 300
