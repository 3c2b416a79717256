"""Depth-first search over assignments, bounded as by Gilmore and Lawler."""

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import float_kernel


class Tree(NamedTuple):
    """An instance and a search's place in it. Axis 0 of a pair is facilities, 1 locations."""

    matrices: np.ndarray
    """The pair of flows and distances."""
    ranks: np.ndarray
    """The pair of each row's columns: by rising flow, and by falling distance."""
    linear: np.ndarray
    """[depth, i, k]: what facility i at k costs alone and with those that are placed."""
    spent: np.ndarray
    children: np.ndarray
    """[depth, child]: a facility and its location."""
    floors: np.ndarray
    """[depth, child]: a lower bound, made infinite once the child was tried; nan at first."""
    path: np.ndarray
    """[depth]: the child that is being tried."""


@float_kernel
def assignment_duals(costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the optimal row and column prices of a linear assignment, by augmenting paths."""
    size = len(costs)
    rows, columns, slack = np.zeros(size), np.zeros(size + 1), np.empty(size)
    owner, before = np.full(size + 1, -1), np.full(size + 1, -1)
    seen = np.empty(size + 1, np.bool_)
    for row in range(size):
        column, owner[size] = size, row
        slack[:], seen[:] = np.inf, False
        while owner[column] >= 0:
            seen[column], held, step, nearest = True, owner[column], np.inf, 0
            for k in range(size):
                if not seen[k]:
                    reduced = costs[held, k] - rows[held] - columns[k]
                    if reduced < slack[k]:
                        slack[k], before[k] = reduced, column
                    if slack[k] < step:
                        step, nearest = slack[k], k
            for k in range(size + 1):
                if seen[k]:
                    rows[owner[k]] += step
                    columns[k] -= step
                else:
                    slack[k] -= step
            column = nearest
        while column < size:
            owner[column] = owner[before[column]]
            column = before[column]
    return rows, columns[:size]


@float_kernel
def _unplaced(tree: Tree, depth: int, side: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the facilities or locations that are left, and their ranked entries among them."""
    size = len(tree.path)
    is_left = np.ones(size, np.bool_)
    for earlier in range(depth):
        is_left[tree.path[earlier, side]] = False
    left, entries, row = np.empty(size - depth, np.int64), np.empty((size - depth, size)), 0
    for one in range(size):
        if is_left[one]:
            left[row], count = one, 0
            for rank in range(size):
                other = tree.ranks[side, one, rank]
                entries[row, count] = tree.matrices[side, one, other]
                count += is_left[other] & (other != one)
            row += 1
    return left, entries


@float_kernel
def _branch(tree: Tree, depth: int, bound: float) -> None:
    """Pair the lightest flows with the longest distances, and assign by those least costs.

    The children are one facility's locations or one location's facilities, whichever have the
    highest floors.
    """
    (facilities, flows), (locations, lengths) = _unplaced(tree, depth, 0), _unplaced(tree, depth, 1)
    left = len(facilities)
    costs = np.empty((left, left))
    for i in range(left):
        for k in range(left):
            cost = tree.linear[depth, facilities[i], locations[k]]
            for rank in range(left - 1):
                cost += flows[i, rank] * lengths[k, rank]
            costs[i, k] = cost
    rows, columns = assignment_duals(costs)
    floor, scores = tree.spent[depth] + rows.sum() + columns.sum(), np.zeros(2 * left)
    for i in range(left):
        for k in range(left):
            costs[i, k] += floor - rows[i] - columns[k]
            scores[i] += min(costs[i, k], bound)
            scores[left + k] += min(costs[i, k], bound)
    line = int(scores.argmax())
    tree.floors[depth] = np.inf
    for child in range(left):
        i, k = (line, child) if line < left else (child, line - left)
        tree.floors[depth, child] = costs[i, k]
        tree.children[depth, child, 0], tree.children[depth, child, 1] = facilities[i], locations[k]


@float_kernel
def descend(
    tree: Tree, depth: int, bound: float, budget: int, found: np.ndarray, values: np.ndarray
) -> tuple[int, int, int]:
    """Search on, until the budget or ``found`` is used up. Return the depth, nodes and finds.

    The depth is −1 once everything below the bound has been found.
    """
    flows, distances = tree.matrices[0], tree.matrices[1]
    size, nodes, count = len(flows), 0, 0
    if np.isnan(tree.floors[0, 0]):
        _branch(tree, depth, bound)
    while depth >= 0 and nodes < budget and count < len(found):
        child = tree.floors[depth].argmin()
        if tree.floors[depth, child] >= bound:
            depth -= 1
            continue
        placed, here = tree.children[depth, child, 0], tree.children[depth, child, 1]
        tree.floors[depth, child], tree.path[depth, 0], tree.path[depth, 1] = np.inf, placed, here
        tree.spent[depth + 1] = tree.spent[depth] + tree.linear[depth, placed, here]
        nodes += 1
        if depth + 1 == size:
            for step in range(size):
                found[count, tree.path[step, 0]] = tree.path[step, 1]
            values[count] = tree.spent[size]
            count += 1
            continue
        for i in range(size):
            outward, inward = flows[i, placed], flows[placed, i]
            for k in range(size):
                added = outward * distances[k, here] + inward * distances[here, k]
                tree.linear[depth + 1, i, k] = tree.linear[depth, i, k] + added
        depth += 1
        _branch(tree, depth, bound)
    return depth, nodes, count
