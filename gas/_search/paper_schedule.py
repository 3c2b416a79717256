"""Algorithm 2 of Rou et al., after Gilliam, Woerner and Gonciulea."""

from __future__ import annotations

import math

from gas._search.grid import Grid, Window
from gas._search.stop_rule import StopRule

_GROWTH = 8 / 7


class PaperSchedule:
    """Draw L from 0..⌈k − 1⌉. A miss multiplies k by 8/7, up to √S; an improvement resets it."""

    def __init__(self, grid: Grid, stop_rule: StopRule, random_start: bool) -> None:
        self._ceiling = math.sqrt(grid.candidates)
        self._k = 1.0

    def window(self) -> Window:
        return 0, math.ceil(self._k - 1)

    def record(self, window: Window, improved: bool) -> None:
        self._k = 1.0 if improved else min(_GROWTH * self._k, self._ceiling)
