"""A group's table of permutations, chosen and labelled so that likely errors cost few bits.

Phase g of a group has the value g mod ``distinct``, and the values lie evenly on a circle. An
arrangement gives each subcarrier a value.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from afdm._arguments import Ints
from afdm._codebooks.mappings import Table

# The most arrangements that are labelled, which takes a table of all their pairs. Arbitrary.
MAX_KEPT = 1024
# The most arrangements that are gone through. Arbitrary: it admits two phases in a group of 18.
_MAX_ENUMERATED = 50_000
# Larger groups are refused without computing factorials.
# Derived: even with two phases, a group of 20 has more arrangements than the limit above.
_MAX_COUNTED_SIZE = 20
# How much worse an exchange of labels may be at first, for each neighbour of an arrangement.
# Arbitrary, but fixed for good: the labels decide what a frame's bits mean.
_ALLOWANCE_PER_NEIGHBOUR = 2


def count_arrangements(size: int, distinct: int) -> float:
    """Return their number, or infinity if there are too many to go through."""
    if size > _MAX_COUNTED_SIZE:
        return math.inf
    repeats = size // distinct
    count = math.factorial(size) // math.factorial(repeats) ** distinct
    return count if count <= _MAX_ENUMERATED else math.inf


@cache
def arrangements(size: int, distinct: int, apart: int) -> Ints:
    """In lexicographic order, keep each that differs in ``apart`` places from all kept before.

    It stops at one more than `MAX_KEPT`, which shows that there are too many.
    """
    remaining = _all_arrangements(size, distinct)
    if apart == 2:  # Any two differ in that many places.
        return remaining[: MAX_KEPT + 1].copy()
    kept: list[Ints] = []
    while len(remaining) and len(kept) <= MAX_KEPT:
        first = remaining[0].copy()
        kept.append(first)
        differences = (remaining != first).sum(axis=1)
        remaining = remaining[differences >= apart]
    return np.array(kept)


def _all_arrangements(size: int, distinct: int) -> Ints:
    """Return them in lexicographic order, by extending each prefix with each value it has left."""
    repeats = size // distinct
    prefixes = np.zeros((1, 0), np.int64)
    for _ in range(size):
        times_used = (prefixes[:, :, None] == np.arange(distinct)).sum(axis=1)
        parents, values = np.nonzero(times_used < repeats)
        prefixes = np.column_stack([prefixes[parents], values])
    return prefixes


@cache
def gray(size: int, distinct: int, apart: int) -> Table:
    """Choose a power of two of the arrangements, and give the closest ones close labels.

    All of them are labelled, and those whose labels lie past the power of two are left out.
    """
    from afdm._codebooks.labelling_kernel import close_labels

    values = arrangements(size, distinct, apart)
    bits = len(values).bit_length() - 1
    used_labels = 1 << bits
    neighbours = _nearest_neighbours(values, distinct)
    costs = _mistake_costs(len(values), used_labels)
    labels = close_labels(neighbours, costs, _ALLOWANCE_PER_NEIGHBOUR * neighbours.shape[1])
    by_label = values[np.argsort(labels)[:used_labels]]
    rows = _as_permutations(by_label, distinct)
    # Moving all subcarriers alike changes no distance, and makes label 0 the identity.
    return Table(np.ascontiguousarray(rows[:, np.argsort(rows[0])]))


def _nearest_neighbours(values: Ints, distinct: int) -> Ints:
    """Return for each arrangement those at the least distance that any two have.

    One with fewer neighbours than the most has itself in their place, at no cost.
    """
    count = len(values)
    squared_distances = np.zeros((count, count), np.int64)
    for subcarrier in values.T:
        steps = np.abs(subcarrier[:, None] - subcarrier)
        steps_round_circle = np.minimum(steps, distinct - steps)
        squared_distances += steps_round_circle**2
    least = squared_distances[squared_distances > 0].min()
    is_neighbour = squared_distances == least
    most_neighbours = is_neighbour.sum(axis=1).max()
    neighbours_first = np.argsort(~is_neighbour, axis=1, kind="stable")[:, :most_neighbours]
    is_real = np.take_along_axis(is_neighbour, neighbours_first, axis=1)
    itself = np.arange(count)[:, None]
    return np.ascontiguousarray(np.where(is_real, neighbours_first, itself))


def _mistake_costs(count: int, used_labels: int) -> Ints:
    """Return the bits lost by mistaking one label for another.

    That is the label bits that differ and one symbol bit, or nothing if either label is left out.
    """
    labels = np.arange(count)
    costs = np.bitwise_count(labels[:, None] ^ labels).astype(np.int64) + 1
    np.fill_diagonal(costs, 0)
    costs[used_labels:, :] = 0
    costs[:, used_labels:] = 0
    return costs


def _as_permutations(values: Ints, distinct: int) -> Ints:
    """Give the subcarriers that have each value the phases that have it, both in order."""
    size = values.shape[1]
    phases_by_value = np.argsort(np.arange(size) % distinct, kind="stable")
    subcarriers_by_value = np.argsort(values, kind="stable")
    rank_of_subcarrier = np.argsort(subcarriers_by_value)
    return phases_by_value[rank_of_subcarrier]
