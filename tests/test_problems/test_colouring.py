"""Graph colouring."""

import itertools

import networkx
import numpy as np
import pytest

import gas
import gas.plugins
from problems.colouring import colouring

REGISTERS = ["one-hot", "binary"]


def conflicts(graph, colour):
    return sum(w for u, v, w in graph.edges(data="weight", default=1) if colour[u] == colour[v])


def least_conflicts(graph, colours):
    choices = itertools.product(range(colours), repeat=len(graph))
    return min(conflicts(graph, dict(zip(graph, c, strict=True))) for c in choices)


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("seed", range(8))
def test_the_fewest_colours_are_brute_force(seed, registers):
    graph = networkx.gnp_random_graph(1 + seed % 6, 0.6, seed=seed)
    result = gas.solve(colouring(graph, registers=registers), seed=0)
    assert result.value == next(k for k in itertools.count(1) if not least_conflicts(graph, k))
    assert conflicts(graph, result.solution) == 0
    assert len(set(result.solution.values())) == result.value


@pytest.mark.parametrize("registers", REGISTERS)
def test_the_search_does_better_than_the_greedy_colouring_that_sizes_it(registers):
    crown = networkx.empty_graph(8)
    crown.add_edges_from((2 * i, 2 * j + 1) for i, j in itertools.permutations(range(4), 2))
    assert max(networkx.greedy_color(crown).values()) == 3
    assert gas.solve(colouring(crown, registers=registers), seed=0).value == 2


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("colours", [1, 2, 3, 6])
def test_the_least_weight_of_conflicts_is_brute_force(colours, registers):
    graph = networkx.complete_graph("abcde")
    rng = np.random.default_rng(colours)
    graph.add_edge("c", "c")
    networkx.set_edge_attributes(graph, {e: rng.integers(-2, 9) for e in graph.edges}, "weight")
    result = gas.solve(colouring(graph, colours, registers=registers), seed=0)
    assert result.value == conflicts(graph, result.solution) == least_conflicts(graph, colours)
    assert set(result.solution.values()) <= set(range(colours))


@pytest.mark.parametrize("registers", REGISTERS)
def test_a_loop_has_no_proper_colouring(registers):
    looped = networkx.Graph([(0, 1), (1, 1)])
    assert gas.solve(colouring(looped, registers=registers), seed=0).status == "infeasible"


def test_a_dimacs_file_may_list_its_edges_both_ways(tmp_path):
    path = tmp_path / "triangle.col"
    path.write_text("p edge 4 6\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 1 3\ne 3 1\n")
    assert gas.solve(colouring(file=path), seed=0).value == 3
    assert gas.solve(colouring(file=path, colours=2), seed=0).value == 1


@pytest.mark.parametrize("registers", REGISTERS)
@pytest.mark.parametrize("colours", [None, 3])
def test_the_plugin_conforms(colours, registers):
    gas.plugins.check("colouring", size=7, colours=colours, registers=registers)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 4, "colours": 0}, "whole number from 1"),
        ({"size": 4, "colours": 2.5}, "whole number from 1"),
        ({"graph": networkx.Graph()}, "from 1 node"),
        ({"graph": networkx.DiGraph([(0, 1)])}, "undirected"),
        ({"size": 300}, "beyond the limit"),
    ],
)
def test_bad_input_is_told_its_cause(arguments, cause):
    with pytest.raises(gas.InputError, match=cause):
        colouring(**arguments)
