"""The heaviest cliques, for the listing backend: the clique search, with a list for a record."""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from problems._classical.cliques import coloured

MAX_WORK = 1 << 24
"""Nodes coloured, which takes some ten seconds. Large sparse graphs suit a general solver."""
_TIES_PER_ROW = 64


def heaviest_cliques(
    joined: np.ndarray, weights: Sequence[float], floor: float, count: int, seconds: float
) -> tuple[list[list[int]], float] | None:
    """Return all cliques that are heavier than some bound, and that bound. Weights are positive.

    They are about the ``count`` heaviest above the floor. After MAX_WORK it returns None,
    and out of time it returns what it has, with an infinite bound.
    """
    order = np.argsort(-joined.sum(axis=1), kind="stable").tolist()
    rows = np.packbits(joined[np.ix_(order, order)], axis=1, bitorder="little")
    neighbours = [int.from_bytes(row, "little") & ~(1 << i) for i, row in enumerate(rows)]
    weights, deadline = [weights[node] for node in order], time.monotonic() + seconds
    kept: list[tuple[float, int]] = [(0, 0)] if floor < 0 else []
    bound, best, work = floor, 0.0, 0
    everything = (1 << len(order)) - 1
    stack: list[list[Any]] = [[0, 0, everything, coloured(everything, neighbours, weights)]]
    while stack:
        clique, total, pool, branches = top = stack[-1]
        if not branches or total + branches[-1][1] <= bound:
            stack.pop()
            continue
        if work > MAX_WORK:
            return None
        if time.monotonic() > deadline:
            bound = math.inf
            break
        node, _ = branches.pop()
        top[2] = pool = pool ^ 1 << node
        clique, total, pool = clique | 1 << node, total + weights[node], pool & neighbours[node]
        stack.append([clique, total, pool, coloured(pool, neighbours, weights)])
        work += 4 + pool.bit_count()
        if total > bound:
            heapq.heappush(kept, (total, clique))
            best = max(best, total)
            while len(kept) > (count if kept[0][0] < best else _TIES_PER_ROW * count):
                bound = max(bound, heapq.heappop(kept)[0])
    return [[node for i, node in enumerate(order) if c >> i & 1] for _, c in kept], bound
