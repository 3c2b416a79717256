"""Codebook design with a bit for each permutation of a pool, which is all N! where they fit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from itertools import permutations

import numpy as np

import afdm
import gas
from problems._classical.cliques import CliqueSearch
from problems._classical.max_min import optimal_points
from problems._codebook_design.heuristic import (
    distance_matrix,
    draw_permutations,
    heuristic_codebook,
)
from problems._codebook_design.max_min import formulate
from problems._codebook_design.registers import best_pair
from problems._codebook_design.specification import Specification
from problems._formulation.methods import NamedMethod
from problems._formulation.subsets import chosen, subset_bits
from problems._formulation.terms import pair_table

# The most subcarriers for which a pool can hold every permutation.
# Derived: each takes a bit, and 9! is beyond the engine's limit of 100,000 bits.
MAX_COMPLETE_SUBCARRIERS = 8
# The same, where each pair of permutations is a term.
# Derived: the pairs of 7! are beyond the engine's limit of a million terms.
_MAX_PAIRWISE_SUBCARRIERS = 6
# A bottleneck search takes all permutations only up to this many candidates. Arbitrary.
_MAX_COMPLETE_CANDIDATES = 1 << 32
# The default pool is the largest with at most this many candidates. Arbitrary.
_DEFAULT_POOL_CANDIDATES = 1 << 24
# It holds at most this many permutations. Arbitrary.
_MAX_DEFAULT_POOL = 256
# The local search's budget with a built-in metric, in distances times subcarriers. Arbitrary.
_SUBCARRIER_BUDGET = 1 << 28
# A shorter codeword counts as this many subcarriers towards that budget. Arbitrary.
_MIN_SUBCARRIERS_CHARGED = 32
# The budget with the user's own metric, in calls of it. Arbitrary.
_CALL_BUDGET = 200_000


@dataclass(frozen=True)
class Pool:
    """The permutations to choose among. A pick is an index into ``rows``."""

    specification: Specification
    rows: np.ndarray
    quality: str
    """That of the best choice among them, as `afdm.Codebook` states it."""
    anchored: bool
    """Whether the first row, the identity, is always chosen, and so has no bit."""

    def codebook(self, picks: list[int], converged: bool = True) -> afdm.Codebook:
        quality = self.quality if converged else "heuristic"
        return self.specification.codebook(self.rows[picks], quality)

    def best(self, search: CliqueSearch) -> list[int]:
        """Return the best picks, found classically."""
        codewords = self.specification.codewords
        if codewords in (1, len(self.rows)):
            return list(range(codewords))
        if self.anchored and codewords == 2:
            search.nodes += len(self.rows) - 1
            return [0, 1 + int(self._distances_from_first().argmax())]
        distances = distance_matrix(self.rows, self.specification.distance)
        return optimal_points(distances, codewords, search, anchored=self.anchored)

    def problem(self) -> gas.Problem:
        specification = self.specification
        if len(self.rows) == specification.codewords:
            return self._problem_without_choice()
        if self.anchored:
            return self._anchored_problem()
        distances = distance_matrix(self.rows, specification.distance)
        return formulate(
            specification.formulation, distances, specification.codewords, self._decode
        )

    def _problem_without_choice(self) -> gas.Problem:
        only = self.codebook(list(range(len(self.rows))))
        terms = {(): only.min_distance} if len(only) > 1 else {}
        return gas.Problem(gas.Bottleneck(terms), maximize=True, decoder=partial(_always, only))

    def _anchored_problem(self) -> gas.Problem:
        """Bit i chooses row i + 1, whose distance to the identity is a term of that bit alone."""
        codewords = self.specification.codewords
        to_identity = self._distances_from_first().tolist()
        terms: dict[tuple[int, ...], float] = {(i,): value for i, value in enumerate(to_identity)}
        if codewords > 2:
            terms |= pair_table(distance_matrix(self.rows[1:], self.specification.distance))
        if codewords == 2 and self.specification.additive:
            classical = NamedMethod("linear assignment", self._by_linear_assignment)
        else:
            classical = NamedMethod("clique search", self._by_clique_search)
        return gas.Problem(
            gas.Bottleneck(terms),
            maximize=True,
            space=gas.FixedWeight(len(self.rows) - 1, codewords - 1),
            decoder=self._decode,
            classical=classical,
        )

    def _distances_from_first(self) -> np.ndarray:
        return self.specification.distance(self.rows[0], self.rows[1:])

    def _decode(self, assignment: dict[str, int], converged: bool) -> afdm.Codebook | None:
        if self.anchored:
            picks = [0, *chosen(range(1, len(self.rows)), assignment)]
        else:
            picks = chosen(range(len(self.rows)), assignment)
        if len(picks) != self.specification.codewords:
            return None  # A penalised search that ends early can hold any number of permutations.
        return self.codebook(picks, converged)

    def _anchored_bits(self, picks: list[int]) -> np.ndarray:
        return subset_bits(picks, len(self.rows))[1:]

    def _by_clique_search(self, seconds: float) -> gas.ClassicalResult:
        search = CliqueSearch(seconds)
        bits = self._anchored_bits(self.best(search))
        return gas.ClassicalResult(bits, steps=search.nodes, proven=search.proven)

    def _by_linear_assignment(self, seconds: float) -> gas.ClassicalResult:
        _, other = best_pair(self.specification)
        # An anchored pool holds all permutations in order, so a rank is also a pick.
        bits = self._anchored_bits([0, afdm.rank(other)])
        return gas.ClassicalResult(bits, steps=None, proven=True)


def _always(codebook: afdm.Codebook, assignment: dict[str, int]) -> afdm.Codebook:
    return codebook


def pool_for(specification: Specification) -> Pool:
    """Return all permutations if they can be searched, or else a pool with a good codebook."""
    anchored = specification.invariant and specification.formulation == "bottleneck"
    if _can_search_all(specification, anchored):
        rows = np.array(list(permutations(range(specification.subcarriers))))
        return Pool(specification, rows, "optimal", anchored)
    rows = _heuristic_rows(specification)
    quality = "optimal in pool" if len(rows) > specification.codewords else "heuristic"
    return Pool(specification, rows, quality, anchored=False)


def _can_search_all(specification: Specification, anchored: bool) -> bool:
    total = math.factorial(specification.subcarriers)
    if specification.pool is not None and specification.pool < total:
        return False
    fixed = 1 if anchored else 0
    free = specification.codewords - fixed
    # With the identity and one other codeword, only distances to the identity matter.
    limit = MAX_COMPLETE_SUBCARRIERS if anchored and free == 1 else _MAX_PAIRWISE_SUBCARRIERS
    if specification.subcarriers > limit:
        return False
    if specification.formulation != "bottleneck":
        return True
    return math.comb(total - fixed, free) <= _MAX_COMPLETE_CANDIDATES


def _heuristic_rows(specification: Specification) -> np.ndarray:
    """Return the heuristic's codebook, then other random permutations up to the pool's size."""
    subcarriers = specification.subcarriers
    codewords = specification.codewords
    if callable(specification.metric):
        budget = _CALL_BUDGET
    else:
        budget = _SUBCARRIER_BUDGET // max(_MIN_SUBCARRIERS_CHARGED, subcarriers)
    rng = np.random.default_rng(specification.seed)
    codebook = heuristic_codebook(subcarriers, codewords, specification.distance, budget, rng)

    size = specification.pool
    if size is None:
        size = _default_pool_size(codewords)
    drawn = draw_permutations(subcarriers, size, rng)
    offered = np.concatenate([codebook, drawn]).tolist()
    distinct = list(dict.fromkeys(map(tuple, offered)))
    return np.array(distinct[:size])


def _default_pool_size(codewords: int) -> int:
    """Return the largest size that is quick to search, or K if not even 2K is."""
    for size in range(_MAX_DEFAULT_POOL, 2 * codewords - 1, -1):
        if math.comb(size, codewords) <= _DEFAULT_POOL_CANDIDATES:
            return size
    return codewords
