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
from gas._search.count_grid import Floats, grid_for
from gas._search.pacing import MAX_CANDIDATES
from gas._search.rank_runs import Cost, RankSearch

_BASE = 1 << 16
"""With more candidates than this for each optimum, the last thresholds are run at this size."""
_LAST = 64
"""A small space needs fewer measurements, so only those below this rank are taken from it."""
_RUNS = 256
_ENDINGS = 16
_EARLY_THRESHOLDS = 600
_FEW_OPTIMA = 64
# Tuned: runs at this size are quick, and scale to within 1% of those at 2^1000 by default.
_LARGE = 1 << 256
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)


class Prediction(NamedTuple):
    queries_to_optimum: float
    queries: float
    measurements: float


def predict(
    candidates: int, failure_probability: float, schedule: Schedule, optima: int, biased: bool
) -> Prediction:
    """Past the largest space that can be searched, queries go as √S and measurements as log S."""
    search = RankSearch(candidates, failure_probability, schedule, biased)
    if candidates == 1:
        return Prediction(0.0, 0.0, 1.0)
    try:
        hash(schedule)
    except TypeError:
        return _predicted.__wrapped__(search, optima)
    return _predicted(search, optima)


@lru_cache(maxsize=64)
def _predicted(search: RankSearch, optima: int) -> Prediction:
    excess = _excess_bits(search)
    search = search.resized(search.candidates >> excess)
    # Halving the optima along with the space leaves the way to them as long as it was.
    shared = min(excess, optima.bit_length() - 1)
    reaching, ending = (_summed if search.forgets() else _sampled)(search, optima >> shared)
    to_optimum = _scaled_as_root(float(reaching[0]), excess - shared)
    to_stop = _scaled_as_root(float(ending[0]), excess)
    stretch = 1 + (excess - shared) / math.log2(search.candidates)
    measurements = 1 + float(reaching[1] + ending[1]) * stretch
    return Prediction(to_optimum, to_optimum + to_stop, measurements)


def _scaled_as_root(queries: float, doublings: int) -> float:
    """Return the queries in a space that is doubled so often, or inf if no float holds them."""
    try:
        return queries * 2 ** (doublings / 2)
    except OverflowError:
        return math.inf


def _excess_bits(search: RankSearch) -> int:
    """Return how often to halve a space before the schedule is run on it."""
    if search.candidates <= MAX_CANDIDATES:
        return 0
    # A schedule that forgets is summed, which is quick enough at any size.
    largest = MAX_CANDIDATES if search.resized(_BASE).forgets() else _LARGE
    return (search.candidates - 1).bit_length() - (largest - 1).bit_length()


def _summed(search: RankSearch, optima: int) -> tuple[Cost, Cost]:
    """A schedule that starts afresh at each threshold needs no sampling: sum over all t at once."""
    grid = grid_for(search.candidates, not search.biased)
    above = np.clip((grid.counts + (grid.widths + 1) / 2 - optima) / grid.widths, 0, 1)
    # The expected number of thresholds in each cell that are still in force.
    waiting = above * grid.widths / (grid.counts + 1)
    waiting[0] = 0
    reaching = np.zeros(2)
    for window in search.misses:
        reaching += waiting.sum() * np.array([sum(window) / 2, 1])
        waiting = waiting * grid.miss(window)
    return reaching, search.idle_cost


def _sampled(search: RankSearch, optima: int) -> tuple[Cost, Cost]:
    """Run a schedule that remembers.

    The last thresholds hold nearly all the variance, and look as they do in a small space, with
    rotations scaled as √S. So those are run often in a small space. The earlier ones and the
    stopping, which vary little, are run a few times at full size.
    """
    size, few = search.candidates, min(optima, _FEW_OPTIMA)
    ranks, costs = _runs(search, optima, min(size, _BASE * optima), _ENDINGS, finish=True)
    ending = costs[ranks == 0].sum(axis=0)
    if size <= _BASE * optima:
        return _runs(search, optima, size, _RUNS)[1].sum(axis=0), ending
    ranks, costs = _runs(search.resized(_BASE * few), few, _BASE * few, _RUNS)
    # A circuit of L rotations turns the state as far as L + 1/2 queries would.
    queries = (costs @ [1, 0.5]).sum() * math.sqrt(size / optima / _BASE) - costs[:, 1].sum() / 2
    measurements = costs[ranks < _LAST * few, 1].sum()
    thresholds = math.log(size / (_LAST * optima))
    runs = min(2 * _ENDINGS, math.ceil(_EARLY_THRESHOLDS / thresholds))
    ranks, costs = _runs(search, _LAST * optima, size, runs)
    queries += costs[ranks >= float(_BASE * optima), 0].sum()
    measurements += thresholds * runs * costs[:, 1].mean()
    return np.array([queries, measurements]), ending


def _runs(
    search: RankSearch, least: int, most: int, runs: int, *, finish: bool = False
) -> tuple[Floats, Floats]:
    """Pass thresholds with ``least`` to ``most`` better candidates, and return those numbers.

    With them comes each one's cost, over the number of runs. Evenly spread points, in place of
    random ones, decide the last and dearest thresholds.
    """
    points = np.outer(np.arange(runs) + 0.5, np.sqrt(_PRIMES)) % 1
    # Ranking gives each coordinate one point in every stratum.
    points = (points.argsort(axis=0).argsort(axis=0) + 0.5) / runs
    rng, visited, costs = np.random.default_rng(0), [], []
    for point in points:
        ranks = _ranks(most, least, point[::2], rng)
        luck = np.append(point[1::2], rng.random(len(ranks)))[: len(ranks)][::-1].tolist()
        visited += ranks + [0.0] * finish
        costs += search.run(ranks + [0.0] * finish, luck + [0.0] * finish)
    return np.array(visited), np.reshape(costs, (-1, 2)) / runs


def _ranks(size: int, least: int, point: np.ndarray, rng: np.random.Generator) -> list[float]:
    """Draw the thresholds from ``least`` better candidates up, and return them in search order."""
    ranks: list[float] = []
    while True:
        chance = point[len(ranks)] if len(ranks) < len(point) else 1 - rng.random()
        rank = (ranks[-1] + 1 if ranks else least) / max(float(chance), 1e-300) // 1
        if not rank < size:
            return ranks[::-1]
        ranks.append(rank)
