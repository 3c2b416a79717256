"""Codebook design with a bit for each permutation of a pool, which is all N! where they fit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import permutations

import numpy as np

import afdm
import gas
from problems._classical.cliques import CliqueSearch
from problems._classical.max_min import farthest
from problems._codebook_design.heuristic import (
    distance_matrix,
    draw_permutations,
    heuristic_codebook,
)
from problems._codebook_design.max_min import formulate
from problems._codebook_design.registers import best_pair
from problems._codebook_design.specification import Specification
from problems._formulation.subsets import chosen, subset_bits
from problems._formulation.terms import pair_table
from problems._input.tables import Found

MAX_COMPLETE_SUBCARRIERS = 8
"""The most subcarriers for which a pool can hold every permutation."""
_MAX_EXACT_CANDIDATES = 1 << 32
_POOL_CANDIDATES = 1 << 24
_LARGEST_DEFAULT_POOL = 256
_SUBCARRIER_BUDGET = 1 << 28
_CALL_BUDGET = 200_000


@dataclass(frozen=True)
class Pool:
    """The permutations to choose among, and what the best choice among them is worth."""

    specification: Specification
    rows: np.ndarray
    quality: str
    anchored: bool
    """Whether the first row is always chosen, and so has no bit."""

    def finish(self, picks: list[int], converged: bool = True) -> afdm.Codebook:
        return self.specification.finish(
            self.rows[picks], self.quality if converged else "heuristic"
        )

    def best(self, search: CliqueSearch) -> list[int]:
        """Choose classically."""
        rows, codewords, distance = (
            self.rows,
            self.specification.codewords,
            self.specification.distance,
        )
        if codewords in (1, len(rows)):
            return list(range(codewords))
        if self.anchored and codewords == 2:
            search.nodes += len(rows) - 1
            return [0, 1 + int(distance(rows[0], rows[1:]).argmax())]
        return farthest(distance_matrix(rows, distance), codewords, search, anchored=self.anchored)

    def problem(self) -> gas.Problem:
        rows, codewords, distance = (
            self.rows,
            self.specification.codewords,
            self.specification.distance,
        )
        count, first = len(rows), int(self.anchored)

        def decode(assignment: dict[str, int], converged: bool) -> afdm.Codebook | None:
            picks = [0] * first + chosen(range(first, count), assignment)
            # A penalised search that ends early can hold any number of permutations.
            return self.finish(picks, converged) if len(picks) == codewords else None

        def clique_search(seconds: float) -> Found:
            search = CliqueSearch(seconds)
            return subset_bits(self.best(search), count)[1:], search.nodes, search.proven

        def linear_assignment(seconds: float) -> Found:
            _, other = best_pair(self.specification)
            return subset_bits([afdm.rank(other)], count)[1:], None, True

        if count == codewords:
            only = self.finish(list(range(count)))
            terms = {(): only.min_distance} if codewords > 1 else {}
            return gas.Problem(gas.Bottleneck(terms), maximize=True, decoder=lambda _: only)
        if not self.anchored:
            return formulate(
                self.specification.formulation, distance_matrix(rows, distance), codewords, decode
            )
        to_identity = distance(rows[0], rows[1:]).tolist()
        table: dict[tuple[int, ...], float] = {(i,): value for i, value in enumerate(to_identity)}
        if codewords > 2:
            table |= pair_table(distance_matrix(rows[1:], distance))
        return gas.Problem(
            gas.Bottleneck(table),
            maximize=True,
            space=gas.FixedWeight(count - 1, codewords - 1),
            decoder=decode,
            classical=linear_assignment
            if codewords == 2 and self.specification.additive
            else clique_search,
        )


def pool_for(specification: Specification) -> Pool:
    subcarriers, codewords, size = (
        specification.subcarriers,
        specification.codewords,
        specification.pool,
    )
    total, by_bottleneck = math.factorial(subcarriers), specification.formulation == "bottleneck"
    anchored = specification.invariant and by_bottleneck
    free = codewords - anchored
    most = MAX_COMPLETE_SUBCARRIERS if free == 1 and anchored else 6
    if subcarriers <= most and (size is None or size >= total):
        exact = math.comb(total - anchored, free) <= _MAX_EXACT_CANDIDATES
        if exact or not by_bottleneck:
            rows = np.array(list(permutations(range(subcarriers))))
            return Pool(specification, rows, "optimal", anchored)

    rng = np.random.default_rng(specification.seed)
    budget = (
        _CALL_BUDGET
        if callable(specification.metric)
        else _SUBCARRIER_BUDGET // max(32, subcarriers)
    )
    rows = heuristic_codebook(subcarriers, codewords, specification.distance, budget, rng)
    if size is None:
        sizes = range(2 * codewords, _LARGEST_DEFAULT_POOL + 1)
        size = max((n for n in sizes if math.comb(n, codewords) <= _POOL_CANDIDATES), default=0)
    both = np.concatenate([rows, draw_permutations(subcarriers, max(size, 1), rng)])
    rows = np.array(list(dict.fromkeys(map(tuple, both.tolist())))[: max(size, codewords)])
    return Pool(
        specification, rows, "optimal in pool" if len(rows) > codewords else "heuristic", False
    )
