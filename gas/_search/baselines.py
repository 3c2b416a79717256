"""Schedules from the literature."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator

Rotations = Generator[int | range, bool, None]
"""Yields a rotation count or a range of them, and is sent whether the measurement improved."""
Schedule = Callable[..., Rotations]
"""A generator function of the number of candidates."""

# The growth in Algorithm 2 of Rou et al.
_PAPER_GROWTH = 8 / 7
# The growth in Dürr and Høyer's minimum finding (arXiv:quant-ph/9607014).
_DURR_HOYER_GROWTH = 6 / 5
# Arbitrary: by default, the shortest circuit of `least_rotations` is √S over this.
_LEAST_ROTATIONS_DIVISOR = 32


def paper(candidates: int, *, growth: float = _PAPER_GROWTH) -> Rotations:
    """Algorithm 2 of Rou et al.: draw L from 0..⌈k − 1⌉.

    A miss multiplies k by ``growth``, up to √S, and an improvement resets it to 1.

    >>> rotations = paper(1024)
    >>> next(rotations), rotations.send(False), rotations.send(True)
    (range(0, 1), range(0, 2), range(0, 1))
    """
    window_size = 1.0
    while True:
        improved = yield range(math.ceil(window_size))
        window_size = 1.0 if improved else min(growth * window_size, math.sqrt(candidates))


def durr_hoyer(candidates: int) -> Rotations:
    """Dürr and Høyer's minimum finding: `paper` with a growth of 6/5."""
    return paper(candidates, growth=_DURR_HOYER_GROWTH)


def least_rotations(candidates: int, *, least: int | None = None) -> Rotations:
    """`durr_hoyer` with no circuit shorter than ``least`` rotations, by default ⌊√S/32⌋.

    It spends a few more queries to save the many short measurements after each improvement.
    """
    if least is None:
        least = math.isqrt(candidates) // _LEAST_ROTATIONS_DIVISOR
    window_size = least + 1.0
    while True:
        improved = yield range(least, least + math.ceil(window_size))
        if improved:
            window_size = least + 1.0
        else:
            window_size = min(_DURR_HOYER_GROWTH * window_size, math.sqrt(candidates))
