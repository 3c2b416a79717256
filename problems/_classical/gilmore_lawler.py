"""The cheapest quadratic assignments, by branch and bound."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from problems._classical.gilmore_lawler_kernel import Tree, descend

_WORK_AT_ONCE = 1 << 26


class Cheapest(NamedTuple):
    """Assignments in order of cost. None that costs less than ``bound`` is missing."""

    places: np.ndarray
    bound: float
    nodes: int


def cheapest(instance: np.ndarray, count: int, seconds: float) -> Cheapest:
    """Return the ``count`` cheapest, or the best so far and a bound of −inf if time runs out.

    An instance is the flows, the distances, and what facility i at k costs alone. The last must
    hold what the diagonals of the other two add.
    """
    size, tree = instance.shape[1], _tree(instance)
    found, values = np.empty((count, size), np.int16), np.empty(count)
    kept, costs = found[:0], values[:0]
    depth, nodes, bound = 0, 0, math.inf
    descend(tree, depth, bound, 0, found, values)  # Compiling is not part of the time.
    deadline = time.monotonic() + seconds
    while depth >= 0:
        depth, visited, new = descend(tree, depth, bound, _WORK_AT_ONCE // size**3, found, values)
        nodes += visited
        kept, costs = np.concatenate([kept, found[:new]]), np.concatenate([costs, values[:new]])
        best = np.argsort(costs, kind="stable")[:count]
        kept, costs = kept[best], costs[best]
        bound = float(costs[-1]) if len(costs) == count else bound
        if time.monotonic() > deadline:
            break
    return Cheapest(kept, bound if depth < 0 else -math.inf, nodes)


def _tree(instance: np.ndarray) -> Tree:
    flows, distances, alone = instance
    size = len(flows)
    return Tree(
        matrices=np.array([flows, distances], order="C"),
        ranks=np.argsort([flows, -distances], kind="stable"),
        linear=np.tile(alone, (size, 1, 1)),
        spent=np.zeros(size + 1),
        children=np.zeros((size, size, 2), np.int64),
        floors=np.full((size, size), np.nan),
        path=np.zeros((size, 2), np.int64),
    )
