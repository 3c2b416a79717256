"""Maximum cut, independent set and clique, on networkx graphs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import gas
from problems._classical.cliques import CliqueSearch
from problems._formulation.subsets import chosen, subset_bits
from problems._input.sources import graph_from, weight_of
from problems._input.tables import Found

if TYPE_CHECKING:
    import networkx

__all__ = ["clique", "independent_set", "maxcut"]

_MAX_ROWS = 5000
_MAX_CLASSICAL = 2000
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
        if u != v:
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
    return _packing(graph, list(graph.edges()), weighted)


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
    joined = sum(len(graph[node]) - (node in graph[node]) for node in graph) // 2
    _check_conflicts(math.comb(len(graph), 2) - joined)
    missing = [pair for pair in combinations(graph, 2) if not graph.has_edge(*pair)]
    return _packing(graph, missing, weighted)


def _check_conflicts(count: int) -> None:
    if count > _MAX_CONFLICTS:
        raise gas.LimitError(
            f"{count:,} pairs of nodes exclude each other, beyond the limit of {_MAX_CONFLICTS:,}"
        )


def _packing(
    graph: networkx.Graph, conflicts: list[tuple[Hashable, Hashable]], weighted: bool
) -> gas.Problem:
    """Pick the most nodes, or weight, with at most one of each conflicting pair."""
    import sympy

    _check_conflicts(len(conflicts))
    x = dict(zip(graph, gas.binaries("x", len(graph)), strict=True))
    if len(conflicts) <= _MAX_ROWS:
        rows = [sympy.Le(x[u] + x[v], 1, evaluate=False) for u, v in conflicts]
    else:
        # The oracle counts the broken pairs in either case, and sympy is slow to make so many rows.
        rivals = defaultdict(list)
        for u, v in conflicts:
            rivals[u].append(x[v])
        broken = (
            sympy.Mul(x[u], sympy.Add(*others, evaluate=False), evaluate=False)
            for u, others in rivals.items()
        )
        rows = [sympy.Eq(sympy.Add(*broken, evaluate=False), 0, evaluate=False)]
    weights = {
        (i,): weight_of(weight, f"node {node}") if weighted else 1
        for i, (node, weight) in enumerate(graph.nodes(data="weight", default=1))
    }
    place = {node: i for i, node in enumerate(graph)}
    pairs = [(place[u], place[v]) for u, v in conflicts]
    graph_data, small = (pairs, list(weights.values())), len(graph) <= _MAX_CLASSICAL
    positive = all(weight > 0 for weight in weights.values())
    return gas.Problem(
        gas.Polynomial(weights, size=len(x)),
        maximize=True,
        constraints=rows,
        decoder=partial(chosen, list(graph)),
        lister=partial(_clique_listing, *graph_data) if small and positive else None,
        classical=partial(_clique_search, *graph_data) if small else None,
    )


def _compatible(
    conflicts: list[tuple[int, int]], weights: list[float]
) -> tuple[list[int], np.ndarray, list[float]]:
    """Return the nodes worth choosing, which of them go together, and their weights."""
    joined = np.ones((len(weights), len(weights)), bool)
    for u, v in conflicts:
        joined[u, v] = joined[v, u] = False
    useful = [node for node, weight in enumerate(weights) if weight > 0 and joined[node, node]]
    return useful, joined[np.ix_(useful, useful)], [weights[node] for node in useful]


def _clique_listing(
    conflicts: list[tuple[int, int]],
    weights: list[float],
    threshold: float | None,
    count: int,
    seconds: float,
) -> tuple[np.ndarray, float]:
    useful, joined, gains = _compatible(conflicts, weights)
    floor = -math.inf if threshold is None else threshold
    if (found := CliqueSearch(seconds).list_heaviest(joined, gains, floor, count)) is None:
        raise NotImplementedError
    rows = np.zeros((len(found[0]), len(weights)), np.uint8)
    for row, members in zip(rows, found[0], strict=True):
        row[[useful[i] for i in members]] = 1
    return rows, found[1]


def _clique_search(conflicts: list[tuple[int, int]], weights: list[float], seconds: float) -> Found:
    search, (useful, joined, gains) = CliqueSearch(seconds), _compatible(conflicts, weights)
    best = search.heaviest(joined, gains)
    return subset_bits([useful[i] for i in best], len(weights)), search.nodes, search.proven
