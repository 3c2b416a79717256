"""Good candidates near the known ones. They tell the solvers where a list is likely to end."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from gas._enumeration.rows import Ints
from gas._listing.candidates.pool import CandidatePool
from gas._model.polynomials.candidates import Bits

# The bits of all neighbours that one step looks at. Arbitrary: a step takes some milliseconds.
_MAX_BITS_IN_STEP = 1 << 19


def explore_neighbours(
    pool: CandidatePool, centres: int, level: Callable[[], int]
) -> Iterator[None]:
    """Add the neighbours of a pool's best rows to it, and yield after each step.

    A neighbour has one bit flipped, or a 1 swapped with a 0. Flips are fewer, so swaps are tried
    only while no row waits for its flips. A good neighbour is explored in its turn.

    Args:
        pool: Where the rows come from, and where their feasible neighbours go.
        centres: How many of the best rows are explored.
        level: Returns the cost below which a neighbour is worth keeping. It may fall at each step.
    """
    used = np.array(pool.used, np.intp)
    rows_in_step = 1 + _MAX_BITS_IN_STEP // pool.size**2
    flipped: set[bytes] = set()
    swapped: set[bytes] = set()
    while True:
        best_rows = pool.rows[:centres]
        rows = _take_new(best_rows, flipped, rows_in_step)
        if rows:
            neighbours = np.concatenate([_flips(row, used) for row in rows])
        else:
            rows = _take_new(best_rows, swapped, 1)
            if not rows:
                return
            neighbours = _swaps(rows[0], used)
        good = neighbours[pool.evaluator.objective(neighbours) < level()]
        if len(good):
            pool.add(good)
        yield


def _take_new(rows: Bits, done: set[bytes], count: int) -> list[Bits]:
    """Return the first ``count`` rows that are not done, and mark them done."""
    taken = [row for row in rows if row.tobytes() not in done][:count]
    done.update(row.tobytes() for row in taken)
    return taken


def _flips(row: Bits, used: Ints) -> Bits:
    neighbours = _copies(row, len(used))
    moves = np.arange(len(neighbours))
    neighbours[moves, used[moves]] ^= 1
    return neighbours


def _swaps(row: Bits, used: Ints) -> Bits:
    ones = used[row[used] == 1]
    zeros = used[row[used] == 0]
    neighbours = _copies(row, len(ones) * len(zeros))
    moves = np.arange(len(neighbours))
    neighbours[moves, ones[moves // len(zeros)]] = 0
    neighbours[moves, zeros[moves % len(zeros)]] = 1
    return neighbours


def _copies(row: Bits, wanted: int) -> Bits:
    """Return as many copies of a row as are wanted, or as fit in one step."""
    count = min(wanted, _MAX_BITS_IN_STEP // len(row))
    return np.tile(row, (count, 1))
