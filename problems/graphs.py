"""Maximum cut and maximum independent set, on networkx graphs."""

from __future__ import annotations

import numbers
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gas
from problems._sources import check_one_source, chosen

if TYPE_CHECKING:
    import networkx

__all__ = ["independent_set", "maxcut"]


def _graph(graph: Any, file: Path | None, size: int | None, seed: int) -> networkx.Graph:
    import networkx

    check_one_source(graph=graph, file=file, size=size)
    if file is not None:
        return gas.read_graph(file)
    if size is not None:
        return networkx.gnp_random_graph(size, 0.5, seed=seed)
    if not isinstance(graph, networkx.Graph) or graph.is_directed():
        raise gas.InputError(f"graph must be an undirected networkx graph, got {graph!r}")
    return graph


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
    graph = _graph(graph, file, size, seed)
    index = {node: i for i, node in enumerate(graph)}
    terms: dict[tuple[int, ...], Any] = defaultdict(int)
    for u, v, weight in graph.edges(data="weight", default=1):
        if not isinstance(weight, numbers.Real):
            raise gas.InputError(f"the weight of edge {u} {v} must be a number, got {weight!r}")
        # NumPy's narrow types would wrap around.
        weight = int(weight) if isinstance(weight, numbers.Integral) else float(weight)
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
) -> gas.Problem:
    """Pick the most nodes with no edge between them. The oracle checks the edges: no penalty.

    Args:
        graph: A graph.
        file: A DIMACS graph or a rudy edge list.
        size: Or the nodes of a random graph, with each edge present at even odds.
        seed: Fixes the random graph.
    """
    import sympy

    graph = _graph(graph, file, size, seed)
    x = dict(zip(graph, gas.binaries("x", len(graph)), strict=True))
    return gas.Problem(
        gas.Polynomial({(i,): 1 for i in range(len(x))}),
        maximize=True,
        constraints=[sympy.Le(x[u] + x[v], 1, evaluate=False) for u, v in graph.edges()],
        decoder=partial(chosen, list(graph)),
    )
