"""Codebook design for AFDM-CPIM: K permutations of the chirp whose closest two are far apart."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any, Literal

import numpy as np

import afdm
import gas
from problems._max_min import formulate, least_distance, pair_table
from problems._sources import chosen
from problems._spreading import Distance, draw_permutations, matrix_of, spread
from problems.dispersion import clique_search

__all__ = ["codebook", "design"]

_MAX_SUBCARRIERS = 1024
_MAX_CODEWORDS = 1024
_MAX_GREEDY_WORK = 1 << 28
_MAX_POOL = 1024
_MAX_EXACT_CANDIDATES = 1 << 32
_POOL_CANDIDATES = 1 << 24
_LARGEST_DEFAULT_POOL = 256
_SUBCARRIER_BUDGET = 1 << 28
_CALL_BUDGET = 200_000
# Orthogonal codewords are infinitely far apart in angle, or 1e16 by rounding; this stands for both.
_FARTHEST = 1e12
_INVARIANT_METRICS = ("symbol", "frobenius", "angular")


@dataclass(frozen=True)
class _Pool:
    """The permutations to choose among, and what the best choice among them is worth."""

    rows: np.ndarray
    quality: str
    anchored: bool
    """Whether the first row can be fixed, because the metric ignores a common permutation."""
    distance: Distance
    blank: afdm.Codebook

    def finish(self, picks: list[int], converged: bool) -> afdm.Codebook:
        rows = self.rows[picks]
        return replace(
            self.blank,
            permutations=tuple(map(tuple, rows.tolist())),
            min_distance=least_distance(matrix_of(rows, self.distance), list(range(len(rows)))),
            quality=self.quality if converged else "heuristic",
        )


def _distance(metric: Any, modulation: str, c2: float, fading: afdm.Fading) -> Distance:
    def distance(first: np.ndarray, others: np.ndarray) -> np.ndarray:
        if callable(metric):
            values = np.array([metric(first.copy(), other.copy()) for other in others], float)
        else:
            options: dict[str, Any] = {"modulation": modulation, "c2": c2, "channel": fading}
            values = afdm.distance(first, others, metric, **options)
        if not (values > -np.inf).all():
            raise gas.InputError(f"the metric returned {values.min()}, which is no distance")
        return np.minimum(values, _FARTHEST)

    return distance


def _pool(
    subcarriers: int,
    codewords: int,
    metric: str | Callable[..., float] = "symbol",
    modulation: str = "qpsk",
    c2: float = afdm.DEFAULT_C2,
    formulation: str = "bottleneck",
    pool: int | None = None,
    max_delay: int = 1,
    max_doppler: int = 1,
    seed: int = 0,
) -> _Pool:
    for name, value, most in (
        ("subcarriers", subcarriers, _MAX_SUBCARRIERS),
        ("codewords", codewords, _MAX_CODEWORDS),
    ):
        if not isinstance(value, int | np.integer) or not 1 <= value <= most:
            raise gas.InputError(f"{name} must be from 1 to the limit of {most:,}, got {value!r}")
    if subcarriers * codewords**2 > _MAX_GREEDY_WORK:
        raise gas.LimitError("subcarriers times codewords squared is beyond the limit of 2^28")
    total = math.factorial(subcarriers)
    if codewords > total:
        raise gas.InputError(
            f"{subcarriers} subcarriers have only {subcarriers}! = {total} permutations, fewer "
            f"than {codewords} codewords; use more subcarriers or fewer codewords"
        )
    if pool is not None and not codewords <= pool <= _MAX_POOL:
        raise gas.InputError(f"pool must be from {codewords} to {_MAX_POOL:,}, got {pool}")
    fading = afdm.Fading(paths=1, max_delay=max_delay, max_doppler=max_doppler)
    distance = _distance(metric, modulation, c2, fading)
    name = getattr(metric, "__name__", "custom") if callable(metric) else metric
    blank = afdm.Codebook((tuple(range(subcarriers)),), c2, modulation, name)
    distance(np.arange(subcarriers), np.arange(subcarriers)[None, ::-1])  # Fails early if it must.

    anchored = metric in _INVARIANT_METRICS and formulation == "bottleneck"
    free = codewords - anchored
    if subcarriers <= (8 if free == 1 and anchored else 6) and (pool is None or pool >= total):
        exact = math.comb(total - anchored, free) <= _MAX_EXACT_CANDIDATES
        if exact or formulation != "bottleneck":
            rows = np.array(list(permutations(range(subcarriers))))
            return _Pool(rows, "optimal", anchored, distance, blank)

    rng = np.random.default_rng(seed)
    budget = _CALL_BUDGET if callable(metric) else _SUBCARRIER_BUDGET // max(32, subcarriers)
    rows = spread(subcarriers, codewords, distance, budget, rng)
    if pool is None:
        sizes = range(2 * codewords, _LARGEST_DEFAULT_POOL + 1)
        pool = max((n for n in sizes if math.comb(n, codewords) <= _POOL_CANDIDATES), default=0)
    both = np.concatenate([rows, draw_permutations(subcarriers, max(pool, 1), rng)])
    rows = np.array(list(dict.fromkeys(map(tuple, both.tolist())))[: max(pool, codewords)])
    quality = "optimal in pool" if len(rows) > codewords else "heuristic"
    return _Pool(rows, quality, False, distance, blank)


def codebook(
    subcarriers: int = 4,
    codewords: int = 2,
    *,
    metric: str | Callable[..., float] = "symbol",
    modulation: str = "qpsk",
    c2: float = afdm.DEFAULT_C2,
    formulation: Literal["bottleneck", "ranks", "penalty"] = "bottleneck",
    pool: int | None = None,
    max_delay: int = 1,
    max_doppler: int = 1,
    seed: int = 0,
) -> gas.Problem:
    """Design an AFDM-CPIM codebook. The value is its least distance, the solution a Codebook.

    The search covers all N! permutations where they fit. Otherwise greedy selection and local
    search find a codebook, and the search covers a pool that holds it, if there is room for one.

    Args:
        subcarriers: N.
        codewords: K.
        metric: symbol, frobenius, angular or channel; or, in Python, a function of two codewords.
        modulation: The constellation, for the symbol metric and the check for look-alike codewords.
        c2: The second chirp rate.
        formulation: With "ranks" and "penalty" the value is a weight, not a distance.
        pool: Search among this many permutations only.
        max_delay: The largest delay, for the channel metric.
        max_doppler: The largest Doppler shift, for the channel metric.
        seed: Fixes the pool and the local search.

    >>> result = gas.solve(codebook(4, 4), seed=1)
    >>> round(result.value, 6), result.solution.quality
    (0.994828, 'optimal')
    """
    found = _pool(
        subcarriers,
        codewords,
        metric,
        modulation,
        c2,
        formulation,
        pool,
        max_delay,
        max_doppler,
        seed,
    )
    count, first = len(found.rows), int(found.anchored)

    def decode(assignment: dict[str, int], converged: bool) -> afdm.Codebook | None:
        picks = [0] * first + chosen(range(first, count), assignment)
        # A penalised search that ends early can hold any number of permutations.
        return found.finish(picks, converged) if len(picks) == codewords else None

    if count == codewords:
        only = found.finish(list(range(count)), converged=True)
        terms = {(): only.min_distance} if codewords > 1 else {}
        return gas.Problem(gas.Bottleneck(terms), maximize=True, decoder=lambda _: only)
    if not found.anchored:
        return formulate(formulation, matrix_of(found.rows, found.distance), codewords, decode)
    to_identity = found.distance(found.rows[0], found.rows[1:]).tolist()
    table: dict[tuple[int, ...], float] = {(i,): value for i, value in enumerate(to_identity)}
    if codewords > 2:
        table |= pair_table(matrix_of(found.rows[1:], found.distance))
    space = gas.FixedWeight(count - 1, codewords - 1)
    return gas.Problem(gas.Bottleneck(table), maximize=True, space=space, decoder=decode)


def design(
    subcarriers: int,
    codewords: int,
    *,
    method: Literal["gas", "clique"] = "gas",
    seed: int = 0,
    **options: Any,
) -> afdm.Codebook:
    """Return the best codebook, by Grover adaptive search or by the classical clique search.

    Both cover the same permutations. ``options`` are those of `codebook`.
    """
    if method == "gas":
        return gas.solve(codebook(subcarriers, codewords, seed=seed, **options), seed=seed).solution
    if method != "clique":
        raise gas.InputError(f'method must be "gas" or "clique", got {method!r}')
    found = _pool(subcarriers, codewords, seed=seed, **options)
    if codewords in (1, len(found.rows)):
        picks = list(range(codewords))
    elif found.anchored and codewords == 2:
        picks = [0, 1 + int(found.distance(found.rows[0], found.rows[1:]).argmax())]
    else:
        picks = clique_search(matrix_of(found.rows, found.distance), codewords)[1]
    return found.finish(picks, converged=True)
