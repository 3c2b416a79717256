"""The best packings under one capacity, by Bellman's programme over whole weights."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import gas
from problems._classical.k_best import MAX_TABLE_BYTES, MIN_LISTED, KBest
from problems._input.tables import Found, Listed

_MAX_BITS = 2048


@dataclass(frozen=True)
class KnapsackProgramme:
    """A knapsack whose counts are in binary, so that each bit is an item of a 0-1 knapsack."""

    values: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    copies: list[int]
    problem: Callable[[], gas.Problem]
    """Returns the Problem, which is made after its methods and alone knows its bits."""

    @property
    def applies(self) -> bool:
        """Whether there is one capacity, the numbers are whole from 0, and the table fits."""
        sizes = [*self.weights.flat, *self.capacities]
        bits = sum(count.bit_length() for count in self.copies)
        return (
            len(self.capacities) == 1
            and all(isinstance(size, int) and 0 <= size < 2**53 for size in sizes)
            and bits <= _MAX_BITS
            and 8 * (bits + 1) * (self.capacities[0] + 1) <= MAX_TABLE_BYTES
        )

    def dynamic_programme_listing(
        self, threshold: float | None, count: int, seconds: float
    ) -> Listed:
        k_best = KBest(max(count, MIN_LISTED), self.problem().size + 1, ties=True)
        rows, fixed = self._best(k_best, seconds)
        return rows, None if k_best.bound == math.inf else fixed - k_best.bound

    def dynamic_programme(self, seconds: float) -> Found:
        size = self.problem().size
        try:
            rows, _ = self._best(KBest(1, size + 1, ties=False), seconds)
        except TimeoutError:
            return None, None, False
        return rows[0], size * (self.capacities[0] + 1), True

    def _best(self, k_best: KBest, seconds: float) -> tuple[np.ndarray, float]:
        """Return the packings, and the value of whatever is packed with no bit set."""
        problem = self.problem()
        singles = np.eye(problem.size + 1, problem.size, -1, np.uint8)
        counts = np.array([list(problem.assignment(bits).values()) for bits in singles])
        values = counts @ self.values.astype(float)
        weights = counts @ self.weights[0].astype(np.int64)
        room = int(self.capacities[0] - weights[0])
        rows = best_packings(
            values[1:] - values[0], weights[1:] - weights[0], room, k_best, seconds
        )
        return rows, float(values[0])


def best_packings(
    values: np.ndarray, weights: np.ndarray, capacity: int, k_best: KBest, seconds: float
) -> np.ndarray:
    """Return rows of bits, a bit for each item. The beam's totals are the values negated."""
    deadline, count = time.monotonic() + seconds, len(values)
    # [i, room]: the most value that the items from i on can add.
    gains = np.zeros((count + 1, capacity + 1))
    for item in reversed(range(count)):
        weight, later = weights[item], gains[item + 1]
        gains[item] = later
        if weight <= capacity:
            packed = values[item] + later[: capacity + 1 - weight]
            gains[item, weight:] = np.maximum(later[weight:], packed)
    rooms, worth, steps = np.array([capacity]), np.zeros(1), []
    for item in range(count):
        if time.monotonic() > deadline:
            raise TimeoutError(f"at bit {item} of {count}")
        rooms = np.add.outer(rooms, [0, -weights[item]]).ravel()
        worth = np.add.outer(worth, [0, values[item]]).ravel()
        kept = k_best.keep(np.where(rooms < 0, math.inf, -worth - gains[item + 1, rooms.clip(0)]))
        rooms, worth = rooms[kept], worth[kept]
        steps.append(kept.astype(np.int32))
    rows, places = np.empty((len(rooms), count), np.uint8), np.arange(len(rooms))
    for item in reversed(range(count)):
        places, rows[:, item] = np.divmod(steps[item][places], 2)
    return rows
