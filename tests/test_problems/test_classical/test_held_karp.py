"""Held and Karp's programme, against all tours."""

import itertools
import math

import numpy as np
import pytest

from problems._classical.held_karp import HeldKarp
from problems._classical.k_best import KBest


@pytest.mark.parametrize("count", [1, 20, 1000])
@pytest.mark.parametrize("seed", range(6))
def test_every_tour_below_the_bound_is_listed(seed, count):
    rng = np.random.default_rng(seed)
    # Small integers are held in float32. Fractions and large integers need float64.
    offset = [0, 0.25, 2**30][seed % 3]
    distances = rng.integers(-1, 4, (7, 7)) + offset
    if seed > 2:
        distances = np.where(rng.random((7, 7)) < 0.2, np.inf, distances)
    tours = itertools.permutations(range(1, 7))
    lengths = {tour: distances[(0, *tour), (*tour, 0)].sum() for tour in tours}
    feasible = np.isfinite(list(lengths.values())).sum()

    k_best = KBest(count, stages=6, ties=True)
    rows = HeldKarp(distances, math.inf).shortest(k_best)

    listed = set(map(tuple, rows.tolist()))
    left_out = lengths.keys() - listed
    assert len(listed) == len(rows) >= min(count, feasible)
    assert min(lengths.values()) < k_best.bound
    assert k_best.bound == min((lengths[tour] for tour in left_out), default=math.inf)
    assert max(lengths[tour] for tour in listed) <= k_best.bound


def test_running_out_of_time_is_an_error():
    with pytest.raises(TimeoutError):
        HeldKarp(np.ones((5, 5)), seconds=-1)
