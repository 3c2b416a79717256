"""What the plugins that take data, a file or a random instance have in common."""

from __future__ import annotations

import numbers
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gas

if TYPE_CHECKING:
    import networkx

MAX_RANDOM_SIZE = 1000


def check_one_source(**sources: Any) -> None:
    """Insist on exactly one of the data, ``file`` and ``size``, and on a size that can be built."""
    if sum(value is not None for value in sources.values()) != 1:
        raise gas.InputError(f"give exactly one of {', '.join(sources)}")
    size = sources["size"]
    if size is not None and not 1 <= size <= MAX_RANDOM_SIZE:
        raise gas.InputError(f"size must be from 1 to the limit of {MAX_RANDOM_SIZE}, got {size}")


def graph_from(graph: object, file: Path | None, size: int | None, seed: int) -> networkx.Graph:
    import networkx

    check_one_source(graph=graph, file=file, size=size)
    if file is not None:
        return gas.read_graph(file)
    if size is not None:
        return networkx.gnp_random_graph(size, 0.5, seed=seed)
    if not isinstance(graph, networkx.Graph) or graph.is_directed():
        raise gas.InputError(f"graph must be an undirected networkx graph, got {graph!r}")
    return graph


def weight_of(given: object, owner: str) -> int | float:
    if not isinstance(given, numbers.Real):
        raise gas.InputError(f"the weight of {owner} must be a number, got {given!r}")
    # NumPy's narrow types would wrap around.
    return int(given) if isinstance(given, numbers.Integral) else float(given)
