"""What a search is expected to cost, predicted without an objective or a quantum state.

**The model.** Only the optima tie. Then all that matters about a threshold is its rank t, the
number of candidates that beat it. The first candidate is uniform, and so is each improvement among
the better ones. So the search visits each rank t ≥ optima with probability 1/(t + 1), independently
of the other ranks, and ends at an optimum, where t = 0. Its cost has two parts: reaching the
optimum, and then stopping. To stop, it measures at the optimum, where nothing is marked, until the
stop rule is met.

S is the number of candidates. `count_grid` defines a window, the rotation counts from which a
measurement draws one, and a cell, a range of ranks that are treated together.

**The methods.**

- A memoryless schedule begins afresh at each threshold. The cost of a visit then depends on its
  rank alone, so the mean is a sum over the ranks: `_sum_over_ranks`.
- Any other schedule is run through random sequences of ranks: `_sample_over_ranks`.
- A space that is too large to be searched is first shrunk, and the result is scaled back up:
  `_predict`.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gas._search.baselines import Schedule
from gas._search.controller import MAX_CANDIDATES
from gas._search.count_grid import Floats, grid_for
from gas._search.rank_runs import AT_THE_OPTIMUM, SEED, Cost, RankSearch, Visit

# These constants trade time for accuracy. docs/estimates.md has the accuracy that they give.

# Arbitrary: a small space, in which runs are quick, has this many candidates for each optimum.
_SMALL_SPACE = 1 << 16
# Arbitrary: the small space that stands in for a large one has at most this many optima.
_MAX_SMALL_OPTIMA = 64
# Arbitrary: thresholds are late if their rank is below this many times the number of optima.
_LATE_RANK = 64
# Arbitrary: the number of runs in a small space.
_SMALL_RUNS = 256
# Arbitrary: the number of runs that go on until the stop, whose cost varies little.
_STOPPING_RUNS = 16
# Arbitrary: the early thresholds get as many runs as visit about this many of them in all.
_EARLY_VISITS = 600
# Arbitrary: but they get no more runs than this.
_MAX_EARLY_RUNS = 32
# Tuned: runs at this size are quick, and scale to within 1% of those at 2^1000 by default.
_SHRUNK_SPACE = 1 << 256
# Arbitrary: each prime gives one evenly spread coordinate. A visit takes two, so these cover the
# last eight visits of a run.
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)
# Arbitrary: how many predictions are kept. Each is three numbers, and can take seconds.
_CACHED_PREDICTIONS = 64


class Prediction(NamedTuple):
    """Means over searches. ``queries`` and ``measurements`` are counted up to the stop."""

    queries_to_optimum: float
    queries: float
    measurements: float


class _SearchCost(NamedTuple):
    """The mean cost until an optimum is measured, and from then until the stop."""

    reaching: Cost
    stopping: Cost


def predict(
    candidates: int, failure_probability: float, schedule: Schedule, optima: int, biased: bool
) -> Prediction:
    """Return the mean cost of a search from a random candidate, in a space of any size."""
    if candidates == 1:
        return Prediction(queries_to_optimum=0.0, queries=0.0, measurements=1.0)
    search = RankSearch(candidates, failure_probability, schedule, biased)
    try:
        hash(schedule)
    except TypeError:
        return _predict(search, optima)
    return _predict_cached(search, optima)


def _predict(search: RankSearch, optima: int) -> Prediction:
    """Shrink a space of more than 2^1000 candidates, find the cost there, and scale that back up.

    Queries grow as √S, and measurements as log S. Most spaces need no halving, and then all the
    factors here are 1.
    """
    halvings = _halvings_needed(search)
    shrunk = search.resized(search.candidates >> halvings)
    # Reaching depends on S/optima. So the optima are halved too while they last, and only the
    # remaining halvings make it cheaper. Stopping depends on S alone.
    optima_halvings = min(halvings, optima.bit_length() - 1)
    remaining_halvings = halvings - optima_halvings
    shrunk_optima = optima >> optima_halvings

    if shrunk.is_memoryless():
        reaching, stopping = _sum_over_ranks(shrunk, shrunk_optima)
    else:
        reaching, stopping = _sample_over_ranks(shrunk, shrunk_optima)

    queries_to_optimum = _queries_after_doubling(reaching.queries, remaining_halvings)
    stopping_queries = _queries_after_doubling(stopping.queries, halvings)
    log_size_ratio = 1 + remaining_halvings / math.log2(shrunk.candidates)
    circuits = (reaching.measurements + stopping.measurements) * log_size_ratio
    return Prediction(
        queries_to_optimum=queries_to_optimum,
        queries=queries_to_optimum + stopping_queries,
        measurements=1 + circuits,  # The starting sample counts too.
    )


_predict_cached = lru_cache(maxsize=_CACHED_PREDICTIONS)(_predict)


def _halvings_needed(search: RankSearch) -> int:
    """Return how often to halve a space before the schedule is run on it."""
    if search.candidates <= MAX_CANDIDATES:
        return 0
    # Summing is quick at any size, but sampling is not.
    is_summed = search.resized(_SMALL_SPACE).is_memoryless()
    target = MAX_CANDIDATES if is_summed else _SHRUNK_SPACE
    return (search.candidates - 1).bit_length() - (target - 1).bit_length()


def _queries_after_doubling(queries: float, doublings: int) -> float:
    """Return the queries in a space that is doubled so often, or inf if no float holds them."""
    try:
        return queries * 2 ** (doublings / 2)
    except OverflowError:
        return math.inf


def _sum_over_ranks(search: RankSearch, optima: int) -> _SearchCost:
    """Return the mean cost of a memoryless schedule, with no sampling.

    Every visit goes through the same list of windows until its hit. So each window is paid for
    once by every visit that has missed in all the earlier ones.
    """
    grid = grid_for(search.candidates, biased=search.biased)
    windows = search.windows_without_a_hit

    # No threshold has a rank between 0 and the number of optima, so a cell may count only in part.
    cell_ends = grid.midpoints + (grid.widths + 1) / 2
    possible_share = np.clip((cell_ends - optima) / grid.widths, 0, 1)
    # The expected number of visits to each cell that have had no hit yet. Cell 0 is the stopping.
    unfinished_visits = possible_share * grid.widths / (grid.midpoints + 1)
    unfinished_visits[0] = 0

    queries = 0.0
    measurements = 0.0
    for window in windows:
        uses = float(unfinished_visits.sum())
        mean_rotations = (window.low + window.high) / 2
        queries += uses * mean_rotations
        measurements += uses
        unfinished_visits = unfinished_visits * grid.miss_chance(window)
    return _SearchCost(reaching=Cost(queries, measurements), stopping=Cost.of(windows))


def _sample_over_ranks(search: RankSearch, optima: int) -> _SearchCost:
    """Return the mean cost of a schedule with a memory, from runs through random ranks."""
    stopping = _sample_stopping(search, optima)
    if search.candidates <= _SMALL_SPACE * optima:
        ranks = range(optima, search.candidates)
        reaching = _run_many(search, ranks, _SMALL_RUNS).total()
    else:
        reaching = _sample_reaching_in_large_space(search, optima)
    return _SearchCost(reaching, stopping)


def _sample_stopping(search: RankSearch, optima: int) -> Cost:
    """Return the mean cost at the optimum.

    The runs first pass some thresholds, so that the schedule arrives with a realistic memory.
    """
    ranks = range(optima, min(search.candidates, _SMALL_SPACE * optima))
    visits = _run_many(search, ranks, _STOPPING_RUNS, until_the_stop=True)
    return visits.where(visits.ranks == 0).total()


def _sample_reaching_in_large_space(search: RankSearch, optima: int) -> Cost:
    """Return the mean cost of reaching an optimum, where many runs would take too long.

    Low ranks hold nearly all the queries and their variance, so they need many runs. But they look
    the same in a small space, with the rotations scaled as √S. So many runs in a small space are
    joined with a few at full size. Each range of ranks is taken from one of the two:

        rank / optima                     queries        measurements
        below _LATE_RANK                  small space    small space
        from there to _SMALL_SPACE        small space    full size
        from there up                     full size      full size

    The middle row is split because those ranks are a large part of a small space, where they take
    fewer measurements than they do at full size.
    """
    small_optima = min(optima, _MAX_SMALL_OPTIMA)
    small_search = search.resized(_SMALL_SPACE * small_optima)
    small = _run_many(small_search, range(small_optima, small_search.candidates), _SMALL_RUNS)
    # L rotations turn the state by (2L + 1)·θ. So it is L + 1/2 that scales, and not L.
    rotation_scale = math.sqrt(search.candidates / optima / _SMALL_SPACE)
    small_turns = (small.queries + small.measurements / 2).sum()
    low_rank_queries = small_turns * rotation_scale - small.measurements.sum() / 2
    late_measurements = small.where(small.ranks < _LATE_RANK * small_optima).measurements.sum()

    early_ranks = range(_LATE_RANK * optima, search.candidates)
    visits_per_run = math.log(early_ranks.stop / early_ranks.start)  # The sum of 1/(t + 1).
    runs = min(_MAX_EARLY_RUNS, math.ceil(_EARLY_VISITS / visits_per_run))
    early = _run_many(search, early_ranks, runs)
    high_rank_queries = early.where(early.ranks >= float(_SMALL_SPACE * optima)).queries.sum()
    # The mean number of visits is known, so only the measurements of one visit are sampled.
    # `_run_many` has divided each visit's figures by the runs, which the factor here undoes.
    early_measurements = visits_per_run * runs * early.measurements.mean()

    return Cost(
        queries=float(low_rank_queries + high_rank_queries),
        measurements=float(late_measurements + early_measurements),
    )


class _SampledVisits(NamedTuple):
    """The visits of several runs, with a rank and a row of `Cost` for each.

    The costs are divided by the number of runs, so a sum over visits is a mean over runs.
    """

    ranks: Floats
    costs: Floats

    @property
    def queries(self) -> Floats:
        return self.costs[:, 0]

    @property
    def measurements(self) -> Floats:
        return self.costs[:, 1]

    def where(self, chosen: NDArray[np.bool_]) -> _SampledVisits:
        return _SampledVisits(self.ranks[chosen], self.costs[chosen])

    def total(self) -> Cost:
        queries, measurements = self.costs.sum(axis=0).tolist()
        return Cost(queries, measurements)


def _run_many(
    search: RankSearch, ranks: range, runs: int, *, until_the_stop: bool = False
) -> _SampledVisits:
    """Run the schedule so many times, each time down through random thresholds of these ranks."""
    rng = np.random.default_rng(SEED)
    visited_ranks: list[float] = []
    costs: list[Cost] = []
    for point in _evenly_spread_points(runs):
        visits = _draw_visits(ranks, point, rng)
        if until_the_stop:
            visits.append(AT_THE_OPTIMUM)
        visited_ranks += [visit.rank for visit in visits]
        costs += search.run(visits)
    return _SampledVisits(np.array(visited_ranks), np.reshape(costs, (-1, 2)) / runs)


def _evenly_spread_points(count: int) -> Floats:
    """Return rows that cover the unit cube more evenly than random ones: a Latin hypercube.

    Each coordinate takes the middle of each of ``count`` equal intervals once. The order is that of
    the multiples of a prime's square root modulo 1, so it differs among the coordinates.
    """
    multiples = np.outer(np.arange(count) + 0.5, np.sqrt(_PRIMES)) % 1
    places_in_order = multiples.argsort(axis=0).argsort(axis=0)
    return (places_in_order + 0.5) / count


def _draw_visits(ranks: range, point: Floats, rng: np.random.Generator) -> list[Visit]:
    """Draw the thresholds of one run, and return them in the order of the search.

    They are drawn backwards, from the lowest rank up. So the coordinates of the evenly spread
    ``point`` go to the last visits, which cost the most, and ``rng`` serves the others.
    """
    rising_ranks = _draw_rising_ranks(ranks, point[::2].tolist(), rng)
    quantiles = point[1::2].tolist() + rng.random(len(rising_ranks)).tolist()
    visits = [Visit(rank, quantiles[number]) for number, rank in enumerate(rising_ranks)]
    return visits[::-1]


def _draw_rising_ranks(
    ranks: range, first_uniforms: list[float], rng: np.random.Generator
) -> list[float]:
    """Choose each rank t with probability 1/(t + 1), in time proportional to the number chosen.

    The chance that no rank from a to b − 1 is chosen is the product of t/(t + 1), which is a/b. So
    the next chosen rank from a on is ⌊a/u⌋, for a u that is uniform between 0 and 1.
    """
    chosen: list[float] = []
    lowest: float = ranks.start
    while True:
        if len(chosen) < len(first_uniforms):
            uniform = first_uniforms[len(chosen)]
        else:
            uniform = 1 - rng.random()  # This is never 0.
        rank = (lowest / uniform) // 1
        if math.isnan(rank) or rank >= ranks.stop:  # A quotient that overflows is floored to NaN.
            return chosen
        chosen.append(rank)
        lowest = rank + 1
