"""One codeword's metric as a sum of terms that are never negative, one for each tree level.

With m an axis's largest amplitude, adding d·a² to the quadratic form and d·(m² − a²) as a penalty
changes the metric by a constant, whatever the ridge d ≥ 0. The ridge makes a singular or overloaded
matrix definite, and the nearer it is to the multipliers of the relaxation |a| ≤ m, the more of the
metric that constant holds and the sooner a branch is cut.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems._linear_system import Floats, LinearSystem
from problems._sphere_kernel import weakest_first

_FIRST_RIDGE = 0.1
_LEAST_RIDGE = 1e-6
_RIDGE_ROUNDS = 12


class Tree(NamedTuple):
    """The metric is floor + ‖centre − upper·a‖² + Σ penalties, with the axes in ``order``.

    ``guess`` holds the labels nearest to the relaxation's answer, with the axes as they came.
    """

    floor: float
    guess: NDArray[np.uint8]
    order: NDArray[np.int64]
    upper: Floats
    centre: Floats
    levels: Floats
    penalties: Floats


def tree_of(system: LinearSystem, codeword: int) -> Tree:
    matrix, target, levels = system.matrix(codeword), system.target, system.levels
    gram, matched, largest = matrix.T @ matrix, matrix.T @ target, np.nanmax(levels, axis=1)
    scale = gram.diagonal() + 1e-12 * gram.diagonal().mean() + 1e-150
    ridge = _FIRST_RIDGE * scale
    for _ in range(_RIDGE_ROUNDS):
        relaxed = np.linalg.solve(gram + np.diag(ridge), matched)
        ridge = np.maximum(ridge * np.abs(relaxed) / largest, _LEAST_RIDGE * scale)
    gram += np.diag(ridge)
    order = weakest_first(gram.copy())
    lower = np.linalg.cholesky(gram[np.ix_(order, order)])
    centre = np.linalg.solve(lower, matched[order])
    penalties = np.maximum(ridge[:, None] * (largest[:, None] ** 2 - levels**2), 0)
    floor = target @ target - centre @ centre - ridge @ largest**2
    guess = np.nanargmin(np.abs(levels - relaxed[:, None]), axis=1).astype(np.uint8)
    return Tree(float(floor), guess, order, lower.T.copy(), centre, levels[order], penalties[order])
