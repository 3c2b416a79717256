"""Four parities around a cycle, such as a⊕c, a⊕d, b⊕c and b⊕d, take fewer ANDs together.

The fourth is the sum bit of the other three, or its negation. So the four add up to twice the
majority of three, plus twice the fourth or else plus 1. The last case is a *frustrated* cycle, with
an odd number of negated parities, and there four ANDs become two.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

from gas._circuits.arithmetic.workspace import ParityBit
from gas._model.polynomials.algebra import Monomial, set_bits

# Arbitrary: each vertex is tried as opposite to so many others, which keeps the time from growing
# with the square of their number.
_PARTNERS_TRIED = 48


class Folded(NamedTuple):
    """The bits add up to Σ singles + 2·Σ majorities + 2·Σ doubles + ones."""

    singles: list[ParityBit]
    majorities: list[tuple[ParityBit, ParityBit, ParityBit]]
    doubles: list[ParityBit]
    ones: int


class _ParityGraph:
    """Each parity is an edge, between a vertex for its last bit and a vertex for the rest.

    Attributes:
        edges: The parities, by their two vertices in rising order.
        neighbours: For each vertex, a mask of those that it is joined to.
    """

    def __init__(self, is_negated: Mapping[Monomial, bool]) -> None:
        vertices: dict[Monomial, int] = {}
        self.edges: dict[tuple[int, int], ParityBit] = {}
        for monomial, negated in is_negated.items():
            a = vertices.setdefault(monomial[:-1], len(vertices))
            b = vertices.setdefault(monomial[-1:], len(vertices))
            self.edges[_edge(a, b)] = ParityBit(frozenset(monomial), negated)
        self.neighbours = [0] * len(vertices)
        for a, b in self.edges:
            self.neighbours[a] |= 1 << b
            self.neighbours[b] |= 1 << a

    def degree(self, vertex: int) -> int:
        return self.neighbours[vertex].bit_count()

    def remove(self, a: int, b: int) -> ParityBit:
        self.neighbours[a] ^= 1 << b
        self.neighbours[b] ^= 1 << a
        return self.edges.pop(_edge(a, b))

    def is_path_odd(self, a: int, b: int, via: int) -> bool:
        """Say whether just one edge is negated on the path from a to b through a third vertex."""
        return self.edges[_edge(a, via)].negated != self.edges[_edge(b, via)].negated


def _edge(a: int, b: int) -> tuple[int, int]:
    return (a, b) if a < b else (b, a)


def fold_cycles(is_negated: Mapping[Monomial, bool]) -> Folded:
    """Rewrite a sum of parities, some of them negated, by greedily taking out cycles of four."""
    graph = _ParityGraph(is_negated)
    majorities = []
    doubles = []
    ones = 0
    for a, b in _opposite_vertices(graph):
        # Any two paths from a to b make a cycle. Even and odd ones are paired while both last.
        shared = set_bits(graph.neighbours[a] & graph.neighbours[b])
        vias = sorted(shared, key=partial(graph.is_path_odd, a, b))
        for number in range(len(vias) // 2):
            c = vias[number]
            d = vias[-1 - number]
            is_frustrated = graph.is_path_odd(a, b, c) != graph.is_path_odd(a, b, d)
            majorities.append((graph.remove(a, c), graph.remove(b, c), graph.remove(a, d)))
            fourth = graph.remove(b, d)
            if is_frustrated:
                ones += 1
            else:
                doubles.append(fourth)
    return Folded(list(graph.edges.values()), majorities, doubles, ones)


def _opposite_vertices(graph: _ParityGraph) -> Iterator[tuple[int, int]]:
    """Yield pairs with two or more shared neighbours. The caller must remove their cycles.

    Vertices are taken by falling degree, each with the partner that shares most with it first.
    """
    neighbours = graph.neighbours
    vertices = [vertex for vertex in range(len(neighbours)) if graph.degree(vertex) > 1]
    vertices.sort(key=graph.degree, reverse=True)
    for place, vertex in enumerate(vertices):
        partners = vertices[place + 1 : place + 1 + _PARTNERS_TRIED]
        while True:
            shared = [(neighbours[vertex] & neighbours[other]).bit_count() for other in partners]
            most = max(shared, default=0)
            if most < 2:
                break
            yield vertex, partners[shared.index(most)]
            # Edges are only removed, so a partner that shares too few is of no further use.
            partners = [other for other, count in zip(partners, shared, strict=True) if count > 1]
