"""The Cholesky factorisation of a positive definite matrix G, real or complex, weakest first.

Each step takes the dimension with the least pivot. A tree decides the last dimension first, so it
meets the well determined ones near its root.
"""

import numpy as np

from _gas_base.compiling import float_kernel, inlined
from _gas_base.sphere.system import Floats, Ints

# Pivots this close, relatively, count as equal. All chirps meet the same channel, so pivots often
# tie, and rounding would otherwise choose the order and with it the node count.
# Arbitrary: far above rounding, and far below any difference that matters.
_PIVOT_TIE = 1e-7

# Some loops below count in np.uint64, which spares each index a test for being negative.


@float_kernel
def factorise(
    gram: np.ndarray,
    ridge: Floats,
    matched: np.ndarray,
    order: Ints,
    lower: np.ndarray,
    centre: np.ndarray,
) -> None:
    """Write L and c for which L L^H = G + diag(ridge) and L c = b.

    Args:
        gram: G, which need only be semidefinite.
        ridge: Positive numbers.
        matched: b.
        order: Receives the dimension that each step takes.
        lower: Receives L, by dimension and step. A row ends at the step that takes it.
        centre: Receives c, by step.
    """
    size = len(matched)
    pivots = np.empty(size)
    for i in range(size):
        order[i] = i
        pivots[i] = gram[i, i].real + ridge[i]
    for step in range(size):
        _bring_weakest_to(step, order, pivots)
        weakest = order[step]
        # No pivot is below its ridge, but for rounding.
        root = np.sqrt(max(pivots[weakest], ridge[weakest]))
        inverse = 1 / root
        own = lower[weakest]
        own[step] = root
        rest = matched[weakest]
        for j in range(np.uint64(step)):
            rest -= own[j] * centre[j]
        centre[step] = rest * inverse
        for later in range(np.uint64(step + 1), np.uint64(size)):
            other = np.uint64(order[later])
            entry = gram[other, weakest]
            for j in range(np.uint64(step)):
                entry -= lower[other, j] * own[j].conjugate()
            entry *= inverse
            lower[other, step] = entry
            pivots[other] -= (entry * entry.conjugate()).real


@inlined
def _bring_weakest_to(step: int, order: Ints, pivots: Floats) -> None:
    """Of the dimensions from ``step`` on, put first the one of least pivot. The rest keep order."""
    place = step
    to_beat = np.inf
    for later in range(step, len(order)):
        if pivots[order[later]] < to_beat:
            place = later
            to_beat = pivots[order[later]] * (1 - _PIVOT_TIE)
    weakest = order[place]
    for later in range(place, step, -1):
        order[later] = order[later - 1]
    order[step] = weakest


@float_kernel
def write_upper(order: Ints, lower: np.ndarray, upper: np.ndarray) -> None:
    """Write L^H, with rows and columns both by step, to the upper triangle of ``upper``."""
    for column in range(len(order)):
        for row in range(column + 1):
            upper[row, column] = lower[order[column], row].conjugate()


@float_kernel
def substitute_back(order: Ints, lower: Floats, centre: Floats, solution: Floats) -> None:
    """Write the x for which Lᵀx = c, by dimension. This overwrites c."""
    for step in range(len(order) - 1, -1, -1):
        own = lower[order[step]]
        value = centre[step] / own[step]
        solution[order[step]] = value
        for j in range(np.uint64(step)):
            centre[j] -= own[j] * value
