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

from problems._detection.linear_system import Floats, LinearSystem

_FIRST_RIDGE = 0.1
_LEAST_RIDGE = 1e-6
_RIDGE_ROUNDS = 12
_TIE = 1e-9


class Tree(NamedTuple):
    """The metric is floor + ‖centre − upper·a‖² + Σ penalties, with the axes in ``order``."""

    floor: float
    order: NDArray[np.int64]
    upper: Floats
    centre: Floats
    levels: Floats
    penalties: Floats

    def descend(self) -> tuple[float, NDArray[np.uint8]]:
        """Take the best branch at each level: decision feedback. Return the metric and labels."""
        metric, rests, labels = self.floor, self.centre.copy(), np.empty(len(self.order), np.uint8)
        for row in reversed(range(len(labels))):
            errors = rests[row] - self.upper[row, row] * self.levels[row]
            steps = np.fmin(errors**2 + self.penalties[row], np.inf)
            labels[self.order[row]] = label = _first_least(steps)
            metric += steps[label]
            rests -= self.upper[:, row] * self.levels[row, label]
        return metric, labels


def _first_least(values: Floats) -> int:
    """Of values that differ only by rounding, take the first."""
    least = values.min()
    return int((values <= least + _TIE * abs(least)).argmax())


def likeliest_codeword(system: LinearSystem) -> int:
    """Return the codeword whose frame by decision feedback fits best."""
    if len(system.turns) == 1:
        return 0
    metrics = [tree_of(system, k).descend()[0] for k in range(len(system.turns))]
    return _first_least(np.array(metrics))


def tree_of(system: LinearSystem, codeword: int) -> Tree:
    from problems._detection.sphere_kernel import weakest_first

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
    return Tree(float(floor), order, lower.T.copy(), centre, levels[order], penalties[order])
