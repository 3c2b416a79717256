"""Good candidates near the known ones. They tell the solvers where a list is likely to end."""

from __future__ import annotations

import time

import numpy as np

from gas._listing.inquiry import Inquiry
from gas._model.objectives import Bits

_MOST_ENTRIES = 1 << 19


def explore(inquiry: Inquiry, length: int, seconds: float) -> None:
    """Flip each bit of the ``length`` best rows, then swap each 1 with each 0, while time lasts.

    Once the list is known to be long, only those that join the best are kept.
    """
    deadline, used = time.monotonic() + seconds, np.array(inquiry.used, np.intp)
    done: set[tuple[bool, bytes]] = set()
    while time.monotonic() < deadline:
        for swap, at_once in ((False, length), (True, 1)):
            fresh = [row for row in inquiry.rows[:length] if (swap, row.tobytes()) not in done]
            if rows := fresh[: min(at_once, 1 + _MOST_ENTRIES // inquiry.rows.shape[1] ** 2)]:
                break
        else:
            return
        done.update((swap, row.tobytes()) for row in rows)
        near = np.concatenate([_near(row, used, swap) for row in rows])
        if inquiry.is_long():
            near = near[inquiry.judge.objective(near) < inquiry.costs[length - 1]]
        if len(near):
            inquiry.learn(near)


def _near(row: Bits, used: np.ndarray, swap: bool) -> Bits:
    ones, zeros = used[row[used] == 1], used[row[used] == 0]
    moves = np.arange(min(len(ones) * len(zeros) if swap else len(used), _MOST_ENTRIES // len(row)))
    near = np.tile(row, (len(moves), 1))
    for flipped in (
        (ones[moves // len(zeros)], zeros[moves % len(zeros)]) if swap else (used[moves],)
    ):
        near[moves, flipped] ^= 1
    return near
