"""A good codebook without a proof: greedy selection, then local search by swapping two entries."""

from __future__ import annotations

from collections.abc import Callable
from itertools import permutations
from math import factorial

import numpy as np

Distance = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From one permutation and a row of them, to a row of distances."""

# Up to this size, a draw shuffles the list of all permutations. Arbitrary: there are 40,320.
_MAX_ENUMERATED_SIZE = 8
# The greedy selection chooses among this many random permutations for each codeword. Arbitrary.
_DRAWS_PER_CODEWORD = 4
# It has at least this many to choose among. Arbitrary.
_MIN_DRAWS = 512
# The random swaps that are proposed in one attempt to move a codeword. Arbitrary.
_SWAPS_PROPOSED = 48
# They are first measured against this many of the nearest codewords. Arbitrary.
_SCREENING_CODEWORDS = 4
# This many of the best are then measured against all codewords. Arbitrary.
_SWAPS_EVALUATED = 4
# What an attempt costs apart from its distances, counted in distances. Arbitrary.
_ATTEMPT_OVERHEAD = 1000
# The search ends after this many failed attempts in a row for each codeword. Arbitrary.
_FAILURES_PER_CODEWORD = 40
# But it ends after this many at the latest. Arbitrary.
_MAX_FAILURES = 640
# After each run of this many failures, one more codeword may be moved. Arbitrary.
_FAILURES_TO_WIDEN = 4
# A relative gain in distance below this is taken for rounding. Arbitrary.
_ROUNDING = 1e-12


def draw_permutations(size: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return up to ``count`` distinct random permutations, the identity first; all if few exist."""
    if size <= _MAX_ENUMERATED_SIZE:
        everything = np.array(list(permutations(range(size))))
        other_ranks = 1 + rng.permutation(factorial(size) - 1)
        return everything[np.append(0, other_ranks)[:count]]
    found = {tuple(range(size)): None}  # A set that keeps its order.
    while len(found) < count:
        found[tuple(rng.permutation(size).tolist())] = None
    return np.array(list(found))


def distance_matrix(rows: np.ndarray, distance: Distance) -> np.ndarray:
    """Return all pairwise distances, with zeros on the diagonal."""
    matrix = np.zeros((len(rows), len(rows)))
    for i in range(1, len(rows)):
        to_earlier = distance(rows[i], rows[:i])
        matrix[i, :i] = to_earlier
        matrix[:i, i] = to_earlier
    return matrix


def heuristic_codebook(
    size: int, codewords: int, distance: Distance, budget: int, rng: np.random.Generator
) -> np.ndarray:
    """Return a codebook. The local search evaluates at most about ``budget`` distances."""
    drawn = draw_permutations(size, max(_MIN_DRAWS, _DRAWS_PER_CODEWORD * codewords), rng)
    rows = _select_greedily(drawn, codewords, distance)
    if codewords > 1:
        _LocalSearch(rows, distance, budget, rng).run()
    return rows


def _select_greedily(drawn: np.ndarray, codewords: int, distance: Distance) -> np.ndarray:
    """From the first permutation, keep adding the one that is farthest from those picked."""
    picks = [0]
    to_nearest_pick = np.full(len(drawn), np.inf)
    while len(picks) < codewords:
        latest = picks[-1]
        to_nearest_pick = np.minimum(to_nearest_pick, distance(drawn[latest], drawn))
        to_nearest_pick[latest] = -np.inf
        picks.append(int(to_nearest_pick.argmax()))
    return drawn[picks]


class _LocalSearch:
    """Improves a codebook in place, by swapping two entries of one codeword at a time.

    It moves a codeword of the closest pair, and when those are stuck, others, to make room. No move
    brings a codeword nearer to its nearest, so the least distance never falls.
    """

    def __init__(
        self, rows: np.ndarray, distance: Distance, budget: int, rng: np.random.Generator
    ) -> None:
        self._rows = rows
        self._distance = distance
        self._budget = budget
        self._rng = rng
        self._matrix = distance_matrix(rows, distance)
        np.fill_diagonal(self._matrix, np.inf)
        self._to_nearest = self._matrix.min(axis=1)

    def run(self) -> None:
        max_failures = min(_FAILURES_PER_CODEWORD * len(self._rows), _MAX_FAILURES)
        failures = 0
        while self._budget > 0 and failures < max_failures:
            movable = 2 + failures // _FAILURES_TO_WIDEN
            most_crowded = np.argsort(self._to_nearest, kind="stable")[:movable]
            codeword = int(self._rng.choice(most_crowded))
            if self._try_to_move(codeword):
                failures = 0
            else:
                failures += 1

    def _try_to_move(self, codeword: int) -> bool:
        """Make a swap that takes a codeword farther from its nearest, if one is found."""
        proposals = self._random_swaps(self._rows[codeword])
        upper_bounds = self._screen(codeword, proposals)
        current = self._to_nearest[codeword]
        for index in np.argsort(-upper_bounds, kind="stable")[:_SWAPS_EVALUATED]:
            if upper_bounds[index] <= current + _ROUNDING * abs(current):
                return False
            proposal = proposals[index]
            distances = np.array(self._distance(proposal, self._rows))
            distances[codeword] = np.inf
            self._budget -= len(self._rows)
            if distances.min() > current and not self._is_codeword(proposal):
                self._swap_in(codeword, proposal, distances)
                return True
        return False

    def _random_swaps(self, row: np.ndarray) -> np.ndarray:
        """Return copies of a permutation, each with two entries swapped."""
        positions = self._rng.integers(len(row), size=(_SWAPS_PROPOSED, 2))
        proposals = np.tile(row, (_SWAPS_PROPOSED, 1))
        np.put_along_axis(proposals, positions, row[positions[:, ::-1]], axis=1)
        return proposals

    def _screen(self, codeword: int, proposals: np.ndarray) -> np.ndarray:
        """Return an upper bound on each proposal's distance to its nearest codeword.

        Most proposals already fail against the few closest codewords, which spares the rest.
        """
        count = min(_SCREENING_CODEWORDS, len(self._rows) - 1)
        closest = np.argsort(self._matrix[codeword], kind="stable")[:count]
        distances = [self._distance(self._rows[other], proposals) for other in closest]
        self._budget -= 2 * count * _SWAPS_PROPOSED + _ATTEMPT_OVERHEAD
        return np.min(distances, axis=0)

    def _is_codeword(self, row: np.ndarray) -> bool:
        return bool((self._rows == row).all(axis=1).any())

    def _swap_in(self, codeword: int, row: np.ndarray, distances: np.ndarray) -> None:
        had_it_as_nearest = np.flatnonzero(self._matrix[codeword] <= self._to_nearest)
        stale = np.append(had_it_as_nearest, codeword)
        self._rows[codeword] = row
        self._matrix[codeword] = distances
        self._matrix[:, codeword] = distances
        self._to_nearest = np.minimum(self._to_nearest, distances)
        self._to_nearest[stale] = self._matrix[stale].min(axis=1)
