"""What a schedule is expected to cost, on a space in which only the optima tie.

Then only the incumbent's rank matters: no objective is evaluated and no state is simulated. Each
improvement is uniform among the better candidates, so a threshold with t ≥ optima better ones is
visited with probability 1/(t + 1), independently of the others.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gas._search.baselines import Schedule
from gas._search.grid import grid_for
from gas._search.pacing import MAX_CANDIDATES
from gas._search.rank_runs import Cost, Setting

_BASE = 1 << 16
"""With more candidates than this for each optimum, the last thresholds are run at this size."""
_RUNS = 256
_ENDINGS = 24
_EARLY_THRESHOLDS = 400
_DIMENSIONS = 64


class Prediction(NamedTuple):
    queries_to_optimum: float
    queries: float
    measurements: float


def predict(
    candidates: int, failure_probability: float, schedule: Schedule, optima: int, biased: bool
) -> Prediction:
    """Past the largest space that can be searched, queries go as √S and measurements as log S."""
    excess = max(0, (candidates - 1).bit_length() - (MAX_CANDIDATES - 1).bit_length())
    setting = Setting(candidates >> excess, failure_probability, schedule, biased)
    if candidates == 1:
        return Prediction(0.0, 0.0, 1.0)
    try:
        hash(schedule)
    except TypeError:
        return _predicted.__wrapped__(setting, optima, excess)
    return _predicted(setting, optima, excess)


@lru_cache(maxsize=64)
def _predicted(setting: Setting, optima: int, excess: int) -> Prediction:
    surplus = min(excess, optima.bit_length() - 1)
    optima, excess = optima >> surplus, excess - surplus
    reaching, ending = (_summed if setting.forgets() else _sampled)(setting, optima)
    growth = 2 ** (excess / 2) if excess < 2000 else math.inf
    stretch = 1 + excess / math.log2(setting.candidates)
    return Prediction(
        float(reaching[0]) * growth,
        float(reaching[0] + ending[0]) * growth,
        1 + float(reaching[1] + ending[1]) * stretch,
    )


def _summed(setting: Setting, optima: int) -> tuple[Cost, Cost]:
    """A schedule that starts afresh at each threshold needs no sampling: sum over all t at once."""
    grid = grid_for(setting.candidates, not setting.biased)
    above = np.clip((grid.counts + (grid.widths + 1) / 2 - optima) / grid.widths, 0, 1)
    # The expected number of thresholds in each cell that are still in force.
    waiting = above * grid.widths / (grid.counts + 1)
    waiting[0] = 0
    reaching = np.zeros(2)
    for window in setting.misses:
        reaching += waiting.sum() * np.array([sum(window) / 2, 1])
        waiting = waiting * grid.miss(window)
    return reaching, setting.idle_cost


def _sampled(setting: Setting, optima: int) -> tuple[Cost, Cost]:
    """Run a schedule that remembers.

    In a large space the last thresholds hold nearly all the queries and their variance, and look
    as in a small one with rotations scaled as √S. So those are run often in a small space, and the
    earlier ones a few times at full size.
    """
    size = setting.candidates
    if size <= _BASE * optima:
        return _averaged(setting, optima)
    few = min(optima, 64)
    small = setting.resized(_BASE * few)
    reaching, ending = _averaged(small, few)
    # A circuit of L rotations turns the state as far as L + 1/2 queries would.
    reaching[0] = (reaching[0] + reaching[1] / 2) * math.sqrt(size / optima / _BASE) - reaching[
        1
    ] / 2
    ending *= setting.idle_cost / small.idle_cost
    thresholds = math.log(size / (_BASE * optima))
    runs, rng = min(_ENDINGS, math.ceil(_EARLY_THRESHOLDS / thresholds)), np.random.default_rng(0)
    early, visited = np.zeros(2), 0
    for _ in range(runs):
        ranks = _ranks(size, _BASE * optima, rng.random(_DIMENSIONS), rng)
        early += setting.run(ranks, rng.random(len(ranks)), finish=False)[0]
        visited += len(ranks)
    return reaching + early * thresholds / max(1, visited), ending


def _averaged(setting: Setting, optima: int) -> tuple[Cost, Cost]:
    """Evenly spread points, in place of random ones, decide the last and dearest thresholds."""
    primes = [p for p in range(2, 720) if all(p % d for d in range(2, math.isqrt(p) + 1))]
    points = np.outer(np.arange(_RUNS) + 0.5, np.sqrt(primes[: 2 * _DIMENSIONS])) % 1
    # Ranking gives each coordinate one point in every stratum.
    points = (points.argsort(axis=0).argsort(axis=0) + 0.5) / _RUNS
    rng, reaching, ending = np.random.default_rng(0), np.zeros(2), np.zeros(2)
    for number, point in enumerate(points):
        ranks = _ranks(setting.candidates, optima, point[::2], rng)
        luck = np.append(point[1::2], rng.random(len(ranks)))[: len(ranks)][::-1]
        before, after = setting.run(ranks, luck, finish=number < _ENDINGS)
        reaching, ending = reaching + before / _RUNS, ending + after / _ENDINGS
    return reaching, ending


def _ranks(size: int, least: int, point: np.ndarray, rng: np.random.Generator) -> list[float]:
    """Draw the thresholds from ``least`` better candidates up, and return them in search order."""
    ranks: list[float] = []
    while True:
        chance = point[len(ranks)] if len(ranks) < len(point) else 1 - rng.random()
        rank = (ranks[-1] + 1 if ranks else least) / max(float(chance), 1e-300) // 1
        if not rank < size:
            return ranks[::-1]
        ranks.append(rank)
