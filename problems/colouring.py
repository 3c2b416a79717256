"""Graph colouring: the fewest colours, or the fewest conflicts with a given number."""

from __future__ import annotations

import numbers
from collections import defaultdict
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING

import gas
from problems._formulation.registers import Registers, check_registers
from problems._formulation.terms import Terms, check_terms, none_of
from problems._input.sources import graph_from, weight_of

if TYPE_CHECKING:
    import networkx

__all__ = ["colouring"]

_MAX_NODES = 1024


def colouring(
    graph: networkx.Graph | None = None,
    colours: int | None = None,
    *,
    file: Path | None = None,
    size: int | None = None,
    registers: Registers = "one-hot",
    seed: int = 0,
) -> gas.Problem:
    """Colour a graph's nodes so that neighbours differ. The solution maps nodes to colours.

    The value is the number of colours, of which the registers hold as many as a greedy colouring
    takes. Colours are interchangeable, so node i chooses among the first i + 1 only.

    Args:
        graph: A graph.
        colours: Use at most this many. The value is then the weight of the edges in conflict,
            where an edge without a ``weight`` weighs 1.
        file: A DIMACS graph or a rudy edge list.
        size: Or the nodes of a random graph, with each edge present at even odds.
        registers: How the qubits hold each node's colour.
        seed: Fixes the random graph.

    >>> import networkx
    >>> ring = networkx.cycle_graph(5)
    >>> gas.solve(colouring(ring), seed=1).value, gas.solve(colouring(ring, 2), seed=1).value
    (3, 1)
    """
    check_registers(registers)
    graph = graph_from(graph, file, size, seed)
    if not 1 <= len(graph) <= _MAX_NODES:
        raise gas.InputError(
            f"the graph must have from 1 node to the limit of {_MAX_NODES:,}, got {len(graph):,}"
        )
    if colours is not None and (not isinstance(colours, numbers.Integral) or colours < 1):
        raise gas.InputError(f"colours must be a whole number from 1, got {colours!r}")
    most = _greedy_colours(graph) if colours is None else int(colours)
    counts = [min(place + 1, most) for place in range(len(graph))]
    spans = {
        node: range(end - count, end)
        for node, count, end in zip(graph, counts, accumulate(counts), strict=True)
    }
    shared = sum(min(len(spans[u]), len(spans[v])) for u, v in graph.edges())
    check_terms(shared + sum(counts), f"{most:,} colours on {len(graph):,} nodes")
    paints = [gas.Categorical(f"colour{i}", k, encoding=registers) for i, k in enumerate(counts)]
    conflicts: Terms = defaultdict(int)
    for u, v, given in graph.edges(data="weight", default=1):
        weight = 1 if colours is None else weight_of(given, f"edge {u} {v}")
        for pair in zip(spans[u], spans[v], strict=False):
            conflicts[pair] += weight

    def decode(assignment: dict[str, int]) -> dict[object, object]:
        return {node: paint.value(assignment) for node, paint in zip(spans, paints, strict=True)}

    if colours is not None:
        return gas.Problem(gas.Polynomial(conflicts), variables=paints, decoder=decode)
    used = (
        gas.Polynomial({(): 1} | {(index,): colour for colour, index in enumerate(span)})
        for span in spans.values()
    )
    return gas.Problem(
        gas.WorstOf(used),
        constraints=none_of(conflicts, [symbol for paint in paints for symbol in paint]),
        variables=paints,
        decoder=decode,
    )


def _greedy_colours(graph: networkx.Graph) -> int:
    import networkx

    return 1 + max(networkx.greedy_color(graph, "largest_first").values())
