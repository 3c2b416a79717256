"""Three formulations of max-min dispersion: K points whose closest pair is farthest apart.

"bottleneck" maximises the least distance itself. "ranks" and "penalty" minimise a sum over the
chosen pairs, in which one closer pair outweighs all the farther ones. Their weights grow
exponentially with the number of distinct distances, so only those that the optimum can be get a
weight of their own.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

import gas
from _gas_base.validation import lookup
from problems._classical.cliques import CliqueSearch
from problems._classical.max_min import (
    greedy_points,
    least_distance,
    optimal_points,
    without_diagonal,
)
from problems._formulation.methods import NamedMethod
from problems._formulation.subsets import subset_bits
from problems._formulation.terms import pair_table

Decoder = Callable[..., object]

# The most bits that an objective's range may take. Arbitrary: a little inside a 64-bit integer.
_MAX_RANGE_BITS = 60
# Distances with a smaller relative difference share a rank, as equal but for rounding. Arbitrary.
_SAME_DISTANCE = 1e-11
# With more points, a quick test first tries to refuse the formulation.
# Tuned: up to here it takes about a second to find how many bits a formulation needs.
_MANY_POINTS = 400

_USE_BOTTLENECK = 'use formulation "bottleneck"'


def bottleneck(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """Dicke start; the oracle counts the chosen pairs that are too close. No weight to tune."""
    return gas.Problem(
        gas.Bottleneck(pair_table(distances), size=len(distances)),
        maximize=True,
        space=gas.FixedWeight(len(distances), choose),
        decoder=decoder,
        classical=NamedMethod("clique search", _best_subset, distances, choose),
    )


def _best_subset(distances: np.ndarray, choose: int, seconds: float) -> gas.ClassicalResult:
    search = CliqueSearch(seconds)
    bits = subset_bits(optimal_points(distances, choose, search), len(distances))
    return gas.ClassicalResult(bits, steps=search.nodes, proven=search.proven)


def ranks(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """Dicke start, with distances replaced by ranks (Yukiyoshi et al., arXiv:2406.07187).

    Each rank weighs C(K, 2) + 1 times the next, so one closer pair outweighs all the others.
    """
    ranking = _rank_distances(distances, choose)
    rank_count = len(ranking.distances)
    base = math.comb(choose, 2) + 1
    _check_range(rank_count * math.log2(base) + 2 * math.log2(len(distances)), "ranks")
    exponents = np.maximum(rank_count - 1 - ranking.ranks, 0)
    weights = np.where(ranking.ranks < rank_count, base**exponents, 0)
    objective = gas.Polynomial(pair_table(weights), size=len(distances))
    space = gas.FixedWeight(len(distances), choose)
    # The weights are integers, so rounding by less than a half changes no comparison.
    return gas.Problem(objective, space=space, decoder=decoder, tolerance=0.5)


def penalty(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """The paper's objective over all strings: Σ_{i<j} b_i b_j d_ij^−λ1 + λ2 (Σ b_i − K)².

    Distances are rescaled so that the lightest weight is 1. λ1 makes each distance weigh
    C(K, 2) + 1 times the next or more, and λ2 exceeds what the greedy choice costs.
    """
    ranking = _rank_distances(distances, choose)
    size = len(distances)
    pairs = math.comb(choose, 2)
    rank_count = len(ranking.distances)
    weights = dict(enumerate(_inverse_powers(ranking.distances, pairs, size)))
    strength = math.ceil(pairs * weights[0]) + 1
    weights[_TOO_CLOSE] = Fraction(strength)
    weights[rank_count] = Fraction(0)

    # Since b² = b, the square is 2 Σ_{i<j} b_i b_j + (1 − 2K) Σ b_i + K².
    terms = {}
    for pair, rank in pair_table(ranking.ranks).items():
        terms[pair] = weights[rank] + 2 * strength
    for point in range(size):
        terms[point,] = Fraction(strength * (1 - 2 * choose))
    terms[()] = Fraction(strength * choose**2)

    # Rounding must not let one pair of a rank weigh less than all pairs of the next.
    leads = [weights[rank] - pairs * weights[rank + 1] for rank in range(rank_count)]
    margin = min(Fraction(1), *leads)
    return gas.Problem(gas.Polynomial(terms), decoder=decoder, tolerance=float(margin) / 2)


def _inverse_powers(distances: np.ndarray, pairs: int, size: int) -> list[Fraction]:
    """Return d^−λ1 for rising distances, scaled so that the last is 1."""
    if distances[0] <= 0:
        raise gas.InputError("the penalty needs positive distances", advice=_USE_BOTTLENECK)
    logs = np.log(distances[-1] / distances)
    exponent = 1.0
    if pairs > 1 and len(distances) > 1:
        smallest_step = -np.diff(logs).max()
        exponent = math.log(pairs + 1) / smallest_step
    weight_bits = exponent * logs[0] / math.log(2)
    _check_range(weight_bits + math.log2(4 * pairs * size**2), "penalty")
    # Fractions, because a float that adds 2·λ2 to a light weight would lose it.
    return [Fraction(weight) for weight in np.exp(exponent * logs)]


FORMULATIONS = {"bottleneck": bottleneck, "ranks": ranks, "penalty": penalty}


def formulate(name: str, distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    return lookup("formulation", name, FORMULATIONS)(distances, choose, decoder)


_TOO_CLOSE = -1


class _Ranking(NamedTuple):
    distances: np.ndarray
    """The distinct distances that the optimum can be, rising."""
    ranks: np.ndarray
    """[i, j]: the pair's index among them; `_TOO_CLOSE` below the first, their number above all."""


def _rank_distances(distances: np.ndarray, choose: int) -> _Ranking:
    """Rank the distances between a lower and an upper bound on the optimum.

    The optimum is at least the greedy one, and at most the last distance that `_may_have_clique`.
    """
    if choose < 2:
        raise gas.InputError("this formulation needs at least 2 points to be chosen")
    between_pairs = without_diagonal(distances)
    values = np.unique(between_pairs[between_pairs > -np.inf])
    differs_from_previous = np.diff(values) > _SAME_DISTANCE * np.abs(values[1:])
    distinct = values[np.append(True, differs_from_previous)]

    def is_out_of_reach(distance: float) -> bool:
        return not _may_have_clique(between_pairs >= distance, choose)

    lower = least_distance(distances, greedy_points(distances, choose))
    if len(distances) > _MANY_POINTS:
        # Each rank takes at least a bit, so one test can spare the slow bisection.
        too_many = distinct[distinct > lower][_MAX_RANGE_BITS:]
        if len(too_many) and not is_out_of_reach(too_many[0]):
            raise gas.LimitError(
                f"this formulation needs more than the limit of {_MAX_RANGE_BITS} bits of "
                "precision for its optimum to be provably max-min",
                advice=_USE_BOTTLENECK,
            )
    upper = values[bisect_left(values, True, key=is_out_of_reach) - 1]

    first = np.searchsorted(distinct, lower, side="right") - 1
    end = np.searchsorted(distinct, upper, side="right")
    among_all = np.searchsorted(distinct, distances, side="right") - 1
    return _Ranking(distinct[first:end], np.clip(among_all - first, _TOO_CLOSE, end - first))


def _may_have_clique(adjacent: np.ndarray, size: int) -> bool:
    """Whether the graph has a K-truss, as it must to have a clique of K.

    The ends of each edge of such a clique share K − 2 neighbours. Edges with fewer are dropped,
    again and again, until none is left or all have enough.
    """
    edges = adjacent.astype(np.float32)
    while edges.any():
        shared_neighbours = edges @ edges
        kept = np.where(shared_neighbours >= size - 2, edges, 0)
        if np.array_equal(kept, edges):
            return True
        edges = kept
    return False


def _check_range(bits: float, name: str) -> None:
    if bits > _MAX_RANGE_BITS:
        raise gas.LimitError(
            f"the {name} formulation needs {bits:.0f} bits of precision for its optimum to be "
            f"provably max-min, and the limit is {_MAX_RANGE_BITS}",
            advice=_USE_BOTTLENECK,
        )
