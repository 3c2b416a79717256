"""Graph colouring: the fewest colours, or the fewest conflicts with a given number."""

from __future__ import annotations

import numbers
from collections import defaultdict
from collections.abc import Hashable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import gas
from problems._formulation.registers import Registers, check_registers
from problems._formulation.terms import Terms, check_terms, none_of
from problems._input.sources import graph_from, weight_of

if TYPE_CHECKING:
    import networkx

__all__ = ["colouring"]

# Derived: each node is one polynomial of a `gas.WorstOf`, which takes at most this many.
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
    palette = _greedy_colours(graph) if colours is None else int(colours)
    indicators = _indicators(graph, palette)
    edge_terms = sum(min(len(indicators[u]), len(indicators[v])) for u, v in graph.edges())
    node_terms = sum(len(own) for own in indicators.values())
    check_terms(edge_terms + node_terms, f"{palette:,} colours on {len(graph):,} nodes")
    variables = [
        gas.Categorical(f"colour{index}", len(own), encoding=registers)
        for index, own in enumerate(indicators.values())
    ]
    decoder = partial(_decode, list(graph), variables)

    if colours is not None:
        conflicts = _conflicts(graph, indicators, weighted=True)
        return gas.Problem(gas.Polynomial(conflicts), variables=variables, decoder=decoder)
    conflicts = _conflicts(graph, indicators, weighted=False)
    symbols = [symbol for variable in variables for symbol in variable]
    return gas.Problem(
        gas.WorstOf(_colour_number(own) for own in indicators.values()),
        constraints=none_of(conflicts, symbols),
        variables=variables,
        decoder=decoder,
    )


def _greedy_colours(graph: networkx.Graph) -> int:
    import networkx

    return 1 + max(networkx.greedy_color(graph, "largest_first").values())


def _indicators(graph: networkx.Graph, palette: int) -> dict[Hashable, range]:
    """Return each node's variables, one for each colour that it may take."""
    indicators = {}
    first = 0
    for index, node in enumerate(graph):
        count = min(index + 1, palette)
        indicators[node] = range(first, first + count)
        first += count
    return indicators


def _conflicts(
    graph: networkx.Graph, indicators: dict[Hashable, range], *, weighted: bool
) -> Terms:
    """Return the number, or the weight, of the edges whose ends have the same colour."""
    terms: Terms = defaultdict(int)
    for u, v, given in graph.edges(data="weight", default=1):
        weight = weight_of(given, f"edge {u} {v}") if weighted else 1
        for same_colour in zip(indicators[u], indicators[v], strict=False):
            terms[same_colour] += weight
    return terms


def _colour_number(indicators: range) -> gas.Polynomial:
    """Return a node's colour, counted from 1."""
    terms: Terms = {(): 1}
    for colour, indicator in enumerate(indicators):
        terms[indicator,] = colour
    return gas.Polynomial(terms)


def _decode(
    nodes: list[Hashable], variables: list[gas.Categorical], assignment: dict[str, int]
) -> dict[Hashable, Hashable]:
    return {node: colour.value(assignment) for node, colour in zip(nodes, variables, strict=True)}
