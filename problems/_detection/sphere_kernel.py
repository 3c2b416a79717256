"""The compiled parts of sphere enumeration."""

import numpy as np
from numpy.typing import NDArray

from _gas_base.compiling import float_kernel

Floats = NDArray[np.float64]

# Chirps all meet the same channel, so pivots often tie. Those this close count as equal:
# otherwise rounding would choose the order, and so the node count.
_TIE = 1e-7


@float_kernel
def weakest_first(gram: Floats) -> NDArray[np.int64]:
    """Order a positive definite matrix's axes by least Cholesky pivot. It is overwritten."""
    size = len(gram)
    order, left = np.empty(size, np.int64), np.ones(size, np.bool_)
    for step in range(size):
        pick = -1
        for i in range(size):
            if left[i] and (pick < 0 or gram[i, i] < gram[pick, pick] * (1 - _TIE)):
                pick = i
        order[step], left[pick] = pick, False
        for i in range(size):
            if left[i]:
                factor = gram[i, pick] / gram[pick, pick]
                for j in range(size):
                    gram[i, j] -= factor * gram[pick, j]
    return order


@float_kernel
def walk(
    upper: Floats,
    centre: Floats,
    levels: Floats,
    penalties: Floats,
    radius: float,
    path: NDArray[np.int64],
    budget: int,
    labels: NDArray[np.uint8],
    values: Floats,
) -> tuple[int, int]:
    """List the amplitudes a with ‖centre − upper·a‖² + Σ penalties below the radius.

    The walk is depth first from the last axis. It pauses when ``labels`` and ``values`` are full
    or the budget is spent, and returns how many it wrote and how many nodes it visited.

    ``path`` holds each axis's label, then the depth. It starts as −1s and the last axis, is one
    past that at the end, and lets a further call go on, with the same radius or a smaller one.
    """
    size, width = levels.shape
    chosen, rests, partial = np.zeros(size), np.empty(size), np.zeros(size + 1)
    depth, found, nodes = int(path[size]), 0, 0
    for row in range(size - 1, depth - 1, -1):
        rests[row] = centre[row]
        for j in range(row + 1, size):
            rests[row] -= upper[row, j] * chosen[j]
        if row > depth:
            chosen[row] = levels[row, path[row]]
            error = rests[row] - upper[row, row] * chosen[row]
            partial[row] = partial[row + 1] + error * error + penalties[row, path[row]]
    while depth < size and nodes < budget and found < len(values):
        label, value = int(path[depth]) + 1, radius
        while label < width:
            error = rests[depth] - upper[depth, depth] * levels[depth, label]
            value = partial[depth + 1] + error * error + penalties[depth, label]
            if value < radius:
                break
            label += 1
        if label == width:
            path[depth], depth = -1, depth + 1
            continue
        path[depth], nodes = label, nodes + 1
        if depth == 0:
            for j in range(size):
                labels[found, j] = path[j]
            values[found], found = value, found + 1
            continue
        chosen[depth], partial[depth], depth = levels[depth, label], value, depth - 1
        rest = centre[depth]
        for j in range(np.uint64(depth + 1), np.uint64(size)):
            rest -= upper[depth, j] * chosen[j]
        rests[depth] = rest
    path[size] = depth
    return found, nodes
