"""Max-min dispersion, solved greedily or exactly. If ``anchored``, point 0 is always chosen."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from problems._classical.cliques import CliqueSearch


def least_distance(distances: np.ndarray, points: list[int]) -> float:
    """Return the distance of the closest two of these points, or infinity if there is no pair."""
    among_points = distances[np.ix_(points, points)]
    of_pairs = among_points[np.triu_indices(len(points), 1)]
    return float(of_pairs.min(initial=math.inf))


def without_diagonal(distances: np.ndarray) -> np.ndarray:
    """Return a copy in which each point is at −inf from itself, so never far from itself."""
    return np.where(np.eye(len(distances), dtype=bool), -np.inf, distances)


def greedy_points(distances: np.ndarray, choose: int, *, anchored: bool = False) -> list[int]:
    """From point 0 if anchored, or else the farthest pair, keep adding the farthest point."""
    distances = without_diagonal(distances)
    first = 0 if anchored else int(distances.max(axis=1).argmax())
    points = [first]
    while len(points) < choose:
        to_nearest_chosen = distances[points].min(axis=0)
        points.append(int(to_nearest_chosen.argmax()))
    return points


def optimal_points(
    distances: np.ndarray, choose: int, search: CliqueSearch, *, anchored: bool = False
) -> list[int]:
    """Return the points whose closest two are farthest apart, if the search has the time.

    K points are all at least d apart if they form a clique in the graph of such pairs. So this
    bisects on d, over the distances that would beat the greedy choice.
    """
    best = greedy_points(distances, choose, anchored=anchored)
    thresholds = np.unique(distances[distances > least_distance(distances, best)])

    def is_out_of_reach(threshold: float) -> bool:
        nonlocal best
        points = _clique(distances >= threshold, choose, search, anchored)
        if points:
            best = points
        return not points

    bisect_left(thresholds, True, key=is_out_of_reach)
    return sorted(best)


def _clique(adjacent: np.ndarray, size: int, search: CliqueSearch, anchored: bool) -> list[int]:
    """Return a clique of this size, or an empty list."""
    if not anchored:
        return search.of_size(adjacent, size)
    neighbours = 1 + np.flatnonzero(adjacent[0, 1:])
    others = search.of_size(adjacent[np.ix_(neighbours, neighbours)], size - 1)
    if not others:
        return []
    return [0, *neighbours[others].tolist()]
