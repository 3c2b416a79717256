"""The least-cost assignment among those of lexicographic rank up to a last one.

Rows are added by shortest augmenting paths, with a price on each column. If the best assignment
comes after the last one allowed, the allowed ones are split by the row where they first fall below
it. Each part differs from the one before in a single row, so it takes one more path to solve.

An assignment is three arrays: each column's price, each row's column, and each column's owner,
which is its row or −1.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Floats, Ints


@float_kernel
def workspace(size: int) -> tuple[Floats, Ints]:
    """Return room for `assign`, so that many calls can share one allocation."""
    return np.empty((4, size)), np.zeros((5, size), np.int64)


@float_kernel
def assign(costs: Floats, last: Ints, best: Ints, floats: Floats, ints: Ints) -> None:
    """Write each row's column to ``best``, and overwrite ``costs``. The rest is a `workspace`."""
    size = len(last)
    prices, columns, owners = floats[0], ints[0], ints[1]
    trial_prices, trial_columns, trial_owners = floats[1], ints[2], ints[3]
    distances, via = floats[2], ints[4]
    row_costs = floats[3]

    for column in range(size):
        prices[column] = 0.0
        owners[column] = -1
    for row in range(size):
        _augment(costs, row, prices, columns, owners, distances, via)

    # At each turn, `columns` is the best assignment that agrees with `last` in the rows above.
    least = np.inf
    for row in range(size):
        if columns[row] < last[row]:
            break  # It is allowed.

        # Try the part in which this row is the first to fall below the last one's column.
        for column in range(size):
            row_costs[column] = costs[row, column]
            trial_prices[column] = prices[column]
            trial_columns[column] = columns[column]
            trial_owners[column] = owners[column]
        costs[row, last[row] :] = np.inf
        trial_owners[columns[row]] = -1
        if _augment(costs, row, trial_prices, trial_columns, trial_owners, distances, via):
            total = _total(costs, trial_columns)
            if total < least:
                least = total
                for each in range(size):
                    best[each] = trial_columns[each]

        # In all the remaining parts, this row has the last one's column.
        costs[row, :] = np.inf
        costs[row, last[row]] = row_costs[last[row]]
        if columns[row] != last[row]:
            owners[columns[row]] = -1
            _augment(costs, row, prices, columns, owners, distances, via)
        if _total(costs, columns) >= least:
            return  # None of them can beat the best part so far.
    for each in range(size):
        best[each] = columns[each]


@float_kernel
def _total(costs: Floats, columns: Ints) -> float:
    total = 0.0
    for row in range(len(columns)):
        total += costs[row, columns[row]]
    return total


@float_kernel
def _augment(
    costs: Floats,
    row: int,
    prices: Floats,
    columns: Ints,
    owners: Ints,
    distances: Floats,
    via: Ints,
) -> bool:
    """Give a row a column, moving others on at the least cost. Return whether that is possible.

    This is Dijkstra's search for the nearest free column. ``via`` holds the row from which each
    column is reached, and is complemented once that column's distance is final. The loops choose
    between values rather than branch, so that they can use vector instructions.
    """
    size = len(prices)
    for column in range(size):
        distances[column] = np.inf
        via[column] = 0
    mover = row
    mover_distance = 0.0
    while True:
        for column in range(size):
            distance = mover_distance + costs[mover, column] - prices[column]
            closer = (distance < distances[column]) & (via[column] >= 0)
            distances[column] = distance if closer else distances[column]
            via[column] = mover if closer else via[column]
        nearest = -1
        least = np.inf
        for column in range(size):
            distance = distances[column] if via[column] >= 0 else np.inf
            if distance < least:
                nearest = column
                least = distance
        if nearest < 0:
            return False
        via[nearest] = ~via[nearest]
        mover = owners[nearest]
        if mover < 0:
            break
        mover_distance = least - (costs[mover, nearest] - prices[nearest])

    for column in range(size):
        change = distances[column] - least
        prices[column] += change if via[column] < 0 else 0.0
    # Go back along the path. Each row on it takes the next column, and frees its own.
    while mover != row:
        mover = ~via[nearest]
        freed = columns[mover]
        owners[nearest] = mover
        columns[mover] = nearest
        nearest = freed
    return True
