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

MAX_KEPT = 1024
_MAX_SIFTED = 50_000


def count_arrangements(size: int, distinct: int) -> float:
    """Return their number, or infinity if there are too many to go through."""
    if size > 20:
        return math.inf
    number = math.factorial(size) // math.factorial(size // distinct) ** distinct
    return number if number <= _MAX_SIFTED else math.inf


@cache
def arrangements(size: int, distinct: int, apart: int) -> Ints:
    """In lexicographic order, keep each that differs in ``apart`` places from all kept before."""
    left = np.zeros((1, 0), np.int64)
    for _ in range(size):
        used = (left[:, :, None] == np.arange(distinct)).sum(axis=1)
        prefixes, values = np.nonzero(used < size // distinct)
        left = np.column_stack([left[prefixes], values])
    if apart == 2:
        return left[: MAX_KEPT + 1].copy()
    kept: list[Ints] = []
    while len(left) and len(kept) <= MAX_KEPT:
        kept.append(left[0].copy())
        left = left[(left != left[0]).sum(axis=1) >= apart]
    return np.array(kept)


@cache
def gray(size: int, distinct: int, apart: int) -> Table:
    """Choose a power of two of the arrangements, and give the closest ones close labels.

    Mistaking one for another costs the label bits that differ and one symbol bit, or nothing if
    either is left out.
    """
    from afdm._codebooks.labelling_kernel import close_labels

    values = arrangements(size, distinct, apart)
    labels, kept = np.arange(len(values)), 1 << len(values).bit_length() - 1
    steps = (np.abs(column[:, None] - column) for column in values.T)
    gaps = np.asarray(sum(np.minimum(step, distinct - step) ** 2 for step in steps))
    close = gaps == gaps[gaps > 0].min()
    # An arrangement with fewer neighbours than the most has itself in their place, at no cost.
    order = np.argsort(~close, axis=1, kind="stable")[:, : close.sum(axis=1).max()]
    neighbours = np.where(np.take_along_axis(close, order, axis=1), order, labels[:, None])
    costs = np.bitwise_count(labels[:, None] ^ labels).astype(np.int64)
    costs = (costs + (costs > 0)) * (np.maximum.outer(labels, labels) < kept)
    found = close_labels(np.ascontiguousarray(neighbours), costs, 2 * neighbours.shape[1])
    slots = np.argsort(np.arange(size) % distinct, kind="stable")
    rows = slots[np.argsort(np.argsort(values[np.argsort(found)[:kept]], kind="stable"))]
    # Moving all subcarriers alike changes no distance, and makes label 0 the identity.
    return Table(np.ascontiguousarray(rows[:, np.argsort(rows[0])]))
