"""Three formulations of max-min dispersion: K points whose closest pair is farthest apart."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

import gas
from problems._classical.cliques import CliqueSearch
from problems._classical.max_min import farthest, greedy, least_distance
from problems._formulation.subsets import subset_bits
from problems._formulation.terms import pair_table
from problems._input.tables import Found

Decoder = Callable[..., object]

_MAX_RANGE_BITS = 60
_SAME_DISTANCE = 1e-11
# Tuned: up to here it takes about a second to find how many bits a formulation needs.
_MANY_POINTS = 400


def _clique_search(distances: np.ndarray, choose: int, seconds: float) -> Found:
    search = CliqueSearch(seconds)
    bits = subset_bits(farthest(distances, choose, search), len(distances))
    return bits, search.nodes, search.proven


def bottleneck(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """Dicke start; the oracle counts the chosen pairs that are too close. No weight to tune."""
    objective = gas.Bottleneck(pair_table(distances), size=len(distances))
    space = gas.FixedWeight(len(distances), choose)
    classical = partial(_clique_search, distances, choose)
    return gas.Problem(objective, maximize=True, space=space, decoder=decoder, classical=classical)


def _could_reach(far: np.ndarray, choose: int) -> bool:
    """Among K points that are all far apart, each pair has K − 2 others far from both."""
    edges = far.astype(np.float32)
    while edges.any():
        kept = edges * (edges @ edges >= choose - 2)
        if np.array_equal(kept, edges):
            return True
        edges = kept
    return False


def _levels(distances: np.ndarray, choose: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct distances that the optimum can be, and each pair's place among them.

    The optimum is at least the greedy one, and at most the last distance that `_could_reach`.
    Pairs below that range get place −1, and pairs above it the place past the last: neither needs
    a weight of its own.
    """
    if choose < 2:
        raise gas.InputError("this formulation needs at least 2 points to be chosen")
    masked = np.where(np.eye(len(distances), dtype=bool), -np.inf, distances)
    low = least_distance(distances, greedy(distances, choose))
    values = np.unique(masked[masked > -np.inf])
    firsts = values[np.append(True, np.diff(values) > _SAME_DISTANCE * np.abs(values[1:]))]
    # Each level takes a bit at the least. With many points, finding the last level is slow.
    too_many = firsts[firsts > low][_MAX_RANGE_BITS:]
    slow = len(distances) > _MANY_POINTS
    if slow and len(too_many) and _could_reach(masked >= too_many[0], choose):
        raise gas.LimitError(
            f"this formulation needs more than the limit of {_MAX_RANGE_BITS} bits of precision "
            'for its optimum to be provably max-min; use formulation "bottleneck"'
        )
    high = values[
        bisect_left(values, True, key=lambda d: not _could_reach(masked >= d, choose)) - 1
    ]
    places = np.searchsorted(firsts, distances, side="right") - 1
    start, stop = np.searchsorted(firsts, [low, high], side="right") - [1, 0]
    return firsts[start:stop], np.clip(places - start, -1, stop - start)


def _check_range(bits: float, name: str) -> None:
    if bits > _MAX_RANGE_BITS:
        raise gas.LimitError(
            f"the {name} formulation needs {bits:.0f} bits of precision for its optimum to be "
            f'provably max-min, and the limit is {_MAX_RANGE_BITS}; use formulation "bottleneck"'
        )


def ranks(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """Dicke start, with distances replaced by ranks (Yukiyoshi et al., arXiv:2406.07187).

    Each rank weighs C(K, 2) + 1 times the next, so one closer pair outweighs all the others.
    """
    levels, places = _levels(distances, choose)
    base = math.comb(choose, 2) + 1
    _check_range(len(levels) * math.log2(base) + 2 * math.log2(len(distances)), "ranks")
    weights = np.where(places < len(levels), base ** np.maximum(len(levels) - 1 - places, 0), 0)
    objective = gas.Polynomial(pair_table(weights), size=len(distances))
    space = gas.FixedWeight(len(distances), choose)
    return gas.Problem(objective, space=space, decoder=decoder, tolerance=0.5)


def penalty(distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    """The paper's objective over all strings: Σ_{i<j} b_i b_j d_ij^−λ1 + λ2 (Σ b_i − K)².

    Distances are rescaled so that the lightest weight is 1. λ1 makes each distance weigh
    C(K, 2) + 1 times the next or more, and λ2 exceeds what the greedy choice costs.
    """
    levels, places = _levels(distances, choose)
    if levels[0] <= 0:
        raise gas.InputError('the penalty needs positive distances; use formulation "bottleneck"')
    pairs, size = math.comb(choose, 2), len(distances)
    logs = np.log(levels[-1] / levels)
    exponent = 1.0
    if pairs > 1 and len(levels) > 1:
        exponent = math.log(pairs + 1) / -np.diff(logs).max()
    _check_range(exponent * logs[0] / math.log(2) + math.log2(4 * pairs * size**2), "penalty")
    # Fractions, because a float that adds 2·λ2 to a light weight would lose it.
    weights = [Fraction(weight) for weight in np.exp(exponent * logs)] + [Fraction(0)]
    strength = math.ceil(pairs * weights[0]) + 1
    margin = min(Fraction(1), *(weights[i] - pairs * weights[i + 1] for i in range(len(levels))))
    weights.append(Fraction(strength))  # The last entry is what place −1 picks.
    terms = {pair: weights[place] + 2 * strength for pair, place in pair_table(places).items()}
    terms |= {(i,): Fraction(strength * (1 - 2 * choose)) for i in range(size)}
    terms[()] = Fraction(strength * choose**2)
    return gas.Problem(gas.Polynomial(terms), decoder=decoder, tolerance=float(margin) / 2)


FORMULATIONS = {"bottleneck": bottleneck, "ranks": ranks, "penalty": penalty}


def formulate(name: str, distances: np.ndarray, choose: int, decoder: Decoder) -> gas.Problem:
    if name not in FORMULATIONS:
        raise gas.InputError(f"unknown formulation {name!r}; choose from {', '.join(FORMULATIONS)}")
    return FORMULATIONS[name](distances, choose, decoder)
