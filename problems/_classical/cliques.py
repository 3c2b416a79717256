"""The heaviest cliques of a graph, by branch and bound.

A clique grows one node at a time, from the nodes that are adjacent to all its members. A greedy
colouring of those nodes bounds the weight that they can add, since a clique holds at most one node
of each colour. A branch is cut when it cannot beat the cutoff, which rises as cliques are found.

Finding the best clique and listing the best few are the same search. They differ only in what
they keep, and so in how the cutoff rises. A set of nodes is an integer with a bit for each.
"""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# A listing gives up after this much work, counted in nodes coloured, since large sparse graphs
# suit a general solver better. Arbitrary: it takes some ten seconds.
MAX_LISTING_WORK = 1 << 24
# What a branch costs apart from its colouring, in the same unit. Arbitrary.
_WORK_PER_BRANCH = 4
# A list may grow to this many times the length asked for, to hold tied optima. Arbitrary.
_TIE_ALLOWANCE = 64


class CliqueList(NamedTuple):
    """Cliques, among which is every one that is heavier than ``bound``."""

    cliques: list[list[int]]
    bound: float


class CliqueSearch:
    """Searches that share a time limit. Each takes an adjacency matrix, and positive weights.

    Attributes:
        nodes: The nodes of the search tree that they have visited, in all.
        proven: False once a search has been cut short.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self.nodes = 0
        self.proven = True
        self._deadline = time.monotonic() + seconds

    def heaviest(self, adjacent: np.ndarray, weights: Sequence[float]) -> list[int]:
        """Return the heaviest clique."""
        graph = _Graph(adjacent, weights)
        best = _KeepBest(cutoff=0)
        self._search(graph, best)
        return graph.nodes_of(best.clique)

    def of_size(self, adjacent: np.ndarray, size: int) -> list[int]:
        """Return a clique of this size, or an empty list."""
        graph = _Graph(adjacent, [1] * len(adjacent))
        first = _KeepBest(cutoff=size - 1, enough=size)
        self._search(graph, first)
        return graph.nodes_of(first.clique)

    def list_heaviest(
        self, adjacent: np.ndarray, weights: Sequence[float], threshold: float, count: int
    ) -> CliqueList | None:
        """Return about the ``count`` heaviest cliques of those heavier than the threshold.

        Out of time, it returns what it has, with an infinite bound. Past `MAX_LISTING_WORK`, it
        returns None.
        """
        graph = _Graph(adjacent, weights)
        kept = _KeepList(threshold, count)
        work = self._search(graph, kept, MAX_LISTING_WORK)
        cliques = [graph.nodes_of(clique) for _, clique in kept.heap]
        if self.proven:
            return CliqueList(cliques, kept.cutoff)
        if work > MAX_LISTING_WORK:
            return None
        return CliqueList(cliques, math.inf)

    def _search(
        self, graph: _Graph, keeper: _KeepBest | _KeepList, max_work: float = math.inf
    ) -> int:
        """Give the keeper each clique that is heavier than its cutoff. Return the work done."""
        all_nodes = (1 << len(graph.weights)) - 1
        stack = [_Subproblem(0, 0, all_nodes, graph.colouring_bounds(all_nodes))]
        work = 0
        while stack:
            parent = stack[-1]
            if not parent.branches:
                stack.pop()
                continue
            node, most_added = parent.branches.pop()
            if parent.weight + most_added <= keeper.cutoff:
                stack.pop()  # The branches that are left have no higher bounds.
                continue
            if work > max_work or time.monotonic() > self._deadline:
                self.proven = False
                break

            parent.eligible ^= 1 << node  # This branch covers all cliques with the node.
            clique = parent.clique | (1 << node)
            weight = parent.weight + graph.weights[node]
            eligible = parent.eligible & graph.neighbours[node]
            stack.append(_Subproblem(clique, weight, eligible, graph.colouring_bounds(eligible)))
            self.nodes += 1
            work += _WORK_PER_BRANCH + eligible.bit_count()
            if weight > keeper.cutoff:
                keeper.add(weight, clique)
        return work


@dataclass(slots=True)
class _Subproblem:
    """A clique, and the ways to extend it that have not been tried."""

    clique: int
    weight: float
    eligible: int
    """The nodes that may still join it."""
    branches: list[tuple[int, float]]
    """Those nodes with their colouring bounds, the highest last."""


class _Graph:
    """A graph in bit sets. Nodes are numbered by falling degree, which takes fewer colours."""

    def __init__(self, adjacent: np.ndarray, weights: Sequence[float]) -> None:
        order = np.argsort(-adjacent.sum(axis=1), kind="stable").tolist()
        rows = np.packbits(adjacent[np.ix_(order, order)], axis=1, bitorder="little")
        self._order = order
        self.weights = [weights[node] for node in order]
        self.neighbours = [
            int.from_bytes(row, "little") & ~(1 << node) for node, row in enumerate(rows)
        ]

    def nodes_of(self, members: int) -> list[int]:
        """Return a set's nodes in the caller's numbering, sorted."""
        return sorted(node for bit, node in enumerate(self._order) if (members >> bit) & 1)

    def colouring_bounds(self, uncoloured: int) -> list[tuple[int, float]]:
        """List a set's nodes by colour, each with a bound on the cliques up to it in the list.

        The bound is the sum of each colour's greatest weight so far.
        """
        neighbours = self.neighbours
        weights = self.weights
        bounds: list[tuple[int, float]] = []
        earlier_colours: float = 0
        while uncoloured:
            may_take_colour = uncoloured
            heaviest: float = 0
            while may_take_colour:
                lowest_bit = may_take_colour & -may_take_colour
                node = lowest_bit.bit_length() - 1
                uncoloured ^= lowest_bit
                may_take_colour = (may_take_colour ^ lowest_bit) & ~neighbours[node]
                heaviest = max(heaviest, weights[node])
                bounds.append((node, earlier_colours + heaviest))
            earlier_colours += heaviest
        return bounds


@dataclass
class _KeepBest:
    """Keeps the heaviest clique so far. One that weighs ``enough`` ends the search."""

    cutoff: float
    enough: float = math.inf
    clique: int = 0

    def add(self, weight: float, clique: int) -> None:
        self.clique = clique
        self.cutoff = math.inf if weight >= self.enough else weight


class _KeepList:
    """Keeps the heaviest cliques so far. The cutoff rises to the weight of any that is dropped."""

    def __init__(self, threshold: float, count: int) -> None:
        self.cutoff = threshold
        self.heap: list[tuple[float, int]] = []
        self._count = count
        self._best_weight = 0.0
        if threshold < 0:
            self.heap.append((0, 0))  # The empty clique, which the search does not visit.

    def add(self, weight: float, clique: int) -> None:
        heapq.heappush(self.heap, (weight, clique))
        self._best_weight = max(self._best_weight, weight)
        while len(self.heap) > self._capacity():
            dropped_weight, _ = heapq.heappop(self.heap)
            self.cutoff = max(self.cutoff, dropped_weight)

    def _capacity(self) -> int:
        lightest_weight, _ = self.heap[0]
        if lightest_weight < self._best_weight:
            return self._count
        return _TIE_ALLOWANCE * self._count
