"""Routes through a set of parities that take few CX gates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from gas._model.polynomials.algebra import Monomial

MAX_PLANNED = 300
"""Up to this many parities, the route is searched for; beyond, it is a fixed snake."""
# Arbitrary: the rows of a large model come in a few shapes, and each shape needs a dozen paths.
_CACHED_PATHS = 1024


def step_price(distance: int, walkers: int) -> int:
    """Price moving ``walkers`` qubits to a parity that differs in ``distance`` key qubits.

    Either each walker takes a CX from each of them, or one key qubit gathers the difference first.
    """
    return min(distance * walkers, walkers + 2 * (distance - 1)) if distance else 0


def route_price(masks: Sequence[int], walkers: int) -> int:
    return sum(step_price((a ^ b).bit_count(), walkers) for a, b in pairwise([*masks, 0]))


def _snake(monomial: Monomial) -> tuple[int, ...]:
    key, flip = [len(monomial)], 0
    for index in monomial:
        key.append(-index if flip % 2 else index)
        flip += index
    return tuple(key)


def route(terms: Iterable[Monomial], masks: dict[Monomial, int], walkers: int) -> list[Monomial]:
    """Order the terms. The route may start anywhere, and ends at the empty parity."""
    ordered = sorted(terms, key=_snake)
    if not 1 < len(ordered) <= MAX_PLANNED:
        return ordered[::-1]
    path = _short_path((0, *(masks[term] for term in ordered)), walkers)
    return [ordered[point - 1] for point in path[-2:0:-1]]


@lru_cache(_CACHED_PATHS)
def _short_path(points: tuple[int, ...], walkers: int) -> tuple[int, ...]:
    """Order the points, from the first to an open end that is numbered after them."""
    distances = _distances(points)
    price_of = [step_price(distance, walkers) for distance in range(distances.max() + 1)]
    prices = np.array(price_of, np.int32)[distances]
    # One more point, free to reach from everywhere, leaves the far end open.
    prices = np.pad(prices, (0, 1))
    starts = np.arange(len(prices)), _nearest_first(prices)
    best = min((_untangle(s, prices) for s in starts), key=lambda p: prices[p[:-1], p[1:]].sum())
    return tuple(best.tolist())


def _distances(points: tuple[int, ...]) -> np.ndarray:
    """Count the bits in which each two masks differ."""
    words = max(points).bit_length() // 64 + 1
    packed = b"".join(point.to_bytes(8 * words, "little") for point in points)
    distances = np.zeros((len(points), len(points)), np.intp)
    for word in np.frombuffer(packed, np.uint64).reshape(-1, words).T:
        distances += np.bitwise_count(word[:, None] ^ word)
    return distances


def _nearest_first(prices: np.ndarray) -> np.ndarray:
    """Always step to the nearest point; of equally near ones, the most isolated."""
    open_end = len(prices) - 1
    adjacent = prices[:open_end, :open_end] == prices[prices > 0].min()
    neighbours_left = adjacent.sum(axis=1)
    scaled_prices = prices.astype(np.int64) * len(prices)
    left = np.ones(open_end, bool)
    path = [0]
    for _ in range(open_end - 1):
        left[path[-1]] = False
        neighbours_left -= adjacent[path[-1]]
        options = left.nonzero()[0]
        # No point has as many neighbours as there are points, so they only break ties.
        scores = scaled_prices[path[-1], options] + neighbours_left[options]
        path.append(int(options[scores.argmin()]))
    return np.array([*path, open_end])


def _untangle(path: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """Reverse stretches of the path while that shortens it (2-opt)."""
    in_order = prices[np.ix_(path, path)]
    apart = np.triu(np.ones_like(in_order[1:, 1:]), 2)
    while True:
        steps = in_order.diagonal(1).copy()
        swapped = in_order[:-1, :-1] + in_order[1:, 1:]
        savings = (steps[:, None] + steps - swapped) * apart
        first, last = divmod(int(savings.argmax()), len(savings))
        if savings[first, last] <= 0:
            return path
        for along_path in (path, in_order, in_order.T):
            along_path[first + 1 : last + 1] = along_path[last:first:-1].copy()
