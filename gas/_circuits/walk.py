"""Routes through a set of parities that take few CX gates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from gas._model.algebra import Monomial

MAX_PLANNED = 300
"""Up to this many parities, the route is searched for; beyond, it is a fixed snake."""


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
    points = [0, *(masks[term] for term in ordered)]
    distances = np.array([[(a ^ b).bit_count() for b in points] for a in points])
    prices = np.array([step_price(d, walkers) for d in range(distances.max() + 1)])[distances]
    # One more point, free to reach from everywhere, leaves the far end open.
    prices = np.pad(prices, (0, 1))
    starts = np.arange(len(prices)), _nearest_first(prices)
    best = min((_untangle(s, prices) for s in starts), key=lambda p: prices[p[:-1], p[1:]].sum())
    return [ordered[point - 1] for point in best[-2:0:-1]]


def _nearest_first(prices: np.ndarray) -> np.ndarray:
    """Always step to the nearest point; of equally near ones, the most isolated."""
    open_end = len(prices) - 1
    adjacent = prices[:open_end, :open_end] == prices[prices > 0].min()
    left = np.ones(open_end, bool)
    path = [0]
    for _ in range(open_end - 1):
        left[path[-1]] = False
        options = np.flatnonzero(left)
        options = options[prices[path[-1], options] == prices[path[-1], options].min()]
        path.append(int(options[(adjacent[options] & left).sum(axis=1).argmin()]))
    return np.array([*path, open_end])


def _untangle(path: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """Reverse stretches of the path while that shortens it (2-opt)."""
    while True:
        heads, tails = path[:-1], path[1:]
        steps = prices[heads, tails]
        swapped = prices[np.ix_(heads, heads)] + prices[np.ix_(tails, tails)]
        savings = np.triu(steps[:, None] + steps - swapped, 2)
        first, last = np.unravel_index(savings.argmax(), savings.shape)
        if savings[first, last] <= 0:
            return path
        path[first + 1 : last + 1] = path[last:first:-1].copy()
