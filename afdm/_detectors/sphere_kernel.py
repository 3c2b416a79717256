"""Schnorr–Euchner search for the amplitudes a that minimise aᵀGa − 2bᵀa."""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints

RIDGE = 1e-12
TOLERANCE = 1e-11
# Every chirp meets the same channel, so columns often tie. Pivots this close, relative to the
# largest entry, count as equal: otherwise rounding would choose the order, and so the node count.
_TIE = 1e-9


@float_kernel
def closest(
    gram: Complex,
    matched: Complex,
    phases: Complex,
    order: Ints,
    levels: Floats,
    planar: bool,
    noise: float,
    best: float,
    max_nodes: int,
    points: Complex,
) -> tuple[int, int, bool]:
    """Improve on ``points`` in place, whose metric is ``best`` under the first codeword in order.

    Returns the codeword, the nodes visited, and whether the budget ran out.
    """
    size = len(matched)
    dimensions = size * (1 + planar)
    scale = np.trace(gram).real + 1e-200
    # With two levels ‖a‖² is the same for all frames, so a ridge changes no decision, and the
    # MMSE one prunes far earlier. Otherwise it only keeps a singular G factorisable.
    ridge = RIDGE * scale / size
    if len(levels) == 2:
        ridge = max(ridge, min(noise, scale) / (2 * levels[1] ** 2))
        best += ridge * dimensions * levels[1] ** 2
    matrix, target = np.empty((dimensions, dimensions)), np.empty(dimensions)
    turns, amplitudes = np.empty(dimensions, np.complex128), np.empty(dimensions)
    winner, nodes = order[0], 0
    for k in order:
        for i in range(dimensions):
            turns[i] = phases[k, i % size] * (1j if i >= size else 1)
            target[i] = (turns[i].conjugate() * matched[i % size]).real
            for j in range(i + 1):
                entry = (turns[i].conjugate() * gram[i % size, j % size] * turns[j]).real
                matrix[i, j] = matrix[j, i] = entry + ridge * (i == j)
        pivots = factorise(matrix, target, ridge)
        offset = (target * target).sum()
        limit = best + offset - TOLERANCE * scale
        radius, visited = _search(matrix, target, levels, limit, max_nodes - nodes, amplitudes)
        nodes += visited
        if radius < limit:
            winner, best = k, radius - offset
            points[:] = 0
            for i in range(dimensions):
                points[pivots[i] % size] += amplitudes[i] * (1j if pivots[i] >= size else 1)
        if nodes > max_nodes:
            return winner, max_nodes, True
    return winner, nodes, False


@float_kernel
def factorise(matrix: np.ndarray, target: np.ndarray, ridge: float) -> Ints:
    """Turn G into R with R^H R = G, and b into R^−H b. Weak dimensions go first: decided last."""
    size = len(target)
    pivots, tie = np.arange(size), _TIE * np.diag(matrix).real.max()
    for i in range(size):
        weakest = i
        for j in range(i + 1, size):
            if matrix[j, j].real < matrix[weakest, weakest].real - tie:
                weakest = j
        for j in range(size):
            matrix[i, j], matrix[weakest, j] = matrix[weakest, j], matrix[i, j]
        for j in range(size):
            matrix[j, i], matrix[j, weakest] = matrix[j, weakest], matrix[j, i]
        pivots[i], pivots[weakest] = pivots[weakest], pivots[i]
        target[i], target[weakest] = target[weakest], target[i]
        root = np.sqrt(max(matrix[i, i].real, ridge))
        matrix[i, i], target[i] = root, target[i] / root
        for j in range(i + 1, size):
            matrix[i, j] /= root
        for j in range(i + 1, size):
            factor = matrix[i, j].conjugate()
            target[j] -= factor * target[i]
            for m in range(np.uint64(i + 1), np.uint64(size)):
                matrix[j, m] -= factor * matrix[i, m]
    return pivots


@float_kernel
def _search(
    upper: Floats, target: Floats, levels: Floats, radius: float, budget: int, found: Floats
) -> tuple[float, int]:
    """Search depth first, nearest level first. It stops one node past the budget."""
    size = len(target)
    chosen, centres, partial = np.empty(size), np.empty(size), np.zeros(size + 1)
    below, above = np.empty(size, np.int64), np.empty(size, np.int64)
    depth, nodes, entering = size - 1, 0, True
    while depth < size and nodes <= budget:
        if entering:
            rest = target[depth]
            for j in range(np.uint64(depth + 1), np.uint64(size)):
                rest -= upper[depth, j] * chosen[j]
            centres[depth] = rest / upper[depth, depth]
            steps = np.ceil((centres[depth] - levels[0]) / (levels[1] - levels[0]))
            above[depth] = int(min(max(steps, 0.0), len(levels)))
            below[depth] = above[depth] - 1
        down = centres[depth] - levels[below[depth]] if below[depth] >= 0 else 1e150
        up = levels[above[depth]] - centres[depth] if above[depth] < len(levels) else 1e150
        entering = False
        if below[depth] < 0 and above[depth] == len(levels):
            depth += 1
            continue
        nodes += 1
        distance = partial[depth + 1] + (upper[depth, depth] * min(down, up)) ** 2
        if distance >= radius:
            depth += 1
            continue
        chosen[depth] = levels[below[depth] if down <= up else above[depth]]
        below[depth] -= down <= up
        above[depth] += down > up
        if depth == 0:
            radius, depth = distance, 1
            found[:] = chosen
        else:
            partial[depth], depth, entering = distance, depth - 1, True
    return radius, nodes
