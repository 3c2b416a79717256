import csv
import itertools

import networkx as nx
import numpy as np
import pytest
from shared_data import SHARED

import gas
from problems.graphs import independent_set, maxcut
from problems.labs import labs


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


def test_unsigned_weights_do_not_wrap():
    graph = nx.Graph([(0, 1, {"weight": np.uint8(200)}), (1, 2, {"weight": np.uint8(100)})])
    assert gas.exhaustive(maxcut(graph)).value == 300


@pytest.mark.skipif(not SHARED.exists(), reason="../shared, which holds the optima, is absent")
@pytest.mark.parametrize("size", range(3, 27))
def test_labs_matches_the_published_optima(size):
    with (SHARED / "reference" / "labs_optima.csv").open() as file:
        row = next(row for row in csv.DictReader(file) if int(row["N"]) == size)
    problem = labs(size)
    assert gas.solve(problem, seed=0).value == int(row["energy"])
    assert gas.exhaustive(problem).optima == int(row["optimal_sequences"])
    assert problem.evaluate([int(bit) for bit in row["witness"]]) == int(row["energy"])
