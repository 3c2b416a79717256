"""The best permutation of each group, once a linear equaliser has parted the subcarriers.

``soft`` and ``gains`` have a row for each group of each frame, and ``chirps`` one for each group.
``amplitudes`` are those of the constellation's axes, ascending.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.assignment_kernel import assign, workspace


@float_kernel
def best_ranked(
    soft: Complex, gains: Floats, chirps: Complex, amplitudes: Floats, two_axes: bool, last: Ints
) -> Ints:
    """Return each row's best permutation of lexicographic rank up to that of ``last``."""
    size = len(last)
    permutations = np.empty((len(soft), size), np.int64)
    costs = np.empty((size, size))
    floats, ints = workspace(size)
    for row in range(len(soft)):
        _fill_costs(costs, soft[row], gains[row], chirps[row % len(chirps)], amplitudes, two_axes)
        assign(costs, last, permutations[row], floats, ints)
    return permutations


@float_kernel
def best_in_table(
    soft: Complex, gains: Floats, chirps: Complex, amplitudes: Floats, two_axes: bool, table: Ints
) -> Ints:
    """Return the label of each row's best permutation in a table."""
    size = table.shape[1]
    labels = np.zeros(len(soft), np.int64)
    costs = np.empty((size, size))
    for row in range(len(soft)):
        _fill_costs(costs, soft[row], gains[row], chirps[row % len(chirps)], amplitudes, two_axes)
        least = np.inf
        for label in range(len(table)):
            total = 0.0
            for n in range(size):
                total += costs[n, table[label, n]]
            if total < least:
                labels[row] = label
                least = total
    return labels


@float_kernel
def _fill_costs(
    costs: Floats, soft: Complex, gains: Floats, chirp: Complex, amplitudes: Floats, two_axes: bool
) -> None:
    """Set costs[n, g] to the least μ|x|² − 2 Re(z λ_g x*) over the grid's points x."""
    lowest = amplitudes[0]
    spacing = amplitudes[1] - amplitudes[0]
    top = len(amplitudes) - 1.0
    middle = top / 2
    for n in range(len(soft)):
        gain = gains[n]
        scale = 1 / (gain * spacing)
        for slot in range(len(chirp)):
            turned = soft[n] * chirp[slot]
            # The grid's point nearest to turned/gain.
            x = lowest + spacing * np.rint(min(max(turned.real * scale + middle, 0.0), top))
            y = lowest + spacing * np.rint(min(max(turned.imag * scale + middle, 0.0), top))
            imaginary_cost = y * (gain * y - 2 * turned.imag) if two_axes else 0.0
            costs[n, slot] = x * (gain * x - 2 * turned.real) + imaginary_cost
