"""Where an instance comes from: the caller's data, a file, or a random draw of a given size."""

from __future__ import annotations

import numbers
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gas

if TYPE_CHECKING:
    import networkx

# The largest random instance. Arbitrary: its matrices take a few megabytes.
MAX_RANDOM_SIZE = 1000
# The chance of each edge of a random graph. Arbitrary: it makes all graphs equally likely.
_EDGE_PROBABILITY = 0.5


def check_one_source(**sources: Any) -> None:
    """Insist on exactly one of the data, ``file`` and ``size``, and on a size that can be built."""
    given = [source for source in sources.values() if source is not None]
    if len(given) != 1:
        raise gas.InputError(f"give exactly one of {', '.join(sources)}")
    size = sources["size"]
    if size is not None and not 1 <= size <= MAX_RANDOM_SIZE:
        raise gas.InputError(f"size must be from 1 to the limit of {MAX_RANDOM_SIZE}, got {size}")


def graph_from(graph: object, file: Path | None, size: int | None, seed: int) -> networkx.Graph:
    """Return the undirected graph from whichever of the three sources was given."""
    import networkx

    check_one_source(graph=graph, file=file, size=size)
    if file is not None:
        return gas.read_graph(file)
    if size is not None:
        return networkx.gnp_random_graph(size, _EDGE_PROBABILITY, seed=seed)
    if not isinstance(graph, networkx.Graph) or graph.is_directed():
        raise gas.InputError(f"graph must be an undirected networkx graph, got {graph!r}")
    return graph


def weight_of(given: object, owner: str) -> int | float:
    """Return a node's or an edge's weight as Python's own number. NumPy's could wrap around."""
    if not isinstance(given, numbers.Real):
        raise gas.InputError(f"the weight of {owner} must be a number, got {given!r}")
    if isinstance(given, numbers.Integral):
        return int(given)
    return float(given)
