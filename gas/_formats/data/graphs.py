"""DIMACS graphs and rudy edge lists."""

from __future__ import annotations

import os

import networkx as nx

from gas._formats.file_types import open_data_file
from gas._formats.text.lines import Line, after_title, excerpt
from gas._model.numbers import Exact, plain
from gas._model.polynomials.objectives import MAX_BITS

_NO_EDGES = ("n", "d", "v", "x")


def read_graph(path: str | os.PathLike[str]) -> nx.Graph:
    """Read a DIMACS graph (``p edge N M``, ``e I J``) or a rudy list (``N M``, ``I J WEIGHT``).

    Nodes are 1..N, and each edge has a ``weight``, 1 if none is given. An edge listed in both
    directions counts once. A node has a ``weight`` if a DIMACS line ``n I WEIGHT`` gives it one.
    """
    with open_data_file(path, "graph") as lines:
        kept = [line for line in lines if line.text[0] not in "cC#%"]
        header, *body = after_title(kept, r"p\s|[0-9]+\s+[0-9]") or [lines[-1]]
        words = header.text.lower().split()
        dimacs = words[0] == "p"
        if len(words) != (4 if dimacs else 2) or (
            dimacs and words[1] not in ("edge", "edges", "col", "clq")
        ):
            raise header.error(
                f"expected 'p edge NODES EDGES' or 'NODES EDGES', found {excerpt(header.text)}"
            )
        size = header.integer(words[-2], "the number of nodes", upper=MAX_BITS)
        promised = header.integer(words[-1], "the number of edges")
        graph = nx.Graph()
        graph.add_nodes_from(range(1, size + 1))
        for line in (line for line in body if dimacs and line.text[0] in "nN"):
            node, weight = _node(line, size)
            if graph.nodes[node].setdefault("weight", plain(weight)) != plain(weight):
                raise line.error(f"node {node} is given two different weights")
        # The lines d, v and x say how a graph was generated.
        body = [line for line in body if not (dimacs and line.text.split()[0].lower() in _NO_EDGES)]
        listed: dict[tuple[int, int], Exact] = {}
        for line in body:
            first, second, weight = _edge(line, size, dimacs)
            if (first, second) in listed or listed.get((second, first), weight) != weight:
                raise line.error(f"the edge {first} {second} is repeated, so its weight is unclear")
            listed[first, second] = weight
            graph.add_edge(first, second, weight=plain(weight))
        # Where edges are listed both ways, headers count either lines or edges.
        if promised not in (len(body), graph.number_of_edges()):
            raise header.error(f"the header promises {promised} edges, but {len(body)} follow")
    return graph


def _node(line: Line, size: int) -> tuple[int, Exact]:
    fields = line.text.lower().split()
    if len(fields) != 3 or fields[0] != "n":
        raise line.error(f"expected 'n NODE WEIGHT', found {excerpt(line.text)}")
    return line.integer(fields[1], "a node", 1, size), line.real(fields[2])


def _edge(line: Line, size: int, dimacs: bool) -> tuple[int, int, Exact]:
    fields = line.text.split()
    if (dimacs and fields.pop(0).lower() != "e") or len(fields) not in (2, 3):
        raise line.error(f"expected '{'e ' * dimacs}I J [WEIGHT]', found {excerpt(line.text)}")
    first, second = (line.integer(field, "a node", 1, size) for field in fields[:2])
    return first, second, line.real(fields[2]) if fields[2:] else 1
