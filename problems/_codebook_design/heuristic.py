"""A good codebook without a proof: greedy selection, then local search by swapping two entries."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from math import factorial

import numpy as np

Distance = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From one permutation and a row of them, to a row of distances."""

_CANDIDATES_PER_CODEWORD = 4
_LEAST_CANDIDATES = 512
_NEIGHBOURS = 48
_PATIENCE = 40


def draw_permutations(size: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return up to ``count`` distinct random permutations, the identity first; all if few exist."""
    if size <= 8:
        everything = np.array(list(permutations(range(size))))
        return everything[np.append(0, 1 + rng.permutation(factorial(size) - 1))[:count]]
    found = {tuple(range(size)): None}
    while len(found) < count:
        found[tuple(rng.permutation(size).tolist())] = None
    return np.array(list(found))


def distance_matrix(rows: np.ndarray, distance: Distance) -> np.ndarray:
    """Return all pairwise distances, with zeros on the diagonal."""
    matrix = np.zeros((len(rows), len(rows)))
    for i in range(1, len(rows)):
        matrix[i, :i] = matrix[:i, i] = distance(rows[i], rows[:i])
    return matrix


def heuristic_codebook(
    size: int, codewords: int, distance: Distance, budget: int, rng: np.random.Generator
) -> np.ndarray:
    """Return a codebook. The local search evaluates at most about ``budget`` distances."""
    count = max(_LEAST_CANDIDATES, _CANDIDATES_PER_CODEWORD * codewords)
    candidates = draw_permutations(size, count, rng)
    picks, nearest = [0], np.full(len(candidates), np.inf)
    while len(picks) < codewords:
        nearest = np.minimum(nearest, distance(candidates[picks[-1]], candidates))
        nearest[picks[-1]] = -np.inf
        picks.append(int(nearest.argmax()))
    rows = candidates[picks]
    if codewords > 1:
        _climb(rows, distance, budget, rng)
    return rows


def _climb(rows: np.ndarray, distance: Distance, budget: int, rng: np.random.Generator) -> None:
    """Move a codeword of the closest pair; when that is stuck, another one, to make room.

    No move brings a codeword nearer to its nearest, so the least distance never falls.
    """
    count, size = rows.shape
    matrix = distance_matrix(rows, distance)
    np.fill_diagonal(matrix, np.inf)
    nearest, failures = matrix.min(axis=1), 0
    while budget > 0 and failures < _PATIENCE * min(count, 16):
        crowded = np.argsort(nearest, kind="stable")[: 2 + failures // 4]
        mover = int(rng.choice(crowded))
        swaps = rng.integers(size, size=(_NEIGHBOURS, 2))
        moves = np.tile(rows[mover], (_NEIGHBOURS, 1))
        np.put_along_axis(moves, swaps, rows[mover][swaps[:, ::-1]], axis=1)
        # Most moves already fail against the few closest codewords, which spares the rest.
        rivals = np.argsort(matrix[mover], kind="stable")[: min(4, count - 1)]
        ceilings = np.min([distance(rows[rival], moves) for rival in rivals], axis=0)
        budget -= 2 * len(rivals) * _NEIGHBOURS + 1000
        failures += 1
        for move in np.argsort(-ceilings, kind="stable")[:4]:
            if ceilings[move] <= nearest[mover] + 1e-12 * abs(nearest[mover]):
                break
            new = np.array(distance(moves[move], rows))
            new[mover] = np.inf
            budget -= count
            if new.min() > nearest[mover] and not (rows == moves[move]).all(axis=1).any():
                stale = np.append(np.flatnonzero(matrix[mover] <= nearest), mover)
                rows[mover] = moves[move]
                matrix[mover] = matrix[:, mover] = new
                nearest = np.minimum(nearest, new)
                nearest[stale] = matrix[stale].min(axis=1)
                failures = 0
                break
