"""The heaviest clique, by branch and bound on bit sets, with a greedy colouring as the bound."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

import numpy as np


class CliqueSearch:
    """Searches that share a time limit. ``proven`` turns false if one of them runs out of it."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.nodes, self.proven = 0, True
        self._deadline = time.monotonic() + seconds

    def heaviest(self, joined: np.ndarray, weights: Sequence[float]) -> list[int]:
        """Return the heaviest clique of an adjacency matrix. Weights must be positive."""
        return self._search(joined, weights, 0, math.inf)

    def of_size(self, joined: np.ndarray, size: int) -> list[int]:
        """Return a clique of this size, or an empty list."""
        return self._search(joined, [1] * len(joined), size - 1, size)

    def _search(
        self, joined: np.ndarray, weights: Sequence[float], record: float, enough: float
    ) -> list[int]:
        order = np.argsort(-joined.sum(axis=1), kind="stable").tolist()
        rows = np.packbits(joined[np.ix_(order, order)], axis=1, bitorder="little")
        neighbours = [int.from_bytes(row, "little") & ~(1 << i) for i, row in enumerate(rows)]
        weights = [weights[node] for node in order]
        best: list[int] = []
        clique: list[int] = []
        pools, totals = [(1 << len(order)) - 1], [0 * record]
        branches = [coloured(pools[0], neighbours, weights)]
        while branches and record < enough:
            if not branches[-1] or totals[-1] + branches[-1][-1][1] <= record:
                del branches[-1], pools[-1], totals[-1], clique[-1:]
                continue
            if time.monotonic() > self._deadline:
                self.proven = False
                break
            self.nodes += 1
            node, _ = branches[-1].pop()
            clique.append(node)
            pools[-1] ^= 1 << node
            pools.append(pools[-1] & neighbours[node])
            totals.append(totals[-1] + weights[node])
            branches.append(coloured(pools[-1], neighbours, weights))
            if totals[-1] > record:
                best, record = list(clique), totals[-1]
        return sorted(order[node] for node in best)


def coloured(pool: int, neighbours: list[int], weights: Sequence[float]) -> list[tuple[int, float]]:
    """List a pool's nodes, each with a bound on the cliques among it and those before it.

    A clique holds at most one node of each colour.
    """
    bounded: list[tuple[int, float]] = []
    while pool:
        free, before = pool, bounded[-1][1] if bounded else 0
        heaviest: float = 0
        while free:
            lowest = free & -free
            node = lowest.bit_length() - 1
            pool, free = pool ^ lowest, (free ^ lowest) & ~neighbours[node]
            heaviest = max(heaviest, weights[node])
            bounded.append((node, before + heaviest))
    return bounded
