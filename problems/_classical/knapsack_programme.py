"""The best packings of a 0-1 knapsack, by the dynamic programme over integer weights."""

from __future__ import annotations

import math
import time

import numpy as np

from problems._classical.k_best import MAX_TABLE_BYTES, KBest

# The most items, each of which is a stage that every listed packing goes through. Arbitrary.
_MAX_ITEMS = 2048
# Derived: a float64 has 53 significant bits, so it holds all integers below this.
_FLOAT64_INTEGERS = 2**53


def programme_applies(weights: np.ndarray, capacity: int | float, items: int) -> bool:
    """Whether weights and capacity are integers from 0, and a table for ``items`` fits."""
    for amount in [*weights, capacity]:
        if not isinstance(amount, int) or not 0 <= amount < _FLOAT64_INTEGERS:
            return False
    table_bytes = (items + 1) * (capacity + 1) * np.dtype(float).itemsize
    return items <= _MAX_ITEMS and table_bytes <= MAX_TABLE_BYTES


def best_packings(
    values: np.ndarray, weights: np.ndarray, capacity: int, k_best: KBest, seconds: float
) -> np.ndarray:
    """Return rows with a bit for each item. ``k_best`` minimises, so it sees values negated."""
    deadline = time.monotonic() + seconds
    items = len(values)
    most_to_gain = _value_table(values, weights, capacity)

    rooms = np.array([capacity])
    packed_values = np.zeros(1)
    kept_by_item = []
    for item in range(items):
        if time.monotonic() > deadline:
            raise TimeoutError(f"at bit {item} of {items}")
        # Packing p becomes 2p without the item, and 2p + 1 with it.
        rooms = np.add.outer(rooms, [0, -weights[item]]).ravel()
        packed_values = np.add.outer(packed_values, [0, values[item]]).ravel()
        totals = -packed_values - most_to_gain[item + 1, rooms.clip(0)]
        kept = k_best.keep(np.where(rooms < 0, math.inf, totals))
        rooms = rooms[kept]
        packed_values = packed_values[kept]
        kept_by_item.append(kept.astype(np.int32))

    rows = np.empty((len(rooms), items), np.uint8)
    packings = np.arange(len(rooms))
    for item in reversed(range(items)):
        packings, is_packed = np.divmod(kept_by_item[item][packings], 2)
        rows[:, item] = is_packed
    return rows


def _value_table(values: np.ndarray, weights: np.ndarray, capacity: int) -> np.ndarray:
    """Return at [i, room] the most value that the items from i on can add in that room."""
    table = np.zeros((len(values) + 1, capacity + 1))
    for item in reversed(range(len(values))):
        weight = weights[item]
        without_item = table[item + 1]
        table[item] = without_item
        if weight <= capacity:
            with_item = values[item] + without_item[: capacity + 1 - weight]
            table[item, weight:] = np.maximum(without_item[weight:], with_item)
    return table
