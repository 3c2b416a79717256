"""DIMACS graphs and rudy edge lists."""

from __future__ import annotations

import os

import networkx as nx

from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, header_and_body
from gas._model.numbers import Exact, plain
from gas._model.polynomials.candidates import MAX_BITS

# A DIMACS line n weighs a node, and d, v and x say how a graph was generated.
_NOT_EDGES = ("n", "d", "v", "x")


def read_graph(path: str | os.PathLike[str]) -> nx.Graph:
    """Read a DIMACS graph (``p edge N M``, ``e I J``) or a rudy list (``N M``, ``I J WEIGHT``).

    Nodes are 1..N, and each edge has a ``weight``, 1 if none is given. An edge listed in both
    directions counts once. A node has a ``weight`` if a DIMACS line ``n I WEIGHT`` gives it one.
    """
    with open_data_file(path, expected_type="graph") as lines:
        header, body = header_and_body(
            lines, comment_marks="cC#%", header_pattern=r"p\s|[0-9]+\s+[0-9]"
        )
        is_dimacs = header.text.lower().split()[0] == "p"
        node_count, edge_count = _read_header(header, is_dimacs)
        graph = nx.Graph()
        graph.add_nodes_from(range(1, node_count + 1))
        edge_lines = body
        if is_dimacs:
            _add_node_weights(graph, [line for line in body if line.text[0] in "nN"])
            edge_lines = [line for line in body if line.text.split()[0].lower() not in _NOT_EDGES]
        _add_edges(graph, edge_lines, is_dimacs)
        # Where edges are listed both ways, headers count either lines or edges.
        if edge_count not in (len(edge_lines), graph.number_of_edges()):
            raise header.error(
                f"the header promises {edge_count} edges, but {len(edge_lines)} follow"
            )
    return graph


def _read_header(header: Line, is_dimacs: bool) -> tuple[int, int]:
    """Return the numbers of nodes and of edges."""
    words = header.text.lower().split()
    if is_dimacs:
        is_well_formed = len(words) == 4 and words[1] in ("edge", "edges", "col", "clq")
    else:
        is_well_formed = len(words) == 2
    if not is_well_formed:
        raise header.unexpected("'p edge NODES EDGES' or 'NODES EDGES'")
    node_count = header.integer(words[-2], "the number of nodes", upper=MAX_BITS)
    edge_count = header.integer(words[-1], "the number of edges")
    return node_count, edge_count


def _add_node_weights(graph: nx.Graph, lines: list[Line]) -> None:
    for line in lines:
        fields = line.text.lower().split()
        if len(fields) != 3 or fields[0] != "n":
            raise line.unexpected("'n NODE WEIGHT'")
        node = line.integer(fields[1], "a node", 1, len(graph))
        weight = plain(line.real(fields[2]))
        first_weight = graph.nodes[node].setdefault("weight", weight)
        if weight != first_weight:
            raise line.error(f"node {node} is given two different weights")


def _add_edges(graph: nx.Graph, lines: list[Line], is_dimacs: bool) -> None:
    node_count = len(graph)
    listed: dict[tuple[int, int], Exact] = {}
    for line in lines:
        fields = _edge_fields(line, is_dimacs)
        first = line.integer(fields[0], "a node", 1, node_count)
        second = line.integer(fields[1], "a node", 1, node_count)
        weight = line.real(fields[2]) if len(fields) == 3 else 1
        weight_back = listed.get((second, first), weight)
        if (first, second) in listed or weight_back != weight:
            raise line.error(f"the edge {first} {second} is repeated, so its weight is unclear")
        listed[first, second] = weight
        graph.add_edge(first, second, weight=plain(weight))


def _edge_fields(line: Line, is_dimacs: bool) -> list[str]:
    """Return an edge's two nodes, and its weight if it has one."""
    fields = line.text.split()
    if not is_dimacs:
        if len(fields) not in (2, 3):
            raise line.unexpected("'I J [WEIGHT]'")
        return fields
    if fields[0].lower() != "e" or len(fields) not in (3, 4):
        raise line.unexpected("'e I J [WEIGHT]'")
    return fields[1:]
