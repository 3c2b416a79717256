"""Max-min dispersion, solved greedily or exactly."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np

from problems._classical.cliques import CliqueSearch


def least_distance(distances: np.ndarray, points: list[int]) -> float:
    within = distances[np.ix_(points, points)][np.triu_indices(len(points), 1)]
    return float(within.min(initial=math.inf))


def greedy(distances: np.ndarray, choose: int, *, anchored: bool = False) -> list[int]:
    """From point 0 if anchored, or else the farthest pair, keep adding the farthest point."""
    masked = np.where(np.eye(len(distances), dtype=bool), -np.inf, distances)
    points = [0 if anchored else int(masked.max(axis=1).argmax())]
    while len(points) < choose:
        points.append(int(masked[points].min(axis=0).argmax()))
    return points


def farthest(
    distances: np.ndarray, choose: int, search: CliqueSearch, *, anchored: bool = False
) -> list[int]:
    """Choose classically, by bisecting on the distance at which a clique of K is left."""
    best = greedy(distances, choose, anchored=anchored)
    levels = np.unique(distances[distances > least_distance(distances, best)])

    def out_of_reach(level: float) -> bool:
        nonlocal best
        far = distances >= level
        others = 1 + np.flatnonzero(far[0, 1:]) if anchored else np.arange(len(far))
        clique = search.of_size(far[np.ix_(others, others)], choose - anchored)
        best = [0] * anchored + others[clique].tolist() if clique else best
        return not clique

    bisect_left(levels, True, key=out_of_reach)
    return sorted(best)
