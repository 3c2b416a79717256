"""The best permutation of each group, once a linear equaliser has parted the subcarriers."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.assignment_kernel import assign


@float_kernel
def best_ranked(
    soft: Complex, gains: Floats, chirps: Complex, levels: Floats, planar: bool, last: Ints
) -> Ints:
    """Return the best permutation up to ``last`` for each row of ``soft``, which is one group."""
    size = len(last)
    found, costs = np.empty((len(soft), size), np.int64), np.empty((size, size))
    floats, ints = np.empty((4, size)), np.zeros((5, size), np.int64)
    for row in range(len(soft)):
        _fill(costs, soft[row], gains[row], chirps[row % len(chirps)], levels, planar)
        assign(costs, last, found[row], floats, ints)
    return found


@float_kernel
def best_in_table(
    soft: Complex, gains: Floats, chirps: Complex, levels: Floats, planar: bool, table: Ints
) -> Ints:
    """Return the label of the best permutation in a table, for each row of ``soft``."""
    size = table.shape[1]
    found, costs = np.zeros(len(soft), np.int64), np.empty((size, size))
    for row in range(len(soft)):
        _fill(costs, soft[row], gains[row], chirps[row % len(chirps)], levels, planar)
        least = np.inf
        for label in range(len(table)):
            total = 0.0
            for n in range(size):
                total += costs[n, table[label, n]]
            if total < least:
                found[row], least = label, total
    return found


@float_kernel
def _fill(
    costs: Floats, soft: Complex, gains: Floats, chirp: Complex, levels: Floats, planar: bool
) -> None:
    """Set costs[n, g] to the least μ|x|² − 2 Re(z λ_g x*) over the grid's points x."""
    lowest, spacing, top = levels[0], levels[1] - levels[0], len(levels) - 1.0
    for n in range(len(soft)):
        gain, scale, middle = gains[n], 1 / (gains[n] * spacing), top / 2
        for slot in range(len(chirp)):
            turned = soft[n] * chirp[slot]
            x = lowest + spacing * np.rint(min(max(turned.real * scale + middle, 0.0), top))
            y = lowest + spacing * np.rint(min(max(turned.imag * scale + middle, 0.0), top))
            across = y * (gain * y - 2 * turned.imag) if planar else 0.0
            costs[n, slot] = x * (gain * x - 2 * turned.real) + across
