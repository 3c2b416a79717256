"""The cheapest quadratic assignments, by branch and bound."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from problems._classical.gilmore_lawler_kernel import Tree, descend

# The kernel's work between looks at the clock, where a node counts as size³. Arbitrary.
_WORK_AT_ONCE = 1 << 26


class Cheapest(NamedTuple):
    """Assignments in order of cost. None that costs less than ``bound`` is missing."""

    locations: np.ndarray
    """[assignment, facility]."""
    bound: float
    nodes: int


def cheapest(instance: np.ndarray, count: int, seconds: float) -> Cheapest:
    """Return the ``count`` cheapest, or the best so far and a bound of −inf if time runs out.

    An instance is three matrices: the flows, the distances, and what facility i at location k costs
    alone. The last must hold what the diagonals of the other two add.
    """
    size = instance.shape[1]
    tree = _new_tree(instance)
    found = np.empty((count, size), np.int16)
    found_costs = np.empty(count)
    kept = found[:0]
    kept_costs = found_costs[:0]
    depth = 0
    nodes = 0
    cutoff = math.inf

    descend(tree, depth, cutoff, 0, found, found_costs)  # Compiling is not part of the time.
    deadline = time.monotonic() + seconds
    nodes_at_once = _WORK_AT_ONCE // size**3
    while depth >= 0:
        depth, visited, new = descend(tree, depth, cutoff, nodes_at_once, found, found_costs)
        nodes += visited
        kept = np.concatenate([kept, found[:new]])
        kept_costs = np.concatenate([kept_costs, found_costs[:new]])
        best = np.argsort(kept_costs, kind="stable")[:count]
        kept = kept[best]
        kept_costs = kept_costs[best]
        if len(kept) == count:
            cutoff = float(kept_costs[-1])
        if time.monotonic() > deadline:
            break

    finished = depth < 0
    return Cheapest(kept, cutoff if finished else -math.inf, nodes)


def _new_tree(instance: np.ndarray) -> Tree:
    flows, distances, linear_costs = instance
    size = len(flows)
    return Tree(
        matrices=np.array([flows, distances], order="C"),
        ranks=np.argsort([flows, -distances], kind="stable"),
        linear=np.tile(linear_costs, (size, 1, 1)),
        placed_cost=np.zeros(size + 1),
        children=np.zeros((size, size, 2), np.int64),
        bounds=np.full((size, size), np.nan),
        path=np.zeros((size, 2), np.int64),
    )
