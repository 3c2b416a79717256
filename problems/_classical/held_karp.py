"""The shortest tours from city 0, by the dynamic programme of Held and Karp.

A stop is a city other than 0, and stop s is city s + 1. A set of stops is an integer with a bit
for each. A missing road has infinite length.
"""

from __future__ import annotations

import time

import numpy as np

import gas
from problems._classical.k_best import MAX_TABLE_BYTES, KBest

# The sets that are filled in between looks at the clock. Arbitrary: their arrays stay small.
_SETS_AT_ONCE = 4096
# Derived: a float32 has 24 significant bits, so it holds all integers below this.
_FLOAT32_INTEGERS = 2**24


class HeldKarp:
    """The table of the shortest way from each stop, through each set of other stops, to city 0.

    Making it raises `TimeoutError` after ``seconds``.

    Attributes:
        states: The table's entries.
    """

    def __init__(self, distances: np.ndarray, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        stops = len(distances) - 1
        sets_per_stop = 1 << (stops - 1)
        dtype = _narrowest_exact_type(distances)
        self.states = stops * sets_per_stop
        if self.states * dtype.itemsize > MAX_TABLE_BYTES:
            raise gas.LimitError(
                f"listing tours of {len(distances)} cities is beyond the limit of 24, or of 23 "
                "with distances that are not small integers",
                advice="gas estimate predicts the search",
            )
        self._distances = distances.astype(dtype)
        self._table = np.empty((stops, sets_per_stop), dtype)
        self._table[:, 0] = distances[1:, 0]

        set_sizes = np.bitwise_count(np.arange(1 << stops, dtype=np.int32))
        for size in range(1, stops):
            sets = np.flatnonzero(set_sizes == size).astype(np.int32)
            for first in range(0, len(sets), _SETS_AT_ONCE):
                if time.monotonic() > deadline:
                    raise TimeoutError(f"at sets of {size} cities, out of {stops}")
                self._fill(sets[first : first + _SETS_AT_ONCE])

    def shortest(self, k_best: KBest) -> np.ndarray:
        """Return the cities after 0 of the shortest tours, as many as ``k_best`` keeps."""
        stops = len(self._table)
        paths = np.zeros((1, 1), np.int8)
        lengths = np.zeros(1, self._table.dtype)
        unvisited = np.array([(1 << stops) - 1], np.int32)
        for _ in range(stops):
            # Extend each path by each stop that it has not visited.
            is_member, entries = self._entries(unvisited)
            next_stops, parents = np.nonzero(is_member)
            lengths = lengths[parents] + self._distances[paths[parents, -1], next_stops + 1]
            kept = k_best.keep(lengths + self._table.take(entries[is_member]))

            next_stops = next_stops[kept].astype(np.int32)
            parents = parents[kept]
            lengths = lengths[kept]
            paths = np.column_stack([paths[parents], (next_stops + 1).astype(np.int8)])
            unvisited = unvisited[parents] ^ (1 << next_stops)
        return paths[:, 1:]

    def _entries(self, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return, by stop and set, whether the stop is a member, and an index into the flat table.

        The entry is that of the stop and the set's other members. A stop's row has no use for its
        own bit, so that is squeezed out, which halves the table.
        """
        stop_count, sets_per_stop = self._table.shape
        stops = np.arange(stop_count, dtype=np.int32)[:, None]
        # One array is worked on in place, since fresh ones of this size are slow to allocate.
        entries = sets >> stops
        is_member = (entries & 1) == 1
        entries >>= 1
        entries <<= stops  # The bits above the stop's own have moved down by one.
        entries |= sets & ((1 << stops) - 1)
        entries += stops * sets_per_stop
        return is_member, entries

    def _fill(self, sets: np.ndarray) -> None:
        """Fill in the ways through these sets, from those through the sets one smaller."""
        is_member, entries = self._entries(sets)
        onward = np.where(is_member, self._table.take(entries), np.inf)
        between_stops = self._distances[1:, 1:]
        shortest = np.array([(legs[:, None] + onward).min(axis=0) for legs in between_stops])
        self._table.put(entries[~is_member], shortest[~is_member])


def _narrowest_exact_type(distances: np.ndarray) -> np.dtype:
    """Return float32 if it holds every tour's length exactly, and otherwise float64."""
    roads = distances[np.isfinite(distances)]
    are_integers = (roads % 1 == 0).all()
    if are_integers and np.abs(roads).max() * len(distances) < _FLOAT32_INTEGERS:
        return np.dtype(np.float32)
    return np.dtype(np.float64)
