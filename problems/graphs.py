"""Maximum cut, independent set and clique, on networkx graphs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import gas
from problems._classical.cliques import CliqueSearch
from problems._formulation.methods import NamedMethod
from problems._formulation.subsets import chosen, subset_bits
from problems._input.sources import graph_from, weight_of

if TYPE_CHECKING:
    import networkx
    import sympy

__all__ = ["clique", "independent_set", "maxcut"]

# Past this many conflicts they share one constraint, since sympy is slow to make one for each.
# The oracle counts the broken pairs in either case. Arbitrary.
_MAX_SEPARATE_CONSTRAINTS = 5000
# Larger graphs get no clique search, which needs their adjacency matrix. Arbitrary.
_MAX_CLIQUE_SEARCH_NODES = 2000
# The most pairs of nodes that may exclude each other. Arbitrary: each is a term of a constraint.
_MAX_CONFLICTS = 1_000_000


def maxcut(
    graph: networkx.Graph | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    seed: int = 0,
) -> gas.Problem:
    """Split a graph's nodes to cut the most edge weight. The solution is one side.

    Args:
        graph: A graph; edges without a ``weight`` weigh 1.
        file: A DIMACS graph or a rudy edge list.
        size: Or the nodes of a random graph, with each edge present at even odds.
        seed: Fixes the random graph.

    >>> import networkx
    >>> gas.solve(maxcut(networkx.cycle_graph(5)), seed=1).value
    4
    """
    graph = graph_from(graph, file, size, seed)
    index = {node: i for i, node in enumerate(graph)}
    terms: dict[tuple[int, ...], Any] = defaultdict(int)
    for u, v, given in graph.edges(data="weight", default=1):
        weight = weight_of(given, f"edge {u} {v}")
        if u != v:  # The edge is cut if x_u + x_v − 2·x_u·x_v is 1.
            terms[index[u],] += weight
            terms[index[v],] += weight
            terms[index[u], index[v]] -= 2 * weight
    objective = gas.Polynomial(terms, size=len(index))
    return gas.Problem(objective, maximize=True, decoder=partial(chosen, list(graph)))


def independent_set(
    graph: networkx.Graph | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    seed: int = 0,
    weighted: bool = False,
) -> gas.Problem:
    """Pick the most nodes with no edge between them. The oracle checks the edges: no penalty.

    Args:
        graph: A graph.
        file: A DIMACS graph or a rudy edge list.
        size: Or the nodes of a random graph, with each edge present at even odds.
        seed: Fixes the random graph.
        weighted: Pick the most weight instead. A node without a ``weight`` weighs 1.
    """
    graph = graph_from(graph, file, size, seed)
    return _node_packing(graph, list(graph.edges()), weighted)


def clique(
    graph: networkx.Graph | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    seed: int = 0,
    weighted: bool = False,
) -> gas.Problem:
    """Pick the most nodes with an edge between every two. The oracle checks the missing edges.

    Args:
        graph: A graph.
        file: A DIMACS graph or a rudy edge list.
        size: Or the nodes of a random graph, with each edge present at even odds.
        seed: Fixes the random graph.
        weighted: Pick the most weight instead. A node without a ``weight`` weighs 1.

    >>> import networkx
    >>> gas.solve(clique(networkx.lollipop_graph(4, 3)), seed=1).solution
    [0, 1, 2, 3]
    """
    graph = graph_from(graph, file, size, seed)
    distinct_neighbours = sum(len(graph[node].keys() - {node}) for node in graph)
    _check_conflicts(math.comb(len(graph), 2) - distinct_neighbours // 2)
    missing = [pair for pair in combinations(graph, 2) if not graph.has_edge(*pair)]
    return _node_packing(graph, missing, weighted)


def _check_conflicts(count: int) -> None:
    if count > _MAX_CONFLICTS:
        raise gas.LimitError(
            f"{count:,} pairs of nodes exclude each other, beyond the limit of {_MAX_CONFLICTS:,}"
        )


def _node_packing(
    graph: networkx.Graph, conflicting_nodes: list[tuple[Hashable, Hashable]], weighted: bool
) -> gas.Problem:
    """Pick the most nodes, or weight, with at most one of each conflicting pair."""
    _check_conflicts(len(conflicting_nodes))
    index = {node: i for i, node in enumerate(graph)}
    conflicts = [(index[u], index[v]) for u, v in conflicting_nodes]
    constraints = _at_most_one_of_each(conflicts, len(graph))
    weights: list[float] = [1] * len(graph)
    if weighted:
        given = graph.nodes(data="weight", default=1)
        weights = [weight_of(weight, f"node {node}") for node, weight in given]

    lister = None
    classical = None
    if len(graph) <= _MAX_CLIQUE_SEARCH_NODES:
        classical = NamedMethod("clique search", _best_packing, conflicts, weights)
        # The search leaves out other nodes. No optimum needs them, but a complete list would.
        if all(weight > 0 for weight in weights):
            lister = NamedMethod("clique listing", _list_packings, conflicts, weights)
    return gas.Problem(
        gas.Polynomial({(i,): weight for i, weight in enumerate(weights)}, size=len(graph)),
        maximize=True,
        constraints=constraints,
        decoder=partial(chosen, list(graph)),
        lister=lister,
        classical=classical,
    )


def _at_most_one_of_each(conflicts: list[tuple[int, int]], size: int) -> list[sympy.Rel]:
    import sympy

    x = list(gas.binaries("x", size))
    if len(conflicts) <= _MAX_SEPARATE_CONSTRAINTS:
        return [sympy.Le(x[u] + x[v], 1, evaluate=False) for u, v in conflicts]
    rivals = defaultdict(list)
    for u, v in conflicts:
        rivals[u].append(x[v])
    broken_pairs = []
    for u, others in rivals.items():
        chosen_rivals = sympy.Add(*others, evaluate=False)
        broken_pairs.append(sympy.Mul(x[u], chosen_rivals, evaluate=False))
    return [sympy.Eq(sympy.Add(*broken_pairs, evaluate=False), 0, evaluate=False)]


class _CompatibilityGraph(NamedTuple):
    """The nodes worth choosing, adjacent where they do not conflict. Its cliques are packings."""

    nodes: list[int]
    adjacent: np.ndarray
    weights: list[float]

    def original_nodes(self, clique: list[int]) -> list[int]:
        return [self.nodes[member] for member in clique]


def _compatibility_graph(
    conflicts: list[tuple[int, int]], weights: list[float]
) -> _CompatibilityGraph:
    compatible = np.ones((len(weights), len(weights)), bool)
    for u, v in conflicts:
        compatible[u, v] = False
        compatible[v, u] = False
    # A node with a loop conflicts with itself.
    nodes = [node for node, weight in enumerate(weights) if weight > 0 and compatible[node, node]]
    adjacent = compatible[np.ix_(nodes, nodes)]
    return _CompatibilityGraph(nodes, adjacent, [weights[node] for node in nodes])


def _list_packings(
    conflicts: list[tuple[int, int]],
    weights: list[float],
    threshold: float | None,
    count: int,
    seconds: float,
) -> gas.ListerResult:
    graph = _compatibility_graph(conflicts, weights)
    if threshold is None:
        threshold = -math.inf
    found = CliqueSearch(seconds).list_heaviest(graph.adjacent, graph.weights, threshold, count)
    if found is None:
        raise NotImplementedError  # This hands the problem to the general solvers.
    rows = np.zeros((len(found.cliques), len(weights)), np.uint8)
    for row, members in zip(rows, found.cliques, strict=True):
        row[graph.original_nodes(members)] = 1
    return gas.ListerResult(rows, found.bound)


def _best_packing(
    conflicts: list[tuple[int, int]], weights: list[float], seconds: float
) -> gas.ClassicalResult:
    search = CliqueSearch(seconds)
    graph = _compatibility_graph(conflicts, weights)
    best = search.heaviest(graph.adjacent, graph.weights)
    bits = subset_bits(graph.original_nodes(best), len(weights))
    return gas.ClassicalResult(bits, steps=search.nodes, proven=search.proven)
