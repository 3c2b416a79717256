"""Depth-first search over quadratic assignments, bounded as by Gilmore and Lawler.

Each step down places one facility. For the others, the least that facility i can cost at location
k comes from pairing its lightest flows with k's longest distances. The cheapest linear assignment
by those costs bounds the node, and its reduced costs bound each child with no further work.
"""

from typing import NamedTuple

import numpy as np

from _gas_base.compiling import float_kernel

# The two sides of an assignment, as indices into each pair of a `Tree`.
_FACILITY = 0
_LOCATION = 1


class Tree(NamedTuple):
    """An instance, and where a search of it stands, so that it can be resumed."""

    matrices: np.ndarray
    """[side]: the flows and the distances."""
    ranks: np.ndarray
    """[side, row]: the row's columns, by rising flow or by falling distance."""
    linear: np.ndarray
    """[depth, i, k]: what facility i at k costs alone and with those that are placed."""
    placed_cost: np.ndarray
    """[depth]: what the placed facilities cost among themselves."""
    children: np.ndarray
    """[depth, child, side]: a facility and its location."""
    bounds: np.ndarray
    """[depth, child]: a lower bound, made infinite once the child was tried; nan at first."""
    path: np.ndarray
    """[depth, side]: the child that is being tried."""


@float_kernel
def _assignment_duals(costs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the optimal row and column prices of a linear assignment, by the Hungarian method.

    Rows join one at a time. Each begins in an extra column, from which Dijkstra's algorithm on the
    reduced costs finds the shortest path to a free column. The rows on that path then move along.
    """
    size = len(costs)
    extra_column = size
    row_prices = np.zeros(size)
    column_prices = np.zeros(size + 1)
    slack = np.empty(size)
    row_in = np.full(size + 1, -1)
    previous = np.full(size + 1, -1)
    visited = np.empty(size + 1, np.bool_)
    for new_row in range(size):
        column = extra_column
        row_in[extra_column] = new_row
        slack[:] = np.inf
        visited[:] = False
        while row_in[column] >= 0:
            visited[column] = True
            row = row_in[column]
            least_slack = np.inf
            nearest = 0
            for k in range(size):
                if not visited[k]:
                    reduced = costs[row, k] - row_prices[row] - column_prices[k]
                    if reduced < slack[k]:
                        slack[k] = reduced
                        previous[k] = column
                    if slack[k] < least_slack:
                        least_slack = slack[k]
                        nearest = k
            for k in range(size + 1):
                if visited[k]:
                    row_prices[row_in[k]] += least_slack
                    column_prices[k] -= least_slack
                else:
                    slack[k] -= least_slack
            column = nearest
        while column < extra_column:
            row_in[column] = row_in[previous[column]]
            column = previous[column]
    return row_prices, column_prices[:size]


@float_kernel
def _unplaced(tree: Tree, depth: int, side: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the facilities or locations that are left, and their ranked entries among them."""
    size = len(tree.path)
    is_left = np.ones(size, np.bool_)
    for earlier in range(depth):
        is_left[tree.path[earlier, side]] = False
    left = np.empty(size - depth, np.int64)
    entries = np.empty((size - depth, size))
    row = 0
    for one in range(size):
        if is_left[one]:
            left[row] = one
            count = 0
            for rank in range(size):
                other = tree.ranks[side, one, rank]
                # An unwanted entry is overwritten by the next, which spares the loop a branch.
                entries[row, count] = tree.matrices[side, one, other]
                count += is_left[other] & (other != one)
            row += 1
    return left, entries


@float_kernel
def _branch(tree: Tree, depth: int, cutoff: float) -> None:
    """Write the children of the node at this depth, and their bounds.

    The children are one facility's locations or one location's facilities, whichever have the
    highest bounds.
    """
    facilities, flows = _unplaced(tree, depth, _FACILITY)
    locations, distances = _unplaced(tree, depth, _LOCATION)
    left = len(facilities)
    costs = np.empty((left, left))
    for i in range(left):
        for k in range(left):
            cost = tree.linear[depth, facilities[i], locations[k]]
            for rank in range(left - 1):
                cost += flows[i, rank] * distances[k, rank]
            costs[i, k] = cost

    row_prices, column_prices = _assignment_duals(costs)
    node_bound = tree.placed_cost[depth] + row_prices.sum() + column_prices.sum()
    scores = np.zeros(2 * left)  # Those of the facilities, then those of the locations.
    for i in range(left):
        for k in range(left):
            # The cost becomes the bound of the child that puts i at k.
            costs[i, k] += node_bound - row_prices[i] - column_prices[k]
            scores[i] += min(costs[i, k], cutoff)
            scores[left + k] += min(costs[i, k], cutoff)

    best = int(scores.argmax())
    tree.bounds[depth] = np.inf
    for child in range(left):
        if best < left:
            i = best
            k = child
        else:
            i = child
            k = best - left
        tree.bounds[depth, child] = costs[i, k]
        tree.children[depth, child, _FACILITY] = facilities[i]
        tree.children[depth, child, _LOCATION] = locations[k]


@float_kernel
def descend(
    tree: Tree,
    depth: int,
    cutoff: float,
    max_nodes: int,
    found: np.ndarray,
    found_costs: np.ndarray,
) -> tuple[int, int, int]:
    """Search on for assignments below the cutoff, until ``max_nodes`` or ``found`` is used up.

    Return the depth to resume at, the nodes visited, and the rows of ``found`` that were written.
    The depth is −1 once the search is complete.
    """
    flows = tree.matrices[_FACILITY]
    distances = tree.matrices[_LOCATION]
    size = len(flows)
    nodes = 0
    count = 0
    if np.isnan(tree.bounds[0, 0]):
        _branch(tree, depth, cutoff)
    while depth >= 0 and nodes < max_nodes and count < len(found):
        child = tree.bounds[depth].argmin()
        if tree.bounds[depth, child] >= cutoff:
            depth -= 1
            continue

        facility = tree.children[depth, child, _FACILITY]
        location = tree.children[depth, child, _LOCATION]
        tree.bounds[depth, child] = np.inf
        tree.path[depth, _FACILITY] = facility
        tree.path[depth, _LOCATION] = location
        added_cost = tree.linear[depth, facility, location]
        tree.placed_cost[depth + 1] = tree.placed_cost[depth] + added_cost
        nodes += 1
        if depth + 1 == size:
            for step in range(size):
                found[count, tree.path[step, _FACILITY]] = tree.path[step, _LOCATION]
            found_costs[count] = tree.placed_cost[size]
            count += 1
            continue

        for i in range(size):
            inflow = flows[i, facility]
            outflow = flows[facility, i]
            for k in range(size):
                with_placed = inflow * distances[k, location] + outflow * distances[location, k]
                tree.linear[depth + 1, i, k] = tree.linear[depth, i, k] + with_placed
        depth += 1
        _branch(tree, depth, cutoff)
    return depth, nodes, count
