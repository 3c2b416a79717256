"""The least-cost assignment among those of lexicographic rank up to a last one.

Rows are added by shortest augmenting paths, with a price on each column. If the best assignment
comes after the last one allowed, the allowed ones are split by where they first fall below it.
Each part differs from the one before in a single row, so it takes one more path to solve.
"""

import numpy as np

from _gas_base.compiling import float_kernel
from afdm._arguments import Floats, Ints


@float_kernel
def assign(costs: Floats, last: Ints, best: Ints, floats: Floats, ints: Ints) -> None:
    """Write each row's column to ``best``, and spoil ``costs``. The rest is room, (4 or 5, G)."""
    size = len(last)
    prices, trial_prices, distances, saved = floats[0], floats[1], floats[2], floats[3]
    columns, owners, trial_columns, trial_owners, via = ints[0], ints[1], ints[2], ints[3], ints[4]
    for column in range(size):
        prices[column], owners[column] = 0.0, -1
    for row in range(size):
        _augment(costs, row, prices, columns, owners, distances, via)
    least = np.inf
    for row in range(size):
        if columns[row] < last[row]:
            break
        for column in range(size):
            saved[column], trial_prices[column] = costs[row, column], prices[column]
            trial_columns[column], trial_owners[column] = columns[column], owners[column]
        costs[row, last[row] :] = np.inf
        trial_owners[columns[row]] = -1
        if _augment(costs, row, trial_prices, trial_columns, trial_owners, distances, via):
            total = _total(costs, trial_columns)
            if total < least:
                least = total
                for each in range(size):
                    best[each] = trial_columns[each]
        costs[row, :] = np.inf
        costs[row, last[row]] = saved[last[row]]
        if columns[row] != last[row]:
            owners[columns[row]] = -1
            _augment(costs, row, prices, columns, owners, distances, via)
        if _total(costs, columns) >= least:
            return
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
    costs: Floats, row: int, prices: Floats, columns: Ints, owners: Ints, far: Floats, via: Ints
) -> bool:
    """Give a row a column, moving others on at the least cost. Returns whether that is possible.

    Once a column's distance is final, its entry in ``via`` is complemented.
    """
    size = len(prices)
    for column in range(size):
        far[column], via[column] = np.inf, 0
    mover, base = row, 0.0
    while True:
        nearest, reach = -1, np.inf
        for column in range(size):
            distance = base + costs[mover, column] - prices[column]
            closer = (distance < far[column]) & (via[column] >= 0)
            far[column] = distance if closer else far[column]
            via[column] = mover if closer else via[column]
        for column in range(size):
            distance = far[column] if via[column] >= 0 else np.inf
            if distance < reach:
                nearest, reach = column, distance
        if nearest < 0:
            return False
        via[nearest] = ~via[nearest]
        mover = owners[nearest]
        if mover < 0:
            break
        base = reach - (costs[mover, nearest] - prices[nearest])
    for column in range(size):
        prices[column] += far[column] - reach if via[column] < 0 else 0.0
    while mover != row:
        mover = ~via[nearest]
        owners[nearest] = mover
        columns[mover], nearest = nearest, columns[mover]
    return True
