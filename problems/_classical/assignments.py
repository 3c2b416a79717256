"""The cheapest linear assignments in order, by Murty's algorithm.

The assignments that are not yet listed are partitioned into subproblems, each of which is itself a
linear assignment. The next in order is the best of the subproblems' solutions. Its subproblem,
less that solution, is then partitioned by the first row in which an assignment differs from it.
"""

from __future__ import annotations

import heapq
import itertools
import time
from typing import NamedTuple

import numpy as np


class _Subproblem(NamedTuple):
    """The assignments that share the first rows' columns, and avoid some in the next row."""

    cost: float
    serial_number: int
    """Breaks ties in cost, so that the fields below are never compared."""
    solution: np.ndarray
    fixed_rows: int
    banned_columns: list[int]


def cheapest_assignment(costs: np.ndarray) -> np.ndarray:
    """Return each row's column."""
    from scipy.optimize import linear_sum_assignment

    _, columns = linear_sum_assignment(costs)
    return columns


def cheapest_assignments(
    costs: np.ndarray, count: int, seconds: float
) -> tuple[np.ndarray, float | None]:
    """Return up to ``count`` assignments, and the cost of the next if there is one."""
    deadline = time.monotonic() + seconds
    size = len(costs)
    serial_numbers = itertools.count()
    heap: list[_Subproblem] = []

    def add_subproblem(fixed: np.ndarray, banned: list[int]) -> None:
        free = np.delete(np.arange(size), fixed)
        if len(banned) >= len(free):
            return
        remaining_costs = costs[len(fixed) :, free]
        remaining_costs[0, free.searchsorted(banned)] = np.inf
        solution = np.concatenate([fixed, free[cheapest_assignment(remaining_costs)]])
        cost = float(costs[np.arange(size), solution].sum())
        heapq.heappush(heap, _Subproblem(cost, next(serial_numbers), solution, len(fixed), banned))

    add_subproblem(fixed=np.zeros(0, int), banned=[])
    found: list[np.ndarray] = []
    while heap and len(found) < count and time.monotonic() < deadline:
        best = heapq.heappop(heap)
        found.append(best.solution)
        for row in range(best.fixed_rows, size):
            banned = [best.solution[row]]
            if row == best.fixed_rows:
                banned = best.banned_columns + banned
            add_subproblem(best.solution[:row], banned)

    next_cost = heap[0].cost if heap else None
    return np.array(found, int).reshape(-1, size), next_cost
