"""The cheapest linear assignments in order, by Murty's partition of those that remain."""

from __future__ import annotations

import heapq
import itertools
import time

import numpy as np


def cheapest_assignment(costs: np.ndarray) -> np.ndarray:
    """Return each row's column."""
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(costs)[1]


def cheapest_assignments(
    costs: np.ndarray, count: int, seconds: float
) -> tuple[np.ndarray, float | None]:
    """Return up to ``count`` assignments, and the cost of the next if there is one.

    A part of the partition keeps its first rows' columns, and bans some columns for the next row.
    """
    deadline, size, ticket = time.monotonic() + seconds, len(costs), itertools.count()
    parts: list[tuple[float, int, np.ndarray, int, list[int]]] = []

    def add(kept: np.ndarray, banned: list[int]) -> None:
        free = np.delete(np.arange(size), kept)
        if len(banned) < len(free):
            rest = costs[len(kept) :, free]
            rest[0, free.searchsorted(banned)] = np.inf
            columns = np.concatenate([kept, free[cheapest_assignment(rest)]])
            total = float(costs[np.arange(size), columns].sum())
            heapq.heappush(parts, (total, next(ticket), columns, len(kept), banned))

    add(np.zeros(0, int), [])
    found: list[np.ndarray] = []
    while parts and len(found) < count and time.monotonic() < deadline:
        _, _, columns, first, banned = heapq.heappop(parts)
        found.append(columns)
        for row in range(first, size):
            add(columns[:row], [*banned * (row == first), columns[row]])
    return np.array(found, int).reshape(-1, size), parts[0][0] if parts else None
