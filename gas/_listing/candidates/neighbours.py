"""Good candidates near the known ones. They tell the solvers where a list is likely to end."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from gas._listing.candidates.pool import CandidatePool
from gas._model.polynomials.objectives import Bits

# The bits of all neighbours that one step looks at, which keeps a step to some milliseconds.
_MOST_ENTRIES = 1 << 19


def explore(known: CandidatePool, length: int, limit: Callable[[], int]) -> Iterator[None]:
    """Flip each bit of the ``length`` best rows, then swap each 1 with each 0.

    Neighbours below ``limit()`` are kept. The caller may stop after any step.
    """
    used = np.array(known.used, np.intp)
    done: set[tuple[bool, bytes]] = set()
    while True:
        for swap, at_once in ((False, length), (True, 1)):
            fresh = [row for row in known.rows[:length] if (swap, row.tobytes()) not in done]
            if rows := fresh[: min(at_once, 1 + _MOST_ENTRIES // known.rows.shape[1] ** 2)]:
                break
        else:
            return
        done.update((swap, row.tobytes()) for row in rows)
        near = np.concatenate([_near(row, used, swap) for row in rows])
        near = near[known.evaluator.objective(near) < limit()]
        if len(near):
            known.learn(near)
        yield


def _near(row: Bits, used: np.ndarray, swap: bool) -> Bits:
    ones, zeros = used[row[used] == 1], used[row[used] == 0]
    moves = np.arange(min(len(ones) * len(zeros) if swap else len(used), _MOST_ENTRIES // len(row)))
    near = np.tile(row, (len(moves), 1))
    for flipped in (
        (ones[moves // len(zeros)], zeros[moves % len(zeros)]) if swap else (used[moves],)
    ):
        near[moves, flipped] ^= 1
    return near
