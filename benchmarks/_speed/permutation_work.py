"""An entire quadratic assignment solve by enumeration, and its peer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import combinations, islice, permutations

import numpy as np

from benchmarks._speed.search_work import enumerated
from benchmarks._speed.timing import Run
from problems.qap import qap

# The size that the row's name gives.
_FACILITIES = 12
# The facilities whose places vary within one of NumPy's chunks. Arbitrary.
_TAIL = 8
# The chunks that are timed. Arbitrary.
_CHUNKS = 200


def instance(size: int, seed: int) -> np.ndarray:
    """Return dense, symmetric flows and distances."""
    upper = np.triu(np.random.default_rng(seed).integers(1, 10, (2, size, size)), 1)
    return upper + upper.transpose(0, 2, 1)


def solve_qap() -> Run:
    def run(seed: int) -> float:
        flows, distances = instance(_FACILITIES, seed)
        return enumerated(qap(flows, distances), seed).candidates

    return run


def chunked_qap(flows: np.ndarray, distances: np.ndarray, heads: Iterable[tuple[int, ...]]) -> int:
    """Enumerate in NumPy: a chunk is one placing of the first facilities, with all of the rest."""
    size = len(flows)
    heads = list(heads)
    # Row i holds, for each order of the remaining places, which of them the i-th facility gets.
    tails = np.array(list(permutations(range(size - len(heads[0]))))).T.copy()
    least = []
    for head in heads:
        remaining = np.setdiff1d(range(size), head)
        places = [*head, *remaining[tails]]
        costs = np.zeros(tails.shape[1], np.int64)
        for i, j in combinations(range(size), 2):
            costs += (2 * flows[i, j] * distances)[places[i], places[j]]
        least.append(costs.min())
    return int(min(least))


def numpy_qap() -> Run:
    """Every chunk costs the same, so a part of the 11,880 gives the rate."""

    def run(seed: int) -> float:
        heads = islice(permutations(range(_FACILITIES), _FACILITIES - _TAIL), _CHUNKS)
        flows, distances = instance(_FACILITIES, seed)
        chunked_qap(flows, distances, heads)
        return _CHUNKS * math.factorial(_TAIL)

    return run
