"""Sphere decoding over subcarriers, each of which takes one of its own candidate points.

A candidate is a point turned by one of the group's phases. The table's rows that agree with a
group's choices so far are kept as a set of bits, and a phase that would empty it is not offered.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Complex, Floats, Ints
from afdm._detectors.sphere_kernel import RIDGE, TOLERANCE, factorise


@float_kernel
def closest_points(
    gram: Complex,
    matched: Complex,
    candidates: Complex,
    rows_with: Ints,
    ridge: float,
    max_nodes: int,
    points: Complex,
) -> tuple[int, bool]:
    """Improve on ``points`` in place. Returns the nodes visited, and whether the budget ran out.

    Args:
        gram: G, of the metric x^H G x − 2 Re(b^H x). It is overwritten.
        matched: b, likewise.
        candidates: (N, phases, points).
        rows_with: (G, phases, words): the rows that give this place in a group this phase.
        ridge: Added to G's diagonal; it must change no decision.
        max_nodes: The budget.
        points: A valid frame.
    """
    size, group = len(matched), len(rows_with)
    scale = np.trace(gram).real + 1e-200
    ridge = max(RIDGE * scale / size, min(ridge, scale))
    for n in range(size):
        gram[n, n] += ridge
    order = factorise(gram, matched, ridge)
    radius = -TOLERANCE * scale
    # The nearest level above that belongs to the same group, or else the root.
    parents, latest = np.empty(size, np.int64), np.full(size // group, size)
    for depth in range(size - 1, -1, -1):
        parents[depth], latest[order[depth] // group] = latest[order[depth] // group], depth
        rest = matched[depth]
        for j in range(depth, size):
            rest -= gram[depth, j] * points[order[j]]
        radius += rest.real**2 + rest.imag**2
    width = candidates.shape[2]
    alive = np.full((size + 1, rows_with.shape[2]), -1, np.int64)
    steps = np.empty((size, candidates.shape[1] * width))
    chosen, partial = np.empty(size, np.complex128), np.zeros(size + 1)
    depth, nodes, entering = size - 1, 0, True
    while depth < size:
        n = order[depth]
        if entering:
            rest = matched[depth]
            for j in range(np.uint64(depth + 1), np.uint64(size)):
                rest -= gram[depth, j] * chosen[j]
            rows = rows_with[n % group], alive[parents[depth]]
            _weigh(steps[depth], rest, gram[depth, depth].real, candidates[n], *rows)
        pick, entering = steps[depth].argmin(), False
        if steps[depth, pick] == np.inf:
            depth += 1
            continue
        if nodes == max_nodes:
            return nodes, True
        nodes += 1
        distance, steps[depth, pick] = partial[depth + 1] + steps[depth, pick], np.inf
        if distance >= radius:
            depth += 1
            continue
        chosen[depth] = candidates[n, pick // width, pick % width]
        for word in range(alive.shape[1]):
            mine = rows_with[n % group, pick // width, word]
            alive[depth, word] = alive[parents[depth], word] & mine
        if depth == 0:
            radius, depth = distance - TOLERANCE * scale, 1
            for j in range(size):
                points[order[j]] = chosen[j]
        else:
            partial[depth], depth, entering = distance, depth - 1, True
    return nodes, False


@float_kernel
def _weigh(
    steps: Floats, rest: complex, pivot: float, candidates: Complex, rows_with: Ints, alive: Ints
) -> None:
    """Write what each candidate adds to the distance, or infinity if its phase is not on offer."""
    phases, width = candidates.shape
    for phase in range(phases):
        left = 0
        for word in range(len(alive)):
            left |= alive[word] & rows_with[phase, word]
        for label in range(width):
            error = rest - pivot * candidates[phase, label]
            step = error.real**2 + error.imag**2
            steps[phase * width + label] = step if left and step == step else np.inf
