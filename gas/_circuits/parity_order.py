"""Orders a set of parities so that stepping through them takes few CX gates.

A parity is a mask of key qubits, and a step's price grows with the number of qubits in which two
masks differ. So this is a travelling salesman's path, which may begin anywhere and must end at the
empty parity.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from gas._model.polynomials.algebra import Monomial

MAX_SEARCHED = 300
"""Arbitrary: up to this many parities, an order is searched for. That takes about cubic time."""
# Arbitrary: the rows of a large model come in a few shapes, and each shape needs a dozen paths.
_CACHED_PATHS = 1024


def step_price(distance: int, value_qubits: int) -> int:
    """Count the CX gates that move value qubits to a parity that differs in so many key qubits.

    Either each value qubit takes a CX from each of those, or one of those gathers their parity
    first, and is restored afterwards.
    """
    if distance == 0:
        return 0
    directly = distance * value_qubits
    gathered = value_qubits + 2 * (distance - 1)
    return min(directly, gathered)


def path_price(masks: Sequence[int], value_qubits: int) -> int:
    """Count the CX gates from the first mask through the others to the empty parity."""
    steps = pairwise([*masks, 0])
    return sum(step_price((here ^ there).bit_count(), value_qubits) for here, there in steps)


def order_parities(masks: Mapping[Monomial, int], value_qubits: int) -> list[Monomial]:
    """Return the parities in a cheap order, given each one's mask."""
    # Orders are made backwards, since the empty parity at the end is their one fixed point.
    backwards = sorted(masks, key=_snake_key)
    if 1 < len(backwards) <= MAX_SEARCHED:
        points = (0, *(masks[parity] for parity in backwards))
        path = _short_path(points, value_qubits)
        backwards = [backwards[point - 1] for point in path[1:-1]]
    return backwards[::-1]


def _snake_key(monomial: Monomial) -> tuple[int, ...]:
    """Sort by degree, and then back and forth, so that a row begins where the last one ended."""
    key = [len(monomial)]
    earlier_sum = 0
    for index in monomial:
        key.append(-index if earlier_sum % 2 else index)
        earlier_sum += index
    return tuple(key)


@lru_cache(_CACHED_PATHS)
def _short_path(points: tuple[int, ...], value_qubits: int) -> tuple[int, ...]:
    """Return the points' numbers along a short path, from 0 to an open end numbered after them.

    It improves two first guesses, the given order and a greedy one, and takes the better.
    """
    distances = _hamming_distances(points)
    step_prices = [step_price(distance, value_qubits) for distance in range(distances.max() + 1)]
    prices = np.array(step_prices, np.int32)[distances]
    # One more point, free to reach from everywhere, leaves the far end open.
    prices = np.pad(prices, (0, 1))
    guesses = [np.arange(len(prices)), _nearest_neighbour_path(prices)]
    paths = [_two_opt(guess, prices) for guess in guesses]
    best = min(paths, key=lambda path: prices[path[:-1], path[1:]].sum())
    return tuple(best.tolist())


def _hamming_distances(points: tuple[int, ...]) -> np.ndarray:
    """Count the bits in which each two masks differ, 64 bits at a time."""
    words = max(points).bit_length() // 64 + 1
    packed = b"".join(point.to_bytes(8 * words, "little") for point in points)
    distances = np.zeros((len(points), len(points)), np.intp)
    for word in np.frombuffer(packed, np.uint64).reshape(-1, words).T:
        distances += np.bitwise_count(word[:, None] ^ word)
    return distances


def _nearest_neighbour_path(prices: np.ndarray) -> np.ndarray:
    """Always step to the nearest point; of equally near ones, the most isolated."""
    open_end = len(prices) - 1
    least_price = prices[prices > 0].min()
    adjacent = prices[:open_end, :open_end] == least_price
    unvisited_neighbours = adjacent.sum(axis=1)
    # No point has as many neighbours as there are points, so beside these they only break ties.
    scaled_prices = prices.astype(np.int64) * len(prices)
    unvisited = np.ones(open_end, bool)
    path = [0]
    for _ in range(open_end - 1):
        here = path[-1]
        unvisited[here] = False
        unvisited_neighbours -= adjacent[here]
        (options,) = unvisited.nonzero()
        scores = scaled_prices[here, options] + unvisited_neighbours[options]
        path.append(int(options[scores.argmin()]))
    return np.array([*path, open_end])


def _two_opt(path: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """Reverse stretches of the path, in place, while that shortens it.

    To reverse places i + 1..j replaces the steps out of i and out of j, by one from i to j and one
    from i + 1 to j + 1. The savings for all i and j are found at once.
    """
    by_place = prices[np.ix_(path, path)]
    is_stretch = np.triu(np.ones_like(by_place[1:, 1:]), 2)
    while True:
        steps = by_place.diagonal(1).copy()
        old_prices = steps[:, None] + steps
        new_prices = by_place[:-1, :-1] + by_place[1:, 1:]
        savings = (old_prices - new_prices) * is_stretch
        before, last = divmod(int(savings.argmax()), len(savings))
        if savings[before, last] <= 0:
            return path
        # The rows and the columns of the prices follow the path.
        for along_path in (path, by_place, by_place.T):
            along_path[before + 1 : last + 1] = along_path[last:before:-1].copy()
