"""The shortest tours from city 0, by the dynamic programme of Held and Karp."""

from __future__ import annotations

import time

import numpy as np

import gas
from problems._classical.k_best import MAX_TABLE_BYTES, KBest

_SETS_AT_ONCE = 4096


class HeldKarp:
    """For each city and each set of others, the shortest way through that set and then home.

    A set is an integer with bit c for city c + 1. A missing road has infinite length.
    """

    def __init__(self, distances: np.ndarray, seconds: float) -> None:
        deadline, stops = time.monotonic() + seconds, len(distances) - 1
        roads = distances[np.isfinite(distances)]
        narrow = (roads % 1 == 0).all() and np.abs(roads).max() * len(distances) < 2**24
        kind = np.dtype(np.float32 if narrow else np.float64)
        self.states = stops << (stops - 1)
        if self.states * kind.itemsize > MAX_TABLE_BYTES:
            raise gas.LimitError(
                f"listing tours of {len(distances)} cities is beyond the limit of 24, or of 23 "
                "with distances that are not small integers; gas estimate predicts the search"
            )
        self._distances = distances.astype(kind)
        self._table = np.empty((stops, 1 << (stops - 1)), kind)
        self._table[:, 0] = distances[1:, 0]
        sizes = np.bitwise_count(np.arange(1 << stops, dtype=np.int32))
        for size in range(1, stops):
            layer = np.flatnonzero(sizes == size).astype(np.int32)
            for start in range(0, len(layer), _SETS_AT_ONCE):
                if time.monotonic() > deadline:
                    raise TimeoutError(f"at sets of {size} cities, out of {stops}")
                self._fill(layer[start : start + _SETS_AT_ONCE])

    def _places(self, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """By city and set: whether it is a member, and the table's entry for the set without it."""
        stops = len(self._table)
        cities = np.arange(stops, dtype=np.int32)[:, None]
        above = sets >> cities
        others = (above >> 1 << cities) | (sets & ((1 << cities) - 1))
        return above & 1 == 1, others + (cities << (stops - 1))

    def _fill(self, sets: np.ndarray) -> None:
        inside, places = self._places(sets)
        onward = np.where(inside, self._table.take(places), np.inf)
        shortest = np.array([(row[:, None] + onward).min(0) for row in self._distances[1:, 1:]])
        self._table.put(places[~inside], shortest[~inside])

    def shortest(self, k_best: KBest) -> np.ndarray:
        """Return the cities after 0 of the shortest tours, as many as the beam keeps."""
        stops = len(self._table)
        paths, spent = np.zeros((1, 1), np.int8), np.zeros(1, self._table.dtype)
        left = np.array([(1 << stops) - 1], np.int32)
        for _ in range(stops):
            inside, places = self._places(left)
            cities, parents = np.nonzero(inside)
            reached = spent[parents] + self._distances[paths[parents, -1], cities + 1]
            kept = k_best.keep(reached + self._table.take(places[inside]))
            cities, parents, spent = cities[kept].astype(np.int32), parents[kept], reached[kept]
            paths = np.column_stack([paths[parents], (cities + 1).astype(np.int8)])
            left = left[parents] ^ (1 << cities)
        return paths[:, 1:]
