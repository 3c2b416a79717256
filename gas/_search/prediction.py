"""What the default schedule is expected to cost on a space with no ties.

With no ties, only the incumbent's rank matters, so the schedule can be run on ranks alone: no
objective is evaluated and no state is simulated.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gas._search.pacing import Pacing

_RUNS = 1200
_SMALL_RUNS = 4000
_LARGEST_RUN = 20
_EXTRAPOLATION_BASE = 14


class Prediction(NamedTuple):
    queries_to_optimum: float
    queries: float
    measurements: float


def predict(candidates: int, failure_probability: float) -> Prediction:
    """Past 2^20 candidates, queries are scaled as √S and measurements as log S."""
    if candidates <= 1 << _LARGEST_RUN:
        return _on_ranks(candidates, failure_probability)
    large = _on_ranks(1 << _LARGEST_RUN, failure_probability)
    small = _on_ranks(1 << _EXTRAPOLATION_BASE, failure_probability)
    doublings = math.log2(candidates) - _LARGEST_RUN
    growth = 2 ** (doublings / 2) if doublings < 2000 else math.inf
    slope = (large.measurements - small.measurements) / (_LARGEST_RUN - _EXTRAPOLATION_BASE)
    return Prediction(
        large.queries_to_optimum * growth,
        large.queries * growth,
        large.measurements + slope * doublings,
    )


@lru_cache(maxsize=64)
def _on_ranks(candidates: int, failure_probability: float) -> Prediction:
    rng = np.random.default_rng(0)
    runs = _SMALL_RUNS if candidates <= 256 else _RUNS
    to_optimum = queries = measurements = 0
    for _ in range(runs):
        pacing = Pacing(candidates, "default", failure_probability, rng)
        better, spent, spent_at_best = int(rng.integers(candidates)), 0, 0
        measurements += 1
        while candidates > 1 and not pacing.finished:
            rotations = pacing.rotations()
            angle = (2 * rotations + 1) * math.asin(math.sqrt(better / candidates))
            improved = rng.random() < math.sin(angle) ** 2
            pacing.record(improved)
            spent, measurements = spent + rotations, measurements + 1
            if improved:
                better, spent_at_best = int(rng.integers(better)), spent
        to_optimum, queries = to_optimum + spent_at_best, queries + spent
    return Prediction(to_optimum / runs, queries / runs, measurements / runs)
