"""A whole quadratic assignment solve by enumeration, and its peer."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import combinations, islice, permutations

import numpy as np

from benchmarks._speed.search_work import enumerated
from benchmarks._speed.timing import Run
from problems.qap import qap

_FACILITIES = 12
_TAIL = 8
_CHUNKS = 200


def instance(size: int, seed: int) -> np.ndarray:
    """Return dense, symmetric flows and distances."""
    upper = np.triu(np.random.default_rng(seed).integers(1, 10, (2, size, size)), 1)
    return upper + upper.transpose(0, 2, 1)


def solve_qap() -> Run:
    return lambda seed: enumerated(qap(*instance(_FACILITIES, seed)), seed).candidates


def chunked_qap(flows: np.ndarray, distances: np.ndarray, heads: Iterable[tuple[int, ...]]) -> int:
    """Enumerate in NumPy: a chunk is one placing of the first facilities, with all of the rest."""
    size, heads, least = len(flows), list(heads), []
    tails = np.array(list(permutations(range(size - len(heads[0]))))).T.copy()
    for head in heads:
        columns = [*head, *np.setdiff1d(range(size), head)[tails]]
        costs = np.zeros(tails.shape[1], np.int64)
        for i, j in combinations(range(size), 2):
            costs += (2 * flows[i, j] * distances)[columns[i], columns[j]]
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
