"""Schedules from the literature."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator

Rotations = Generator[int | range, bool, None]
Schedule = Callable[..., Rotations]


def paper(candidates: int, *, growth: float = 8 / 7) -> Rotations:
    """Algorithm 2 of Rou et al.: draw L from 0..⌈k − 1⌉.

    A miss multiplies k by ``growth``, up to √S, and an improvement resets it to 1.

    >>> rotations = paper(1024)
    >>> next(rotations), rotations.send(False), rotations.send(True)
    (range(0, 1), range(0, 2), range(0, 1))
    """
    k = 1.0
    while True:
        improved = yield range(math.ceil(k))
        k = 1.0 if improved else min(growth * k, math.sqrt(candidates))


def durr_hoyer(candidates: int) -> Rotations:
    """Dürr and Høyer's minimum finding: `paper` with a growth of 6/5."""
    return paper(candidates, growth=6 / 5)


def least_rotations(candidates: int, *, least: int | None = None) -> Rotations:
    """`durr_hoyer` with no circuit shorter than ``least`` rotations, by default ⌊√S/32⌋.

    It spends a few more queries to save the many short measurements after each improvement.
    """
    floor = math.isqrt(candidates) // 32 if least is None else least
    k = floor + 1.0
    while True:
        improved = yield range(floor, floor + math.ceil(k))
        k = floor + 1.0 if improved else min(6 / 5 * k, math.sqrt(candidates))
