"""Walks down one tree. Rows count from the leaves, so the root's children are in the last row."""

import numpy as np

from _gas_base.compiling import float_kernel
from _gas_base.sphere.system import Floats, Ints, Labels

# Terms this close, relatively, count as equal, so that rounding does not choose between them.
# Arbitrary: far above rounding, and far below any difference that matters.
TIE = 1e-9


@float_kernel
def walk(
    floor: float,
    order: Ints,
    upper: Floats,
    centre: Floats,
    ridge: Floats,
    amplitudes: Floats,
    radius: float,
    path: Ints,
    max_nodes: int,
    labels: Labels,
    metrics: Floats,
) -> tuple[int, int, bool]:
    """Write the frames whose metric is below the radius to ``labels`` and ``metrics``.

    The walk pauses when those are full, or after ``max_nodes``. ``path`` holds the label that each
    row has reached, or −1, and is all −1 at first. Given the same path, a further call goes on from
    there, with the same radius or a smaller one.

    Returns:
        The number of frames written, the nodes visited, and whether the tree is finished.
    """
    size, width = amplitudes.shape
    choices, penalties = _by_row(order, ridge, amplitudes)
    limit = radius - floor
    chosen = np.zeros(size)  # The amplitudes on the path.
    residuals = np.empty(size)  # Each row's centre, less what the rows above it contribute.
    distances = np.zeros(size + 1)  # The sum of the terms from a row up to the root.

    # Follow the path down to where the last call paused, which was just after it entered a node.
    row = size - 1
    residuals[row] = centre[row]
    while row > 0 and path[row] >= 0:
        chosen[row] = choices[row, path[row]]
        error = residuals[row] - upper[row, row] * chosen[row]
        distances[row] = distances[row + 1] + error * error + penalties[row, path[row]]
        row -= 1
        residuals[row] = _residual(upper, centre, chosen, row)

    found = 0
    nodes = 0
    while row < size and nodes < max_nodes and found < len(metrics):
        # Find the row's next label inside the sphere. The NaN of a padded label never is.
        label = path[row] + 1
        distance = limit
        while label < width:
            error = residuals[row] - upper[row, row] * choices[row, label]
            distance = distances[row + 1] + error * error + penalties[row, label]
            if distance < limit:
                break
            label += 1
        if label == width:
            path[row] = -1
            row += 1
            continue

        path[row] = label
        nodes += 1
        if row == 0:
            for each in range(size):
                labels[found, order[each]] = path[each]
            metrics[found] = floor + distance
            found += 1
        else:
            chosen[row] = choices[row, label]
            distances[row] = distance
            row -= 1
            residuals[row] = _residual(upper, centre, chosen, row)
    return found, nodes, row == size


@float_kernel
def walk_to_best(
    floors: Floats,
    orders: Ints,
    uppers: Floats,
    centres: Floats,
    ridges: Floats,
    amplitudes: Floats,
    radius: float,
    tie: float,
    max_nodes: int,
    labels: Labels,
) -> tuple[int, float, int, bool]:
    """Walk all trees once, and shrink the radius to ``tie`` below each frame that is met.

    Returns:
        The tree of the last such frame, or −1; its metric, with its labels in ``labels[0]``; the
        nodes visited; and whether all trees were finished.
    """
    best = -1
    metric = np.full(1, np.inf)
    path = np.empty(len(amplitudes), np.int64)
    nodes = 0
    for k in range(len(floors)):
        tree = (floors[k], orders[k], uppers[k], centres[k], ridges[k], amplitudes)
        path[:] = -1
        finished = False
        while not finished and floors[k] < radius:
            if nodes == max_nodes:
                return best, metric[0], nodes, False
            found, visited, finished = walk(*tree, radius, path, max_nodes - nodes, labels, metric)
            nodes += visited
            if found:
                best = k
                radius = metric[0] - tie
    return best, metric[0], nodes, True


@float_kernel
def descend(
    floor: float,
    order: Ints,
    upper: Floats,
    centre: Floats,
    ridge: Floats,
    amplitudes: Floats,
    labels: Labels,
) -> float:
    """Take the best branch in each row. Write that frame's labels, and return its metric."""
    size, width = amplitudes.shape
    choices, penalties = _by_row(order, ridge, amplitudes)
    chosen = np.zeros(size)
    terms = np.empty(width)
    metric = floor
    for row in range(size - 1, -1, -1):
        residual = _residual(upper, centre, chosen, row)
        least = np.inf
        for label in range(width):
            error = residual - upper[row, row] * choices[row, label]
            terms[label] = error * error + penalties[row, label]
            if terms[label] < least:
                least = terms[label]
        best = 0
        while terms[best] > least * (1 + TIE):
            best += 1
        labels[order[row]] = best
        chosen[row] = choices[row, best]
        metric += terms[best]
    return metric


@float_kernel
def _by_row(order: Ints, ridge: Floats, amplitudes: Floats) -> tuple[Floats, Floats]:
    """Return each row's amplitudes by label, and their penalties."""
    size, width = amplitudes.shape
    choices = np.empty((size, width))
    penalties = np.empty((size, width))
    for row in range(size):
        axis = order[row]
        largest = 0.0
        for label in range(width):
            if amplitudes[axis, label] > largest:
                largest = amplitudes[axis, label]
        for label in range(width):
            amplitude = amplitudes[axis, label]
            choices[row, label] = amplitude
            penalties[row, label] = ridge[axis] * (largest - amplitude) * (largest + amplitude)
    return choices, penalties


@float_kernel
def _residual(upper: Floats, centre: Floats, chosen: Floats, row: int) -> float:
    residual = centre[row]
    # Counting in np.uint64 spares each index a test for being negative.
    for above in range(np.uint64(row + 1), np.uint64(len(centre))):
        residual -= upper[row, above] * chosen[above]
    return residual
